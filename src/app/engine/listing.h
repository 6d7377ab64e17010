#pragma once

#include <span>

#include "app/engine/answer_list.h"
#include "base/context.h"
#include "grounding/bottom_up/matches.h"

namespace oddslog {

// The atoms of the matches, in their order, with each entry's `source` the match's position.
AnswerList list_matches(const Materialisation& model, std::span<const Match> matches,
                        TermStore& terms, const Context& context);

}  // namespace oddslog

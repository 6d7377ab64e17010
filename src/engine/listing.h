#pragma once

#include <span>

#include "base/context.h"
#include "engine/answer_list.h"
#include "ground/matches.h"

namespace oddslog {

// The atoms of the matches, in their order, with each entry's `source` the match's position.
AnswerList list_matches(const Materialisation& model, std::span<const Match> matches,
                        TermStore& terms, const Context& context);

}  // namespace oddslog

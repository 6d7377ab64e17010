#pragma once

#include <span>

#include "app/engine/answer_list.h"
#include "base/context.h"
#include "grounding/bottom_up/matches.h"

namespace oddslog {

// The atoms of the matches, in their order, with each entry's `source` the match's position.
AnswerList list_matches(const Materialisation& model, std::span<const Match> matches,
                        TermStore& terms, const Context& context);

struct SignedAtom {
  Term atom;
  bool negated;
};

// The same for atoms that are terms.
AnswerList list_atoms(std::span<const SignedAtom> atoms, const TermStore& terms,
                      const Context& context);

// Matches are in the order of their targets, and queries come before evidence.
std::size_t count_query_matches(std::span<const Match> matches, std::size_t query_targets);

}  // namespace oddslog

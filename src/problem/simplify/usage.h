#pragma once

#include <cstdint>
#include <vector>

#include "base/components.h"
#include "base/grouped.h"
#include "problem/lineage/problem.h"
#include "problem/simplify/choice_pool.h"

namespace oddslog::simplifier {

// What every pass needs to know of a problem. Only live atoms count: those in the cone of the
// queries and the evidence. Making one also counts the uses of the pool's choices.
struct Usage {
  Usage(const Problem& problem, ChoicePool& pool);

  // Whether the literal is in the same cycle as `head`.
  [[nodiscard]] bool is_inner(std::uint32_t head, Literal literal) const {
    return !literal.is_choice() && components.of[raw(literal.atom())] == components.of[head];
  }
  [[nodiscard]] bool in_cycle(std::uint32_t atom) const {
    return uses[atom] > 0 && members[components.of[atom]].size() > 1;
  }

  Components components;
  Adjacency members;  // By component.
  // By atom: its occurrences, a query or an observation counting twice. 0 if it is not live.
  std::vector<std::uint32_t> uses;
  std::vector<bool> exits;  // By atom: whether it is read from outside its component.
  std::vector<std::uint32_t> cyclic_atoms;
  // By atom: whether it looks like one state of a variable with several. It has no independent
  // choice, and each of its rules reads an alternative or another such atom. Passes keep these
  // apart and leave them their parents, so that inference can still tell which belong together.
  std::vector<bool> is_state;
};

}  // namespace oddslog::simplifier

#pragma once

#include <cstdint>
#include <optional>
#include <span>

#include "grounding/rewrite/datalog.h"
#include "grounding/rewrite/variable_set.h"

// Solves `Z is X+Y` and its like for a variable that an atom is about to bind. The join can then
// look the one value up, where it would have tried every row.
namespace oddslog {

// Whether the subgoal equates sums and products, in which `unknown` occurs once and all other
// variables are `bound`.
bool is_solvable(const Subgoal& subgoal, std::uint32_t unknown, const VariableSet& bound,
                 const TermStore& terms);

// The only small integer for which the equation holds, or kNoTerm if none does. Nothing if that
// cannot be told, as when an operand is a float.
std::optional<Term> solve_equation(const Subgoal& equation, std::uint32_t unknown,
                                   std::span<const Term> bindings, const TermStore& terms);

}  // namespace oddslog

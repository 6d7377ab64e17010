#pragma once

#include <cstddef>

// The stated limits on input. Past one, the input is refused.
namespace oddslog::limits {

inline constexpr std::size_t kNesting = 1000;          // Of written terms and goals.
inline constexpr std::size_t kArity = 255;             // Of predicates; so, columns of a table.
inline constexpr std::size_t kBodyGoals = 1000;        // In one conjunction.
inline constexpr std::size_t kTokenBytes = 1 << 20;    // Also of a table's cell.
inline constexpr std::size_t kRows = (1U << 30) - 1;   // Facts, derived atoms, or choices.
inline constexpr std::size_t kTerms = (1U << 31) - 2;  // Distinct constants and compound terms.

}  // namespace oddslog::limits

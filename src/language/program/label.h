#pragma once

#include <cstdint>

#include "language/program/program.h"
#include "language/syntax/tree.h"

namespace oddslog {

// What stands before a head's `::`: a probability, `t(Start, Keys...)` or `?`. Either of the last
// two is kept as the head's probability, and its mode puts a number there before grounding.
enum class Label : std::uint8_t { kGiven, kLearned, kDecided };

Label label_of(Syntax label);
Label label_of(const Head& head, const TermStore& terms);
// That of any head which is not kGiven.
Label label_of(const Clause& clause, const TermStore& terms);

// Fails at the first label that is neither kGiven nor `allowed`, and names its mode.
void require_labels(const Program& program, const TermStore& terms, Label allowed = Label::kGiven);

}  // namespace oddslog

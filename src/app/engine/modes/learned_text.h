#pragma once

#include <span>
#include <string>
#include <vector>

#include "language/program/program.h"

namespace oddslog {

// A clause with a label to learn, or its instances with the same values of the label's keys.
struct LearnedClause {
  const Clause* clause;
  std::vector<std::string> variables;  // By number: the text of a key's value, else its own name.
  std::vector<double> probabilities;   // By head.
};

// All that the user wrote as one text, comments and all, with the `learned` clauses in place of
// those that they come from. Directives that read other programs are dropped, and data files get
// absolute paths, so that the text runs from any folder. Linear, and not cut short by a stop.
std::string learned_text(const Program& program, std::span<const LearnedClause> learned,
                         TermStore& terms);

}  // namespace oddslog

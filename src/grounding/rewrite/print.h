#pragma once

#include <span>
#include <string>

#include "grounding/rewrite/datalog.h"

namespace oddslog {

// The program in ProbLog's syntax, for reading: a choice shared by several rules shows in each.
std::string datalog_text(const Datalog& datalog, TermStore& terms);

// Appends the user's atom that a row of a kFacts or kDerived relation stands for. For a part of a
// body, appends the relation's own name and columns.
void write_row(std::string& out, TermStore& terms, const Relation& relation,
               std::span<const Term> row);

}  // namespace oddslog

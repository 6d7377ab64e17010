#pragma once

#include <optional>
#include <span>
#include <vector>

#include "base/hash_map.h"
#include "grounding/rewrite/specialise.h"
#include "language/program/program.h"

// From the clauses of query/1 and evidence/1,2 to the atoms that they ask about.
namespace oddslog {

// Asks for the instances of a request that has a body.
Ask ask_for_instances(const Request& request, TermStore& terms);

// What one instance of the request asks about; `values` is a row of `ask_for_instances`, or empty
// for a request without a body. Nothing for an observation of `none`.
std::optional<Ask> ask_of_instance(const Request& request, std::span<const Term> values,
                                   TermStore& terms);

void add_uses(const Conjunction& goals, HashSet<Signature>& uses);
void add_uses(const Request& request, const TermStore& terms, HashSet<Signature>& uses);

}  // namespace oddslog

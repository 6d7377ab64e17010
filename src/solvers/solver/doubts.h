#pragma once

#include <span>

#include "base/context.h"
#include "problem/lineage/problem.h"

// What the user should know of estimates that are final.
namespace oddslog {

// Whether they show that the evidence that they depend on is possible.
bool shows_evidence(const Problem& problem, std::span<const Estimate> estimates);
void warn_of_unseen_evidence(const Context& context);

// Warns if some come from Markov chains, or runs of splitting, that disagree.
void warn_of_disagreement(std::span<const Estimate> estimates, const Context& context);

}  // namespace oddslog

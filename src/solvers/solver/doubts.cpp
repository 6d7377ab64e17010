#include "solvers/solver/doubts.h"

#include <fmt/core.h>

#include <algorithm>

#include "problem/simplify/parts.h"

namespace oddslog {
namespace {

bool is_disputed(const Estimate& estimate) {
  // For 16 chains, Gelman and Rubin's (1992) statistic is then above 1.05.
  constexpr std::uint64_t kFewWorlds = 160;
  // No chain is long enough to count such an answer, so it comes from splitting.
  constexpr double kUncountable = 1e-7;
  const bool is_split = estimate.probability > 0 && estimate.probability < kUncountable;
  return !estimate.exact && estimate.basis == Basis::kChain &&
         (estimate.worlds < kFewWorlds ||
          (is_split && estimate.sampled_high > 10 * estimate.sampled_low));
}

}  // namespace

// Either bound of a ratio needs a world of the evidence, as a sample does.
bool shows_evidence(const Problem& problem, std::span<const Estimate> estimates) {
  const auto is_informed = [&](std::uint32_t query) {
    return estimates[query].worlds > 0 || estimates[query].lower > 0 || estimates[query].upper < 1;
  };
  return problem.evidence.empty() ||
         std::ranges::all_of(independent_parts(problem), [&](const Part& part) {
           return part.evidence.empty() || part.queries.empty() ||
                  std::ranges::any_of(part.queries, is_informed);
         });
}

void warn_of_unseen_evidence(const Context& context) {
  context.warn(
      {.message = "no world was found that agrees with the evidence, which is rare or impossible",
       .hint = "the answers assume that it is possible; a larger --effort searches longer"});
}

void warn_of_disagreement(std::span<const Estimate> estimates, const Context& context) {
  const auto disputed = std::ranges::count_if(estimates, is_disputed);
  if (disputed == 0) return;
  context.warn(
      {.message = fmt::format(
           "independent Markov chains disagree on {} of the estimates, which may be far off",
           disputed),
       .hint = "their guaranteed bounds hold; a larger --effort may help"});
}

}  // namespace oddslog

#include "solvers/portfolio/easy.h"

#include <fmt/core.h>

#define XXH_INLINE_ALL
#include <xxhash.h>

#include <algorithm>

namespace oddslog {

EasySolver::EasySolver(const Problem& problem, unsigned workers)
    : problem_(problem), evidence_(problem) {
  for (unsigned i = 0; i < workers; ++i) workers_.push_back({{problem.lineage, evidence_}});
}

const std::optional<ShapeDiagram>& EasySolver::Worker::diagram_of_shape() {
  constexpr std::size_t kStepsPerWord = 12;
  constexpr std::size_t kFreeSteps = 2000;
  constexpr std::size_t kCachedWords = 1 << 22;
  if (cached_words > kCachedWords) {
    cache.clear();
    cached_words = 0;
  }
  const std::span<const std::uint32_t> code = reader.code();
  Known& known = cache[XXH3_64bits(code.data(), code.size_bytes())];
  if (!std::equal(code.begin(), code.end(), known.code.begin(), known.code.end())) {
    known = {{code.begin(), code.end()},
             ShapeDiagram::compile(reader.shape(), kFreeSteps + kStepsPerWord * code.size(), bdd)};
    cached_words += code.size() + (known.diagram ? 3 * known.diagram->size() : 0) + 50;
    ++compiled;
  }
  return known.diagram;
}

EasySolver::Outcome EasySolver::solve(std::size_t query, std::size_t max_size, unsigned worker,
                                      Estimate& estimate) {
  Worker& own = workers_[worker];
  if (!own.reader.read(problem_.queries[query], max_size)) return Outcome::kTooLarge;
  const std::optional<ShapeDiagram>& diagram = own.diagram_of_shape();
  const std::optional<double> probability =
      diagram ? diagram->probability(problem_.lineage, own.reader.choices(), own.scratch)
              : std::nullopt;
  if (!probability) return Outcome::kTooHard;
  estimate = Estimate::exactly(*probability);
  return Outcome::kSolved;
}

std::size_t EasySolver::shapes_compiled() const {
  std::size_t compiled = 0;
  for (const Worker& worker : workers_) compiled += worker.compiled;
  return compiled;
}

std::vector<std::uint32_t> solve_easy(const Problem& problem, std::span<Estimate> estimates,
                                      const Context& context) {
  const Stopwatch clock;
  using Outcome = EasySolver::Outcome;
  constexpr std::size_t kSmallCone = 512;
  EasySolver solver(problem, context.workers.size());
  const std::size_t count = problem.queries.size();
  Buffer<Outcome> outcomes(count, Outcome::kTooLarge);
  const auto attempt = [&](std::size_t query, std::size_t max_size, unsigned worker) {
    context.budget.check();
    outcomes[query] = solver.solve(query, max_size, worker, estimates[query]);
  };
  context.workers.for_ranges(count, 512, [&](std::size_t begin, std::size_t end, unsigned worker) {
    for (std::size_t query = begin; query < end; ++query) attempt(query, kSmallCone, worker);
  });

  // Large cones mostly overlap, and reading each alone could be quadratic: they share an allowance.
  std::vector<std::uint32_t> left;
  for (std::uint32_t query = 0; query < count; ++query) {
    if (outcomes[query] == Outcome::kTooLarge) left.push_back(query);
  }
  const std::size_t allowance =
      4 * (problem.lineage.literals.size() + problem.lineage.rule_count());
  const std::size_t max_size = std::min(EasySolver::kLargestCone, allowance / (left.size() + 1));
  if (max_size > kSmallCone) {
    context.workers.for_each(
        left.size(), [&](std::size_t i, unsigned worker) { attempt(left[i], max_size, worker); });
  }

  left.clear();
  for (std::uint32_t query = 0; query < count; ++query) {
    if (outcomes[query] != Outcome::kSolved) left.push_back(query);
  }
  context.phase("easy", clock.seconds(),
                fmt::format("{} of {} answers have a small BDD of their own; {} shapes compiled",
                            count - left.size(), count, solver.shapes_compiled()));
  return left;
}

}  // namespace oddslog

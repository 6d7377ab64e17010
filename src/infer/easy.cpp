#include "infer/easy.h"

#include <fmt/core.h>

#define XXH_INLINE_ALL
#include <xxhash.h>

#include <algorithm>
#include <deque>
#include <unordered_map>

#include "infer/shape_diagram.h"

namespace oddslog {
namespace {

// Cones are measured in rules and literals.
constexpr std::size_t kSmallCone = 512;
constexpr std::size_t kLargestCone = 32'768;
constexpr std::size_t kStepsPerWord = 12;
constexpr std::size_t kFreeSteps = 2000;
constexpr std::size_t kCachedWords = 1 << 22;

enum class Outcome : std::uint8_t { kSolved, kTooLarge, kTooHard };

// One thread's solver. An answer depends on its shape and probabilities alone, never on the cache.
class alignas(64) EasySolver {
 public:
  EasySolver(const Lineage& lineage, const EvidenceParts& evidence)
      : lineage_(lineage), reader_(lineage, evidence) {}

  Outcome solve(Literal query, std::size_t max_size, Estimate& estimate) {
    if (!reader_.read(query, max_size)) return Outcome::kTooLarge;
    const std::optional<ShapeDiagram>& diagram = diagram_of_shape();
    const std::optional<double> probability =
        diagram ? diagram->probability(lineage_, reader_.choices(), scratch_) : std::nullopt;
    if (!probability) return Outcome::kTooHard;
    estimate = Estimate::exactly(*probability);
    return Outcome::kSolved;
  }

  std::size_t compiled = 0;

 private:
  struct Known {
    std::vector<std::uint32_t> code;
    std::optional<ShapeDiagram> diagram;
  };

  const std::optional<ShapeDiagram>& diagram_of_shape() {
    if (cached_words_ > kCachedWords) {
      cache_.clear();
      cached_words_ = 0;
    }
    const std::span<const std::uint32_t> code = reader_.code();
    Known& known = cache_[XXH3_64bits(code.data(), code.size_bytes())];
    if (!std::equal(code.begin(), code.end(), known.code.begin(), known.code.end())) {
      known = {
          {code.begin(), code.end()},
          ShapeDiagram::compile(reader_.shape(), kFreeSteps + kStepsPerWord * code.size(), bdd_)};
      cached_words_ += code.size() + (known.diagram ? 3 * known.diagram->size() : 0) + 50;
      ++compiled;
    }
    return known.diagram;
  }

  const Lineage& lineage_;
  ShapeReader reader_;
  SmallBdd bdd_;
  std::unordered_map<std::uint64_t, Known> cache_;
  std::size_t cached_words_ = 0;
  std::vector<double> scratch_;
};

}  // namespace

std::vector<std::uint32_t> solve_easy(const Problem& problem, std::span<Estimate> estimates,
                                      const Context& context) {
  const Stopwatch clock;
  const EvidenceParts evidence(problem);
  std::deque<EasySolver> solvers;
  for (unsigned i = 0; i < context.workers.size(); ++i)
    solvers.emplace_back(problem.lineage, evidence);
  const std::size_t count = problem.queries.size();
  Buffer<Outcome> outcomes(count, Outcome::kTooLarge);
  const auto attempt = [&](std::size_t query, std::size_t max_size, unsigned worker) {
    context.budget.check();
    outcomes[query] = solvers[worker].solve(problem.queries[query], max_size, estimates[query]);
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
  const std::size_t max_size = std::min(kLargestCone, allowance / (left.size() + 1));
  if (max_size > kSmallCone) {
    context.workers.for_each(
        left.size(), [&](std::size_t i, unsigned worker) { attempt(left[i], max_size, worker); });
  }

  left.clear();
  for (std::uint32_t query = 0; query < count; ++query) {
    if (outcomes[query] != Outcome::kSolved) left.push_back(query);
  }
  std::size_t compiled = 0;
  for (const EasySolver& solver : solvers) compiled += solver.compiled;
  context.phase("easy", clock.seconds(),
                fmt::format("{} of {} answers have a small BDD of their own; {} shapes compiled",
                            count - left.size(), count, compiled));
  return left;
}

}  // namespace oddslog

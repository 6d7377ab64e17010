#include "tasks/worlds/attempts.h"

#include <algorithm>
#include <numeric>
#include <vector>

#include "base/deadline.h"

namespace oddslog {

void attempt_compiling(std::span<const Problem* const> problems, double seconds,
                       const Context& context, CompileAttempt compile) {
  constexpr double kLeastPatience = 0.5;  // Seconds of failures, even with no effort.
  constexpr double kLeastShare = 0.25;    // A shorter attempt would only repeat the first.
  std::vector<std::size_t> order(problems.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::stable_sort(order, {},
                           [&](std::size_t i) { return problems[i]->lineage.literals.size(); });

  const Stopwatch clock;
  std::vector<std::size_t> failed;
  double in_vain = 0;
  for (const std::size_t i : order) {
    if (in_vain > std::max(seconds, kLeastPatience)) return;
    const Stopwatch attempt;
    if (compile(i, 0, context)) continue;
    failed.push_back(i);
    in_vain += attempt.seconds();
  }

  for (std::size_t done = 0; done < failed.size(); ++done) {
    const double left = seconds - clock.seconds();
    if (left < kLeastShare) return;
    const double share = std::max(kLeastShare, left / static_cast<double>(failed.size() - done));
    finish_within(share, context,
                  [&](const Context& limited) { compile(failed[done], share, limited); });
  }
}

}  // namespace oddslog

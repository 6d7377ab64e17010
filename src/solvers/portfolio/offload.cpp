#include "solvers/portfolio/offload.h"

#include <fmt/format.h>

#include <algorithm>
#include <string>

#include "solvers/portfolio/task.h"

namespace oddslog {
namespace {

std::vector<Part> deal(std::span<const Part> parts, std::size_t most_hands) {
  std::vector<Part> cards;
  for (const Part& part : parts) {
    if (part.queries.empty()) cards.push_back(part);
    for (const std::uint32_t query : part.queries) cards.push_back({{query}, part.evidence});
  }
  std::vector<Part> hands(std::min(cards.size(), most_hands));
  for (std::size_t i = 0; i < hands.size(); ++i) {
    const std::size_t begin = cards.size() * i / hands.size();
    const std::size_t end = cards.size() * (i + 1) / hands.size();
    hands[i] = join_parts(std::span(cards).subspan(begin, end - begin));
  }
  return hands;
}

}  // namespace

void offload(const Workload& workload, const RaceResult& left, const Cluster& cluster) {
  const Stopwatch clock;
  const Budget& budget = workload.context.budget;
  const double timeout = std::max(0.0, budget.seconds_left());
  const std::vector<Part> hands = deal(left.unsolved, 2 * cluster.slots);
  const bool is_cut = workload.effort_left() > timeout;
  SolverSettings shared = workload.settings;
  // Results that come back after the timeout are lost.
  shared.effort = is_cut ? 0.9 * timeout : std::max(0.0, workload.effort_left());
  if (hands.size() > cluster.slots) shared.effort /= 2;

  std::vector<Part> parts = left.affordable;
  parts.insert(parts.end(), hands.begin(), hands.end());
  if (parts.empty()) return;
  std::vector<std::string> tasks;
  tasks.reserve(parts.size());
  ConeExtractor extractor(workload.problem.lineage);
  for (const Part& part : parts) {
    const bool is_affordable = tasks.size() < left.affordable.size();
    tasks.push_back(encode_task(extract_part(workload.problem, part, extractor),
                                is_affordable ? workload.settings : shared, timeout));
  }

  const std::vector<std::string> results = cluster.run(tasks);
  const auto is_done = [&](const Estimate& one) { return is_good_enough(one, shared); };
  for (std::size_t i = 0; i < std::min(results.size(), parts.size()); ++i) {
    if (results[i].empty()) continue;
    try {
      const auto found =
          decode_result(results[i], parts[i].queries.size(), parts[i].evidence.size());
      workload.enter(parts[i], found);
      if (is_cut && !std::ranges::all_of(found, is_done)) budget.time_out();
    } catch (ImpossibleEvidence& impossible) {
      Workload::widen_conflict(impossible, parts[i]);
      throw;
    }
  }
  workload.context.phase("cluster", clock.seconds(), fmt::format("{} tasks", tasks.size()));
}

}  // namespace oddslog

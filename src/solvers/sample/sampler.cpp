#include "solvers/sample/sampler.h"

#include <fmt/core.h>

#include <algorithm>
#include <atomic>
#include <cmath>
#include <optional>

#include "problem/simplify/parts.h"
#include "solvers/sample/worlds.h"

namespace oddslog::sampling {
namespace {

std::uint64_t batches_for(std::uint64_t worlds) { return (worlds + kLanes - 1) / kLanes; }

// Each independent part rejects worlds by its own evidence alone.
class Sampler {
 public:
  Sampler(const Problem& problem, const SampleGoal& goal, const Context& context)
      : problem_(problem),
        goal_(goal),
        context_(context),
        program_(problem.lineage, problem.evidence, context.budget),
        parts_(parts_by_evidence(problem)),
        most_batches_(
            std::max(static_cast<double>(batches_for(goal.worlds_in_any_case)),
                     std::min(1e15, goal.seconds / program_.seconds(program_.draws.size())))) {
    const std::size_t fitting = context.budget.memory_left() / 4 * 3 / (program_.batch_bytes() + 1);
    shares_.resize(std::min<std::size_t>(fitting, context.workers.size()));
    for (Share& share : shares_) {
      share.passed.resize(parts_.size());
      share.hits.resize(problem.queries.size());
    }
  }

  // The rounds are fixed by the counts; the clock only cuts them into slices for reports.
  void run() {
    if (shares_.empty()) return;
    for (auto end = batches_for(goal_.worlds_in_any_case); end > drawn_; end += batches_missing()) {
      while (drawn_ < end) {
        if (past_deadline(drawn_)) return;
        run_slice(end);
        context_.progress(fmt::format("sampling: {} worlds", drawn_ * kLanes));
      }
    }
  }

  [[nodiscard]] SampleCounts counts() const {
    SampleCounts result{.tallies = std::vector<Tally>(problem_.queries.size())};
    for (const Share& share : shares_) result.drawn += share.batches * kLanes;
    result.fewest_passed = result.drawn;
    result.can_go_on = shortfall() > 0;
    for (std::size_t part = 0; part < parts_.size(); ++part) {
      result.fewest_passed = std::min(result.fewest_passed, passed(part));
      if (parts_[part].queries.empty() && passed(part) == 0) result.misses_evidence = true;
      for (const std::uint32_t query : parts_[part].queries) {
        result.tallies[query].worlds = passed(part);
        for (const Share& share : shares_) result.tallies[query].hits += share.hits[query];
      }
    }
    return result;
  }

 private:
  // One worker's memory and counts.
  struct Share {
    std::optional<Worlds> worlds;
    std::uint64_t batches = 0;
    std::vector<std::uint64_t> passed;  // By part.
    std::vector<std::uint64_t> hits;    // By query.
  };

  [[nodiscard]] bool past_deadline(std::uint64_t batch) const {
    return batch >= batches_for(goal_.worlds_in_any_case) && clock_.seconds() > goal_.deadline;
  }

  [[nodiscard]] std::uint64_t passed(std::size_t part) const {
    std::uint64_t total = 0;
    for (const Share& share : shares_) total += share.passed[part];
    return total;
  }

  // The batches that the rates so far call for, as a multiple of those drawn, up to 1. A part
  // without queries only has to be seen to be possible.
  [[nodiscard]] double shortfall() const {
    constexpr double kBadLuck = 5;  // Worlds that might have passed as well.
    double factor = 0;
    for (std::size_t part = 0; part < parts_.size(); ++part) {
      const auto wanted = static_cast<double>(parts_[part].queries.empty() ? 1 : goal_.worlds);
      const auto have = static_cast<double>(passed(part));
      const double hope =
          (have + kBadLuck) * most_batches_ / std::max(1.0, static_cast<double>(drawn_));
      if (have >= wanted || hope < std::min(wanted, static_cast<double>(goal_.worlds_of_use)))
        continue;
      factor = std::max(factor, 2 * have < wanted ? 1 : 1.1 * (wanted - have) / have);
    }
    return factor;
  }

  [[nodiscard]] std::uint64_t batches_missing() const {
    const auto drawn = static_cast<double>(drawn_);
    return static_cast<std::uint64_t>(
        std::clamp(most_batches_ - drawn, 0.0, std::ceil(shortfall() * drawn)));
  }

  void run_slice(std::uint64_t end) {
    constexpr double kSliceSeconds = 0.2;
    const Stopwatch slice;
    std::atomic<std::uint64_t> next = drawn_;
    context_.workers.for_each(shares_.size(), [&](std::size_t share, unsigned) {
      while (slice.seconds() < kSliceSeconds && !past_deadline(next)) {
        const std::uint64_t batch = next++;
        if (batch >= end) break;
        run_batch(batch, shares_[share]);
      }
    });
    drawn_ = std::min(next.load(), end);
  }

  void run_batch(std::uint64_t batch, Share& share) const {
    if (!share.worlds) share.worlds.emplace(program_);
    Worlds& worlds = *share.worlds;
    worlds.draw(goal_.seed, std::uint64_t{goal_.stream} << 56 | batch, context_.budget);
    ++share.batches;
    for (std::size_t part = 0; part < parts_.size(); ++part) {
      Bits passing = ~Bits{};
      for (const std::uint32_t i : parts_[part].evidence) {
        passing = passing & worlds.where(problem_.evidence[i]);
      }
      share.passed[part] += passing.count();
      for (const std::uint32_t query : parts_[part].queries) {
        share.hits[query] += (passing & worlds.where(problem_.queries[query])).count();
      }
    }
  }

  const Stopwatch clock_;
  const Problem& problem_;
  const SampleGoal& goal_;
  const Context& context_;
  const WorldProgram program_;
  const std::vector<Part> parts_;
  const double most_batches_;
  std::vector<Share> shares_;
  std::uint64_t drawn_ = 0;  // Batches.
};

}  // namespace

SampleCounts count_worlds(const Problem& problem, const SampleGoal& goal, const Context& context) {
  std::optional<Sampler> sampler;
  try {
    sampler.emplace(problem, goal, context).run();
  } catch (const Error&) {
    if (!context.budget.stopped()) throw;
  }
  return sampler ? sampler->counts() : SampleCounts{std::vector<Tally>(problem.queries.size())};
}

}  // namespace oddslog::sampling

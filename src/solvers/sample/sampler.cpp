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
        parts_(independent_parts(problem)) {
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
    for (std::uint64_t end = batches_for(goal_.worlds); end > drawn_; end += batches_missing()) {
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
    result.reached_goal = batches_missing() == 0;
    for (std::size_t part = 0; part < parts_.size(); ++part) {
      result.fewest_passed = std::min(result.fewest_passed, passed(part));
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
    return batch >= batches_for(goal_.worlds_in_any_case) && clock_.seconds() > goal_.seconds;
  }

  [[nodiscard]] std::uint64_t passed(std::size_t part) const {
    std::uint64_t total = 0;
    for (const Share& share : shares_) total += share.passed[part];
    return total;
  }

  // As many as the rates so far call for, but at most as many again. A part without queries only
  // has to be seen to be possible.
  [[nodiscard]] std::uint64_t batches_missing() const {
    double factor = 0;
    for (std::size_t part = 0; part < parts_.size(); ++part) {
      const std::uint64_t wanted = parts_[part].queries.empty() ? 1 : goal_.worlds;
      const std::uint64_t have = passed(part);
      if (have >= wanted) continue;
      factor = std::max(factor, 2 * have < wanted ? 1 : 1.1 * (wanted - have) / have);
    }
    return static_cast<std::uint64_t>(std::ceil(factor * std::max<std::uint64_t>(drawn_, 1)));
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

void warn_of_rare_evidence(const SampleCounts& counts, const Context& context) {
  if (counts.reached_goal || counts.fewest_passed >= counts.drawn / 4) return;
  const std::string found =
      counts.fewest_passed == 0
          ? fmt::format(
                "none of {} sampled worlds agrees with the evidence, which is rare or "
                "impossible",
                counts.drawn)
          : fmt::format("the evidence is rare: only {} of {} sampled worlds agree with it",
                        counts.fewest_passed, counts.drawn);
  context.warn(
      {.message = found,
       .hint = "sampled intervals are wider than --epsilon; a larger --effort draws more"});
}

}  // namespace oddslog::sampling

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <numeric>
#include <optional>
#include <utility>

#include "base/hash_map.h"
#include "problem/simplify/parts.h"
#include "problem/simplify/simplify.h"
#include "solvers/sample/solver.h"
#include "solvers/sample/splitting.h"
#include "solvers/sample/tally.h"
#include "solvers/solver/estimates.h"

namespace oddslog {
namespace {

constexpr std::size_t kFirstRuns = 4;
constexpr std::size_t kSettledRuns = 16;  // For an estimate to be taken as final.

// Independent runs for one conjunction.
struct Series {
  // The logarithm of the first estimates' mean, and each of them as a multiple of that mean.
  [[nodiscard]] std::pair<double, std::vector<double>> weights(std::size_t count) const {
    std::vector<double> values;
    for (std::size_t i = 0; i < count; ++i) values.push_back(climbs[i].logarithm);
    const double greatest = std::ranges::max(values);
    for (double& value : values) value = std::exp(value - greatest);
    const double mean =
        std::accumulate(values.begin(), values.end(), 0.0) / static_cast<double>(count);
    for (double& value : values) value /= mean;
    return {greatest + std::log(mean), values};
  }

  // Kish's (1965) count of equal runs that would be worth as much.
  [[nodiscard]] double effective_runs() const {
    const auto count = static_cast<double>(climbs.size());
    const std::vector<double> shares = weights(climbs.size()).second;
    return count * count / std::inner_product(shares.begin(), shares.end(), shares.begin(), 0.0);
  }

  // Where runs differ by orders of magnitude, their mean is mostly too low. Longer runs then help
  // more than many.
  void lengthen_if_erratic() {
    constexpr unsigned kFactor = 4;
    if (!ladder || climbs.size() < kFirstRuns ||
        2 * effective_runs() >= static_cast<double>(climbs.size()))
      return;
    ladder->sweeps *= kFactor;
    ladder->seconds *= kFactor;
    climbs.clear();
  }

  // By query: its frequency in the last worlds, with each run weighted by its estimate. Empty while
  // one or two runs outweigh the rest, since those would seem to agree with the mean.
  [[nodiscard]] std::vector<Estimate> frequencies(double confidence) const {
    const auto count = static_cast<double>(climbs.size());
    const std::vector<double> shares = weights(climbs.size()).second;
    const double effective = effective_runs();
    if (!(effective > kFirstRuns - 1)) return {};
    std::vector<sampling::Runs> all;
    for (std::size_t query = 0; query < part.queries.size(); ++query) {
      double mean = 0;
      for (std::size_t i = 0; i < climbs.size(); ++i)
        mean += shares[i] * climbs[i].frequencies[query] / count;
      std::vector<double> values;  // They vary as the ratio does, to first order.
      for (std::size_t i = 0; i < climbs.size(); ++i) {
        values.push_back(mean + shares[i] * (climbs[i].frequencies[query] - mean));
      }
      sampling::Runs& runs = all.emplace_back(values);
      runs.count = effective;
      runs.worlds *= 1 - 1 / effective;
    }
    return sampling::estimates_from(std::move(all), effective * sampling::kLanes, confidence);
  }

  [[nodiscard]] bool has_failed() const { return ladder && ladder->rungs.empty(); }

  Part part;  // Its evidence is the conjunction, and its queries are counted in the last worlds.
  std::optional<std::uint32_t> conjunct;  // A query that is part of the conjunction too.
  std::optional<sampling::Splitting::Ladder> ladder;
  std::vector<sampling::Splitting::Climb> climbs;
};

class SplittingSolver : public Solver {
 public:
  SplittingSolver(const Problem& problem, const SolverSettings& settings, const Context& context)
      : problem_(problem),
        settings_(settings),
        context_(context),
        extractor_(problem.lineage),
        parts_(parts_by_evidence(problem)) {}

  [[nodiscard]] double forecast() const override { return 0; }

  // Every task gets a few runs before any gets more.
  bool work(const Turn& turn, std::span<Estimate> estimates) override {
    std::vector<Task> tasks;
    // The other answers have a claim to the time, which goes to their bounds.
    sampling::Meter meter(std::sqrt(find_tasks(estimates, tasks)) * turn.seconds, settings_);
    is_late_ = false;
    constexpr std::size_t kMostRuns = 1 << 20;
    for (auto runs = kFirstRuns; !tasks.empty() && !is_late_ && runs <= kMostRuns; runs *= 2) {
      context_.progress(fmt::format("sampling: up to {} runs of splitting", runs));
      std::erase_if(tasks, [&](const Task& task) {
        is_late_ = is_late_ || meter.left() <= 0;
        return is_late_ ||
               !(task.query ? improve_rare(task.part, *task.query, runs, meter, estimates)
                            : improve_chains(task.part, runs, meter, estimates));
      });
    }
    return false;
  }

 private:
  // One rare answer, or else those that independent worlds have left to Markov chains.
  struct Task {
    std::uint32_t part;
    std::optional<std::uint32_t> query;
  };

  static double width(const Estimate& one) { return one.sampled_high - one.sampled_low; }
  [[nodiscard]] bool has_digits(const Estimate& estimate) const {
    return width(estimate) <= 2 * settings_.relative * estimate.sampled_high;
  }

  // Returns the share of the open answers that they are for.
  double find_tasks(std::span<const Estimate> estimates, std::vector<Task>& tasks) {
    constexpr double kRare = 3e-4;  // A full sample then has fewer than a hundred hits.
    double open = 0;
    double served = 0;
    for (std::uint32_t part = 0; part < parts_.size(); ++part) {
      Part starved{{}, parts_[part].evidence};
      std::vector<Task> rare;
      for (const std::uint32_t query : parts_[part].queries) {
        const Estimate& known = estimates[query];
        if (!wants_estimate(known, settings_)) continue;
        const bool is_rare =
            (known.worlds > 0 ? known.probability : known.upper) < kRare && !has_digits(known);
        const bool is_starved =
            !starved.evidence.empty() && (known.worlds == 0 || known.basis == Basis::kChain);
        if (is_rare) rare.push_back({part, query});
        if (is_starved) starved.queries.push_back(query);
        served += is_rare || is_starved ? 1 : 0;
        ++open;
      }
      if (!starved.queries.empty()) tasks.push_back({part, std::nullopt});
      if (!starved.queries.empty() || !rare.empty()) evidence_.try_emplace(part, Series{starved});
      tasks.insert(tasks.end(), rare.begin(), rare.end());
    }
    return served / std::max(open, 1.0);
  }

  // A chain stays in the mode that it starts in, and all the chains may start in the same wrong
  // one. Splitting weighs the modes. Returns whether more runs would be of use.
  bool improve_chains(std::uint32_t part, std::size_t runs, sampling::Meter& meter,
                      std::span<Estimate> estimates) {
    Series& series = evidence_.at(part);
    if (!extend(series, runs, meter)) return false;
    const std::size_t count = series.climbs.size();
    const std::vector<Estimate> found = series.frequencies(settings_.confidence);
    if (found.empty()) return true;
    bool is_wide = count < kSettledRuns;
    for (std::size_t i = 0; i < found.size(); ++i) {
      const std::uint32_t query = series.part.queries[i];
      const auto joint = joints_.find(query);
      if (joint == joints_.end() || !joint->second.ladder || joint->second.has_failed())
        report(query, found[i], estimates[query]);
      is_wide = is_wide || width(estimates[query]) > 2 * settings_.epsilon;
    }
    return is_wide;
  }

  // Returns whether more runs would be of use.
  bool improve_rare(std::uint32_t part, std::uint32_t query, std::size_t runs,
                    sampling::Meter& meter, std::span<Estimate> estimates) {
    Series& evidence = evidence_.at(part);
    if (evidence.part.evidence.empty())
      evidence.climbs.resize(std::max(runs, evidence.climbs.size()), {});
    if (!extend(evidence, runs, meter)) return false;
    Series& joint =
        joints_.try_emplace(query, Series{{{}, evidence.part.evidence}, query}).first->second;
    if (!extend(joint, runs, meter)) return false;

    const std::size_t count = std::min(joint.climbs.size(), evidence.climbs.size());
    auto [above, values] = joint.weights(count);
    const auto [below, divisors] = evidence.weights(count);
    const double probability = std::exp(above - below);
    if (!(probability > 0 && probability < 1)) return count < kSettledRuns;
    for (std::size_t i = 0; i < count; ++i) values[i] = probability * (1 + values[i] - divisors[i]);
    const Estimate found = sampling::estimate_from(sampling::Runs(values), settings_.confidence);
    report(query, found, estimates[query]);
    return count < kSettledRuns || !has_digits(found);
  }

  // It replaces its own earlier estimates, those from fewer worlds, and those that it refutes.
  void report(std::uint32_t query, const Estimate& found, Estimate& known) {
    const bool refutes =
        found.sampled_low > known.sampled_high || found.sampled_high < known.sampled_low;
    if (found.worlds <= known.worlds && known.worlds != reported_[query] && !refutes) return;
    narrow(known, found);
    reported_[query] = found.worlds;
  }

  // Towards that many runs. Returns whether there are enough for an estimate.
  bool extend(Series& series, std::size_t runs, sampling::Meter& meter) {
    constexpr double kCopyingSecondsPerLiteral = 1e-6;
    if (series.climbs.size() >= runs || series.has_failed()) return !series.has_failed();
    series.lengthen_if_erratic();
    const std::size_t done = series.climbs.size();
    Problem cone = cone_of(series);
    meter.add_work(kCopyingSecondsPerLiteral *
                   static_cast<double>(cone.lineage.literals.size() + 20));
    const sampling::Splitting splitting(simplify(cone, context_.budget), context_.budget);
    if (splitting.run_bytes() * context_.workers.size() > context_.budget.memory_left())
      return false;

    const std::uint64_t subject =
        series.conjunct ? *series.conjunct : problem_.queries.size() + series.part.evidence[0];
    const auto random = [&](std::uint64_t run) {
      return sampling::Random(~settings_.seed - 1, subject << 32 | run);
    };
    if (!series.ladder) series.ladder = splitting.plan(random(0), meter);
    is_late_ = is_late_ || !series.ladder;
    if (!series.ladder || series.has_failed()) return false;

    const sampling::Splitting::Ladder& ladder = *series.ladder;
    std::vector<std::optional<sampling::Splitting::Climb>> climbs(
        meter.affordable(std::min(runs - done, std::max(done, kFirstRuns)), ladder.seconds));
    context_.workers.for_each(climbs.size(), [&](std::size_t i, unsigned) {
      climbs[i] = splitting.run(ladder, random(1 + done + i), meter);
    });
    // A later run that finished in time may have done so by dying early.
    for (auto& climb : climbs) {
      if (!climb) break;
      series.climbs.push_back(std::move(*climb));
      meter.add_work(ladder.seconds);
    }
    return series.climbs.size() >= kFirstRuns;
  }

  Problem cone_of(const Series& series) {
    std::vector<Literal> queries;
    std::vector<Literal> evidence;
    for (const std::uint32_t i : series.part.queries) queries.push_back(problem_.queries[i]);
    for (const std::uint32_t i : series.part.evidence) evidence.push_back(problem_.evidence[i]);
    if (series.conjunct) evidence.push_back(problem_.queries[*series.conjunct]);
    return extractor_.extract(queries, evidence);
  }

  const Problem& problem_;
  const SolverSettings& settings_;
  const Context& context_;
  ConeExtractor extractor_;
  const std::vector<Part> parts_;
  HashMap<std::uint32_t, Series> evidence_;  // By part.
  HashMap<std::uint32_t, Series> joints_;    // By query: that it and its part's evidence hold.
  HashMap<std::uint32_t, std::uint64_t> reported_;  // By query: the worlds of the last estimate.
  bool is_late_ = false;                            // The turn has no time for another task.
};

}  // namespace

const SolverKind kSplittingSolver{"splitting", make_solver<SplittingSolver>};

}  // namespace oddslog

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <optional>
#include <utility>

#include "problem/simplify/parts.h"
#include "solvers/sample/chain.h"
#include "solvers/sample/meter.h"
#include "solvers/sample/solver.h"
#include "solvers/sample/tally.h"
#include "solvers/solver/estimates.h"

namespace oddslog {
namespace {

constexpr std::size_t kChains = 16;
constexpr std::size_t kFewestChains = 4;
constexpr std::uint64_t kFewestSweeps = 16;    // For an estimate.
constexpr std::uint64_t kSettledSweeps = 256;  // For one to be taken as final.

// A chain, and how often each query has held in it. The counts start anew whenever its age
// quadruples, and only the last two are kept. So its start, which is arbitrary, counts for nothing.
class CountedChain {
 public:
  CountedChain(const sampling::Sites& sites, std::span<const Literal> queries,
               sampling::Random random, const Budget& budget)
      : chain(sites, random, budget), queries_(queries), hits_(queries.size()) {}

  void advance() {
    chain.advance();
    if (!chain.fits_evidence()) return;
    if (age_ == 4 * latest_start_) {
      start_ = std::exchange(latest_start_, age_);
      for (Hits& hits : hits_) hits = {hits.latest, 0};
    }
    ++age_;
    for (std::size_t i = 0; i < hits_.size(); ++i) {
      const unsigned hit = chain.holds(queries_[i]) ? 1 : 0;
      hits_[i] = {hits_[i].all + hit, hits_[i].latest + hit};
    }
  }

  [[nodiscard]] std::uint64_t sweeps() const { return age_ - start_; }
  [[nodiscard]] double frequency(std::size_t query) const {
    return static_cast<double>(hits_[query].all) / static_cast<double>(sweeps());
  }

  sampling::Chain chain;

 private:
  struct Hits {
    std::uint64_t all = 0;
    std::uint64_t latest = 0;
  };

  std::span<const Literal> queries_;
  std::vector<Hits> hits_;
  std::uint64_t age_ = 1;
  std::uint64_t start_ = 1;
  std::uint64_t latest_start_ = 1;
};

class ChainSolver : public Solver {
 public:
  ChainSolver(const Problem& problem, const SolverSettings& settings, const Context& context)
      : problem_(problem), settings_(settings), context_(context) {}

  [[nodiscard]] double forecast() const override { return forecast_; }

  bool work(const Turn& turn, std::span<Estimate> estimates) override {
    sampling::Meter meter(turn.seconds, settings_);
    if (!sites_ && !start(estimates, turn.seconds)) return false;
    const auto run = [&] {
      while (forecast_ < kForever && meter.left() > 0) run_slice(meter);
    };
    work_and_report(run, [&] { report(estimates); });
    return false;
  }

 private:
  // Independent worlds promise more, so they keep the answers for which they are enough.
  bool start(std::span<const Estimate> estimates, double seconds) {
    constexpr double kSweepSecondsPerLiteral = 2e-8;
    constexpr std::size_t kBytesPerLiteral = 100 + 40 * kChains;
    std::vector<Part> parts = parts_by_evidence(problem_);
    for (Part& part : parts) {
      std::erase_if(part.queries, [&](std::uint32_t query) {
        return estimates[query].worlds >= sampling::fewest_worlds(settings_) ||
               !wants_estimate(estimates[query], settings_);
      });
    }
    std::erase_if(parts, [](const Part& p) { return p.queries.empty() || p.evidence.empty(); });
    part_ = join_parts(parts);
    ConeExtractor extractor(problem_.lineage);
    cone_ = extract_part(problem_, part_, extractor);
    const std::size_t size = cone_.lineage.literals.size() + cone_.lineage.choice_count();
    const double least =
        kSweepSecondsPerLiteral * static_cast<double>(size * kChains * kFewestSweeps);
    const bool suits = !parts.empty() && size * kBytesPerLiteral < context_.budget.memory_left();
    forecast_ = suits ? least : kForever;
    if (forecast_ >= seconds) return false;

    sites_.emplace(cone_, context_.budget);
    for (std::uint64_t i = 0; i < kChains; ++i) {
      chains_.emplace_back(*sites_, cone_.queries, sampling::Random(~settings_.seed, i),
                           context_.budget);
    }
    forecast_ = 0;
    return true;
  }

  // A slice is short beside those before it, so the chains are always of about the same age.
  void run_slice(sampling::Meter& meter) {
    const std::uint64_t length = 1 + sweeps_ / 16;
    context_.workers.for_each(chains_.size(), [&](std::size_t i, unsigned) {
      for (std::uint64_t n = 0; n < length && meter.left() > 0; ++n) chains_[i].advance();
    });
    for (CountedChain& counted : chains_) meter.add_work(counted.chain.take_seconds());
    sweeps_ += length;
    context_.progress(fmt::format("sampling: {} sweeps of {} Markov chains", sweeps_, kChains));

    const auto is_settled = [](const CountedChain& one) { return one.sweeps() >= kSettledSweeps; };
    const auto is_precise = [&](const Estimate& estimate) {
      return estimate.sampled_high - estimate.sampled_low <= 2 * settings_.epsilon;
    };
    if (std::ranges::all_of(chains_, is_settled) && std::ranges::all_of(found(), is_precise)) {
      forecast_ = kForever;
    }
  }

  // By query of the cone. Empty if too few chains have found the evidence.
  [[nodiscard]] std::vector<Estimate> found() const {
    std::vector<const CountedChain*> ready;
    double sweeps = 0;
    for (const CountedChain& counted : chains_) {
      if (counted.sweeps() < kFewestSweeps) continue;
      ready.push_back(&counted);
      sweeps += static_cast<double>(counted.sweeps());
    }
    if (ready.size() < kFewestChains) return {};
    std::vector<sampling::Runs> all;
    for (std::size_t query = 0; query < cone_.queries.size(); ++query) {
      std::vector<double> frequencies;
      frequencies.reserve(ready.size());
      for (const CountedChain* counted : ready) frequencies.push_back(counted->frequency(query));
      all.emplace_back(frequencies);
    }
    return sampling::estimates_from(std::move(all), sweeps, settings_.confidence);
  }

  void report(std::span<Estimate> estimates) const {
    const std::vector<Estimate> news = found();
    for (std::size_t i = 0; i < news.size(); ++i) {
      // What rests on more worlds than these chains have seen is not an earlier result of theirs.
      Estimate& known = estimates[part_.queries[i]];
      if (known.worlds <= kChains * (sweeps_ + 1)) narrow(known, news[i]);
    }
  }

  const Problem& problem_;
  const SolverSettings& settings_;
  const Context& context_;
  double forecast_ = 0;
  Part part_;
  Problem cone_;
  std::optional<sampling::Sites> sites_;
  std::vector<CountedChain> chains_;
  std::uint64_t sweeps_ = 0;
};

}  // namespace

const SolverKind kChainSolver{"Markov chains", make_solver<ChainSolver>};

}  // namespace oddslog

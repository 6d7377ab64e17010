#include "solvers/portfolio/race.h"

#include <fmt/format.h>

#include <atomic>
#include <deque>
#include <iterator>
#include <map>
#include <memory>
#include <optional>
#include <utility>

#include "problem/simplify/simplify.h"
#include "solvers/diagram/easy.h"
#include "solvers/portfolio/families.h"

namespace oddslog {
namespace {

using namespace tuning;

// Some queries that are to be solved together.
struct Subproblem {
  enum class Level : std::uint8_t { kPart, kFamily, kQuery };
  enum class State : std::uint8_t { kWaiting, kRunning, kSolved, kGivenUp, kAffordable };

  Level level = Level::kPart;
  Part part;
  double slice = kFirstSlice * kEasySeconds;  // Of its next round.
  State state = State::kWaiting;
  bool is_split = false;
  bool shares_cycle = false;
  std::shared_ptr<Part> followers;  // Of a probe: queries that are worth a try if it succeeds.

  Problem problem;
  // By entrant, as far as they have had a turn. Null where one does not suit.
  std::vector<std::unique_ptr<Solver>> solvers;
};

using Level = Subproblem::Level;
using State = Subproblem::State;

class Race {
 public:
  Race(const Workload& workload, bool only_plans)
      : workload_(workload),
        context_(workload.context),
        entrants_(workload.roster.exact),
        only_plans_(only_plans),
        parts_(independent_parts(workload.problem)),
        results_(entrants_.size()) {
    while (extractors_.size() < context_.workers.size()) {
      extractors_.emplace_back(workload.problem.lineage);
    }
    for (const Part& part : parts_) enqueue(Level::kPart, part);
  }

  RaceResult run(FunctionRef<void(const std::vector<Part>&)> before_long_turn) {
    bool has_looked = only_plans_;
    while (!queue_.empty()) {
      const std::vector<std::unique_ptr<Subproblem>>& batch = take_batch();
      if (batch.empty()) continue;
      if (!has_looked && is_long(*batch[0])) {
        has_looked = true;
        before_long_turn(open_parts());
      }
      context_.progress(fmt::format("solving {} answers exactly", batch[0]->part.queries.size()));
      at_once_ = std::min<std::size_t>(batch.size(), context_.workers.size());
      bytes_ = context_.budget.memory_left() / 10 * 9 / at_once_;
      context_.workers.for_each(batch.size(), [&](std::size_t i, unsigned worker) {
        run_round(*batch[i], extractors_[worker]);
      });
      for (std::unique_ptr<Subproblem>& subproblem : batch_) conclude(std::move(subproblem));
    }
    report();
    result_.unsolved = open_parts();
    return std::move(result_);
  }

 private:
  struct Result {
    std::atomic<double> wasted = 0;  // Seconds of the effort.
    std::atomic<std::size_t> answers = 0;
  };

  Subproblem& enqueue(Level level, Part part) {
    auto added = std::make_unique<Subproblem>();
    added->level = level;
    added->part = std::move(part);
    return enqueue(std::move(added));
  }

  Subproblem& enqueue(std::unique_ptr<Subproblem> subproblem) {
    const auto answers = std::max<std::size_t>(subproblem->part.queries.size(), 1);
    const double key = subproblem->slice / static_cast<double>(answers);
    return *queue_.emplace(key, std::move(subproblem))->second;
  }

  static bool needs_machine(const Subproblem& subproblem) {
    return subproblem.state == State::kRunning && subproblem.slice > kSharedSliceSeconds;
  }

  [[nodiscard]] bool is_long(const Subproblem& subproblem) const {
    return subproblem.state == State::kRunning &&
           std::min(subproblem.slice, largest_slice()) > kLongSliceSeconds;
  }

  // Those that are about as cheap as the cheapest. No two of them have a query in common.
  const std::vector<std::unique_ptr<Subproblem>>& take_batch() {
    batch_.clear();
    const double most = 2 * queue_.begin()->first;
    while (!queue_.empty() && queue_.begin()->first <= most) {
      const Subproblem& next = *queue_.begin()->second;
      if (!batch_.empty() &&
          (next.level != batch_[0]->level || needs_machine(next) || needs_machine(*batch_[0]))) {
        break;
      }
      std::unique_ptr<Subproblem> taken = std::move(queue_.extract(queue_.begin()).mapped());
      if (!is_solved(taken->part)) batch_.push_back(std::move(taken));
    }
    return batch_;
  }

  [[nodiscard]] bool is_solved(const Part& part) const {
    const auto is_exact = [&](std::uint32_t query) { return workload_.estimates[query].exact; };
    return !part.queries.empty() && std::ranges::all_of(part.queries, is_exact);
  }

  [[nodiscard]] double deadline() const {
    const double timeout = context_.budget.seconds_left();
    if (workload_.is_patient()) return timeout;
    const double used = workload_.clock.seconds();
    const double effort = std::min(workload_.settings.effort, used + timeout);
    return (is_contested_ ? kContestedShare : kExactShare) * effort - used;
  }

  [[nodiscard]] double largest_slice() const {
    return kLargestSlice * deadline() * context_.workers.size();
  }

  [[nodiscard]] bool may_try_splits() const {
    const double patience = splits_pay_ ? kSplitPatience : kFirstSplitPatience;
    const double share = workload_.is_patient() ? 1 : patience;
    return wasted_on_splits_ < std::max(kLeastSplitSeconds, share * workload_.settings.effort) &&
           (deadline() > 0 || splitting_->seconds() < kLeastSplitSeconds);
  }

  // A subproblem that may yet be split leaves half to its pieces.
  [[nodiscard]] double patience_left(std::size_t entrant, const Subproblem& subproblem) const {
    if (entrants_[entrant].patience == kForever) return kForever;
    if (only_plans_) return 0;
    const double share = workload_.is_patient() ? 1 : entrants_[entrant].patience;
    const double left = share * workload_.settings.effort - results_[entrant].wasted;
    return subproblem.part.queries.size() > 1 && !subproblem.shares_cycle ? left / 2 : left;
  }

  void start(Subproblem& subproblem, ConeExtractor& extractor) const {
    subproblem.problem = extract_part(workload_.problem, subproblem.part, extractor);
    // Choices that only other queries shared are now private.
    if (subproblem.level != Level::kPart) {
      subproblem.problem = simplify(subproblem.problem, context_.budget);
    }
  }

  void run_round(Subproblem& subproblem, ConeExtractor& extractor) {
    const Stopwatch clock;
    const bool is_first = subproblem.state == State::kWaiting;
    subproblem.state = State::kGivenUp;
    if (subproblem.level != Level::kPart && !may_try_splits()) return;
    if (is_first) start(subproblem, extractor);

    Turn turn{.deadline = only_plans_ ? 0 : deadline(), .bytes = bytes_};
    double largest = largest_slice();
    double easy = kForever;
    if (is_first) {
      const auto literals = static_cast<double>(subproblem.problem.lineage.literals.size());
      easy = kEasySeconds + kEasySecondsPerLiteral * literals;
      subproblem.slice = kFirstSlice * easy;
      largest = std::max(largest, easy);
      turn.deadline = kForever;
    } else if (subproblem.slice > workload_.settings.effort * context_.workers.size()) {
      subproblem.slice = kForever;  // Nobody is left to race with.
    }
    turn.seconds = std::min(subproblem.slice, largest);
    // The first solver is not to fill a whole first slice where a later one finds the problem easy.
    const bool is_easy = kGrowth * easy < turn.seconds &&
                         give_turns(subproblem, {easy, kForever, bytes_}) == State::kSolved;
    subproblem.state = is_easy ? State::kSolved : give_turns(subproblem, turn);
    subproblem.slice *= kGrowth;
    if (subproblem.state == State::kRunning && turn.seconds >= largest) {
      subproblem.state = State::kGivenUp;
    }
    if (subproblem.state != State::kRunning) {
      subproblem.solvers.clear();
      subproblem.problem = {};
    }
    if (subproblem.level != Level::kPart && subproblem.state != State::kSolved) {
      wasted_on_splits_ += clock.seconds() / static_cast<double>(at_once_);
    }
  }

  State give_turns(Subproblem& subproblem, const Turn& round) {
    State state = State::kGivenUp;
    for (std::size_t i = 0; i < entrants_.size(); ++i) {
      const double patience = patience_left(i, subproblem);
      if (i == subproblem.solvers.size()) {
        subproblem.solvers.push_back(
            entrants_[i].kind->make(subproblem.problem, workload_.settings, context_));
      }
      Solver* solver = subproblem.solvers[i].get();
      if (solver == nullptr || solver->forecast() >= patience) continue;
      state = State::kRunning;
      Turn turn = round;
      turn.seconds = std::min(round.seconds * entrants_[i].pace, patience);
      if (solver->forecast() >= turn.seconds) continue;

      const Stopwatch clock;
      const std::size_t open = workload_.open(subproblem.part).queries.size();
      if (workload_.give_turn(*solver, turn, subproblem.part)) {
        results_[i].answers += open;
        return State::kSolved;
      }
      if (turn.deadline == 0 && solver->forecast() <= turn.seconds) return State::kAffordable;
      results_[i].wasted += clock.seconds() / static_cast<double>(at_once_);
    }
    return state;
  }

  void conclude(std::unique_ptr<Subproblem> owned) {
    Subproblem& subproblem = *owned;
    const bool is_evidence = subproblem.part.queries.empty();
    if (subproblem.state == State::kSolved || subproblem.state == State::kAffordable) {
      splits_pay_ = splits_pay_ || subproblem.level != Level::kPart;
      if (subproblem.followers) enqueue_queries(std::exchange(*subproblem.followers, {}));
      if (subproblem.state == State::kAffordable) result_.affordable.push_back(subproblem.part);
      return;
    }
    const bool is_given_up = subproblem.state == State::kGivenUp;
    if (is_given_up && is_evidence) unchecked_evidence_.push_back(subproblem.part);
    is_contested_ = is_contested_ || (is_given_up && !is_evidence);
    // Split once its slice would give each of its queries a first slice of its own.
    const auto answers = static_cast<double>(subproblem.part.queries.size());
    const bool is_due = !only_plans_ && subproblem.slice > answers * kFirstSlice * kEasySeconds;
    if (answers > 1 && (is_given_up || is_due) && !std::exchange(subproblem.is_split, true)) {
      split(subproblem);
    }
    if (!is_given_up) enqueue(std::move(owned));
  }

  void split(const Subproblem& subproblem) {
    if (!splitting_) splitting_.emplace();
    if (!may_try_splits()) return;
    if (subproblem.level == Level::kFamily) {
      return enqueue_probes({workload_.open(subproblem.part), subproblem.shares_cycle});
    }
    if (!families_) families_.emplace(workload_.problem);
    for (Family& family : families_->of(workload_.open(subproblem.part))) {
      if (workload_.roster.tries_easy) solve_large_cones(family.part.queries);
      family.part = workload_.open(std::move(family.part));
      const std::size_t size = family.part.queries.size();
      if (size > 1 && size < subproblem.part.queries.size()) {
        enqueue(Level::kFamily, std::move(family.part)).shares_cycle = family.shares_cycle;
      } else {
        enqueue_probes(std::move(family));
      }
    }
  }

  void enqueue_probes(Family family) {
    std::vector<std::uint32_t>& queries = family.part.queries;
    if (!family.shares_cycle || queries.size() <= kProbes) return enqueue_queries(family.part);
    const auto followers = std::make_shared<Part>(family.part);
    followers->queries.assign(queries.begin() + kProbes, queries.end());
    queries.resize(kProbes);
    enqueue_queries(family.part, followers);
  }

  void enqueue_queries(const Part& part, const std::shared_ptr<Part>& followers = {}) {
    for (const std::uint32_t query : part.queries) {
      enqueue(Level::kQuery, {{query}, part.evidence}).followers = followers;
    }
  }

  // Cones that were too large to be read one by one while one solver might have served them all.
  // They are taken in growing batches, smallest first, for as long as most of a batch is easy.
  void solve_large_cones(std::span<const std::uint32_t> queries) {
    constexpr std::size_t kLargestBatch = 4096;
    if (!easy_) easy_.emplace(workload_.problem, context_);
    for (std::size_t size = 1; !queries.empty() && may_try_splits();
         size = std::min(kLargestBatch, 4 * size)) {
      const auto some = queries.first(std::min(size, queries.size()));
      std::atomic<std::size_t> solved = 0;
      context_.workers.for_each(some.size(), [&](std::size_t i, unsigned worker) {
        context_.budget.check();
        Estimate& estimate = workload_.estimates[some[i]];
        easy_->solve(some[i], EasySolver::kLargestCone, worker, estimate);
        if (estimate.exact) ++solved;
      });
      by_small_bdds_ += solved;
      splits_pay_ = splits_pay_ || solved > 0;

      queries = queries.subspan(some.size());
      if (2 * solved < some.size()) break;
    }
  }

  [[nodiscard]] std::vector<Part> open_parts() const {
    std::vector<bool> is_taken(workload_.estimates.size());
    for (const Part& part : result_.affordable) {
      for (const std::uint32_t query : part.queries) is_taken[query] = true;
    }
    std::vector<Part> parts = unchecked_evidence_;
    for (const Part& part : parts_) {
      Part open = workload_.open(part);
      std::erase_if(open.queries, [&](std::uint32_t query) { return is_taken[query]; });
      if (!open.queries.empty()) parts.push_back(std::move(open));
    }
    return parts;
  }

  void report() const {
    std::string detail = fmt::format("answers by small BDD: {}", by_small_bdds_);
    for (std::size_t i = 0; i < entrants_.size(); ++i) {
      detail += fmt::format("; by {}: {} ({:.2f} s in vain)", entrants_[i].kind->name,
                            results_[i].answers.load(), results_[i].wasted.load());
    }
    context_.phase("exact", clock_.seconds(), detail);
  }

  const Stopwatch clock_;
  const Workload& workload_;
  const Context& context_;
  const std::vector<Entrant>& entrants_;
  const bool only_plans_;
  const std::vector<Part> parts_;
  std::deque<ConeExtractor> extractors_;  // By worker.
  std::optional<Families> families_;
  std::optional<EasySolver> easy_;

  std::multimap<double, std::unique_ptr<Subproblem>> queue_;  // By the slice for each answer.
  std::vector<std::unique_ptr<Subproblem>> batch_;
  std::size_t at_once_ = 1;  // Subproblems of the batch.
  std::size_t bytes_ = 0;    // For each of them.

  bool is_contested_ = false;
  bool splits_pay_ = false;
  std::optional<Stopwatch> splitting_;

  std::atomic<double> wasted_on_splits_ = 0;
  std::vector<Result> results_;  // By entrant.
  std::size_t by_small_bdds_ = 0;
  std::vector<Part> unchecked_evidence_;
  RaceResult result_;
};

}  // namespace

RaceResult race(const Workload& workload, bool only_plans,
                FunctionRef<void(const std::vector<Part>&)> before_long_turn) {
  return Race(workload, only_plans).run(before_long_turn);
}

}  // namespace oddslog

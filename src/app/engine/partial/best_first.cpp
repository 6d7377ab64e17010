#include "app/engine/partial/best_first.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <functional>
#include <utility>

#include "app/engine/evidence.h"
#include "app/engine/listing.h"
#include "app/engine/partial/pace.h"
#include "app/engine/partial/probe.h"
#include "app/engine/ranking.h"
#include "language/syntax/writer.h"
#include "solvers/portfolio/infer.h"
#include "solvers/solver/estimates.h"

namespace oddslog {
namespace {

constexpr std::uint64_t kStepsBetweenLooks = 1 << 14;  // At the clock.
constexpr double kFirstSteps = 2000;
constexpr double kGrowth = 8;        // From one pass to the next, at most.
constexpr double kLeastGrowth = 2;   // A pass that cannot be this much longer is not worth it.
constexpr double kLeastSeconds = 1;  // Granted even with no effort.
// Inference is given so much longer than the searches that it takes up.
constexpr double kSolvingPerSearching = 3;
constexpr double kSecondsPerLiteral = 1e-5;  // With less, a larger lineage gets a lower bound.
// In a pass that is not the last, it only has to tell which queries are done.
constexpr double kGlanceShare = 0.02;
constexpr double kLeastSolveSeconds = 0.5;  // What inference may take on a hard problem anyway.
constexpr double kBytesPerStep = 400;
// A query that can be finished in so many steps is never left at a bound that is good enough.
constexpr double kPatientSteps = 100'000;
constexpr double kNegligible = 1e-30;

// What is known of one query.
struct Standing {
  std::uint32_t query;
  std::vector<top_down::RootCall> roots;  // Its own, and those of the evidence.
  std::vector<Term> atoms;
  std::vector<Estimate> estimates;
  HashMap<Term, std::size_t> places;
  std::optional<double> unlisted;
  bool is_open = true;
  std::optional<Error> limit;  // That its search has met.

  // Of the last search.
  std::optional<Probe> probe;
  bool is_finished = false;
  bool has_impossible_answers = false;
  const Predicate* endless = nullptr;
  double frontier = 1;

  void enter(const Probe::Bounded& found) {
    const auto [place, is_new] = places.try_emplace(found.atom, atoms.size());
    if (is_new) {
      atoms.push_back(found.atom);
      estimates.push_back(found.estimate);
      return;
    }
    Estimate& known = estimates[place->second];
    const Estimate before = std::exchange(known, found.estimate);
    if (known.exact) return;
    known.lower = std::max(known.lower, before.lower);
    known.upper = std::max(known.lower, std::min(known.upper, before.upper));
    if (known.worlds == 0 && known.basis == Basis::kNone && before.basis != Basis::kNone) {
      known.probability = before.probability;
      known.basis = before.basis;
    }
    known.probability = std::clamp(known.probability, known.lower, known.upper);
  }
};

class BestFirst {
 public:
  BestFirst(Planning& planning, const Call& context, const Cluster* cluster)
      : planning_(planning),
        context_(context),
        cluster_(cluster),
        searching_(planning.searching(false)),
        effort_(std::max(context.options.effort, kLeastSeconds)),
        seconds_(std::min(effort_, 0.9 * context.budget.seconds_left())) {}

  Solution run(std::span<const std::uint32_t> queries) {
    for (const std::uint32_t query : queries) {
      Standing& standing = standings_.emplace_back();
      standing.query = query;
      standing.roots = planning_.roots({&query, 1});
      const top_down::RootCall& root = standing.roots[0];
      if (root.variables > 0) {
        standing.unlisted = 1;
      } else {
        standing.enter({root.atom(terms(), root.arguments)});
      }
    }
    std::optional<Error> cut_short;
    try {
      for (double steps = kFirstSteps; steps > 0;) steps = make_pass(steps);
      if (seconds_ < effort_ && is_short_of_time_ && !open_queries().empty())
        context_.budget.time_out();
      context_.budget.check();
    } catch (const Error& error) {
      if (!is_stop(error)) throw;
      cut_short = error;
    }
    return solution(std::move(cut_short));
  }

 private:
  [[nodiscard]] TermStore& terms() const { return planning_.terms(); }
  [[nodiscard]] double seconds_left() const { return seconds_ - clock_.seconds(); }

  // An exact lower bound is worth little more than a close one, so no solver races for it. But only
  // the exact solvers can tell whether evidence is possible.
  [[nodiscard]] const Roster& roster_for_loose() const {
    static const Roster kRoster{.anytime = full_roster().anytime};
    return planning_.observations().empty() ? kRoster : full_roster();
  }

  std::vector<Standing*> open_queries() {
    std::vector<Standing*> open;
    for (Standing& standing : standings_) {
      if (standing.is_open) open.push_back(&standing);
    }
    return open;
  }

  // Returns the steps for the next pass, or 0 if there is none.
  double make_pass(double steps) {
    const Stopwatch clock;
    std::vector<Standing*> open = open_queries();
    search_all(open, steps);
    std::erase_if(open, [](const Standing* standing) { return !standing->probe; });
    double literals = 0;
    std::size_t unfinished = 0;
    for (const Standing* standing : open) {
      literals += static_cast<double>(standing->probe->problem.lineage.literals.size());
      unfinished += standing->is_finished ? 0 : 1;
    }
    context_.phase(
        "ground", clock.seconds(),
        fmt::format("best first, {:.0f} steps for each of {} queries; {} unfinished, {:.0f} "
                    "literals",
                    steps, open.size(), unfinished, literals));

    const double threads = context_.workers.size();
    const double cost = clock.seconds() + std::max(kSolvingPerSearching * clock.seconds(),
                                                   kSecondsPerLiteral * literals / threads);
    const double bytes = kBytesPerStep * std::max(steps * threads, literals / 2);
    const auto possible_growth = [&] {
      const double by_memory = static_cast<double>(context_.budget.memory_left()) / bytes;
      return unfinished == 0 ? 0 : std::min({kGrowth, seconds_left() / cost, by_memory});
    };
    // Only a query with an upper bound can be done. The others are solved in the last pass, and in
    // the first, so that a stop finds more than [0, 1].
    const auto has_upper = [](const Standing* standing) {
      return standing->is_finished || standing->probe->bounds_above();
    };
    const auto middle = std::stable_partition(open.begin(), open.end(), has_upper);
    const std::span loose(middle, open.end());
    if (possible_growth() >= kLeastGrowth) {
      solve_all({open.begin(), middle}, std::max(kGlanceShare * seconds_, cost / 4), full_roster());
    } else {
      // Those that can be exact get up to half the time, and the others equal shares of the rest.
      const auto whole =
          std::stable_partition(open.begin(), middle, std::mem_fn(&Standing::is_finished));
      solve_all({open.begin(), whole}, seconds_left() / (unfinished == 0 ? 1 : 2), full_roster());
      const auto share = static_cast<double>(middle - whole) / std::max<double>(unfinished, 1);
      solve_all({whole, middle}, share * seconds_left(), full_roster());
    }
    double growth = possible_growth();
    if (growth >= kLeastGrowth && steps == kFirstSteps) {
      solve_all(loose, 0, roster_for_loose());
      growth = possible_growth();
    } else if (growth < kLeastGrowth) {
      solve_all(loose, seconds_left(), roster_for_loose());
    }
    for (Standing* standing : open) {
      standing->probe.reset();
      standing->is_open = !is_done(*standing, steps);
    }
    is_short_of_time_ = unfinished == 0 || seconds_left() < kLeastGrowth * cost;
    return growth < kLeastGrowth ? 0 : steps * growth;
  }

  void search_all(std::span<Standing* const> open, double steps) {
    const Workers alone(1);
    const Workers& workers = planning_.rulebook().has_meta_calls() ? alone : context_.workers;
    workers.for_each(open.size(), [&](std::size_t i, unsigned worker) {
      if (worker == 0) {
        context_.progress(fmt::format("grounding best first: query {} of {}, {:.0f} steps each",
                                      i + 1, open.size(), steps));
      }
      if (seconds_left() > 0) search(*open[i], static_cast<std::uint64_t>(steps));
    });
  }

  void search(Standing& standing, std::uint64_t steps) const {
    top_down::Search search(planning_.rulebook(), standing.roots, searching_, context_.budget);
    try {
      do {
        standing.is_finished = search.run(std::min(kStepsBetweenLooks, steps - search.steps()));
      } while (!standing.is_finished && search.steps() < steps && seconds_left() > 0);
    } catch (const Error& error) {
      if (error.kind() != ErrorKind::kLimit || context_.budget.stopped()) throw;
      if (!is_endless_by_default(error, context_.options)) standing.limit = error;
      standing.is_open = false;
      return;
    }
    if (!standing.is_finished) search.wind_up(search.steps() / 4);
    standing.endless = search.endless_predicate();
    standing.frontier = search.frontier();
    standing.has_impossible_answers = search.has_split_on_items();
    const double least = cutoff(standing.estimates, context_.options);
    standing.probe.emplace(extract(search, false), [&](Term atom) {
      const auto place = standing.places.find(atom);
      if (place == standing.places.end()) return true;
      const Estimate& known = standing.estimates[place->second];
      return !known.exact && known.upper >= least;
    });
  }

  // The probes share nothing, so they can be one problem, in which the portfolio shares out the
  // time. But each has a copy of the evidence, and to sampling many copies are like rare
  // evidence: with evidence, there are as many problems as the time allows.
  void solve_all(std::span<Standing* const> open, double seconds, const Roster& roster) {
    const Stopwatch clock;
    while (!open.empty()) {
      const double left = seconds - clock.seconds();
      const auto count = static_cast<double>(open.size());
      const double problems = planning_.observations().empty()
                                  ? 1
                                  : std::clamp(std::floor(left / kLeastSolveSeconds), 1.0, count);
      const auto size = static_cast<std::size_t>(count / problems);
      solve(open.first(size), left / problems, roster);
      open = open.subspan(size);
    }
  }

  [[nodiscard]] Evidence evidence_of(const Standing& standing) const {
    return {planning_.observations(), 1, standing.probe->observed, terms(), context_};
  }

  // `conflict` has positions in the copies of the evidence, end to end.
  [[nodiscard]] Error evidence_error(std::span<Standing* const> askers,
                                     std::vector<std::size_t> conflict) const {
    std::ranges::sort(conflict);
    for (const Standing* standing : askers) {
      const std::size_t size = standing->probe->problem.evidence.size();
      if (size > 0 && (conflict.empty() || conflict.front() < size)) {
        if (!conflict.empty() && conflict.back() >= size) conflict.clear();
        return evidence_of(*standing).error(std::move(conflict));
      }
      for (std::size_t& position : conflict) position -= size;
    }
    return evidence_of(*askers[0]).error({});
  }

  void solve(std::span<Standing* const> askers, double seconds, const Roster& roster) {
    Problem problem;
    for (const Standing* standing : askers) {
      if (standing->is_finished) evidence_of(*standing).require_instances();
      append_problem(problem, standing->probe->problem);
    }
    SolverSettings settings = context_.solving();
    settings.effort = std::max(0.0, seconds);
    Inference inference;
    try {
      inference = infer(problem, settings, context_, cluster_, roster);
    } catch (const ImpossibleEvidence& impossible) {
      throw evidence_error(askers, impossible.conflict);
    }
    std::span<const Estimate> found = inference.estimates;
    for (Standing* standing : askers) {
      const Probe& probe = *standing->probe;
      for (const Probe::Bounded& answer : probe.answers(found)) standing->enter(answer);
      const std::optional<double> unlisted = probe.unlisted(found);
      if (!unlisted || unlisted < standing->unlisted) standing->unlisted = unlisted;
      found = found.subspan(probe.problem.queries.size());
    }
    if (inference.cut_short) throw Error(*inference.cut_short);
  }

  [[nodiscard]] bool is_done(const Standing& standing, double steps) const {
    const double least = cutoff(standing.estimates, context_.options);
    const bool may_settle = standing.is_finished || steps >= kPatientSteps ||
                            (standing.endless != nullptr && standing.frontier < kNegligible);
    const double width = context_.options.convergence;
    if (standing.unlisted && *standing.unlisted >= least &&
        !(may_settle && standing.endless != nullptr && *standing.unlisted <= width)) {
      return false;
    }
    // The list of an endless query ends in answers whose bounds are tiny, but never close in ratio.
    SolverSettings wanted = context_.solving();
    if (standing.unlisted) wanted.relative = 1;
    return std::ranges::all_of(standing.estimates, [&](const Estimate& estimate) {
      return estimate.exact || estimate.upper < least ||
             (may_settle && is_good_enough(estimate, wanted));
    });
  }

  Solution solution(std::optional<Error> cut_short) {
    Solution solution;
    solution.cut_short = std::move(cut_short);
    std::vector<SignedAtom> atoms;
    std::vector<std::uint32_t> queries;
    const Predicate* endless = nullptr;
    for (const Standing& standing : standings_) {
      const top_down::RootCall& root = standing.roots[0];
      for (std::size_t i = 0; i < standing.atoms.size(); ++i) {
        const Estimate& estimate = standing.estimates[i];
        if (standing.has_impossible_answers && root.variables > 0 && estimate.upper == 0) continue;
        atoms.push_back({standing.atoms[i], root.negated});
        solution.estimates.push_back(estimate);
        queries.push_back(standing.query);
      }
      if (standing.unlisted) solution.unlisted.push_back({standing.query, *standing.unlisted});
      if (!solution.cut_short) solution.cut_short = standing.limit;
      if (endless == nullptr && !standing.limit) endless = standing.endless;
    }
    solution.answers = list_atoms(atoms, terms(), without_limits(context_));
    for (AnswerList::Entry& entry : solution.answers.entries) entry.source = queries[entry.source];
    if (endless != nullptr) {
      context_.warn(diagnose(
          endless->definitions.front().where,
          fmt::format("the grounding of {} did not end, so only its likeliest derivations count",
                      signature_text(terms(), endless->signature)),
          "the intervals hold; for exact answers, bound the numbers or terms that it makes"));
    }
    return solution;
  }

  Planning& planning_;
  const Call& context_;
  const Cluster* cluster_;
  const top_down::SearchSettings searching_;
  const Stopwatch clock_;
  const double effort_;
  const double seconds_;           // The effort, or less if the timeout is nearer.
  bool is_short_of_time_ = false;  // That, and not memory, has ended the passes.
  std::vector<Standing> standings_;
};

}  // namespace

Solution answer_best_first(Planning& planning, std::span<const std::uint32_t> queries,
                           const Call& context, const Cluster* cluster) {
  return BestFirst(planning, context, cluster).run(queries);
}

}  // namespace oddslog

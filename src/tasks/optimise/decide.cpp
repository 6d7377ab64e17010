#include "tasks/optimise/decide.h"

#include <algorithm>
#include <cmath>
#include <deque>
#include <limits>
#include <map>
#include <numeric>
#include <optional>
#include <utility>

#include "problem/lineage/structure.h"
#include "problem/simplify/parts.h"
#include "solvers/portfolio/infer.h"
#include "solvers/sample/worlds.h"
#include "tasks/circuit/likelihood.h"
#include "tasks/optimise/maximise.h"
#include "tasks/worlds/attempts.h"

namespace oddslog {
namespace {

constexpr double kForbidden = -std::numeric_limits<double>::infinity();
constexpr std::uint32_t kChance = UINT32_MAX;

// A choice is taken if its decision has this value.
struct Alternative {
  std::uint32_t decision = kChance;
  std::uint32_t value = 0;
};

// By choice: whether taking it can raise the expected utility, and whether it can lower it. An
// observation can make anything that it depends on do either.
std::vector<std::pair<bool, bool>> effects(const Problem& problem,
                                           std::span<const double> utilities) {
  std::vector<bool> helps(literal_codes(problem.lineage));
  std::vector<Literal> pending;
  const auto reach = [&](Literal literal) {
    if (!helps[literal.code()] && !literal.is_choice()) pending.push_back(literal);
    helps[literal.code()] = true;
  };
  for (std::size_t i = 0; i < utilities.size(); ++i) {
    reach(utilities[i] >= 0 ? problem.queries[i] : ~problem.queries[i]);
  }
  for (const Literal seen : problem.evidence) {
    reach(seen);
    reach(~seen);
  }
  while (!pending.empty()) {
    const Literal head = pending.back();
    pending.pop_back();
    for (const Literal literal : problem.lineage.bodies(head.atom())) {
      reach(head.is_negative() ? ~literal : literal);
    }
  }
  std::vector<std::pair<bool, bool>> result;
  for (std::uint32_t choice = 0; choice < problem.lineage.choice_count(); ++choice) {
    const Literal taken(ChoiceId{choice});
    result.emplace_back(helps[taken.code()], helps[(~taken).code()]);
  }
  return result;
}

// The expected utility of some queries that depend on the same decisions.
class Prospect {
 public:
  Prospect(Problem problem, std::vector<double> utilities, std::span<const Alternative> options,
           std::span<const std::uint32_t> scope, std::span<const std::uint32_t> sizes)
      : problem_(std::move(problem)),
        utilities_(std::move(utilities)),
        width_(scope.size()),
        hopes_(width_, kFree) {
    const auto effect = effects(problem_, utilities_);
    for (std::uint32_t choice = 0; choice < options.size(); ++choice) {
      const auto [decision, value] = options[choice];
      if (decision == kChance) continue;
      const auto place = std::ranges::lower_bound(scope, decision) - scope.begin();
      levers_.push_back({choice, static_cast<std::uint32_t>(place), value});
      const auto [raises, lowers] = effect[choice];
      if (sizes[decision] == 2 && is_coin(problem_.lineage, ChoiceId{choice}) && raises != lowers) {
        hopes_[place] = raises ? value : 1 - value;
      }
    }
    for (const double utility : utilities_) ceiling_ += std::max(utility, 0.0);
  }

  [[nodiscard]] const Problem& problem() const { return problem_; }

  // Without a circuit, rows are sampled.
  bool compile(double effort, const Context& context) {
    std::vector<std::uint32_t> variable_of(problem_.lineage.choice_count(), Likelihood::kFixed);
    for (std::uint32_t i = 0; i < levers_.size(); ++i) variable_of[levers_[i].choice] = i;
    circuit_ = Likelihood::compile(problem_, variable_of, levers_.size(), effort, context);
    return is_exact();
  }

  [[nodiscard]] double seconds_per_row() const {
    constexpr double kSamplingSecondsPerLiteral = 1e-6;
    if (circuit_) return seconds_of_gates(circuit_->gates());
    return kSamplingSecondsPerLiteral * static_cast<double>(problem_.lineage.literals.size());
  }

  // A Summand::evaluate. A free decision takes the value that cannot be worse, if there is one.
  void evaluate(std::span<const std::uint32_t> given, std::span<double> results,
                const Context& context) const {
    std::vector<std::uint32_t> rows(given.begin(), given.end());
    for (std::size_t i = 0; i < rows.size(); ++i) {
      if (rows[i] == kFree) rows[i] = hopes_[i % width_];
    }
    const auto row = [&](std::size_t i) { return std::span(rows).subspan(i * width_, width_); };
    if (std::ranges::count(rows, kFree) > 0) {
      std::ranges::fill(results, ceiling_);
    } else if (circuit_) {
      const auto fill = [&](std::size_t i, std::span<double> weights) {
        for (std::size_t j = 0; j < levers_.size(); ++j) weights[j] = levers_[j].weight(row(i));
      };
      const auto take = [&](std::size_t i, const Likelihood::Result& result) {
        results[i] = std::isinf(result.log) ? kForbidden : worth(result.answers);
      };
      circuit_->evaluate(results.size(), fill, take, false, context.budget);
    } else {
      for (std::size_t i = 0; i < results.size(); ++i) results[i] = sampled(row(i), context);
    }
  }

  [[nodiscard]] bool is_exact() const { return circuit_.has_value(); }

 private:
  // A choice that a decision of the scope sets.
  struct Lever {
    std::uint32_t choice;
    std::uint32_t place;
    std::uint32_t value;

    [[nodiscard]] double weight(std::span<const std::uint32_t> row) const {
      return row[place] == value ? 1 : 0;
    }
  };

  [[nodiscard]] double worth(std::span<const double> probabilities) const {
    return std::inner_product(utilities_.begin(), utilities_.end(), probabilities.begin(), 0.0);
  }

  // Every row meets the same worlds, which makes their comparison far surer than each estimate.
  [[nodiscard]] double sampled(std::span<const std::uint32_t> row, const Context& context) const {
    constexpr std::uint64_t kBatches = 8;
    Problem problem = problem_;
    for (const Lever& lever : levers_) {
      problem.lineage.probabilities[lever.choice] = lever.weight(row);
    }
    const sampling::WorldProgram program(problem.lineage, {}, context.budget);
    sampling::Worlds worlds(program);
    std::vector<double> counts(utilities_.size());
    double kept = 0;
    for (std::uint64_t batch = 0; batch < kBatches; ++batch) {
      worlds.draw(0, batch, context.budget);
      const sampling::Bits allowed = worlds.where_all(problem.evidence);
      kept += allowed.count();
      for (std::size_t i = 0; i < counts.size(); ++i) {
        counts[i] += (worlds.where(problem.queries[i]) & allowed).count();
      }
    }
    return kept > 0 ? worth(counts) / kept : kForbidden;
  }

  Problem problem_;
  std::vector<double> utilities_;
  std::size_t width_;
  std::vector<Lever> levers_;
  std::vector<std::uint32_t> hopes_;  // By place in the scope: its best value, or kFree.
  double ceiling_ = 0;
  std::optional<Likelihood> circuit_;
};

// Expectation is linear, so the utility is a sum of prospects.
class Decider {
 public:
  Decider(const DecisionProblem& given, const SolverSettings& settings, const Context& context)
      : given_(given),
        settings_(settings),
        context_(context),
        options_(given.problem.lineage.choice_count()),
        extractor_(given.problem.lineage) {
    for (const ChoiceId leader : given.decisions) {
      const std::uint32_t size = given.problem.lineage.group_size(leader);
      const auto decision = static_cast<std::uint32_t>(objective_.sizes.size());
      for (std::uint32_t i = 0; i < size; ++i)
        options_[raw(leader) + i] = {decision, size > 1 ? i : 1};
      objective_.sizes.push_back(std::max(size, 2U));
    }
    for (const Part& part : independent_parts(given.problem)) add_prospects(part);
  }

  Best decide() {
    compile();
    const bool is_exact = std::ranges::all_of(prospects_, &Prospect::is_exact);
    const double effort = settings_.effort * (is_exact ? 1 : 0.8) - clock_.seconds();
    const Maximum maximum = maximise(objective_, effort, context_);
    if (is_exact && maximum.upper == kForbidden) throw ImpossibleEvidence();
    if (maximum.value == kForbidden) {
      throw maximum.stopped.value_or(Error(
          ErrorKind::kLimit, {.message = "no decisions were found that leave the evidence possible",
                              .hint = "allow more effort"}));
    }
    Best best{.stopped = maximum.stopped};
    for (const ChoiceId leader : given_.decisions) {
      for (std::uint32_t i = 0; i < given_.problem.lineage.group_size(leader); ++i) {
        const Alternative option = options_[raw(leader) + i];
        best.assignment.push_back(maximum.values[option.decision] == option.value);
      }
    }
    if (!is_exact) return bounded(std::move(best), maximum);
    best.score = best.lower = maximum.value;
    best.upper = maximum.upper;
    best.is_proved = maximum.upper == maximum.value;
    return best;
  }

 private:
  // Of the last cone.
  [[nodiscard]] std::vector<std::uint32_t> decisions_in_cone() const {
    std::vector<std::uint32_t> scope;
    for (const ChoiceId choice : extractor_.choices()) {
      if (options_[raw(choice)].decision != kChance)
        scope.push_back(options_[raw(choice)].decision);
    }
    std::ranges::sort(scope);
    scope.erase(std::unique(scope.begin(), scope.end()), scope.end());
    return scope;
  }

  void add_prospects(const Part& part) {
    if (part.queries.empty()) return add_prospect(part);
    std::map<std::vector<std::uint32_t>, std::vector<std::uint32_t>> by_scope;
    for (const std::uint32_t query : part.queries) {
      context_.budget.check();
      extract_part(given_.problem, {{query}, part.evidence}, extractor_);
      by_scope[decisions_in_cone()].push_back(query);
    }
    for (const auto& entry : by_scope) add_prospect({entry.second, part.evidence});
  }

  void add_prospect(const Part& part) {
    Problem cone = extract_part(given_.problem, part, extractor_);
    std::vector<double> utilities;
    for (const std::uint32_t query : part.queries) utilities.push_back(given_.utilities[query]);
    std::vector<Alternative> options;
    for (const ChoiceId choice : extractor_.choices()) options.push_back(options_[raw(choice)]);
    Summand& summand = objective_.summands.emplace_back();
    summand.scope = decisions_in_cone();
    Prospect& prospect = prospects_.emplace_back(std::move(cone), std::move(utilities), options,
                                                 summand.scope, objective_.sizes);
    summand.evaluate = [&prospect, this](auto rows, auto results) {
      prospect.evaluate(rows, results, context_);
    };
  }

  void compile() {
    std::vector<const Problem*> problems;
    for (const Prospect& prospect : prospects_) problems.push_back(&prospect.problem());
    attempt_compiling(problems, settings_.effort / 2, context_,
                      [&](std::size_t i, double effort, const Context& limited) {
                        return prospects_[i].compile(effort, limited);
                      });
    for (std::size_t i = 0; i < prospects_.size(); ++i) {
      objective_.summands[i].seconds = prospects_[i].seconds_per_row();
    }
  }

  // The search went by samples, so nothing that it found is guaranteed. Ordinary inference gives
  // the score of its decisions, and a lower bound.
  Best bounded(Best best, const Maximum& maximum) {
    Problem decided = given_.problem;
    for (std::uint32_t choice = 0; choice < options_.size(); ++choice) {
      const auto [decision, value] = options_[choice];
      if (decision == kChance) continue;
      decided.lineage.probabilities[choice] = maximum.values[decision] == value ? 1 : 0;
    }
    SolverSettings settings = settings_;
    settings.effort = std::max(0.0, settings.effort - clock_.seconds());
    const Inference inference = infer(decided, settings, context_);
    for (std::size_t i = 0; i < given_.utilities.size(); ++i) {
      const double utility = given_.utilities[i];
      const Estimate& estimate = inference.estimates[i];
      best.score += utility * estimate.probability;
      best.lower += utility * (utility > 0 ? estimate.lower : estimate.upper);
      best.upper += std::max(utility, 0.0);
    }
    if (inference.cut_short) best.stopped = inference.cut_short;
    if (best.stopped)
      best.score = std::clamp(maximum.value, best.lower, std::max(best.lower, best.upper));
    return best;
  }

  const Stopwatch clock_;
  const DecisionProblem& given_;
  const SolverSettings& settings_;
  const Context& context_;
  std::vector<Alternative> options_;  // By choice.
  ConeExtractor extractor_;
  Objective objective_;
  std::deque<Prospect> prospects_;  // By summand.
};

}  // namespace

Best decide(const DecisionProblem& given, const SolverSettings& settings, const Context& context) {
  return Decider(given, settings, context).decide();
}

}  // namespace oddslog

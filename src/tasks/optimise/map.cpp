#include "tasks/optimise/map.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <deque>
#include <optional>
#include <utility>

#include "base/hash_map.h"
#include "problem/simplify/parts.h"
#include "problem/simplify/simplify.h"
#include "solvers/portfolio/infer.h"
#include "tasks/circuit/likelihood.h"
#include "tasks/circuit/switches.h"
#include "tasks/optimise/maximise.h"
#include "tasks/optimise/mpe.h"
#include "tasks/worlds/attempts.h"

namespace oddslog {
namespace {

// The logarithm of one part's probability. Summing over a free query bounds its maximum, unless a
// body reads it.
struct PartLikelihood {
  void operator()(std::span<const std::uint32_t> rows, std::span<double> results) const {
    const std::size_t width = is_read.size();
    const auto fill = [&](std::size_t row, std::span<double> weights) {
      for (std::size_t i = 0; i < width; ++i) {
        const std::uint32_t value = rows[row * width + i];
        if (value != kFree) weights[2 * i + value] = 1;
      }
    };
    const auto is_unbounded = [&](std::size_t row) {
      for (std::size_t i = 0; i < width; ++i) {
        if (is_read[i] && rows[row * width + i] == kFree) return true;
      }
      return false;
    };
    if (results.size() == 1 && is_unbounded(0)) {
      results[0] = 0;
      return;
    }
    const auto take = [&](std::size_t row, const Likelihood::Result& result) {
      results[row] = is_unbounded(row) ? 0 : result.log;
    };
    likelihood.evaluate(results.size(), fill, take, false, *budget);
  }

  Likelihood likelihood;  // Variable 2 i + v says that query i of the scope has the value v.
  std::vector<bool> is_read;
  const Budget* budget;
};

// A part of a problem with switches.
struct SwitchedPart {
  SwitchedPart(Problem cone, std::span<const ChoiceId> choices, const Switched& whole)
      : problem(std::move(cone)), variable_of(choices.size(), Likelihood::kFixed) {
    const std::size_t first_switch = whole.problem.lineage.choice_count() - whole.switches.size();
    HashMap<std::uint32_t, std::uint32_t> places;
    for (std::size_t i = 0; i < choices.size(); ++i) {
      if (raw(choices[i]) < first_switch) continue;
      const Switch& meaning = whole.switches[raw(choices[i]) - first_switch];
      const auto [entry, is_new] = places.try_emplace(meaning.observable, places.size());
      if (is_new) scope.push_back(meaning.observable);
      is_read.resize(places.size());
      if (meaning.is_read) is_read[entry->second] = true;
      variable_of[i] = 2 * entry->second + (meaning.value ? 1 : 0);
    }
  }

  Problem problem;
  std::vector<std::uint32_t> variable_of;
  std::vector<std::uint32_t> scope;
  std::vector<bool> is_read;
};

// log P(queries, evidence). Given the queries, the problem falls into parts, each a function of
// the few that it touches. Nothing if one of them has no affordable circuit.
std::optional<Objective> joint_objective(const Problem& problem, double seconds,
                                         const Context& context) {
  std::vector<Observable> queries;
  queries.reserve(problem.queries.size());
  for (const Literal query : problem.queries) queries.push_back({query, true});
  const Switched switched = with_switches(problem, queries);
  ConeExtractor extractor(switched.problem.lineage);
  std::deque<SwitchedPart> parts;
  std::vector<const Problem*> problems;
  for (const Part& part : independent_parts(switched.problem)) {
    Problem cone = extract_part(switched.problem, part, extractor);
    problems.push_back(&parts.emplace_back(std::move(cone), extractor.choices(), switched).problem);
  }

  Objective objective{std::vector<std::uint32_t>(queries.size(), 2)};
  objective.summands.resize(parts.size());
  const auto compile = [&](std::size_t i, double effort, const Context& limited) {
    const SwitchedPart& part = parts[i];
    const auto likelihood =
        Likelihood::compile(part.problem, part.variable_of, 2 * part.scope.size(), effort, limited);
    if (!likelihood) return false;
    objective.summands[i] = Summand{part.scope, seconds_of_gates(likelihood->gates())};
    objective.summands[i].evaluate = PartLikelihood{*likelihood, part.is_read, &context.budget};
    return true;
  };
  attempt_compiling(problems, seconds, context, compile);
  const auto is_lacking = [](const Summand& summand) { return !summand.evaluate; };
  if (std::ranges::any_of(objective.summands, is_lacking)) return std::nullopt;
  return objective;
}

std::optional<double> log_evidence(const Problem& problem, double seconds, const Context& context) {
  const Problem cone = ConeExtractor(problem.lineage).extract({}, problem.evidence);
  const std::vector<std::uint32_t> fixed(cone.lineage.choice_count(), Likelihood::kFixed);
  std::optional<Likelihood> likelihood;
  const auto compile = [&](std::size_t, double effort, const Context& limited) {
    likelihood = Likelihood::compile(cone, fixed, 0, effort, limited);
    return likelihood.has_value();
  };
  attempt_compiling(std::array{&cone}, seconds, context, compile);
  if (!likelihood) return std::nullopt;
  double log = 0;
  likelihood->evaluate(
      1, [](auto...) {}, [&](auto, const Likelihood::Result& result) { log = result.log; }, false,
      context.budget);
  if (std::isinf(log)) throw ImpossibleEvidence();
  return log;
}

// Where a circuit is lacking: scores an assignment with the intervals of ordinary inference. No
// assignment is likelier than any of its single values, nor than what this one leaves over.
Best score_by_inference(Problem problem, std::vector<bool> assignment,
                        const SolverSettings& settings, const Context& context) {
  std::vector<Literal> all = problem.queries;
  for (std::size_t i = 0; i < all.size(); ++i) all[i] = assignment[i] ? all[i] : ~all[i];
  problem.lineage.add_rule(all);
  problem.queries.emplace_back(problem.lineage.close_atom());
  Inference inference = infer(problem, settings, context);
  const Estimate joint = inference.estimates.back();
  double upper = std::max(joint.upper, 1 - joint.lower);
  for (const Estimate& single : std::span(inference.estimates).first(all.size())) {
    upper = std::min(upper, std::max(single.upper, 1 - single.lower));
  }
  const bool is_proved = joint.exact && upper <= joint.upper;
  return {std::move(assignment),
          std::log(joint.probability),
          std::log(joint.lower),
          std::log(is_proved ? joint.upper : std::max(upper, joint.probability)),
          is_proved,
          std::move(inference.cut_short)};
}

}  // namespace

Best maximum_a_posteriori(const Problem& problem, const SolverSettings& settings,
                          const Context& context) {
  const Stopwatch clock;
  const double effort = settings.effort;
  const auto left = [&] { return std::max(0.0, effort - clock.seconds()); };
  const Problem simple = simplify(problem, context.budget);
  const std::optional<double> evidence = log_evidence(simple, effort / 5, context);
  std::optional<Maximum> maximum;
  if (const auto objective = joint_objective(simple, effort / 3, context)) {
    maximum = maximise(*objective, evidence ? left() : left() / 2, context);
    if (std::isinf(maximum->upper)) throw ImpossibleEvidence();
  }
  const auto without_circuit = [&](std::vector<bool> assignment) {
    SolverSettings rest = settings;
    rest.effort = left();
    return score_by_inference(simple, std::move(assignment), rest, context);
  };
  if (!maximum || std::isinf(maximum->value)) {
    return without_circuit(most_probable_explanation(problem, left() / 3, context).assignment);
  }
  std::vector<bool> assignment(maximum->values.begin(), maximum->values.end());
  if (!evidence) return without_circuit(std::move(assignment));
  const double score = std::min(0.0, maximum->value - *evidence);
  const double rival = std::min(maximum->upper - *evidence, std::log1p(-std::exp(score)));
  const bool is_proved = maximum->upper == maximum->value || rival <= score;
  return {std::move(assignment),     score,     score,
          is_proved ? score : rival, is_proved, maximum->stopped};
}

}  // namespace oddslog

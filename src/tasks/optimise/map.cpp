#include "tasks/optimise/map.h"

#include <algorithm>
#include <cmath>
#include <optional>
#include <utility>

#include "problem/simplify/parts.h"
#include "problem/simplify/simplify.h"
#include "solvers/portfolio/infer.h"
#include "tasks/circuit/likelihood.h"
#include "tasks/circuit/switches.h"
#include "tasks/optimise/maximise.h"
#include "tasks/optimise/mpe.h"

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

std::optional<Summand> part_summand(const Problem& part, std::span<const ChoiceId> choices,
                                    const Switched& whole, double effort, const Context& context) {
  const std::size_t first_switch = whole.problem.lineage.choice_count() - whole.switches.size();
  Summand summand;
  std::vector<bool> is_read;
  HashMap<std::uint32_t, std::uint32_t> places;
  std::vector<std::uint32_t> variable_of(choices.size(), Likelihood::kFixed);
  for (std::size_t i = 0; i < choices.size(); ++i) {
    if (raw(choices[i]) < first_switch) continue;
    const Switch& meaning = whole.switches[raw(choices[i]) - first_switch];
    const auto [entry, is_new] = places.try_emplace(meaning.observable, places.size());
    if (is_new) summand.scope.push_back(meaning.observable);
    is_read.resize(places.size());
    if (meaning.is_read) is_read[entry->second] = true;
    variable_of[i] = 2 * entry->second + (meaning.value ? 1 : 0);
  }
  const auto likelihood =
      Likelihood::compile(part, variable_of, 2 * places.size(), effort, context);
  if (!likelihood) return std::nullopt;
  summand.seconds = seconds_of_gates(likelihood->gates());
  summand.evaluate = PartLikelihood{*likelihood, std::move(is_read), &context.budget};
  return summand;
}

// log P(queries, evidence). Given the queries, the problem falls into parts, each a function of
// the few that it touches. Nothing if one of them has no affordable circuit.
std::optional<Objective> joint_objective(const Problem& problem, double effort,
                                         const Context& context) {
  std::vector<Observable> queries;
  queries.reserve(problem.queries.size());
  for (const Literal query : problem.queries) queries.push_back({query, true});
  const Switched switched = with_switches(problem, queries);
  Objective objective{std::vector<std::uint32_t>(queries.size(), 2)};
  ConeExtractor extractor(switched.problem.lineage);
  for (const Part& part : independent_parts(switched.problem)) {
    const Problem cone = extract_part(switched.problem, part, extractor);
    auto summand = part_summand(cone, extractor.choices(), switched, effort, context);
    if (!summand) return std::nullopt;
    objective.summands.push_back(std::move(*summand));
  }
  return objective;
}

std::optional<double> log_evidence(const Problem& problem, double effort, const Context& context) {
  const Problem cone = ConeExtractor(problem.lineage).extract({}, problem.evidence);
  const std::vector<std::uint32_t> fixed(cone.lineage.choice_count(), Likelihood::kFixed);
  const auto likelihood = Likelihood::compile(cone, fixed, 0, effort, context);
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
Best score_by_inference(Problem problem, std::vector<bool> assignment, SolverSettings settings,
                        const Context& context) {
  std::vector<Literal> all = problem.queries;
  for (std::size_t i = 0; i < all.size(); ++i) all[i] = assignment[i] ? all[i] : ~all[i];
  problem.lineage.add_rule(all);
  problem.queries.emplace_back(problem.lineage.close_atom());
  settings.effort /= 2;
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
  const Problem simple = simplify(problem, context.budget);
  const std::optional<double> evidence = log_evidence(simple, effort / 8, context);
  std::optional<Maximum> maximum;
  if (const auto objective = joint_objective(simple, effort / 8, context)) {
    maximum = maximise(*objective, (evidence ? effort : effort / 2) - clock.seconds(), context);
    if (std::isinf(maximum->upper)) throw ImpossibleEvidence();
  }
  if (!maximum || std::isinf(maximum->value)) {
    Best explanation = most_probable_explanation(problem, effort / 4, context);
    return score_by_inference(simple, std::move(explanation.assignment), settings, context);
  }
  std::vector<bool> assignment(maximum->values.begin(), maximum->values.end());
  if (!evidence) return score_by_inference(simple, std::move(assignment), settings, context);
  const double score = std::min(0.0, maximum->value - *evidence);
  const double rival = std::min(maximum->upper - *evidence, std::log1p(-std::exp(score)));
  const bool is_proved = maximum->upper == maximum->value || rival <= score;
  return {std::move(assignment),     score,     score,
          is_proved ? score : rival, is_proved, maximum->stopped};
}

}  // namespace oddslog

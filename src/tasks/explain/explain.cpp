#include "tasks/explain/explain.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <optional>
#include <tuple>

#include "base/hash_map.h"
#include "tasks/circuit/circuit.h"
#include "tasks/explain/best_proofs.h"
#include "tasks/explain/derivatives.h"
#include "tasks/explain/named_cone.h"
#include "tasks/explain/proof_tree.h"

namespace oddslog {
namespace {

constexpr std::size_t kMostSensitivities = 10;

// The parameters of a cone, numbered from 0.
struct ConeParameters {
  explicit ConeParameters(const explaining::NamedCone& cone) {
    HashMap<std::uint32_t, std::uint32_t> numbers;
    for (std::uint32_t i = 0; i < cone.lineage().choice_count(); ++i) {
      const ChoiceId choice{i};
      const auto [entry, added] = numbers.try_emplace(cone.choice(choice).parameter, list.size());
      of_choice.push_back(entry->second);
      if (!added) continue;
      const Parameter& parameter = cone.parameter(choice);
      list.push_back({parameter.text, parameter.where, cone.lineage().probability(choice)});
    }
  }

  std::vector<std::uint32_t> of_choice;
  std::vector<Sensitivity> list;
};

// Nothing if no circuit is affordable.
std::optional<std::vector<double>> exact_derivatives(const Problem& problem,
                                                     const ConeParameters& parameters,
                                                     const SolverSettings& settings,
                                                     const Context& context) {
  std::vector<double> weights;
  weights.reserve(parameters.list.size());
  for (const Sensitivity& parameter : parameters.list) weights.push_back(parameter.probability);
  std::vector<double> derivatives(weights.size());
  try {
    const ArithmeticCircuit circuit(problem, parameters.of_choice, weights.size(), settings.effort,
                                    context);
    circuit.gradient(1, weights, std::array{1.0}, derivatives, context);
  } catch (const Error& error) {
    if (error.kind() != ErrorKind::kLimit || context.budget.stopped()) throw;
    return std::nullopt;
  }
  return derivatives;
}

void add_sensitivities(const explaining::NamedCone& cone, const SolverSettings& settings,
                       const Context& context, QueryExplanation& explanation) {
  ConeParameters parameters(cone);
  std::vector<Sensitivity>& list = parameters.list;
  if (list.empty()) return;
  const auto exact = exact_derivatives(cone.problem(), parameters, settings, context);
  const std::vector<double> derivatives =
      exact ? *exact
            : explaining::sampled_derivatives(cone.problem(), parameters.of_choice, list.size(),
                                              settings, context);
  double largest = 0;
  for (std::size_t i = 0; i < list.size(); ++i) {
    list[i].derivative = derivatives[i];
    largest = std::max(largest, std::abs(derivatives[i]));
  }
  // What is this much smaller than the largest is rounding.
  std::erase_if(list, [&](const auto& one) { return std::abs(one.derivative) <= 1e-12 * largest; });
  const auto rank = [](const Sensitivity& one) {
    return std::tuple<float, const std::string&, std::uint64_t>(-std::abs(one.derivative), one.text,
                                                                one.where.line);
  };
  std::sort(list.begin(), list.end(),
            [&](const auto& a, const auto& b) { return rank(a) < rank(b); });
  list.resize(std::min(list.size(), kMostSensitivities));
  explanation.sensitivities = std::move(list);
  explanation.sensitivities_are_exact = exact.has_value();
}

}  // namespace

QueryExplanation explain_query(const Problem& problem, const Provenance& provenance,
                               std::size_t query, std::size_t top, const SolverSettings& settings,
                               const Context& context) {
  const std::span goal(&problem.queries[query], 1);
  const explaining::NamedCone cone(problem.lineage, provenance, goal);
  const explaining::Derivations derivations = explaining::best_derivations(
      cone.lineage(), cone.problem().queries[0], top, settings.effort / 2, context.budget);
  QueryExplanation explanation{.proofs_are_best = derivations.proven_best};
  for (const Derivation& derivation : derivations.best) {
    explanation.proofs.push_back(explaining::proof_tree(cone, derivation));
  }
  add_sensitivities({problem.lineage, provenance, goal, problem.evidence}, settings, context,
                    explanation);
  return explanation;
}

}  // namespace oddslog

#include "tasks/explain/explain.h"

#include <algorithm>
#include <cmath>
#include <optional>
#include <span>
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

// The few of the parameters with the largest derivatives.
std::vector<Sensitivity> most_sensitive(std::vector<Sensitivity> list,
                                        std::span<const double> derivatives) {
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
  return list;
}

}  // namespace

// The derivatives of some answers by the parameters that they and the evidence depend on.
class QueryExplainer::Derivatives {
 public:
  Derivatives(const QueryExplainer& owner, std::span<const Literal> queries)
      : owner_(owner),
        cone_(owner.problem_.lineage, owner.provenance_, queries, owner.problem_.evidence) {
    HashMap<std::uint32_t, std::uint32_t> numbers;
    for (std::uint32_t i = 0; i < cone_.lineage().choice_count(); ++i) {
      const ChoiceId choice{i};
      const auto [entry, added] =
          numbers.try_emplace(cone_.choice(choice).parameter, parameters_.size());
      parameter_of_.push_back(entry->second);
      if (!added) continue;
      const Parameter& parameter = cone_.parameter(choice);
      weights_.push_back(cone_.lineage().probability(choice));
      parameters_.push_back({parameter.text, parameter.where, weights_.back()});
    }
    if (parameters_.empty()) return;
    try {
      circuit_.emplace(cone_.problem(), parameter_of_, weights_.size(), owner.settings_.effort,
                       owner.context_);
    } catch (const Error& error) {
      if (error.kind() != ErrorKind::kLimit || owner.context_.budget.stopped()) throw;
    }
  }

  [[nodiscard]] bool are_exact() const { return circuit_ || parameters_.empty(); }

  // Of the query at that position, which must be the first unless they `are_exact`.
  [[nodiscard]] std::vector<Sensitivity> largest(std::size_t query) const {
    std::vector<double> derivatives(weights_.size());
    if (circuit_) {
      std::vector<double> upstream(cone_.problem().queries.size());
      upstream[query] = 1;
      circuit_->gradient(1, weights_, upstream, derivatives, owner_.context_);
    } else if (!parameters_.empty()) {
      derivatives = explaining::sampled_derivatives(cone_.problem(), parameter_of_, weights_.size(),
                                                    owner_.settings_, owner_.context_);
    }
    return most_sensitive(parameters_, derivatives);
  }

 private:
  const QueryExplainer& owner_;
  const explaining::NamedCone cone_;
  std::vector<std::uint32_t> parameter_of_;  // By choice. They are numbered from 0.
  std::vector<Sensitivity> parameters_;
  std::vector<double> weights_;
  std::optional<ArithmeticCircuit> circuit_;
};

QueryExplainer::QueryExplainer(const Problem& problem, const Provenance& provenance,
                               const SolverSettings& settings, const Context& context)
    : problem_(problem), provenance_(provenance), settings_(settings), context_(context) {}

QueryExplainer::~QueryExplainer() = default;

QueryExplanation QueryExplainer::explain(std::size_t query, std::size_t top) {
  const std::span goal(&problem_.queries[query], 1);
  const explaining::NamedCone cone(problem_.lineage, provenance_, goal);
  const explaining::Derivations derivations = explaining::best_derivations(
      cone.lineage(), cone.problem().queries[0], top, settings_.effort / 2, context_.budget);
  QueryExplanation explanation{.proofs_are_best = derivations.proven_best};
  for (const Derivation& derivation : derivations.best) {
    explanation.proofs.push_back(explaining::proof_tree(cone, derivation));
  }

  // A pass over a circuit costs far less than compiling one, so large cones share that of all.
  constexpr std::size_t kPassesPerCompile = 32;
  const bool is_large =
      problem_.queries.size() > 1 &&
      kPassesPerCompile * cone.lineage().literals.size() > problem_.lineage.literals.size();
  if (is_large && !of_all_) of_all_ = std::make_unique<Derivatives>(*this, problem_.queries);
  if (is_large && of_all_->are_exact()) {
    explanation.sensitivities = of_all_->largest(query);
  } else {
    const Derivatives own(*this, goal);
    explanation.sensitivities = own.largest(0);
    explanation.sensitivities_are_exact = own.are_exact();
  }
  return explanation;
}

}  // namespace oddslog

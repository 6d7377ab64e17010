#include "tasks/worlds/chain_rule.h"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

namespace oddslog {

std::optional<ChainRule> ChainRule::compile(const Problem& problem, double effort,
                                            const Context& context) {
  std::vector<std::uint32_t> variable_of(problem.lineage.choice_count());
  std::iota(variable_of.begin(), variable_of.end(), 0U);
  auto likelihood = Likelihood::compile(problem, variable_of, variable_of.size(), effort, context);
  if (!likelihood) return std::nullopt;
  return ChainRule(problem.lineage, std::move(*likelihood));
}

ChainRule::ChainRule(const Lineage& lineage, Likelihood likelihood)
    : lineage_(&lineage), outcomes_(lineage), likelihood_(std::move(likelihood)) {}

// P(evidence) is linear in a group's weights w, so the gradient g of its logarithm gives the
// posterior of outcome k as w_k (1 + g_k - w.g), where choosing none has g = 0.
std::vector<World> ChainRule::draw(std::size_t count, std::mt19937_64& random,
                                   const Budget& budget) const {
  std::vector<World> worlds(count, World(lineage_->choice_count()));
  for (std::uint32_t group = 0; group < outcomes_.groups(); ++group) {
    const std::uint32_t first = outcomes_.leader(group);
    const std::span<const double> chances = outcomes_.chances(group);
    const auto fill = [&](std::size_t row, std::span<double> weights) {
      std::ranges::copy(lineage_->probabilities, weights.begin());
      std::copy_n(worlds[row].begin(), first, weights.begin());
    };
    const auto take = [&](std::size_t row, const Likelihood::Result& result) {
      if (std::isinf(result.log)) throw ImpossibleEvidence();
      std::vector<double> posterior(chances.size());
      std::copy_n(result.gradient.begin() + first, chances.size() - 1, posterior.begin());
      const double mean =
          std::inner_product(chances.begin(), chances.end(), posterior.begin(), 0.0);
      for (std::size_t k = 0; k < chances.size(); ++k) {
        posterior[k] = std::max(0.0, chances[k] * (1 + posterior[k] - mean));
      }
      outcomes_.set(worlds[row], group, draw_weighted(posterior, random));
    };
    likelihood_.evaluate(count, fill, take, true, budget);
  }
  return worlds;
}

}  // namespace oddslog

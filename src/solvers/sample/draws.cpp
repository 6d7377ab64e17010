#include "solvers/sample/draws.h"

#include <algorithm>
#include <cstdint>

#include "problem/lineage/remainder.h"
#include "problem/lineage/structure.h"
#include "problem/simplify/implied.h"

namespace oddslog::sampling {
namespace {

enum class Fate : std::uint8_t { kFree, kTrue, kFalse, kInClause };

void draw_clause(const Lineage& lineage, std::span<const Literal> clause,
                 std::vector<ChoiceDraw>& draws) {
  const std::size_t start = draws.size();
  draws.resize(start + clause.size());
  double any = 0;  // That this literal or a later one holds.
  for (std::size_t i = clause.size(); i-- > 0;) {
    const double probability = choice_probability(lineage, clause[i]);
    any = probability + (1 - probability) * any;
    draws[start + i] = {clause[i], i == 0, probability / any, probability};
  }
}

void draw_group(const Lineage& lineage, std::uint32_t first, std::span<const Fate> fates,
                std::vector<ChoiceDraw>& draws) {
  const std::span prior(lineage.probabilities.data() + first, fates.size());
  const auto wanted = std::count(fates.begin(), fates.end(), Fate::kTrue);
  const auto fill = [&](bool conditioned) {
    double rest = conditioned && wanted > 0 ? 0 : std::max(0.0, group_remainder(prior));
    for (std::size_t i = fates.size(); i-- > 0;) {
      const bool allowed = !conditioned || fates[i] == (wanted > 0 ? Fate::kTrue : Fate::kFree);
      const double mass = allowed ? prior[i] : 0;
      rest += mass;
      draws[draws.size() - fates.size() + i] = {Literal(make_id<ChoiceId>(first + i)), i == 0,
                                                mass > 0 ? mass / rest : 0, 0};
    }
    return rest > 0;
  };
  draws.resize(draws.size() + fates.size());
  // One cannot condition on what never happens. The prior then has every world rejected.
  if (!fill(true)) fill(false);
}

}  // namespace

std::vector<ChoiceDraw> plan_draws(const Lineage& lineage, std::span<const Literal> evidence,
                                   const Budget& budget) {
  const Implied implied = implied_by(lineage, evidence, budget);
  std::vector<ChoiceDraw> draws;
  draws.reserve(lineage.choice_count());
  std::vector<Fate> fates(lineage.choice_count(), Fate::kFree);
  for (const Literal unit : implied.units) {
    fates[raw(unit.choice())] = unit.is_negative() ? Fate::kFalse : Fate::kTrue;
  }
  for (const auto& clause : implied.clauses) {
    draw_clause(lineage, clause, draws);
    for (const Literal literal : clause) fates[raw(literal.choice())] = Fate::kInClause;
  }
  for (std::uint32_t first = 0, size = 0; first < fates.size(); first += size) {
    budget.check();
    size = lineage.group_size(ChoiceId{first});
    if (fates[first] != Fate::kInClause) draw_group(lineage, first, {&fates[first], size}, draws);
  }
  return draws;
}

}  // namespace oddslog::sampling

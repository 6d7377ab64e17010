#include "tasks/explain/best_proofs.h"

#include <algorithm>
#include <utility>

#include "problem/lineage/structure.h"
#include "solvers/bounds/monotonicity.h"

namespace oddslog::explaining {
namespace {

bool is_within(const Derivation& part, const Derivation& whole) {
  return std::ranges::includes(whole.leaves, part.leaves);
}

// Whether its leaves derive an atom that it needs to fail.
bool defeats_itself(const Derivation& proof, const Lineage& lineage, const Budget& budget) {
  const std::vector<Literal>& leaves = proof.leaves;
  if (std::ranges::all_of(leaves, &Literal::is_choice)) return false;
  const auto cost = [&](Literal l) {
    return std::ranges::binary_search(leaves, l) ? 0 : kUnprovable;
  };
  const std::vector<double> costs = tree_costs(lineage, 0, cost, budget);
  return std::ranges::any_of(
      leaves, [&](Literal l) { return !l.is_choice() && costs[raw(l.atom())] == 0; });
}

// Whether the parts of each body draw on different groups, as in a count or a Markov chain, so that
// no proof has a choice twice. The groups are numbered from the facts up, and an atom is known only
// by the least and the greatest below it: a test in linear time, which may miss a case.
bool is_decomposable(const Lineage& lineage, const AtomComponents& components) {
  using Range = std::pair<std::uint32_t, std::uint32_t>;  // Half open.
  std::vector<Range> atoms(lineage.atom_count());
  std::vector<Range> groups(lineage.choice_count());
  std::uint32_t numbered = 0;
  std::vector<Range> parts;
  for (const AtomId atom : bottom_up(components)) {
    Range& own = atoms[raw(atom)];
    for (auto rule = lineage.rules_begin(atom); rule < lineage.rules_end(atom); ++rule) {
      parts.clear();
      for (const Literal literal : lineage.body(rule)) {
        if (components.recursive(atom, literal)) return false;
        if (is_subgoal(literal)) parts.push_back(atoms[raw(literal.atom())]);
        if (!literal.is_choice()) continue;
        Range& group = groups[raw(lineage.leader(literal.choice()))];
        if (group == Range()) {
          group = {numbered, numbered + 1};
          ++numbered;
        }
        parts.push_back(group);
      }
      std::erase(parts, Range());
      if (parts.empty()) continue;
      std::ranges::sort(parts);
      const auto overlap = [](Range a, Range b) { return b.first < a.second; };
      if (std::ranges::adjacent_find(parts, overlap) != parts.end()) return false;
      own = {own == Range() ? parts[0].first : std::min(own.first, parts[0].first),
             std::max(own.second, parts.back().second)};
    }
  }
  return true;
}

Derivations search_best(const Lineage& lineage, AtomId goal, std::size_t top, double seconds,
                        const Budget& budget) {
  const Stopwatch clock;
  const AtomComponents components(lineage);
  const bool never_share = is_decomposable(lineage, components) ||
                           bounding::Monotonicity(lineage, components, budget).dissociable(goal);
  ProofSearch search(lineage, goal, never_share, budget);
  std::vector<Derivation> found;  // By cost.
  const std::size_t most_states = budget.memory_left() / 1024;
  std::size_t patience = 200'000 + 4 * lineage.rule_count();  // In states.
  for (std::size_t step = 1; !search.done(); ++step) {
    budget.check();
    // It holds out longer while it has fewer proofs than were asked for.
    const bool is_short = found.size() < top;
    if (search.states() > std::min(most_states, (is_short ? 20 : 1) * patience)) break;
    if (step % 4096 == 0 && !found.empty() && clock.seconds() > seconds) break;

    std::optional<Derivation> proof = search.step(is_short ? kUnprovable : found[top - 1].cost);
    if (!proof) continue;
    const auto subsumes = [&](const Derivation& old) { return is_within(old, *proof); };
    if (std::ranges::any_of(found, subsumes) || defeats_itself(*proof, lineage, budget)) continue;
    if (std::erase_if(found, [&](const auto& old) { return is_within(*proof, old); }) > 0)
      search.reconsider();
    const auto later = std::ranges::upper_bound(found, proof->cost, {}, &Derivation::cost);
    found.insert(later, std::move(*proof));
    patience = std::max(patience, 4 * search.states());
  }
  found.resize(std::min(top, found.size()));
  std::stable_sort(found.begin(), found.end(),
                   [](const auto& a, const auto& b) { return a.probability > b.probability; });
  return {std::move(found), search.done()};
}

}  // namespace

Derivations best_derivations(const Lineage& lineage, Literal goal, std::size_t top, double seconds,
                             const Budget& budget) {
  if (top == 0) return {};
  if (is_subgoal(goal)) return search_best(lineage, goal.atom(), top, seconds, budget);
  const double probability = goal.is_choice() ? choice_probability(lineage, goal) : 1;
  const auto never = [](Literal) { return kUnprovable; };
  const bool fails = goal.is_choice()
                         ? probability == 0
                         : tree_costs(lineage, 0, never, budget)[raw(goal.atom())] == 0;
  Derivations result;
  if (!fails) result.best.push_back({.leaves = {goal}, .probability = probability});
  return result;
}

}  // namespace oddslog::explaining

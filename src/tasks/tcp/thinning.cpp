#include "tasks/tcp/thinning.h"

#include <algorithm>
#include <cassert>
#include <cmath>
#include <functional>
#include <utility>

#include "problem/lineage/structure.h"
#include "problem/proofs/tree_costs.h"

namespace oddslog {
namespace {

// Of an atom or a choice.
struct Readership {
  std::uint32_t readers = 0;
  std::uint32_t owner = 0;    // The reader with the likeliest proof.
  double cost = kUnprovable;  // Of that proof.
  double others = 0;          // The sum of the probabilities of the other readers' proofs.
  std::uint32_t rank = 0;     // From 1, among those that are shared.

  void add(std::uint32_t rule, double proof_cost) {
    ++readers;
    others += std::exp(-std::max(cost, proof_cost));
    if (proof_cost < cost) owner = rule;
    cost = std::min(cost, proof_cost);
  }
};

// The atoms whose formulas must not shrink.
std::vector<bool> untouchable_atoms(const Problem& problem) {
  const Lineage& lineage = problem.lineage;
  std::vector<Literal> pending = problem.evidence;
  for (const auto literals : {std::span<const Literal>(lineage.literals), {problem.queries}}) {
    for (const Literal literal : literals) {
      if (literal.is_negative()) pending.push_back(literal);
    }
  }
  std::vector<bool> marks(lineage.atom_count());
  while (!pending.empty()) {
    const Literal literal = pending.back();
    pending.pop_back();
    if (literal.is_choice() || marks[raw(literal.atom())]) continue;
    marks[raw(literal.atom())] = true;
    const std::span<const Literal> read = lineage.bodies(literal.atom());
    pending.insert(pending.end(), read.begin(), read.end());
  }
  return marks;
}

// Costs are negative logarithms of the probabilities of proofs.
class ProofCosts {
 public:
  ProofCosts(const Lineage& lineage, const Budget& budget)
      : lineage_(lineage),
        atoms_(tree_costs(
            lineage, 0, [&](Literal leaf) { return of_leaf(leaf); }, budget)) {}

  [[nodiscard]] double of(Literal literal) const {
    return is_subgoal(literal) ? atoms_[raw(literal.atom())] : of_leaf(literal);
  }
  [[nodiscard]] double of_rule(std::uint32_t rule) const {
    double cost = 0;
    for (const Literal literal : lineage_.body(rule)) cost += of(literal);
    return cost;
  }

 private:
  [[nodiscard]] double of_leaf(Literal leaf) const {
    return leaf.is_choice() ? -std::log(choice_probability(lineage_, leaf)) : 0;
  }

  const Lineage& lineage_;
  std::vector<double> atoms_;
};

}  // namespace

Thinning::Thinning(Problem problem, const Budget& budget)
    : problem_(std::move(problem)), needs_(problem_.lineage.rule_count()) {
  assert(problem_.queries.size() == 1 && "proofs are ranked for one query");
  const Lineage& lineage = problem_.lineage;
  const ProofCosts costs(lineage, budget);
  const std::vector<bool> is_untouchable = untouchable_atoms(problem_);
  std::vector<Readership> readerships(literal_codes(lineage));
  const auto readership = [&](Literal literal) -> Readership& {
    return readerships[literal.positive().code()];
  };
  const Literal query = problem_.queries[0];
  readership(query).cost = costs.of(query);
  std::vector<bool> in_best_proof(readerships.size());
  in_best_proof[query.code()] = true;

  // From the query down, so that an atom has heard of all its readers.
  std::vector<std::uint32_t> optional_rules;
  std::vector<AtomId> atoms = bottom_up(AtomComponents(lineage));
  std::ranges::reverse(atoms);
  for (const AtomId atom : atoms) {
    budget.check();
    const Literal head(atom);
    if (is_untouchable[raw(atom)] || readership(head).cost == kUnprovable) continue;
    bool lacks_best_rule = in_best_proof[head.code()];
    for (std::uint32_t rule = lineage.rules_begin(atom); rule < lineage.rules_end(atom); ++rule) {
      const double regret = costs.of_rule(rule) - costs.of(head);
      const bool is_best = lacks_best_rule && regret < 1e-9;
      lacks_best_rule = lacks_best_rule && !is_best;
      if (!is_best) optional_rules.push_back(rule);
      for (const Literal literal : lineage.body(rule)) {
        readership(literal).add(rule, readership(head).cost + regret);
        if (is_best) in_best_proof[literal.code()] = true;
      }
    }
  }

  std::vector<Readership*> shared;
  for (Readership& each : readerships) {
    if (each.readers > 1) shared.push_back(&each);
  }
  std::ranges::stable_sort(shared, std::greater(), &Readership::others);
  for (Readership* each : shared) each->rank = static_cast<std::uint32_t>(++shared_count_);
  for (const std::uint32_t rule : optional_rules) {
    for (const Literal literal : lineage.body(rule)) {
      const Readership& read = readership(literal);
      if (read.owner != rule) needs_[rule] = std::max(needs_[rule], read.rank);
    }
  }
}

Problem Thinning::keep_shared(std::size_t count) const {
  const Lineage& whole = problem_.lineage;
  Problem thinned{Lineage(), problem_.queries, problem_.evidence};
  thinned.lineage.probabilities = whole.probabilities;
  thinned.lineage.leaders = whole.leaders;
  for (std::uint32_t atom = 0; atom < whole.atom_count(); ++atom) {
    for (std::uint32_t rule = whole.first_rule[atom]; rule < whole.first_rule[atom + 1]; ++rule) {
      if (needs_[rule] <= count) thinned.lineage.add_rule(whole.body(rule));
    }
    thinned.lineage.close_atom();
  }
  return thinned;
}

}  // namespace oddslog

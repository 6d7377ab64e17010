#pragma once

#include "base/budget.h"
#include "problem/lineage/problem.h"
#include "problem/simplify/choice_pool.h"
#include "problem/simplify/usage.h"

// Each pass keeps the joint distribution of the queries and the evidence, and needs the usage of
// the problem as it stands. All but `fold` need a problem that `fold` has been over, keep the ids
// of its atoms, and say whether they changed it.
namespace oddslog::simplifier {

// One sweep from the choices up: constants, aliases, repeated and contradictory literals, rules
// that support themselves or are absorbed, private choices in series and in parallel, atoms used
// once. A formula that reads every choice once becomes a single choice. Atoms come out numbered
// with dependencies first.
Problem fold(const Problem& problem, const Usage& usage, ChoicePool& pool, const Budget& budget);

// Makes readers read one of each set of atoms that have the same rules, also round cycles. A
// predicate that is called in two ways is grounded twice, and each of its choices looks shared.
bool merge_copies(Problem& problem, const Usage& usage, ChoicePool& pool);

// In cycles: settles atoms that are unfounded or certain, and merges those that are equivalent.
bool settle_cycles(Problem& problem, const Usage& usage, ChoicePool& pool);

// In cycles: drops rules that no derivation can use without deriving some atom from itself.
bool prune_detours(Problem& problem, const Usage& usage, ChoicePool& pool);

// In cycles: gives each direction of an undirected edge its own choice.
bool split_undirected_edges(Problem& problem, const Usage& usage, ChoicePool& pool);

// In cycles: series-parallel reduction of rules that are edges of a graph.
bool reduce_series_parallel(Problem& problem, const Usage& usage, ChoicePool& pool);

// Replaces each small sub-cone that nothing else reads by one choice. Needs a numeric pool.
bool solve_modules(Problem& problem, const Usage& usage, ChoicePool& pool);

// Gives every atom the rules that `add_rules(atom, lineage)` adds.
template <typename AddRules>
void rewrite_rules(Problem& problem, AddRules add_rules) {
  Lineage rewritten;
  for (std::uint32_t atom = 0; atom < problem.lineage.atom_count(); ++atom) {
    add_rules(atom, rewritten);
    rewritten.close_atom();
  }
  problem.lineage = std::move(rewritten);
}

// Calls `visit(rule, body)` for each rule of the atom.
template <typename Visit>
void for_each_rule(const Lineage& lineage, std::uint32_t atom, Visit visit) {
  for (auto rule = lineage.first_rule[atom]; rule < lineage.first_rule[atom + 1]; ++rule) {
    visit(rule, lineage.body(rule));
  }
}

}  // namespace oddslog::simplifier

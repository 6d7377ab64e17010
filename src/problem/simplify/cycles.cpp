#include <algorithm>
#include <vector>

#include "base/disjoint_sets.h"
#include "problem/simplify/dominators.h"
#include "problem/simplify/passes.h"

namespace oddslog::simplifier {
namespace {

// Calls `visit(head, rule, body)` for each rule of an atom in a cycle.
template <typename Visit>
void for_each_cyclic_rule(const Lineage& lineage, const Usage& usage, Visit visit) {
  for (const std::uint32_t head : usage.cyclic_atoms) {
    for_each_rule(lineage, head, [&](std::uint32_t rule, std::span<const Literal> body) {
      visit(head, rule, body);
    });
  }
}

// The least models of the cycles, if all literals from outside them have the value `outer`.
std::vector<bool> derivable_atoms(const Lineage& lineage, const Usage& usage, bool outer) {
  struct Waiting {
    std::uint32_t head;
    std::uint32_t missing;
  };
  std::vector<Waiting> rules;
  std::vector<Arc> reads;
  std::vector<std::uint32_t> pending;
  for_each_cyclic_rule(lineage, usage, [&](std::uint32_t head, std::uint32_t, auto body) {
    std::uint32_t missing = 0;
    for (const Literal literal : body) {
      const bool inner = usage.is_inner(head, literal);
      if (inner) reads.push_back({raw(literal.atom()), static_cast<std::uint32_t>(rules.size())});
      if (inner || !outer) ++missing;
    }
    rules.push_back({head, missing});
    if (missing == 0) pending.push_back(head);
  });
  std::vector<bool> derived(lineage.atom_count());
  if (pending.empty()) return derived;
  const Adjacency readers = adjacency(lineage.atom_count(), reads);
  while (!pending.empty()) {
    const std::uint32_t atom = pending.back();
    pending.pop_back();
    if (derived[atom]) continue;
    derived[atom] = true;
    for (const std::uint32_t rule : readers[atom]) {
      if (--rules[rule].missing == 0) pending.push_back(rules[rule].head);
    }
  }
  return derived;
}

// For each atom, the least one that equals it in every world: by mutual implication, or because
// one is an alias of the other.
std::vector<std::uint32_t> representatives(const Lineage& lineage, const Usage& usage) {
  const std::size_t atoms = lineage.atom_count();
  DisjointSets classes(atoms);
  std::vector<Arc> implications;
  for_each_cyclic_rule(lineage, usage, [&](std::uint32_t head, std::uint32_t, auto body) {
    if (body.size() != 1 || !usage.is_inner(head, body[0])) return;
    implications.push_back({head, raw(body[0].atom())});
    if (lineage.first_rule[head] + 1 == lineage.first_rule[head + 1]) {
      classes.unite(head, raw(body[0].atom()));
    }
  });
  if (implications.size() > 1) {
    const Adjacency graph = adjacency(atoms, implications);
    const Components mutual = strong_components(
        atoms, [&](std::uint32_t atom) { return graph[atom]; },
        [](std::uint32_t atom) { return atom; });
    for (const Arc& arc : implications) {
      if (mutual.of[arc.from] == mutual.of[arc.to]) classes.unite(arc.from, arc.to);
    }
  }
  std::vector<std::uint32_t> result(atoms);
  for (std::uint32_t atom = 0; atom < atoms; ++atom) result[atom] = classes.find(atom);
  return result;
}

}  // namespace

bool settle_cycles(Problem& problem, const Usage& usage, ChoicePool& /*pool*/) {
  const Lineage& lineage = problem.lineage;
  const std::vector<bool> possible = derivable_atoms(lineage, usage, true);
  const std::vector<bool> certain = derivable_atoms(lineage, usage, false);
  const std::vector<std::uint32_t> leader = representatives(lineage, usage);
  if (std::ranges::all_of(usage.cyclic_atoms, [&](std::uint32_t atom) {
        return possible[atom] && !certain[atom] && leader[atom] == atom;
      })) {
    return false;
  }
  const Adjacency classes = group_by(leader.size(), leader);
  rewrite_rules(problem, [&](std::uint32_t atom, Lineage& out) {
    if (usage.in_cycle(atom) && !possible[atom]) return;
    if (certain[atom]) return out.add_rule({});
    const Literal same(AtomId{leader[atom]});
    if (leader[atom] != atom) return out.add_rule({&same, 1});
    for (const std::uint32_t member : classes[atom]) {
      for_each_rule(lineage, member, [&](std::uint32_t, std::span<const Literal> body) {
        for (const Literal literal : body) {
          const bool inner = usage.is_inner(atom, literal);
          out.literals.push_back(inner ? Literal(AtomId{leader[raw(literal.atom())]}) : literal);
        }
        out.add_rule({});
      });
    }
  });
  return true;
}

// A shortest derivation repeats no atom on a branch. So it does not use `h :- b` if every branch
// up to b has passed h, nor if every branch on from h to an exit will pass b.
bool prune_detours(Problem& problem, const Usage& usage, ChoicePool& /*pool*/) {
  const Lineage& lineage = problem.lineage;
  const std::uint32_t root = lineage.atom_count();
  std::vector<Arc> forward;
  std::vector<Arc> backward;
  for_each_cyclic_rule(lineage, usage, [&](std::uint32_t head, std::uint32_t, auto body) {
    const std::size_t before = forward.size();
    for (const Literal literal : body) {
      if (!usage.is_inner(head, literal)) continue;
      forward.push_back({raw(literal.atom()), head});
      backward.push_back({head, raw(literal.atom())});
    }
    if (forward.size() == before) forward.push_back({root, head});
  });
  for (const std::uint32_t atom : usage.cyclic_atoms) {
    if (usage.exits[atom]) backward.push_back({root, atom});
  }
  const Dominators from_entries(root + 1, forward, root);
  const Dominators from_exits(root + 1, backward, root);
  const auto is_detour = [&](std::uint32_t atom, std::uint32_t head) {
    return from_entries.dominates(head, atom) || from_exits.dominates(atom, head);
  };
  if (std::ranges::none_of(forward, [&](const Arc& arc) {
        return arc.from != root && is_detour(arc.from, arc.to);
      })) {
    return false;
  }
  rewrite_rules(problem, [&](std::uint32_t head, Lineage& out) {
    for_each_rule(lineage, head, [&](std::uint32_t, std::span<const Literal> body) {
      if (std::ranges::none_of(body, [&](Literal literal) {
            return usage.is_inner(head, literal) && is_detour(raw(literal.atom()), head);
          })) {
        out.add_rule(body);
      }
    });
  });
  return true;
}

// Take a choice that occurs only in `a :- b, c, ...` and `b :- a, c, ...`. Derive the least model,
// looking at a rule's c only once its atoms hold and its head does not. After one rule has looked,
// the head of the other holds. So c is looked at once at most, and two copies behave the same.
bool split_undirected_edges(Problem& problem, const Usage& usage, ChoicePool& pool) {
  constexpr std::size_t kLongestBody = 16;  // Keeps the searches below linear.
  struct Occurrence {
    std::uint32_t head = 0;  // Atom 0 has no rules.
    std::uint32_t rule = 0;
  };
  Lineage& lineage = problem.lineage;
  const auto reads = [&](std::uint32_t rule, std::uint32_t atom) {
    const auto body = lineage.body(rule);
    return std::ranges::find(body, Literal(AtomId{atom})) != body.end();
  };
  std::vector<Occurrence> first(pool.size());
  bool changed = false;
  for_each_cyclic_rule(lineage, usage, [&](std::uint32_t head, std::uint32_t rule, auto body) {
    if (body.size() > kLongestBody) return;
    for (auto at = lineage.first_literal[rule]; at < lineage.first_literal[rule + 1]; ++at) {
      Literal& literal = lineage.literals[at];
      if (!literal.is_choice() || pool.is_grouped(literal) || pool.uses(literal) != 2) continue;
      const Occurrence other = std::exchange(first[raw(literal.choice())], {head, rule});
      if (other.head == 0 || other.head == head) continue;
      if (!reads(rule, other.head) || !reads(other.rule, head)) continue;
      literal = pool.copy(literal);
      changed = true;
    }
  });
  return changed;
}

}  // namespace oddslog::simplifier

#include "grounding/rewrite/project.h"

#include <fmt/core.h>

#include <algorithm>
#include <cassert>
#include <map>
#include <numeric>
#include <utility>

namespace oddslog {
namespace {

// For each column of a relation, whether its values matter.
using Liveness = std::vector<bool>;

// A copy must save at least this many columns, to make up for deriving much the same twice.
constexpr std::ptrdiff_t kColumnsWorthACopy = 2;
// Copies have readers of their own, so each level could multiply the program.
constexpr int kMostLevelsOfCopies = 4;

// Calls `visit(atom, liveness)` for each atom of the body, with what the rule needs of it.
template <typename Visit>
void for_each_need(Rule& rule, const Liveness& of_head, const Visit& visit) {
  std::vector<std::uint32_t> counts = count_occurrences(rule);
  for (std::size_t i = 0; i < of_head.size(); ++i) {
    if (!of_head[i]) for_each_variable(rule.arguments[i], [&](std::uint32_t v) { --counts[v]; });
  }
  Liveness needed;
  for (Subgoal& subgoal : rule.body) {
    if (!subgoal.is_atom()) continue;
    needed.clear();
    for (const Pattern& argument : subgoal.arguments) {
      needed.push_back(!argument.is_variable() || counts[argument.variable] > 1);
    }
    visit(subgoal, needed);
  }
}

// The columns that matter whatever the rules read.
std::vector<Liveness> fixed_columns(const Datalog& datalog) {
  std::vector<Liveness> live;
  for (const Relation& relation : datalog.relations) {
    const bool is_derived = relation.role == Relation::Role::kDerived;
    live.push_back(is_derived ? relation.inputs : Liveness(relation.arity, true));
    assert(live.back().size() == relation.arity && "a derived relation states its inputs");
  }
  const auto keep_all = [&](RelationId id) { live[raw(id)].assign(datalog[id].arity, true); };
  for (const Target& target : datalog.targets) keep_all(target.relation);
  for (const Relation& relation : datalog.relations) {
    if (relation.is_deferred()) keep_all(relation.source);
  }
  return live;
}

// The least fixpoint, so a column that only feeds itself through a recursion is dead.
std::vector<Liveness> live_columns(Datalog& datalog) {
  std::vector<Liveness> live = fixed_columns(datalog);
  const auto rules = datalog.rules_by_head();
  std::vector<std::uint32_t> pending(live.size());
  std::iota(pending.rbegin(), pending.rend(), 0);
  while (!pending.empty()) {
    const std::uint32_t head = pending.back();
    pending.pop_back();
    for (const std::uint32_t rule : rules[head]) {
      for_each_need(datalog.rules[rule], live[head], [&](Subgoal& atom, const Liveness& needed) {
        Liveness& known = live[raw(atom.relation)];
        for (std::size_t i = 0; i < needed.size(); ++i) {
          if (!needed[i] || known[i]) continue;
          known[i] = true;
          pending.push_back(raw(atom.relation));
        }
      });
    }
  }
  return live;
}

std::ptrdiff_t count_live(const Liveness& live) { return std::ranges::count(live, true); }

// Returns whether it made any copy.
bool copy_for_readers(Datalog& datalog, const std::vector<Liveness>& live) {
  std::vector<std::ptrdiff_t> widest_need;
  for (const Liveness& fixed : fixed_columns(datalog)) widest_need.push_back(count_live(fixed));
  for (Rule& rule : datalog.rules) {
    for_each_need(rule, live[raw(rule.head)], [&](Subgoal& atom, const Liveness& needed) {
      std::ptrdiff_t& widest = widest_need[raw(atom.relation)];
      widest = std::max(widest, count_live(needed));
    });
  }
  std::map<std::pair<RelationId, Liveness>, RelationId> copies;
  for (Rule& rule : datalog.rules) {
    for_each_need(rule, live[raw(rule.head)], [&](Subgoal& atom, const Liveness& needed) {
      const std::uint32_t read = raw(atom.relation);
      if (datalog[atom.relation].recursive ||
          widest_need[read] + kColumnsWorthACopy > count_live(live[read])) {
        return;
      }
      const auto [entry, is_new] = copies.try_emplace({atom.relation, needed});
      if (is_new) entry->second = datalog.add(datalog[atom.relation]);
      atom.relation = entry->second;
    });
  }
  if (copies.empty()) return false;
  const auto rules = datalog.rules_by_head();
  for (const auto& [read, copy] : copies) {
    for (const std::uint32_t position : rules[raw(read.first)]) {
      datalog.rules.push_back(datalog.rules[position]);
      datalog.rules.back().head = copy;
    }
  }
  // An original that nothing reads would still make columns of others live.
  std::erase_if(datalog.rules, [&](const Rule& rule) {
    const auto copy = copies.lower_bound({rule.head, {}});
    return copy != copies.end() && copy->first.first == rule.head;
  });
  return true;
}

}  // namespace

void project_unread_columns(Datalog& datalog) {
  std::vector<Liveness> live = live_columns(datalog);
  for (int level = 0; level < kMostLevelsOfCopies && copy_for_readers(datalog, live); ++level) {
    live = live_columns(datalog);
  }
  for (Rule& rule : datalog.rules) {
    keep_marked(rule.arguments, live[raw(rule.head)]);
    for (Subgoal& subgoal : rule.body) {
      if (subgoal.is_atom()) keep_marked(subgoal.arguments, live[raw(subgoal.relation)]);
    }
  }
  for (std::size_t i = 0; i < live.size(); ++i) {
    Relation& relation = datalog.relations[i];
    if (count_live(live[i]) == relation.arity) continue;
    keep_marked(relation.inputs, live[i]);
    relation.arity = static_cast<std::uint32_t>(relation.inputs.size());
    relation.name += fmt::format("_some_{}", i);
    relation.shape.clear();
    relation.auxiliary = true;
  }
}

}  // namespace oddslog

#include "problem/lineage/stratify.h"

#include <algorithm>
#include <utility>

#include "base/components.h"
#include "base/grouped.h"
#include "problem/lineage/structure.h"

namespace oddslog {
namespace {

enum class Truth : std::uint8_t { kOpen, kTrue, kFalse };

// The well-founded model in which every choice is undefined.
class WellFounded {
 public:
  WellFounded(const Lineage& lineage, const Budget& budget)
      : lineage_(lineage),
        budget_(budget),
        truth_(lineage.atom_count(), Truth::kOpen),
        live_rules_(lineage.atom_count()),
        rules_(lineage.rule_count()),
        uses_(index_uses(lineage)) {
    for (std::uint32_t atom = 0; atom < truth_.size(); ++atom) {
      const AtomId id{atom};
      live_rules_[atom] = lineage.rules_end(id) - lineage.rules_begin(id);
      for (std::uint32_t rule = lineage.rules_begin(id); rule < lineage.rules_end(id); ++rule) {
        rules_[rule] = {atom, static_cast<std::uint32_t>(lineage.body(rule).size()), true};
        if (lineage.body(rule).empty()) decide(atom, Truth::kTrue);
      }
    }
    do {
      propagate();
    } while (falsify_unfounded());
  }

  [[nodiscard]] Truth truth(AtomId atom) const { return truth_[raw(atom)]; }
  [[nodiscard]] bool is_live(std::uint32_t rule) const { return rules_[rule].is_live; }

 private:
  struct RuleState {
    std::uint32_t head;
    std::uint32_t unsatisfied;
    bool is_live;
  };
  struct Use {
    std::uint32_t rule;
    bool is_negative;
  };

  static Grouped<Use> index_uses(const Lineage& lineage) {
    return {lineage.atom_count(), [&](auto add) {
              for (std::uint32_t rule = 0; rule < lineage.rule_count(); ++rule) {
                for (const Literal literal : lineage.body(rule)) {
                  if (!literal.is_choice()) add(raw(literal.atom()), {rule, literal.is_negative()});
                }
              }
            }};
  }

  void decide(std::uint32_t atom, Truth truth) {
    if (truth_[atom] != Truth::kOpen) return;
    truth_[atom] = truth;
    decided_.push_back(atom);
  }

  void propagate() {
    while (!decided_.empty()) {
      budget_.check();
      const std::uint32_t atom = decided_.back();
      decided_.pop_back();
      for (const Use use : uses_[atom]) {
        RuleState& rule = rules_[use.rule];
        if ((truth_[atom] == Truth::kTrue) != use.is_negative) {
          if (--rule.unsatisfied == 0) decide(rule.head, Truth::kTrue);
        } else if (std::exchange(rule.is_live, false) && --live_rules_[rule.head] == 0) {
          decide(rule.head, Truth::kFalse);
        }
      }
    }
  }

  // Falsifies the atoms that the live rules cannot derive even if all else in them holds.
  bool falsify_unfounded() {
    std::vector<std::uint32_t> missing(rules_.size());
    std::vector<bool> derived(truth_.size());
    std::vector<std::uint32_t> pending;
    const auto try_rule = [&](std::uint32_t rule) {
      const std::uint32_t head = rules_[rule].head;
      if (missing[rule] > 0 || !rules_[rule].is_live || derived[head]) return;
      derived[head] = true;
      pending.push_back(head);
    };
    for (std::uint32_t rule = 0; rule < rules_.size(); ++rule) {
      missing[rule] = std::ranges::count_if(lineage_.body(rule), is_subgoal);
      try_rule(rule);
    }
    while (!pending.empty()) {
      budget_.check();
      const std::uint32_t atom = pending.back();
      pending.pop_back();
      for (const Use use : uses_[atom]) {
        if (use.is_negative) continue;
        --missing[use.rule];
        try_rule(use.rule);
      }
    }
    for (std::uint32_t atom = 0; atom < truth_.size(); ++atom) {
      if (!derived[atom]) decide(atom, Truth::kFalse);
    }
    return !decided_.empty();
  }

  const Lineage& lineage_;
  const Budget& budget_;
  std::vector<Truth> truth_;
  std::vector<std::uint32_t> live_rules_;
  std::vector<RuleState> rules_;
  Grouped<Use> uses_;                   // By atom.
  std::vector<std::uint32_t> decided_;  // And not yet propagated.
};

std::vector<bool> open_cone(const Lineage& lineage, const WellFounded& model,
                            std::span<const Literal> roots) {
  std::vector<bool> reached(lineage.atom_count());
  std::vector<Literal> pending(roots.begin(), roots.end());
  while (!pending.empty()) {
    const Literal literal = pending.back();
    pending.pop_back();
    const AtomId atom = literal.atom();
    if (literal.is_choice() || reached[raw(atom)] || model.truth(atom) != Truth::kOpen) continue;
    reached[raw(atom)] = true;
    for (std::uint32_t rule = lineage.rules_begin(atom); rule < lineage.rules_end(atom); ++rule) {
      if (!model.is_live(rule)) continue;
      pending.insert(pending.end(), lineage.body(rule).begin(), lineage.body(rule).end());
    }
  }
  return reached;
}

// The literals of a shortest path from the atom of `start` to `goal`, beginning with `start`.
std::vector<Literal> path_to(const Lineage& lineage, Literal start, AtomId goal) {
  struct Visit {
    Literal literal;
    std::size_t parent;
  };
  std::vector<Visit> visits{{start, 0}};
  std::vector<bool> seen(lineage.atom_count());
  std::size_t next = 0;
  for (; visits[next].literal.atom() != goal; ++next) {
    for (const Literal literal : lineage.bodies(visits[next].literal.atom())) {
      if (literal.is_choice() || seen[raw(literal.atom())]) continue;
      seen[raw(literal.atom())] = true;
      visits.push_back({literal, next});
    }
  }
  std::vector<Literal> path{visits[next].literal};
  while (next != 0) path.push_back(visits[next = visits[next].parent].literal);
  std::reverse(path.begin(), path.end());
  return path;
}

std::vector<Literal> find_negative_cycle(const Lineage& lineage) {
  const Components components = atom_components(lineage);
  for (std::uint32_t atom = 0; atom < lineage.atom_count(); ++atom) {
    for (const Literal literal : lineage.bodies(AtomId{atom})) {
      if (!literal.is_choice() && literal.is_negative() &&
          components.of[raw(literal.atom())] == components.of[atom]) {
        return path_to(lineage, literal, AtomId{atom});
      }
    }
  }
  return {};
}

}  // namespace

Stratified stratify(const Lineage& lineage, std::span<const Literal> roots, const Budget& budget) {
  const WellFounded model(lineage, budget);
  const std::vector<bool> is_needed = open_cone(lineage, model, roots);
  Stratified result{{.probabilities = lineage.probabilities, .leaders = lineage.leaders}};
  std::vector<Literal> body;
  for (std::uint32_t atom = 0; atom < lineage.atom_count(); ++atom) {
    budget.check();
    const AtomId id{atom};
    const bool is_true = model.truth(id) == Truth::kTrue;
    for (std::uint32_t rule = lineage.rules_begin(id); rule < lineage.rules_end(id); ++rule) {
      if (!model.is_live(rule) || !(is_true || is_needed[atom])) continue;
      // Decided literals of a live rule hold. The positive ones stay, for proofs: they lead only
      // to true atoms, whose rules have no others, so no cycle through negation has them.
      body.clear();
      bool is_decided = true;
      for (const Literal literal : lineage.body(rule)) {
        const bool is_open = literal.is_choice() || model.truth(literal.atom()) == Truth::kOpen;
        if (is_open || !literal.is_negative()) body.push_back(literal);
        is_decided = is_decided && !is_open;
      }
      if (is_true && !is_decided) continue;
      result.lineage.add_rule(body);
      result.kept_rules.push_back(rule);
    }
    result.lineage.close_atom();
  }
  result.negative_cycle = find_negative_cycle(result.lineage);
  return result;
}

}  // namespace oddslog

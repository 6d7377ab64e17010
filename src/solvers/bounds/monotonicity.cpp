#include "solvers/bounds/monotonicity.h"

#include <algorithm>

namespace oddslog::bounding {
namespace {

constexpr std::uint32_t kNoAtom = UINT32_MAX;

// The first positive atom of a body.
std::uint32_t tail_of(std::span<const Literal> body) {
  for (const Literal literal : body) {
    if (is_subgoal(literal)) return raw(literal.atom());
  }
  return kNoAtom;
}

// The rules that mention one choice, as edges from their tails to their heads.
struct Mentions {
  std::uint32_t count = 0;
  std::uint32_t head = 0;  // Of the first.
  std::uint32_t tail = 0;
  std::uint32_t last_rule = 0;
  bool negative = false;
  bool regular = true;
  bool same_head = true;
  bool same_tail = true;
  bool mirrored = false;

  void add(Literal literal, std::uint32_t rule, std::uint32_t rule_head, std::uint32_t rule_tail) {
    if (count++ == 0) {
      head = rule_head;
      tail = rule_tail;
      negative = literal.is_negative();
    } else {
      regular = regular && negative == literal.is_negative() && rule != last_rule;
      same_head = same_head && head == rule_head;
      same_tail = same_tail && tail == rule_tail;
      mirrored = count == 2 && head == rule_tail && tail == rule_head;
    }
    last_rule = rule;
  }
};

}  // namespace

Monotonicity::Monotonicity(const Lineage& lineage, const AtomComponents& components,
                           const Budget& budget)
    : atoms_(lineage.atom_count(), kFresh) {
  grade_choices(lineage, budget);
  for (std::uint32_t component = 0; component < components.count; ++component) {
    Grade grade = kFresh;
    for (const AtomId atom : components.members[component]) {
      budget.check();
      for (auto rule = lineage.rules_begin(atom); rule < lineage.rules_end(atom); ++rule) {
        grade = std::min(grade, grade_rule(lineage.body(rule)));
      }
    }
    for (const AtomId atom : components.members[component]) atoms_[raw(atom)] = grade;
  }
}

void Monotonicity::grade_choices(const Lineage& lineage, const Budget& budget) {
  std::vector<Mentions> mentions(lineage.choice_count());
  for (std::uint32_t head = 0; head < lineage.atom_count(); ++head) {
    budget.check();
    for (auto rule = lineage.first_rule[head]; rule < lineage.first_rule[head + 1]; ++rule) {
      const std::uint32_t tail = tail_of(lineage.body(rule));
      for (const Literal literal : lineage.body(rule)) {
        if (literal.is_choice()) mentions[raw(literal.choice())].add(literal, rule, head, tail);
      }
    }
  }
  for (const Mentions& of : mentions) {
    // A path enters and leaves each atom once, and has one rule without a tail.
    choices_.push_back(!of.regular || !is_coin(lineage, make_id<ChoiceId>(choices_.size())) ? kAny
                       : of.count <= 1 || of.mirrored                                       ? kFresh
                       : of.same_head || of.same_tail ? kOncePerPath
                                                      : kRegular);
  }
}

Monotonicity::Grade Monotonicity::grade_rule(std::span<const Literal> body) const {
  Grade grade = kFresh;
  unsigned atoms = 0;
  for (const Literal literal : body) {
    if (literal.is_choice()) {
      grade = std::min(grade, choices_[raw(literal.choice())]);
    } else {
      grade = std::min(grade, literal.is_negative() ? kAny : atoms_[raw(literal.atom())]);
      if (++atoms > 1) grade = std::min(grade, kRegular);
    }
  }
  return grade;
}

}  // namespace oddslog::bounding

#include "grounding/rewrite/minimise.h"

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <span>
#include <utility>
#include <vector>

namespace oddslog {
namespace {

// A deduction may be exponential, so the tests share an allowance that is linear in the program.
constexpr std::int64_t kFreeSteps = 200'000;
constexpr std::int64_t kStepsPerRule = 500;
constexpr std::int64_t kMostStepsOfATest = 20'000;
constexpr std::size_t kLongestReason = 16;
constexpr int kMostRenamings = 16;

// It raises no error and waits for no binding, so it may stand anywhere among others like it.
bool is_plain(const Subgoal& subgoal, const Datalog& datalog) {
  return subgoal.is_atom() && !datalog[subgoal.relation].ordered &&
         !datalog[subgoal.relation].is_deferred();
}

// A ground rule has one instance, which is left to the simplification of the lineage.
bool is_worth_minimising(const Rule& rule, const Datalog& datalog) {
  return !datalog[rule.head].is_bag && std::ranges::any_of(rule.body, [](const Subgoal& subgoal) {
    return !VariableSet().covers(subgoal.arguments);
  });
}

// Whether it holds in every world, and is Datalog without function symbols.
bool is_reason(const Rule& rule, const Datalog& datalog) {
  const auto is_flat = [](const std::vector<Pattern>& arguments) {
    return std::ranges::none_of(arguments, &Pattern::is_compound);
  };
  return is_worth_minimising(rule, datalog) && !rule.draw && !datalog[rule.head].ordered &&
         rule.body.size() <= kLongestReason && is_flat(rule.arguments) &&
         std::ranges::all_of(rule.body, [&](const Subgoal& subgoal) {
           return is_plain(subgoal, datalog) && is_flat(subgoal.arguments);
         });
}

// Applies the reasons to some atoms of one body, whose variables count as constants.
class Deduction {
 public:
  // Null stands for any value.
  using Values = std::vector<const Pattern*>;
  struct Atom {
    RelationId relation;
    Values values;
  };

  explicit Deduction(const Datalog& datalog)
      : rules_(datalog.rules),
        readers_(datalog.relations.size()),
        is_usable_(rules_.size()),
        allowance_(kFreeSteps + kStepsPerRule * std::ssize(rules_)) {
    for (std::uint32_t i = 0; i < rules_.size(); ++i) {
      is_usable_[i] = is_reason(rules_[i], datalog);
      if (!is_usable_[i]) continue;
      for (const Subgoal& atom : rules_[i].body) readers_[raw(atom.relation)].push_back(i);
    }
  }

  static Atom frozen(RelationId relation, const std::vector<Pattern>& arguments) {
    Atom atom{relation, {}};
    for (const Pattern& argument : arguments) atom.values.push_back(&argument);
    return atom;
  }

  [[nodiscard]] bool is_spent() const { return allowance_ <= 0; }
  // Returns whether the rule was usable before.
  bool set_usable(std::size_t rule, bool is_usable) {
    const bool was_usable = is_usable_[rule];
    is_usable_[rule] = is_usable;
    return was_usable;
  }

  // Whether the premises, but for `left_out`, imply the goal. False if that takes too long.
  bool implies(std::span<const Subgoal> premises, const Subgoal* left_out, Atom goal) {
    goal_ = std::move(goal);
    is_reached_ = false;
    floor_ = std::max<std::int64_t>(0, allowance_ - kMostStepsOfATest);
    atoms_.clear();
    for (const Subgoal& premise : premises) {
      if (&premise != left_out && goes_on()) add(frozen(premise.relation, premise.arguments));
    }
    for (newest_ = 0; newest_ < atoms_.size() && goes_on(); ++newest_) {
      for (const std::uint32_t reader : readers_[raw(atoms_[newest_].relation)]) {
        if (!goes_on()) break;
        if (is_usable_[reader]) join(rules_[reader], 0, Values(rules_[reader].variable_count));
      }
    }
    return is_reached_;
  }

 private:
  bool goes_on() { return !is_reached_ && --allowance_ > floor_; }

  static bool covers(const Atom& general, const Atom& atom) {
    return general.relation == atom.relation &&
           std::ranges::equal(general.values, atom.values, [](const Pattern* a, const Pattern* b) {
             return a == nullptr || *a == *b;
           });
  }

  static bool bind(const Subgoal& subgoal, const Atom& atom, Values& bindings) {
    for (std::size_t i = 0; i < atom.values.size(); ++i) {
      const Pattern* value = &subgoal.arguments[i];
      if (value->is_variable()) {
        const Pattern*& bound = bindings[value->variable];
        value = bound = bound != nullptr ? bound : atom.values[i];
      }
      if (*value != *atom.values[i]) return false;
    }
    return true;
  }

  void add(Atom atom) {
    allowance_ -= std::ssize(atoms_);
    is_reached_ = is_reached_ || covers(goal_, atom);
    const auto is_same = [&](const Atom& known) { return covers(known, atom); };
    if (std::ranges::none_of(atoms_, is_same)) atoms_.push_back(std::move(atom));
  }

  void join(const Rule& rule, std::size_t position, const Values& bindings) {
    if (position == rule.body.size()) {
      Atom head = frozen(rule.head, rule.arguments);
      for (const Pattern*& value : head.values) {
        if (value->is_variable()) value = bindings[value->variable];
      }
      return add(std::move(head));
    }
    for (std::size_t i = 0; i <= newest_ && goes_on(); ++i) {
      if (atoms_[i].relation != rule.body[position].relation) continue;
      Values extended = bindings;
      if (bind(rule.body[position], atoms_[i], extended)) join(rule, position + 1, extended);
    }
  }

  const std::vector<Rule>& rules_;
  std::vector<std::vector<std::uint32_t>> readers_;  // By relation: the reasons that read it.
  std::vector<bool> is_usable_;
  std::int64_t allowance_;

  Atom goal_{};
  bool is_reached_ = false;
  std::int64_t floor_ = 0;  // Where the allowance ends for this goal.
  std::vector<Atom> atoms_;
  std::size_t newest_ = 0;  // Joins see no later atom.
};

// Whatever follows these atoms sees only their solutions.
std::span<const Subgoal> plain_prefix(const Rule& rule, const Datalog& datalog) {
  return {rule.body.begin(), std::ranges::find_if_not(rule.body, [&](const Subgoal& subgoal) {
            return is_plain(subgoal, datalog);
          })};
}

// The rule may be its own reason: the shorter one then follows from the program as it was.
void remove_implied_atoms(Rule& rule, const Datalog& datalog, Deduction& deduction) {
  for (std::size_t i = plain_prefix(rule, datalog).size(); i-- > 0 && !deduction.is_spent();) {
    const Subgoal& atom = rule.body[i];
    const std::vector<std::uint32_t> occurrences = count_occurrences(rule);
    Deduction::Atom goal = Deduction::frozen(atom.relation, atom.arguments);
    for (const Pattern*& value : goal.values) {
      if (value->is_variable() && occurrences[value->variable] == 1) value = nullptr;
    }
    if (deduction.implies(plain_prefix(rule, datalog), &atom, std::move(goal))) {
      rule.body.erase(rule.body.begin() + static_cast<std::ptrdiff_t>(i));
    }
  }
}

// Whether the head is the one body atom, but for the name and the order of the columns.
bool is_renaming(const Rule& rule, const Datalog& datalog) {
  return rule.body.size() == 1 && !rule.draw && !datalog[rule.head].ordered &&
         is_plain(rule.body[0], datalog) && are_distinct_variables(rule.arguments) &&
         std::ranges::is_permutation(rule.arguments, rule.body[0].arguments);
}

}  // namespace

void minimise_rules(Datalog& datalog) {
  Deduction deduction(datalog);
  for (Rule& rule : datalog.rules) {
    if (rule.body.size() > 1 && is_worth_minimising(rule, datalog)) {
      remove_implied_atoms(rule, datalog, deduction);
    }
  }
  std::vector<bool> is_needed(datalog.rules.size(), true);
  for (std::size_t i = 0; i < datalog.rules.size() && !deduction.is_spent(); ++i) {
    const Rule& rule = datalog.rules[i];
    if (rule.draw || datalog[rule.head].ordered || !is_worth_minimising(rule, datalog)) continue;
    const bool was_usable = deduction.set_usable(i, false);
    is_needed[i] = !deduction.implies(plain_prefix(rule, datalog), nullptr,
                                      Deduction::frozen(rule.head, rule.arguments));
    deduction.set_usable(i, was_usable && is_needed[i]);
  }
  keep_marked(datalog.rules, is_needed);
}

void unfold_renamings(Datalog& datalog) {
  const auto rules = datalog.rules_by_head();
  const auto unfold = [&](RelationId& relation, std::vector<Pattern>& arguments, bool is_target) {
    for (int i = 0; i < kMostRenamings && rules[raw(relation)].size() == 1; ++i) {
      const Rule& rule = datalog.rules[rules[raw(relation)][0]];
      if (!is_renaming(rule, datalog)) return;
      const Subgoal& read = rule.body[0];
      if (is_target && datalog[read.relation].role != Relation::Role::kDerived) return;
      std::vector<Pattern> moved;
      for (const Pattern& variable : read.arguments) {
        moved.push_back(
            arguments[std::ranges::find(rule.arguments, variable) - rule.arguments.begin()]);
      }
      relation = read.relation;
      arguments = std::move(moved);
    }
  };
  for (Rule& rule : datalog.rules) {
    for (Subgoal& subgoal : rule.body) {
      if (subgoal.is_atom()) unfold(subgoal.relation, subgoal.arguments, false);
    }
  }
  for (Target& target : datalog.targets) unfold(target.relation, target.columns, true);
}

}  // namespace oddslog

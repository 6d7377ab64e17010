#include "grounding/rewrite/modes.h"

#include <algorithm>
#include <utility>

namespace oddslog {
namespace {

// Follows the bindings through one rule when the call binds nothing. It may understate them.
class BindingWalk {
 public:
  BindingWalk(Predicates& predicates, const Predicate& owner, const Definition& rule,
              std::vector<const Predicate*>& relied_on)
      : predicates_(predicates), owner_(owner), relied_on_(relied_on) {
    head_.add_all(*rule.arguments);
    VariableSet bound;
    walk(*rule.body, bound);
    if (!bound.covers(*rule.arguments)) modeless_ = false;
  }

  [[nodiscard]] bool is_modeless() const { return modeless_; }

 private:
  // Whether the caller's bindings could show in the goal.
  [[nodiscard]] bool is_exposed(const Goal& goal, const VariableSet& bound) const {
    VariableSet passed;
    passed.add_all_of({&goal, 1});
    passed.intersect(head_);
    return !bound.covers(variable_patterns(passed.members()));
  }

  static bool binds_arguments(const Goal& goal, const VariableSet& bound) {
    if (goal.kind == Goal::Kind::kUnify) {
      return bound.covers(goal.arguments[0]) || bound.covers(goal.arguments[1]);
    }
    if (goal.kind == Goal::Kind::kBuiltin) {
      return goal.builtin->nature == Builtin::Nature::kCompute &&
             can_run(*goal.builtin, bound_arguments(goal.arguments, bound));
    }
    return goal.kind == Goal::Kind::kCall;
  }

  void walk_branches(const Goal& goal, VariableSet& bound) {
    VariableSet in_all = head_;  // What follows `fail` does not matter.
    for (std::size_t i = 0; i < goal.branches.size(); ++i) {
      VariableSet in_branch = bound;
      walk(goal.branches[i], in_branch);
      if (i > 0) in_branch.intersect(in_all);
      in_all = in_branch;
    }
    bound = in_all;
  }

  void walk(const Conjunction& goals, VariableSet& bound) {
    for (const Goal& goal : goals) {
      if (goal.kind == Goal::Kind::kOr) {
        walk_branches(goal, bound);
        continue;
      }
      const bool binds = binds_arguments(goal, bound);
      if (is_exposed(goal, bound)) {
        if (!binds) modeless_ = false;
        if (goal.kind == Goal::Kind::kCall && !goal.reads_only_facts) {
          const Predicate* callee = predicates_.find(goal.predicate, owner_.in_library);
          if (callee != nullptr) relied_on_.push_back(callee);
        }
      }
      if (binds) bound.add_all(goal.arguments);
    }
  }

  Predicates& predicates_;
  const Predicate& owner_;
  std::vector<const Predicate*>& relied_on_;
  VariableSet head_;
  bool modeless_ = true;
};

}  // namespace

ArgumentSet bound_arguments(const std::vector<Pattern>& arguments, const VariableSet& bound) {
  ArgumentSet set = 0;
  for (std::size_t i = 0; i < arguments.size(); ++i) {
    if (bound.covers(arguments[i])) set |= ArgumentSet{1} << i;
  }
  return set;
}

bool can_run(const Builtin& builtin, ArgumentSet bound) {
  return std::any_of(builtin.modes.begin(), builtin.modes.end(),
                     [&](ArgumentSet mode) { return (mode & ~bound) == 0; });
}

// The greatest fixpoint: a predicate is modeless unless it, or one it relies on, shows otherwise.
bool Modes::is_modeless(const Predicate& predicate) {
  if (const auto found = modeless_.find(&predicate); found != modeless_.end()) return found->second;
  HashMap<const Predicate*, std::vector<const Predicate*>> reliers;
  std::vector<const Predicate*> unvisited{&predicate};
  std::vector<const Predicate*> moded;
  modeless_[&predicate] = true;
  while (!unvisited.empty()) {
    const Predicate* next = unvisited.back();
    unvisited.pop_back();
    std::vector<const Predicate*> relied_on;
    for (const Definition& rule : next->definitions) {
      if (!BindingWalk(predicates_, *next, rule, relied_on).is_modeless()) moded.push_back(next);
    }
    for (const Predicate* callee : relied_on) {
      const auto [entry, is_new] = modeless_.emplace(callee, true);
      if (is_new) unvisited.push_back(callee);
      if (!entry->second) moded.push_back(next);
      reliers[callee].push_back(next);
    }
  }
  while (!moded.empty()) {
    const Predicate* next = moded.back();
    moded.pop_back();
    if (!std::exchange(modeless_[next], false)) continue;
    moded.insert(moded.end(), reliers[next].begin(), reliers[next].end());
  }
  return modeless_[&predicate];
}

}  // namespace oddslog

// Makes the plans of a Rulebook.

#include <algorithm>
#include <utility>

#include "grounding/rewrite/datalog.h"
#include "grounding/top_down/rulebook.h"
#include "language/builtin/probability.h"
#include "language/program/body.h"

namespace oddslog::top_down {
namespace {

bool is_computed(const Goal& goal) {
  return goal.kind == Goal::Kind::kBuiltin || goal.kind == Goal::Kind::kUnify;
}

// Whether the branches need no table and have one solution at most.
bool is_plain_computation(const std::vector<Conjunction>& branches) {
  return branches.size() == 1 && std::ranges::all_of(branches[0], [](const Goal& goal) {
           return goal.kind == Goal::Kind::kUnify || goal.kind == Goal::Kind::kNot ||
                  (goal.builtin != nullptr && goal.builtin->count != Builtin::Count::kMany);
         });
}

VariableSet variables_in(const Goal& goal) {
  VariableSet variables;
  variables.add_all_of(std::span(&goal, 1));
  return variables;
}

// Of the ground arguments, the one at which the most heads have a constant.
std::uint32_t most_selective_column(const Procedure& procedure, GroundColumns adornment) {
  std::uint32_t best = 0;
  std::ptrdiff_t most = -1;
  for (std::uint32_t column = 0; column < procedure.arity(); ++column) {
    if (!is_adorned(adornment, column)) continue;
    const auto constants = std::ranges::count_if(procedure.definitions, [&](const auto& rule) {
      return (*rule.arguments)[column].is_constant();
    });
    if (constants > most) std::tie(best, most) = std::pair(column, constants);
  }
  return best;
}

}  // namespace

// Makes one plan.
class Rulebook::Planner {
 public:
  Planner(Rulebook& book, RulePlan& plan, bool keeps_order)
      : book_(book), plan_(plan), keeps_order_(keeps_order) {}

  void make(GroundColumns adornment) {
    const Definition& rule = *plan_.definition;
    VariableSet ground;
    VariableSet read;
    for (std::size_t i = 0; i < rule.arguments->size(); ++i) {
      if (is_adorned(adornment, i)) ground.add_all((*rule.arguments)[i]);
    }
    read.add_all(*rule.arguments);
    if (rule.alternative) {
      const Head& head = rule.clause->heads[*rule.alternative];
      if (head.probability->is_constant()) {
        plan_.cost = cost_of(evaluate_probability(book_.terms_, *head.probability, {}, head.where));
      }
      plan_.key = grounded_variables(*rule.clause);
      plan_.optional_in_key = branch_variables(*rule.clause);
      for (const std::uint32_t variable : plan_.key) read.add(variable);
    }
    plan_.first =
        link(*rule.body, ground, read, &book_.steps_.emplace_back(GoalStep{.plan = &plan_}));
  }

 private:
  [[nodiscard]] const Procedure& callee(const Goal& call) const {
    const bool in_library = plan_.procedure->predicate->in_library;
    return *book_.of_predicates_.at(&book_.predicates_.resolve(call, in_library));
  }

  [[nodiscard]] bool is_pure_call(const Goal& goal) const {
    return goal.kind == Goal::Kind::kCall && callee(goal).is_pure;
  }

  // A goal that binds nothing, cannot go wrong, and means the same wherever it stands.
  [[nodiscard]] bool is_filter(const Goal& goal, const VariableSet& ground) const {
    const auto is_harmless = [&](const Goal& inner) {
      return inner.kind == Goal::Kind::kUnify || is_pure_call(inner) ||
             (inner.builtin != nullptr && inner.builtin->nature == Builtin::Nature::kTest);
    };
    const auto is_all_harmless = [&](const Conjunction& branch) {
      return std::ranges::all_of(branch, is_harmless);
    };
    return (goal.kind == Goal::Kind::kNot ? std::ranges::all_of(goal.branches, is_all_harmless)
                                          : is_harmless(goal)) &&
           ground.covers(variable_patterns(variables_in(goal).members()));
  }

  // Lower is sooner. A call that shares nothing with what is known would list a whole relation.
  [[nodiscard]] int delay(const Goal& goal, const VariableSet& ground) const {
    if (goal.kind != Goal::Kind::kCall) return is_filter(goal, ground) ? 0 : 5;
    const auto is_ground = [&](const Pattern& argument) { return ground.covers(argument); };
    const auto is_joined = [&](const Pattern& argument) {
      return !argument.is_constant() && is_ground(argument);
    };
    if (ground.covers(goal.arguments)) return 1;
    if (std::ranges::any_of(goal.arguments, is_joined)) return 2;
    return std::ranges::any_of(goal.arguments, is_ground) ? 3 : 4;
  }

  // Each run of pure calls and filters is ordered greedily. `ground` may understate.
  [[nodiscard]] std::vector<const Goal*> order(const Conjunction& goals, VariableSet ground) const {
    std::vector<const Goal*> ordered;
    for (const Goal& goal : goals) ordered.push_back(&goal);
    for (auto next = ordered.begin(); next != ordered.end() && !keeps_order_;) {
      auto end = next;
      for (VariableSet as_written = ground; end != ordered.end(); ++end) {
        if (!is_pure_call(**end) && !is_filter(**end, as_written)) break;
        as_written.add_all((*end)->arguments);
      }
      if (end == next) note_ground(**next++, ground);
      for (; next < end; ++next) {
        const auto best = std::min_element(next, end, [&](const Goal* a, const Goal* b) {
          return delay(*a, ground) < delay(*b, ground);
        });
        std::rotate(next, best, best + 1);
        note_ground(**next, ground);
      }
    }
    return ordered;
  }

  void note_ground(const Goal& goal, VariableSet& ground) const {
    const bool computes = goal.builtin != nullptr && !goal.builtin->takes_open_terms &&
                          goal.builtin->nature != Builtin::Nature::kTest;
    const bool copies = goal.kind == Goal::Kind::kUnify &&
                        (ground.covers(goal.arguments[0]) || ground.covers(goal.arguments[1]));
    if (computes || copies || is_pure_call(goal)) ground.add_all(goal.arguments);
  }

  // Returns the first step of the goals, the last of which leads to `after`. `read` has the
  // variables that occur outside them, other branches of a disjunction apart.
  const GoalStep* link(const Conjunction& goals, VariableSet ground, const VariableSet& read,
                       const GoalStep* after) {
    const std::vector<const Goal*> ordered = order(goals, ground);
    std::vector<GoalStep*> steps;
    for (const Goal& goal : goals) {
      steps.push_back(&book_.steps_.emplace_back(GoalStep{.goal = &goal, .plan = &plan_}));
      steps.back()->place = places_++;
    }
    const auto step_at = [&](std::size_t i) { return steps[ordered[i] - goals.data()]; };
    for (std::size_t i = 0; i < ordered.size(); ++i) {
      GoalStep& step = *step_at(i);
      step.next = i + 1 < ordered.size() ? step_at(i + 1) : after;
      VariableSet outside = read;
      for (const Goal& other : goals) {
        if (&other != step.goal && !step.goal->branches.empty()) {
          outside.add_all_of(std::span(&other, 1));
        }
      }
      fill(step, ground, outside);
      note_ground(*ordered[i], ground);
    }
    return ordered.empty() ? after : step_at(0);
  }

  void fill(GoalStep& step, const VariableSet& ground, const VariableSet& read) {
    using enum GoalStep::Kind;
    const Goal& goal = *step.goal;
    if (goal.kind == Goal::Kind::kCall) {
      step.kind = kCall;
      step.callee = &callee(goal);
    } else if (is_computed(goal) || goal.kind == Goal::Kind::kMeta) {
      step.kind = is_computed(goal) ? kCompute : kMeta;
    } else if (goal.kind == Goal::Kind::kOr ||
               (goal.kind == Goal::Kind::kOnce && is_plain_computation(goal.branches))) {
      step.kind = kOr;
      for (const Conjunction& branch : goal.branches) {
        step.branches.push_back(link(branch, ground, read, step.next));
      }
    } else if (goal.kind == Goal::Kind::kNot && goal.branches.size() == 1 &&
               goal.branches[0].size() == 1 && is_computed(goal.branches[0][0])) {
      step.kind = kRefute;
      step.goal = goal.branches[0].data();
    } else {
      step.kind = goal.kind == Goal::Kind::kNot    ? kNot
                  : goal.kind == Goal::Kind::kOnce ? kOnce
                                                   : kCollect;
      step.callee = &book_.part(goal, plan_, read);
    }
  }

  Rulebook& book_;
  RulePlan& plan_;
  bool keeps_order_;
  std::uint16_t places_ = 0;
};

const Access& Rulebook::access(const Procedure& procedure, GroundColumns adornment,
                               bool keeps_order) {
  const std::lock_guard lock(mutex_);
  const AccessKey key{&procedure, adornment, keeps_order};
  if (const auto found = accesses_.find(key); found != accesses_.end()) return found->second;

  Access access{.column = most_selective_column(procedure, adornment)};
  if (procedure.facts != nullptr && adornment != 0) {
    Columns columns;
    for (std::uint32_t column = 0; column < procedure.arity(); ++column) {
      if (is_adorned(adornment, column)) columns.push_back(column);
    }
    Index& index = procedure.facts->indexes().on(columns);
    index.update(procedure.facts->tuples(), procedure.facts->size());
    access.index = &index;
  }
  std::vector<RulePlan*> plans;
  for (const Definition& rule : procedure.definitions) {
    RulePlan& plan = plans_.emplace_back(RulePlan{.procedure = &procedure, .definition = &rule});
    plan.rank = rule.facts_before + static_cast<std::uint32_t>(plans.size());
    Planner(*this, plan, keeps_order).make(adornment);
    plans.push_back(&plan);
  }
  if (!keeps_order) std::ranges::stable_sort(plans, {}, &RulePlan::cost);
  for (auto plan = plans.rbegin(); plan != plans.rend(); ++plan) {
    const std::vector<Pattern>& head = *(*plan)->definition->arguments;
    const bool is_keyed = is_adorned(adornment, access.column) && head[access.column].is_constant();
    (*plan)->next = std::exchange(
        is_keyed ? access.by_constant[head[access.column].term] : access.general, *plan);
  }
  return accesses_.emplace(key, std::move(access)).first->second;
}

}  // namespace oddslog::top_down

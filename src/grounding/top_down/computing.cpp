// The steps of a Search that run a built-in or a unification.

#include <fmt/core.h>

#include <algorithm>

#include "grounding/rewrite/errors.h"
#include "grounding/top_down/search.h"

namespace oddslog::top_down {

std::string Search::unbound_name(const Item& item, std::span<const Pattern> patterns) {
  const RulePlan& plan = *item.step->plan;
  const std::vector<std::string>* names = plan.definition->names;
  std::uint32_t first = UINT32_MAX;
  for (const Pattern& pattern : patterns) {
    for_each_variable(pattern, [&](std::uint32_t variable) {
      if (terms_.has_variables(frame_.value_of_variable(variable)))
        first = std::min(first, variable);
    });
  }
  return names != nullptr && first < names->size() ? (*names)[first] : "_";
}

// Puts a value for each argument of each solution in `solutions_`: kNoTerm if it adds nothing.
std::size_t Search::solve_builtin(const Item& item) {
  const Goal& goal = *item.step->goal;
  const Builtin& builtin = *goal.builtin;
  bindings_.resize(item.step->plan->definition->variable_count);
  ArgumentSet ground = 0;
  ArgumentSet usable = 0;
  for (std::uint32_t i = 0; i < builtin.arity; ++i) {
    const Pattern& argument = goal.arguments[i];
    bool is_ground = true;
    for_each_variable(argument, [&](std::uint32_t variable) {
      bindings_[variable] = frame_.value_of_variable(variable);
      is_ground = is_ground && !terms_.has_variables(bindings_[variable]);
    });
    const bool is_free =
        argument.is_variable() && terms_.kind(bindings_[argument.variable]) == TermKind::kVariable;
    if (is_ground) ground |= 1U << i;
    if (is_ground || builtin.nature == Builtin::Nature::kTest ||
        (builtin.takes_open_terms && !is_free)) {
      usable |= 1U << i;
    }
  }
  const auto mode = std::ranges::find_if(
      builtin.modes, [&](ArgumentSet needed) { return (needed & ~usable) == 0; });
  if (mode == builtin.modes.end()) {
    if (item.step->plan->procedure->predicate->in_library) {
      fail(blame(item), "this call leaves a variable unbound where a value is needed",
           "bind its list and number arguments by earlier goals");
    }
    throw unbound_input_error(blame(item), builtin,
                              unbound_name(item, inputs_of(builtin, goal.arguments)));
  }

  solutions_.clear();
  std::size_t count = 0;
  std::uint32_t next_variable = frame_.size();
  const auto take = [&](std::span<const Term> values) {
    budget_.check();
    for (std::uint32_t i = 0; i < builtin.arity; ++i) {
      solutions_.push_back(i < values.size() && (ground >> i & 1) == 0 ? values[i] : kNoTerm);
    }
    return ++count <= settings_.limit;
  };
  builtin.solve({terms_, goal.arguments, bindings_, ground | *mode, blame(item), &next_variable},
                take);
  if (count > settings_.limit) {
    throw Error(
        ErrorKind::kLimit,
        diagnose(blame(item), fmt::format("this goal has more than {} solutions", settings_.limit),
                 "--grounding-limit sets that number"));
  }
  frame_.add_variables(next_variable - frame_.size());
  return count;
}

bool Search::take_solution(const Goal& goal, std::size_t solution) {
  if (goal.kind == Goal::Kind::kUnify) {
    return frame_.unify(goal.arguments[0], frame_.value(goal.arguments[1]));
  }
  const Term* values = &solutions_[solution * goal.arguments.size()];
  return std::ranges::all_of(goal.arguments, [&](const Pattern& argument) {
    const Term value = *values++;
    return value == kNoTerm || frame_.unify(argument, value);
  });
}

bool Search::compute(Item& item) {
  const Goal& goal = *item.step->goal;
  return fork(item, goal.builtin != nullptr ? solve_builtin(item) : 1,
              [&](std::size_t solution, Item&) { return take_solution(goal, solution); });
}

bool Search::refute(Item& item) {
  const Goal& goal = *item.step->goal;
  const std::size_t count = goal.builtin != nullptr ? solve_builtin(item) : 1;
  saved_slots_.assign(frame_.slots().begin(), frame_.slots().end());
  for (std::size_t solution = 0; solution < count; ++solution) {
    if (take_solution(goal, solution)) return false;
    frame_.load(chart_.tables[item.table].variables, saved_slots_);
  }
  item.step = item.step->next;
  return true;
}

}  // namespace oddslog::top_down

#pragma once

#include "grounding/rewrite/datalog.h"
#include "grounding/rewrite/variable_set.h"

namespace oddslog {

// Whether the subgoal may raise an error, and so must wait for all those before it.
bool may_raise(const Subgoal& subgoal);

// Whether the subgoal makes terms or takes them apart, so that a join cannot run it backwards.
bool is_opaque(const Subgoal& subgoal);

// The variables that every call of the rule binds.
VariableSet input_variables(const Rule& rule, const Relation& head);

// Adds those that the subgoals before `position` bind.
VariableSet bound_as_written(const Rule& rule, VariableSet bound, std::size_t position);

// Sets `ordered` and `growing`, and the strata of complements. Needs the program before magic sets.
void analyse_recursion(Datalog& datalog);

struct Tracing {
  bool certain_atoms = false;
  bool demand = false;        // vProbLog-plain.
  bool idle_choices = false;  // The consumer lists the choices, even those that cannot matter.
};

// Sets `traced`. Needs the facts loaded.
void mark_traced(Datalog& datalog, Tracing tracing);

// Removes the rules that read a relation which no rule or fact can fill. Needs the facts loaded.
void remove_barren_rules(Datalog& datalog);

}  // namespace oddslog

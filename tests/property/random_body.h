#pragma once

#include <cstddef>
#include <string>
#include <vector>

#include "property/scope.h"

namespace oddslog::sketch {

struct Relation {
  std::string name;
  std::vector<Type> types;
  std::size_t stratum = 0;  // Those of stratum 0 have only facts.
  bool has_input = false;   // Every call binds the first argument.
  bool timed = false;       // The first argument is a step, which may negate the step before.
};

// `first`, unless empty, is the first argument.
std::string random_atom(Dice& dice, const Relation& relation, Scope& scope, bool may_bind,
                        const std::string& first = {});

Literal negation_of(const Literal& literal, const std::string& locals = {});

// Makes the goals of one rule.
class GoalMaker {
 public:
  GoalMaker(Dice& dice, const std::vector<Relation>& relations, Sketch& sketch, std::size_t stratum,
            bool is_probabilistic)
      : dice_(dice),
        relations_(relations),
        sketch_(sketch),
        stratum_(stratum),
        is_probabilistic_(is_probabilistic) {}

  // These two call only strata below `ceiling`, and negate or collect only those below the rule's.
  Literal call(Scope& scope, std::size_t ceiling, bool may_bind);
  Literal goal(Scope& scope, std::size_t ceiling, int depth, bool may_bind);

 private:
  Literal enclosed(Literal::Kind kind, Scope& scope, std::size_t ceiling, int depth, bool may_bind);
  Literal alternatives(Scope& scope, std::size_t ceiling);
  Literal control(Scope& scope, std::size_t ceiling, int depth, bool may_bind);
  Literal collection(Scope& scope, bool may_bind);
  std::string aggregate_text(Literal& whole, Scope& scope, Scope& inner, const std::string& value);
  std::string list_text(Literal& whole, const std::string& list, const std::string& value);

  Dice& dice_;
  const std::vector<Relation>& relations_;
  Sketch& sketch_;
  std::size_t stratum_;
  // A choice needs a value for each variable outside negations.
  bool is_probabilistic_;
  std::size_t collections_ = 0;
};

}  // namespace oddslog::sketch

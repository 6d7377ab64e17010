#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>
#include <optional>
#include <vector>

#include "grounding/bottom_up/extension.h"
#include "grounding/rewrite/datalog.h"
#include "oddslog/methods.h"

namespace oddslog {

// A place among a join's values: the rule's variables, then constants, built terms and keys.
using Register = std::uint32_t;

// Puts the values of some patterns in consecutive registers.
struct Gather {
  struct Built {
    Register place;
    const Pattern* pattern;
  };

  std::vector<Built> built;  // Compound terms, made first.
  std::vector<Register> from;
  Register to = 0;
};

struct Shortcut;

struct JoinStep {
  enum class Kind : std::uint8_t { kScan, kIndex, kMember, kBuiltin, kUnify, kShare, kError };
  struct Transfer {
    std::uint32_t column;
    Register place;
  };

  Kind kind = Kind::kScan;
  const Subgoal* subgoal = nullptr;

  // Of an atom.
  Extension* extension = nullptr;
  const Tuples* tuples = nullptr;
  Index* index = nullptr;
  bool old_only = false;  // It comes before the delta atom in the body.
  Gather key;
  std::vector<Transfer> binds;
  std::vector<Transfer> checks;
  std::optional<std::uint32_t> trace;  // Its place among the traced atoms.
  bool one_is_enough = false;          // Its rows differ in nothing that matters later.

  // Arguments that are matched against a value, and the variables that this binds.
  std::vector<std::uint32_t> matched;
  std::vector<Register> fresh;
  ArgumentSet bound = 0;  // Of a built-in.
  std::unique_ptr<Shortcut> shortcut;
};

// Another way to take an atom's step: a later equation is solved for one of the variables that it
// binds, and the value looked up.
struct Shortcut {
  const Subgoal* equation;
  JoinStep::Transfer unknown;
  JoinStep step;
  // The column has only small integers. A float, or a term like 1+1, may solve the equation too.
  bool is_open = false;
};

// One way to join a rule's body. If the first step is an atom, the join is given its rows.
struct Plan {
  const Rule* rule = nullptr;
  Extension* head_extension = nullptr;
  bool is_traced = false;
  bool starts_at_delta = false;
  // Derived atoms without arguments have no step: the caller has seen that they hold.
  std::vector<JoinStep> steps;
  std::vector<Term> registers;  // Their first values.
  Gather head;
  Gather draw;
  std::vector<RelationId> traced;
  // From this step on, only the existence of a solution matters. The end, if the rule is traced.
  std::size_t witness_from = 0;
  // The sizes of the body's relations that the order was chosen for. Empty if there was no choice.
  std::vector<Row> planned_sizes;

  // Whether the relations have grown so much that another order may be better.
  [[nodiscard]] bool is_stale(const Materialisation& model) const;
};

// With `delta`, the semi-naive variant for the atom at that position of the body.
Plan make_plan(const Rule& rule, std::optional<std::size_t> delta, Materialisation& model,
               const TermStore& terms);

}  // namespace oddslog

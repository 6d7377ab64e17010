#pragma once

#include <algorithm>
#include <cstdint>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "base/source.h"
#include "grounding/rewrite/settings.h"
#include "grounding/rewrite/variable_set.h"
#include "language/builtin/builtin.h"
#include "language/program/clause.h"
#include "store/facts/fact_table.h"
#include "store/term/pattern.h"

namespace oddslog {

enum class RelationId : std::uint32_t {};

struct Relation {
  enum class Role : std::uint8_t {
    kFacts,    // The given facts of a predicate. Each probabilistic row is a choice.
    kDerived,  // Atoms of a predicate or of a part of a body. Given facts get here by a rule.
    // The atoms of `source`, among those that `demand` asks about, that may be false. It has no
    // rules. This is all there is of negation: bodies are positive.
    kComplement,
    // For each group of the rows of `source`, its key and a result for each fold of `collection`.
    // The source has the key's columns and then the item, and is certain. It has no rules either.
    kAggregate,
    kDemand,  // Magic atoms, and supplementary ones, which hold the bindings of a body's prefix.
  };

  Role role = Role::kDerived;
  std::uint32_t arity = 0;
  std::string name;  // For printing the program.
  // The predicate that it holds or serves; for a part of a body, that of the clause.
  Signature predicate;
  // The predicate's arguments, over variables that are the columns. Empty if they are the columns.
  std::vector<Pattern> shape;
  bool auxiliary = false;  // Its atoms are not the user's.
  Span where;

  // The columns that every call binds. If any, the rules are safe only under that demand.
  std::vector<bool> inputs;
  bool is_body_part = false;
  bool is_bag = false;  // It has a row for each solution of its rules, even if rows repeat.
  // Evaluating it may raise an error or never end, unless the calls are those of the written order.
  bool ordered = false;
  // In a recursion of the program as written, or the magic of such a relation.
  bool recursive = false;
  bool growing = false;         // In a recursion that makes new terms; the grounding limit applies.
  bool reaches_growth = false;  // It is growing, or depends on a relation that is.

  // Its atoms may hold in some worlds and not in others, or the consumer wants their derivations.
  bool traced = false;
  FactTable* facts = nullptr;  // Of kFacts, once loaded.

  // Of a deferred relation. `source` is complete for a demand once all those of lower strata are;
  // but if a predicate depends on its own negation, it may gain the atom later.
  RelationId source{};
  RelationId demand{};
  std::uint32_t stratum = 0;
  bool stratified = true;
  Collection collection;  // Of kAggregate.

  // Whether its atoms must wait until `source` can gain no more.
  [[nodiscard]] bool is_deferred() const {
    return role == Role::kComplement || role == Role::kAggregate;
  }
  [[nodiscard]] bool has_inputs() const {
    return std::find(inputs.begin(), inputs.end(), true) != inputs.end();
  }
};

struct Subgoal {
  enum class Kind : std::uint8_t {
    kAtom,     // Of `relation`.
    kBuiltin,  // `builtin`.
    kUnify,    // The two arguments, once one of them is bound.
    kShare,    // The one argument is among the values of the share.
    kError,    // Reaching it raises `error`: the rule is unsafe for this call.
  };

  Kind kind = Kind::kAtom;
  RelationId relation{};
  const Builtin* builtin = nullptr;
  std::vector<Pattern> arguments;
  // Of kBuiltin and kUnify: it holds if there is no solution. Variables not in `needs` are its own.
  bool negated = false;
  std::vector<std::uint32_t> needs;  // Variables that must be bound before it runs.
  std::uint32_t error = 0;           // Indexes Datalog::errors.
  Span where;
  float selectivity = 1;  // Of a test: the part of its calls that pass, if that is known.

  [[nodiscard]] bool is_atom() const { return kind == Kind::kAtom; }
};

// The choice that a probabilistic rule makes. Its identity is the clause and the values of `key`,
// however many rules the clause was rewritten to.
struct Draw {
  const Clause* clause = nullptr;
  std::uint32_t alternative = 0;  // Which head.
  std::vector<Pattern> key;       // The values of grounded_variables(*clause).
};

struct Rule {
  RelationId head{};
  std::vector<Pattern> arguments;
  std::vector<Subgoal> body;
  std::optional<Draw> draw;
  std::uint32_t variable_count = 0;
  const Clause* clause = nullptr;  // Null for a rule that only passes on facts or demand.

  [[nodiscard]] bool ends_in_error() const {
    return !body.empty() && body.back().kind == Subgoal::Kind::kError;
  }
};

// A query or an observation, as a look-up in a kDerived relation.
struct Target {
  RelationId relation{};
  std::vector<Pattern> columns;
  Signature predicate;
  std::vector<Pattern> arguments;  // As asked, over the same variables as `columns`.
  std::uint32_t variable_count = 0;
  bool negated = false;
  Span where;
  // If set, only the instances with one of the share's values in this argument are wanted.
  std::optional<std::uint32_t> shared;

  [[nodiscard]] bool is_ground() const {
    return std::all_of(columns.begin(), columns.end(),
                       [](const Pattern& column) { return column.is_constant(); });
  }
};

// A positive, safe program: what the rewriting makes and the evaluator runs.
struct Datalog {
  // A fact of a kDemand relation.
  struct Seed {
    RelationId relation;
    std::vector<Term> values;
  };

  std::vector<Relation> relations;
  std::vector<Rule> rules;
  std::vector<Seed> seeds;
  std::vector<Target> targets;
  std::vector<Error> errors;
  GroundingSettings settings;

  Relation& operator[](RelationId id) { return relations[raw(id)]; }
  const Relation& operator[](RelationId id) const { return relations[raw(id)]; }
  RelationId add(Relation relation) {
    relations.push_back(std::move(relation));
    return make_id<RelationId>(relations.size() - 1);
  }

  // For each relation, the positions of its rules.
  [[nodiscard]] std::vector<std::vector<std::uint32_t>> rules_by_head() const;
  // For each relation, those that its rules read, or its source and demand.
  [[nodiscard]] std::vector<std::vector<std::uint32_t>> dependencies() const;
};

template <typename Item>
void keep_marked(std::vector<Item>& items, const std::vector<bool>& marks) {
  std::vector<Item> kept;
  for (std::size_t i = 0; i < marks.size(); ++i) {
    if (marks[i]) kept.push_back(std::move(items[i]));
  }
  items = std::move(kept);
}

// For each variable, how often the head, the choice's key and the body have it.
std::vector<std::uint32_t> count_occurrences(const Rule& rule);

// Leaves out those that occur only under negation or once/1, or within a collection.
void add_positive_variables(const Conjunction& goals, VariableSet& variables);

// The variables whose values tell the choices of a probabilistic clause apart: all but those that
// occur only under negation or once/1. Ascending.
std::vector<std::uint32_t> grounded_variables(const Clause& clause);

// Those of them that occur only within disjunctions. Where a branch leaves one unbound, its value
// in the choice's key is `terms.variable(0)`.
std::vector<std::uint32_t> branch_variables(const Clause& clause);

}  // namespace oddslog

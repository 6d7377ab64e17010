#include "property/random_sketch.h"

#include <fmt/core.h>

#include <array>
#include <utility>

#include "property/random_body.h"

namespace oddslog::sketch {
namespace {

Literal binder(std::string text, std::function<bool(const Binding&)> holds) {
  return {.kind = Literal::Kind::kBuiltin,
          .text = std::move(text),
          .holds = std::move(holds),
          .binds = true};
}

class SketchMaker {
 public:
  explicit SketchMaker(Dice& dice)
      : dice_(dice), rich_(dice.percent(80)), has_extremes_(dice.percent(15)) {}

  Sketch make() {
    sketch_.may_need_callers = rich_ && dice_.percent(40);
    sketch_.may_exceed_datalog = rich_ && dice_.percent(30);
    declare_relations();
    for (const Relation& relation : relations_) {
      const bool is_base = relation.stratum == 0;
      const std::size_t facts =
          is_base ? 1 + relation.types.size() + dice_.below(4) : dice_.below(2);
      for (std::size_t n = 0; n < facts; ++n) fact(relation);
      for (std::size_t n = is_base ? 0 : 1 + dice_.below(3); n > 0; --n) rule(relation);
    }
    request(Statement::Kind::kQuery, relations_.back());
    for (std::size_t n = dice_.below(4); n > 0; --n) {
      request(Statement::Kind::kQuery, dice_.pick(relations_));
    }
    while (dice_.percent(35)) request(Statement::Kind::kEvidence, dice_.pick(relations_));
    return std::move(sketch_);
  }

 private:
  // In the order of their strata.
  void declare_relations() {
    const std::size_t bases = 1 + dice_.below(2);
    const std::size_t count = bases + 1 + dice_.below(4);
    for (std::size_t i = 0, stratum = 0; i < count; ++i) {
      Relation relation{std::string(1, static_cast<char>('p' + i))};
      for (std::size_t n = dice_.pick(std::array{0, 1, 1, 1, 2, 2, 2, 3}); n > 0; --n) {
        relation.types.push_back(rich_ && dice_.percent(15) ? Type::kTerm : Type::kNumber);
      }
      const bool counts = i >= bases && !relation.types.empty();
      relation.has_input = counts && sketch_.may_need_callers && dice_.percent(50);
      relation.timed = counts && rich_ && relation.types[0] == Type::kNumber && dice_.percent(15);
      if (i == bases ||
          (i > bases && (relation.timed || relations_.back().timed || dice_.percent(50)))) {
        ++stratum;
      }
      relation.stratum = stratum;
      relations_.push_back(relation);
    }
  }

  void add(Statement statement) {
    if (dice_.percent(3)) sketch_.statements.push_back(statement);
    sketch_.statements.push_back(std::move(statement));
  }

  // Of so many sixteenths at most. These add up exactly, so what is impossible has a weight of
  // exactly 0.
  void label(Alternative& head, std::size_t sixteenths) {
    const bool is_extreme = has_extremes_ && sixteenths > 0 && dice_.percent(40);
    head.probability = !is_extreme       ? static_cast<double>(sixteenths) / 16
                       : sixteenths < 16 ? dice_.pick(std::array{1e-5, 1e-12, 1e-30})
                                         : 1 - 1e-9;
    head.label = !is_extreme && dice_.percent(50) ? fmt::format("{}/16", sixteenths)
                                                  : fmt::format("{}", head.probability);
  }

  void fact(const Relation& relation) {
    Scope scope;
    Statement statement;
    statement.heads.push_back({random_atom(dice_, relation, scope, false)});
    if (dice_.percent(75)) label(statement.heads[0], dice_.below(17));
    add(std::move(statement));
  }

  // Steps 1 and 2 may read, and negate, the step before.
  void add_step(const Relation& relation, Statement& statement, Scope& scope) {
    const char previous = scope.bind_new(Type::kNumber);
    statement.body.push_back(
        binder(relation.has_input ? "A > 0, B is A-1" : "between(1,2,A), B is A-1",
               [](const Binding& binding) { return binding['B'] == binding['A'] - 1; }));
    const Literal earlier{Literal::Kind::kAtom,
                          random_atom(dice_, relation, scope, false, {previous})};
    statement.body.push_back(dice_.percent(70) ? negation_of(earlier) : earlier);
    sketch_.may_negate_itself = true;
  }

  // A transitive rule and a long sum are rewritten specially, and too rare by chance.
  bool add_idiom(const Relation& relation, Statement& statement, Scope& scope) {
    if (relation.has_input || relation.timed) return false;
    const auto add_call = [&](std::string text) {
      statement.body.push_back({.text = std::move(text), .binds = true});
    };
    if (relation.types == std::vector{Type::kNumber, Type::kNumber} && dice_.percent(20)) {
      statement.heads.push_back({relation.name + "(A,C)"});
      add_call(relation.name + "(A,B)");
      add_call(relation.name + "(B,C)");
      scope.bound = "ABC";
      return true;
    }
    const auto is_numbered = [](const Relation& r) {
      return !r.types.empty() && r.types[0] == Type::kNumber;
    };
    if (!is_numbered(relation) || !is_numbered(relations_[0]) || !dice_.percent(3)) return false;
    Scope constants;
    for (const char variable : {'A', 'B', 'C', 'D'}) {
      add_call(random_atom(dice_, relations_[0], constants, false, {variable}));
    }
    statement.body.push_back(binder("E is (A+B*C+D) mod 3", [](const Binding& b) {
      return b['E'] == (b['A'] + b['B'] * b['C'] + b['D']) % 3;
    }));
    statement.heads.push_back({random_atom(dice_, relation, constants, false, "E")});
    scope.bound = "ABCDE";
    return true;
  }

  void rule(const Relation& relation) {
    Statement statement{.other_spelling = dice_.percent(15)};
    Scope scope;
    if (add_idiom(relation, statement, scope)) {
      statement.variables = scope.bound;
      return add(std::move(statement));
    }
    const bool is_probabilistic = dice_.percent(35);
    std::string first;
    if (relation.timed && dice_.percent(70)) {
      first = {scope.bind_new(Type::kNumber)};
      add_step(relation, statement, scope);
    } else if (relation.has_input) {
      first = scope.term(dice_, relation.types[0], true);
    }
    const bool negative = rich_ && dice_.percent(10);
    const std::size_t ceiling = relation.stratum + (negative || relation.timed ? 0 : 1);
    GoalMaker goals(dice_, relations_, sketch_, relation.stratum, is_probabilistic);
    for (std::size_t n = dice_.below(3) + (first.empty() ? 1 : 0); n > 0; --n) {
      const std::size_t bound_before = scope.bound.size();
      statement.body.push_back(rich_ ? goals.goal(scope, ceiling, 0, true)
                                     : goals.call(scope, ceiling, true));
      statement.body.back().binds = scope.bound.size() > bound_before;
    }
    statement.variables = scope.bound;
    std::erase_if(scope.bound, [&](char variable) {
      return scope.sensitive.find(variable) != std::string::npos;
    });
    statement.heads.push_back({random_atom(dice_, relation, scope, false, first), negative});
    if (is_probabilistic) add_choice(relation, statement, scope, first);
    add(std::move(statement));
  }

  void add_choice(const Relation& relation, Statement& statement, Scope& scope,
                  const std::string& first) {
    while (rich_ && statement.heads.size() < 3 && dice_.percent(35)) {
      const Relation other = dice_.pick(relations_);
      const bool fits = first.empty() && other.stratum >= relation.stratum && !other.timed;
      statement.heads.push_back({random_atom(dice_, fits ? other : relation, scope, false, first)});
    }
    std::size_t left = 16;
    const std::string number = scope.term(dice_, Type::kNumber, false);
    for (Alternative& head : statement.heads) {
      if (left == 16 && rich_ && is_variable(number[0]) && dice_.percent(30)) {
        head.label = '(' + number + "+1)/4";
        head.variable = number[0];
        left -= 12;
      } else {
        const std::size_t share = dice_.percent(15) ? left : dice_.below(left + 1);
        label(head, share);
        left -= share;
      }
    }
    if (Alternative& head = statement.heads[0]; head.variable != '\0' && dice_.percent(50)) {
      statement.body.push_back(
          binder("P is " + std::exchange(head.label, "P"), [](const Binding&) { return true; }));
    }
  }

  void request(Statement::Kind kind, const Relation& relation) {
    Statement statement{.kind = kind, .other_spelling = dice_.percent(50)};
    Scope scope;
    const bool is_query = kind == Statement::Kind::kQuery;
    const bool negative = dice_.percent(is_query ? 10 : 50);
    if (dice_.percent(15)) {
      scope.bind_new(Type::kNumber);
      statement.body.push_back(
          binder("between(0,1,A)", [](const Binding& binding) { return binding['A'] <= 1; }));
    }
    const bool open = is_query && !negative && statement.body.empty() && dice_.percent(75);
    statement.heads.push_back({random_atom(dice_, relation, scope, open), negative});
    statement.variables = scope.bound;
    add(std::move(statement));
  }

  Dice& dice_;
  bool rich_;          // Otherwise the program is plain Datalog with probabilities.
  bool has_extremes_;  // Probabilities near 0 and 1.
  std::vector<Relation> relations_;
  Sketch sketch_;
};

}  // namespace

Sketch random_sketch(Dice& dice) { return SketchMaker(dice).make(); }

}  // namespace oddslog::sketch

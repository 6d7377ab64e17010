#include "property/random_sketch.h"

#include <algorithm>
#include <utility>

#include "property/scope.h"

namespace oddslog::sketch {
namespace {

struct Relation {
  std::string name;
  std::vector<Type> types;
  std::size_t stratum = 0;
  bool has_input = false;  // Every call binds the first argument.
  bool timed = false;      // The first argument is a step, which may negate the step before.
};

bool has_letter(const std::string& letters, char c) { return letters.find(c) != std::string::npos; }

class SketchMaker {
 public:
  explicit SketchMaker(std::uint64_t seed) : dice_(seed), rich_(dice_.percent(80)) {}

  Sketch make() {
    sketch_.may_need_callers = rich_ && dice_.percent(50);
    declare_relations();
    for (const Relation& relation : relations_) {
      const bool is_base = relation.stratum == 0;
      for (std::size_t n = is_base ? 2 + dice_.below(4) : dice_.below(2); n > 0; --n)
        fact(relation);
      for (std::size_t n = is_base ? 0 : 1 + dice_.below(3); n > 0; --n) rule(relation);
    }
    request(Statement::Kind::kQuery, relations_.back());
    for (std::size_t n = dice_.below(4); n > 0; --n) {
      request(Statement::Kind::kQuery, dice_.pick(relations_));
    }
    while (dice_.percent(30)) request(Statement::Kind::kEvidence, dice_.pick(relations_));
    return std::move(sketch_);
  }

 private:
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

  // `first`, unless empty, is the first argument.
  std::string atom(const Relation& relation, Scope& scope, bool may_bind,
                   const std::string& first = {}) {
    std::string text = relation.name;
    for (std::size_t i = 0; i < relation.types.size(); ++i) {
      text += i == 0 ? '(' : ',';
      const bool binds = may_bind && !(i == 0 && relation.has_input);
      text += i == 0 && !first.empty() ? first : scope.term(dice_, relation.types[i], binds);
    }
    return relation.types.empty() ? text : text + ')';
  }

  // Fractions of 16 add up exactly, so impossible evidence has a weight of exactly 0.
  void label(Alternative& head, std::size_t sixteenths) {
    head.label = dice_.percent(50) ? std::to_string(sixteenths) + "/16"
                                   : std::to_string(static_cast<double>(sixteenths) / 16);
    head.probability = [=](const Binding&) { return static_cast<double>(sixteenths) / 16; };
  }

  void fact(const Relation& relation) {
    Scope scope;
    Statement statement{.heads = {{atom(relation, scope, false)}}};
    if (dice_.percent(75)) label(statement.heads[0], dice_.below(17));
    sketch_.statements.push_back(std::move(statement));
  }

  // Of a stratum below `ceiling`.
  Literal call(Scope& scope, std::size_t ceiling, bool may_bind) {
    std::vector<Relation> candidates;
    std::copy_if(relations_.begin(), relations_.end(), std::back_inserter(candidates),
                 [&](const Relation& relation) { return relation.stratum < ceiling; });
    return {Literal::Kind::kAtom, atom(dice_.pick(candidates), scope, may_bind)};
  }

  // A negation or a disjunction, none of whose new variables is bound afterwards.
  Literal enclosed(Literal::Kind kind, Scope& scope, std::size_t ceiling, int depth,
                   bool may_bind) {
    const bool negated = kind == Literal::Kind::kNot;
    Literal whole{kind, !negated ? "" : dice_.percent(70) ? "\\+" : "not "};
    const std::size_t branches = !negated || dice_.percent(15) ? 2 : 1;
    Scope inner = scope;
    while (whole.branches.size() < branches) {
      inner.bound = scope.bound;
      std::vector<Literal>& branch = whole.branches.emplace_back();
      do {
        branch.push_back(literal(inner, negated ? stratum_ : ceiling, depth + 1, may_bind));
      } while (branch.size() < 3 && dice_.percent(30));
      whole.locals += inner.bound.substr(scope.bound.size());
    }
    // A later literal may bind what a negation left unbound.
    for (const char variable : scope.unused) {
      if (!has_letter(inner.unused, variable)) scope.sensitive += variable;
    }
    scope.sensitive += inner.sensitive;
    if (!negated) scope.unused = inner.unused;
    return whole;
  }

  // A disjunction whose branches all bind one new variable.
  Literal alternatives(Scope& scope, std::size_t ceiling) {
    Scope before = scope;
    const char variable = scope.bind_new(Type::kNumber);
    if (variable == '\0') return call(scope, ceiling, false);
    Literal whole{Literal::Kind::kOr};
    for (std::size_t i = 0; i < 2; ++i) {
      const std::string value = before.term(dice_, Type::kNumber, false);
      const Literal binder{Literal::Kind::kBuiltin, variable + (" = " + value),
                           [=](const Binding& b) {
                             return b.apply({&variable, 1}) == b.apply(value);
                           }};
      whole.branches.push_back({binder, call(scope, ceiling, false)});
    }
    return whole;
  }

  Literal literal(Scope& scope, std::size_t ceiling, int depth, bool may_bind) {
    const std::size_t bound_before = scope.bound.size();
    const std::size_t roll = rich_ ? dice_.below(depth < 2 ? 100 : 72) : 0;
    Literal made;
    if (roll < 55) {
      made = call(scope, ceiling, may_bind);
    } else if (roll < 72) {
      made = sketch_.may_need_callers && roll >= 67 ? random_list_goal(dice_, scope, may_bind)
                                                    : random_builtin(dice_, scope, may_bind);
    } else if (roll < 90) {
      made = enclosed(Literal::Kind::kNot, scope, ceiling, depth, dice_.percent(50));
    } else if (roll < 96 || !may_bind) {
      // A choice needs a value for each variable outside negations.
      made = enclosed(Literal::Kind::kOr, scope, ceiling, depth, may_bind && !probabilistic_);
    } else {
      made = alternatives(scope, ceiling);
    }
    made.binds = scope.bound.size() > bound_before;
    return made;
  }

  // Steps 1 and 2 may read, and negate, the step before.
  void add_step(const Relation& relation, Statement& statement, Scope& scope) {
    const char previous = scope.bind_new(Type::kNumber);
    statement.body.push_back(
        {.kind = Literal::Kind::kBuiltin,
         .text = relation.has_input ? "A > 0, B is A-1" : "between(1,2,A), B is A-1",
         .holds = [](const Binding& binding) { return binding['B'] == binding['A'] - 1; },
         .binds = true});
    const Literal earlier{Literal::Kind::kAtom, atom(relation, scope, false, {previous})};
    const bool negated = dice_.percent(70);
    statement.body.push_back(negated ? Literal{Literal::Kind::kNot, "\\+", {}, {{earlier}}}
                                     : earlier);
    sketch_.may_negate_itself = true;
  }

  void rule(const Relation& relation) {
    Statement statement{.other_spelling = dice_.percent(15)};
    Scope scope;
    stratum_ = relation.stratum;
    probabilistic_ = dice_.percent(35);
    std::string first;
    if (relation.timed && dice_.percent(70)) {
      first = {scope.bind_new(Type::kNumber)};
      add_step(relation, statement, scope);
    } else if (relation.has_input) {
      first = scope.term(dice_, relation.types[0], true);
    }
    const bool negative = rich_ && dice_.percent(10);
    const std::size_t ceiling = relation.stratum + (negative || relation.timed ? 0 : 1);
    for (std::size_t n = dice_.below(3) + (first.empty() ? 1 : 0); n > 0; --n) {
      statement.body.push_back(literal(scope, ceiling, 0, true));
    }
    statement.variables = scope.bound;
    std::erase_if(scope.bound,
                  [&](char variable) { return has_letter(scope.sensitive, variable); });
    statement.heads.push_back({atom(relation, scope, false, first), negative});
    if (probabilistic_) add_choice(relation, statement, scope, first);
    sketch_.statements.push_back(std::move(statement));
  }

  void add_choice(const Relation& relation, Statement& statement, Scope& scope,
                  const std::string& first) {
    while (rich_ && statement.heads.size() < 3 && dice_.percent(35)) {
      const Relation other = dice_.pick(relations_);
      const bool fits = first.empty() && other.stratum >= relation.stratum && !other.timed;
      statement.heads.push_back({atom(fits ? other : relation, scope, false, first)});
    }
    std::size_t left = 16;
    const std::string number = scope.term(dice_, Type::kNumber, false);
    for (Alternative& head : statement.heads) {
      if (left == 16 && rich_ && is_variable(number[0]) && dice_.percent(30)) {
        head.label = '(' + number + "+1)/4";
        head.probability = [=](const Binding& binding) { return (binding[number[0]] + 1) / 4.0; };
        left -= 12;
      } else {
        const std::size_t share = dice_.percent(15) ? left : dice_.below(left + 1);
        label(head, share);
        left -= share;
      }
    }
    if (Alternative& head = statement.heads[0]; head.label[0] == '(' && dice_.percent(50)) {
      statement.body.push_back({.kind = Literal::Kind::kBuiltin,
                                .text = "P is " + std::exchange(head.label, "P"),
                                .holds = [](const Binding&) { return true; },
                                .binds = true});
    }
  }

  void request(Statement::Kind kind, const Relation& relation) {
    Statement statement{.kind = kind, .other_spelling = dice_.percent(50)};
    Scope scope;
    const bool is_query = kind == Statement::Kind::kQuery;
    const bool negative = dice_.percent(is_query ? 10 : 50);
    if (dice_.percent(15)) {
      scope.bind_new(Type::kNumber);
      statement.body.push_back({.kind = Literal::Kind::kBuiltin,
                                .text = "between(0,1,A)",
                                .holds = [](const Binding& binding) { return binding['A'] <= 1; },
                                .binds = true});
    }
    const bool open = is_query && !negative && statement.body.empty() && dice_.percent(75);
    statement.heads.push_back({atom(relation, scope, open), negative});
    statement.variables = scope.bound;
    sketch_.statements.push_back(std::move(statement));
  }

  Dice dice_;
  bool rich_;  // Otherwise the program is plain Datalog with probabilities.
  std::vector<Relation> relations_;
  Sketch sketch_;
  // Of the rule being made.
  std::size_t stratum_ = 0;
  bool probabilistic_ = false;
};

}  // namespace

Sketch random_sketch(std::uint64_t seed) { return SketchMaker(seed).make(); }

}  // namespace oddslog::sketch

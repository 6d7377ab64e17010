#include "property/random_body.h"

#include <fmt/core.h>

#include <algorithm>
#include <array>

namespace oddslog::sketch {
namespace {

Literal equation(const std::string& left, const std::string& right) {
  return {Literal::Kind::kBuiltin, left + " = " + right,
          [=](const Binding& binding) { return binding.apply(left) == binding.apply(right); }};
}

// Leaves goals that bound nothing for good. Only the variables of a negation may be used again.
void leave(Scope& scope, const Scope& inner, bool is_negation) {
  for (const char variable : scope.unused) {
    if (inner.unused.find(variable) == std::string::npos) scope.sensitive += variable;
  }
  scope.sensitive += inner.sensitive;
  if (!is_negation) scope.unused = inner.unused;
}

}  // namespace

std::string random_atom(Dice& dice, const Relation& relation, Scope& scope, bool may_bind,
                        const std::string& first) {
  std::string text = relation.name;
  for (std::size_t i = 0; i < relation.types.size(); ++i) {
    text += i == 0 ? '(' : ',';
    const bool binds = may_bind && !(i == 0 && relation.has_input);
    text += i == 0 && !first.empty() ? first : scope.term(dice, relation.types[i], binds);
  }
  return relation.types.empty() ? text : text + ')';
}

Literal negation_of(const Literal& literal, const std::string& locals) {
  Literal negation{.kind = Literal::Kind::kNot, .text = "\\+" + literal.text, .locals = locals};
  negation.branches.emplace_back(1, literal);
  return negation;
}

Literal GoalMaker::call(Scope& scope, std::size_t ceiling, bool may_bind) {
  const auto candidates = std::ranges::count_if(
      relations_, [&](const Relation& relation) { return relation.stratum < ceiling; });
  const Relation& relation = relations_[dice_.below(candidates)];
  return {Literal::Kind::kAtom, random_atom(dice_, relation, scope, may_bind)};
}

Literal GoalMaker::goal(Scope& scope, std::size_t ceiling, int depth, bool may_bind) {
  if (sketch_.may_exceed_datalog && depth < 2 && dice_.percent(30)) {
    const bool collects = (depth == 0 || !is_probabilistic_) && dice_.percent(60);
    return collects ? collection(scope, may_bind) : control(scope, ceiling, depth, may_bind);
  }
  const std::size_t roll = dice_.below(depth < 2 ? 100 : 72);
  if (roll < 55) return call(scope, ceiling, may_bind);
  if (roll < 67 || (roll < 72 && !sketch_.may_need_callers)) {
    return random_builtin(dice_, scope, may_bind);
  }
  if (roll < 72) {
    sketch_.uses_lists = true;
    return random_list_goal(dice_, scope, may_bind);
  }
  if (roll < 90) return enclosed(Literal::Kind::kNot, scope, stratum_, depth, dice_.percent(50));
  if (roll >= 96 && may_bind) return alternatives(scope, ceiling);
  return enclosed(Literal::Kind::kOr, scope, ceiling, depth, may_bind && !is_probabilistic_);
}

// A negation or a disjunction, none of whose new variables is bound afterwards.
Literal GoalMaker::enclosed(Literal::Kind kind, Scope& scope, std::size_t ceiling, int depth,
                            bool may_bind) {
  const bool negated = kind == Literal::Kind::kNot;
  Literal whole{kind, !negated ? "" : dice_.percent(70) ? "\\+" : "not "};
  const std::size_t branches = !negated || dice_.percent(15) ? 2 : 1;
  Scope inner = scope;
  while (whole.branches.size() < branches) {
    inner.bound = scope.bound;
    std::vector<Literal>& branch = whole.branches.emplace_back();
    do {
      branch.push_back(goal(inner, ceiling, depth + 1, may_bind));
    } while (branch.size() < 3 && dice_.percent(30));
    whole.locals += inner.bound.substr(scope.bound.size());
    whole.text += (whole.branches.size() == 1 ? "(" : " ; ") + body_text(branch);
  }
  whole.text += ')';
  leave(scope, inner, negated);
  return whole;
}

// A disjunction whose branches all bind one new variable.
Literal GoalMaker::alternatives(Scope& scope, std::size_t ceiling) {
  Scope before = scope;
  const char variable = scope.bind_new(Type::kNumber);
  if (variable == '\0') return call(scope, ceiling, false);
  Literal whole{Literal::Kind::kOr};
  whole.branches.resize(2);
  for (std::vector<Literal>& branch : whole.branches) {
    branch.push_back(equation({variable}, before.term(dice_, Type::kNumber, false)));
    branch.push_back(call(scope, ceiling, false));
  }
  whole.text = fmt::format("({} ; {})", body_text(whole.branches[0]), body_text(whole.branches[1]));
  return whole;
}

// call/N, once/1, forall/2 or a conditional.
Literal GoalMaker::control(Scope& scope, std::size_t ceiling, int depth, bool may_bind) {
  Literal whole{Literal::Kind::kOr};
  const std::size_t roll = dice_.below(10);
  if (roll < 4) {
    const bool once = roll == 0;
    std::string text = whole.branches.emplace_back()
                           .emplace_back(call(scope, once ? stratum_ : ceiling, may_bind && !once))
                           .text;
    const bool is_closure = roll == 1 && text.size() > 1;
    if (is_closure) text = text.substr(0, 1) + ',' + text.substr(2, text.size() - 3);
    whole.text = (once ? "once(" : "call(") + text + ')';
    return whole;
  }
  const bool is_forall = roll < 6;
  const bool is_soft = roll < 8;
  Scope inner = scope;
  const Literal condition = call(inner, stratum_, is_forall || (is_soft && !is_probabilistic_));
  whole.locals = inner.bound.substr(scope.bound.size());
  const Literal then = goal(inner, is_forall ? stratum_ : ceiling, depth + 1, false);
  whole.branches.emplace_back(1, condition).push_back(is_forall ? negation_of(then) : then);
  if (is_forall) {
    whole.kind = Literal::Kind::kNot;
    whole.text = fmt::format("forall({}, ({}))", condition.text, then.text);
  } else {
    inner.bound = scope.bound;
    const Literal otherwise = goal(inner, ceiling, depth + 1, false);
    whole.branches.emplace_back(1, negation_of(condition, whole.locals)).push_back(otherwise);
    whole.text = fmt::format("({} {} {} ; {})", condition.text, is_soft ? "*->" : "->", then.text,
                             otherwise.text);
  }
  leave(scope, inner, is_forall);
  return whole;
}

Literal GoalMaker::collection(Scope& scope, bool may_bind) {
  Literal whole{Literal::Kind::kCollection};
  Fold& fold = whole.fold;
  const bool is_aggregate = dice_.percent(35);
  Scope inner = scope;
  if (is_aggregate) inner.bound.clear();
  const std::size_t outer_variables = inner.bound.size();
  fold.kind = static_cast<Fold::Kind>(dice_.below(4));
  fold.counts_facts = !is_aggregate && dice_.percent(30);
  std::vector<Literal>& goals = whole.branches.emplace_back();
  goals.push_back(call(inner, fold.counts_facts ? 1 : stratum_, true));
  if (!fold.counts_facts && dice_.percent(40)) {
    goals.push_back(dice_.percent(70) ? goal(inner, stratum_, 2, true)
                                      : negation_of(call(inner, stratum_, false)));
  }
  whole.locals = inner.bound.substr(outer_variables);
  fold.item = inner.term(dice_, Type::kNumber, false)[0];
  leave(scope, inner, false);

  const std::string value = fmt::format("Q{}", collections_);
  const std::string list = fmt::format("L{}", collections_++);
  whole.text =
      is_aggregate ? aggregate_text(whole, scope, inner, value) : list_text(whole, list, value);
  fold.result = scope.term(dice_, Type::kNumber, may_bind)[0];
  whole.text += fmt::format(", {} is {} mod 3", fold.result, value);
  return whole;
}

// Calls a new clause that has an aggregate in its head.
std::string GoalMaker::aggregate_text(Literal& whole, Scope& scope, Scope& inner,
                                      const std::string& value) {
  constexpr std::array kNames{"count", "sum", "min", "max"};
  const std::string group = inner.term(dice_, Type::kNumber, false);
  const std::string wanted = scope.term(dice_, Type::kNumber, false);
  const std::string name = fmt::format("total{}", sketch_.appendix.size());
  sketch_.appendix.push_back(fmt::format("{}({}, {}<I>) :- {}, I = {}", name, group,
                                         kNames[static_cast<std::size_t>(whole.fold.kind)],
                                         body_text(whole.branches[0]), whole.fold.item));
  whole.branches[0].push_back(equation(group, wanted));
  whole.fold.needs_item = true;
  return fmt::format("{}({},{})", name, wanted, value);
}

std::string GoalMaker::list_text(Literal& whole, const std::string& list,
                                 const std::string& value) {
  constexpr std::array kMeasures{"length", "sum_list", "min_list", "max_list"};
  sketch_.uses_lists = true;
  Fold& fold = whole.fold;
  // An extreme is the same however many proofs give an item.
  const bool is_extreme = fold.kind >= Fold::Kind::kMin;
  const bool by_proof = fold.counts_facts || (is_extreme && dice_.percent(50));
  const bool may_fail = !by_proof && dice_.percent(50);
  fold.needs_item = is_extreme || may_fail;
  const char* collector = by_proof ? "findall" : may_fail ? "all" : "all_or_none";
  const std::string text =
      fmt::format("{}({}, ({}), {})", collector, fold.item, body_text(whole.branches[0]), list);
  const char* measure = kMeasures[static_cast<std::size_t>(fold.kind)];
  // A list that is only measured is never made.
  if (dice_.percent(80)) return fmt::format("{}, {}({},{})", text, measure, list, value);
  return fmt::format("{0}, reverse({2},R{2}), {1}(R{2},{3})", text, measure, list, value);
}

}  // namespace oddslog::sketch

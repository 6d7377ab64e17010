// How a Search takes one use of a rule through its body.
#include <algorithm>

#include "grounding/rewrite/errors.h"
#include "grounding/top_down/search.h"
#include "language/syntax/writer.h"

namespace oddslog::top_down {

void Search::pass_on(Id table_id, Row row) {
  const TabledCall& table = chart_.tables[table_id];
  const Procedure& procedure = *table.procedure;
  const std::span<const Term> values(procedure.facts->tuples().cells(row), procedure.arity());
  frame_.start(table.variables, 0);
  if (!frame_.unify_all(chart_.arguments(table), values, 0)) return;
  Item item{nullptr, table_id};
  if (table.order != ProofOrder::kNone) {
    const auto rules_before = std::ranges::count_if(
        procedure.definitions, [&](const Definition& rule) { return rule.facts_before <= row; });
    chart_.extend(item, TrailEntry::Kind::kDecision, row + static_cast<Row>(rules_before));
  }
  if (const double probability = procedure.facts->probability(row); probability != kCertain) {
    chart_.extend(item, TrailEntry::Kind::kRow, row);
    item.cost = cost_of(probability);
    item.is_sure = false;
  }
  chart_.conclude(item, nullptr, values, 0);
}

void Search::start(Id table_id, const RulePlan& plan) {
  if (plan.next != nullptr)
    chart_.schedule({plan.next, table_id, kNoRow}, plan.next->cost + kRuleCost);
  const TabledCall& table = chart_.tables[table_id];
  const Definition& rule = *plan.definition;
  frame_.start(table.variables, rule.variable_count);
  if (!frame_.unify_all(std::span(*rule.arguments), chart_.arguments(table), 0)) return;
  Item item{plan.first, table_id, kNone, plan.cost + kRuleCost};
  if (table.order != ProofOrder::kNone) chart_.extend(item, TrailEntry::Kind::kDecision, plan.rank);
  advance(item);
}

void Search::resume(Id waiter_id) {
  const Waiter waiter = chart_.waiters[waiter_id];
  Item item = waiter.item;
  frame_.load(chart_.tables[item.table].variables, chart_.slots(waiter));
  const auto goes_on = [&] {
    if (waiter.callee == kNone) return true;
    if (!chart_.tables[waiter.callee].is_awaited)
      return take_answer(item, chart_.consume(waiter_id));
    if (item.step->kind == GoalStep::Kind::kNot) return take_negation(item, waiter.callee);
    if (item.step->kind == GoalStep::Kind::kOnce) return take_first(item, waiter.callee);
    return take_collection(item, waiter.callee);
  };
  if (goes_on()) advance(item);
}

bool Search::take_answer(Item& item, Id answer_id) {
  const TabledAnswer answer = chart_.answers[answer_id];
  const std::span<const Term> values = chart_.values(answer);
  const GoalStep& step = *item.step;
  if (step.kind == GoalStep::Kind::kMeta) {
    const std::span<const Term> called = frame_.slots().last(values.size());
    arguments_.assign(called.begin(), called.end());
    if (!frame_.unify_all(std::span<const Term>(arguments_), values, answer.variables))
      return false;
  } else {
    const std::vector<Pattern>& own =
        step.kind == GoalStep::Kind::kCall ? step.goal->arguments : step.callee->outputs;
    if (!frame_.unify_all(std::span(own), values, answer.variables)) return false;
  }
  const bool is_sure = chart_.atoms[answer.atom].is_sure;
  if (!is_sure || settings_.keeps_certain || chart_.tables[item.table].order != ProofOrder::kNone) {
    chart_.extend(item, TrailEntry::Kind::kAnswer, answer_id);
  }
  item.is_sure = item.is_sure && is_sure;
  item.cost = add_costs(item.cost, answer.cost);
  item.step = step.next;
  return true;
}

bool Search::take_negation(Item& item, Id callee) {
  const TabledCall& table = chart_.tables[callee];
  if (chart_.atoms[table.atom].is_sure) return false;
  const bool is_false = table.is_complete && table.first_answer == kNone;
  if (!is_false || settings_.keeps_certain)
    chart_.extend(item, TrailEntry::Kind::kNotAtom, table.atom);
  item.is_sure = item.is_sure && is_false;
  item.step = item.step->next;
  return true;
}

void Search::require(Item& item, Id atom) {
  if (atom == kNone) return;
  chart_.extend(item, TrailEntry::Kind::kAtom, atom);
  item.is_sure = item.is_sure && chart_.atoms[atom].is_sure;
}

void Search::advance(Item item) {
  while (item.step->kind != GoalStep::Kind::kEnd) {
    if (!take_step(item)) return;
  }
  conclude(item);
}

bool Search::take_step(Item& item) {
  const GoalStep& step = *item.step;
  switch (step.kind) {
    case GoalStep::Kind::kCall:
      call(item, *step.callee, frame_.canonical(std::span(step.goal->arguments), arguments_),
           chart_.tables[item.table].order, false);
      return false;
    case GoalStep::Kind::kCompute:
      return compute(item);
    case GoalStep::Kind::kRefute:
      return refute(item);
    case GoalStep::Kind::kMeta:
      return take_meta(item);
    case GoalStep::Kind::kOr:
      return fork(item, step.branches.size(), [&](std::size_t branch, Item& next) {
        next.step = step.branches[branch];
        return true;
      });
    default:
      enclose(item);
      return false;
  }
}

bool Search::fork(Item& item, std::size_t count, Bind bind) {
  const GoalStep* next_step = item.step->next;
  const auto take = [&](std::size_t solution, Item& next) {
    const GoalStep* own = next.step;
    if (!bind(solution, next)) return false;
    if (next.step == own) next.step = next_step;
    return true;
  };
  if (count <= 1) return count == 1 && take(0, item);
  saved_slots_.assign(frame_.slots().begin(), frame_.slots().end());
  for (std::size_t solution = count; solution-- > 0;) {
    budget_.check();
    const TabledCall& table = chart_.tables[item.table];
    frame_.load(table.variables, saved_slots_);
    Item next = item;
    if (table.order != ProofOrder::kNone) {
      chart_.extend(next, TrailEntry::Kind::kDecision, static_cast<std::uint32_t>(solution));
    }
    if (take(solution, next)) chart_.suspend(next, frame_.slots(), kNone);
  }
  steps_ += count / 4;
  return false;
}

const Span& Search::blame(const Item& item) const {
  const RulePlan& plan = *item.step->plan;
  if (plan.procedure->predicate->in_library) return *chart_.tables[item.table].where;
  return item.step->goal != nullptr ? item.step->goal->where : plan.definition->where;
}

void Search::call(const Item& item, const Procedure& callee, std::uint32_t variables,
                  ProofOrder order, bool is_awaited) {
  const TabledCall& caller = chart_.tables[item.table];
  const Cost context = add_costs(caller.context, caller.order == ProofOrder::kNone ? item.cost : 0);
  const Id table = open({&callee, &blame(item), kNoRow, variables, context, order, is_awaited});
  chart_.suspend(item, frame_.slots(), table);
}

void Search::require_list(const Item& item, Term term) const {
  if (term == terms_.nil() || terms_.is_cons(term) || terms_.kind(term) == TermKind::kVariable)
    return;
  fail(blame(item), "expected a list or a variable, found " + cite_term(terms_, term));
}

void Search::enclose(const Item& item) {
  const GoalStep& step = *item.step;
  const Procedure& part = *step.callee;
  ProofOrder order = ProofOrder::kNone;
  bool is_awaited = true;
  if (step.kind == GoalStep::Kind::kOnce) {
    // If it binds nothing that is read, any solution is as good as the first.
    if (frame_.canonical(std::span(part.outputs), arguments_) > 0) order = ProofOrder::kAnswers;
    is_awaited = order != ProofOrder::kNone || chart_.tables[item.table].order != ProofOrder::kNone;
  } else if (step.kind == GoalStep::Kind::kCollect) {
    const Collection& collection = step.goal->collection;
    if (collection.folds[0] == Fold::kList) {
      order = ProofOrder::kAnswers;
      require_list(item, frame_.value(step.goal->arguments[2]));
    }
    if (collection.per_proof) order = ProofOrder::kProofs;
  }
  call(item, part, frame_.canonical(std::span(part.inputs), arguments_), order, is_awaited);
}

void Search::conclude(Item& item) {
  const RulePlan& plan = *item.step->plan;
  if (plan.definition->alternative) draw(item);
  const Procedure& procedure = *plan.procedure;
  const std::vector<Pattern>& own =
      procedure.is_part ? procedure.outputs : *plan.definition->arguments;
  const std::uint32_t variables = frame_.canonical(std::span(own), arguments_);
  chart_.conclude(item, &plan, arguments_, variables);
}

void Search::draw(Item& item) {
  const RulePlan& plan = *item.step->plan;
  const Definition& rule = *plan.definition;
  bindings_.clear();
  for (const std::uint32_t variable : plan.key) {
    const Term value = frame_.value_of_variable(variable);
    const bool is_open = terms_.has_variables(value);
    if (is_open && (terms_.kind(value) != TermKind::kVariable ||
                    !std::ranges::binary_search(plan.optional_in_key, variable))) {
      throw unground_choice_error(blame(item), (*rule.names)[variable]);
    }
    bindings_.push_back(is_open ? terms_.variable(0) : value);
  }
  const std::uint32_t choice =
      draws_.draw(draws_.table(*rule.clause), bindings_.data(), terms_) + *rule.alternative;
  chart_.extend(item, TrailEntry::Kind::kDraw, choice);
  if (plan.cost == 0) item.cost = add_costs(item.cost, cost_of(draws_.probabilities()[choice]));
  item.is_sure = false;
}

}  // namespace oddslog::top_down

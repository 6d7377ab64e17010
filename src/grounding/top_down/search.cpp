#include "grounding/top_down/search.h"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "grounding/bottom_up/join.h"
#include "grounding/rewrite/errors.h"
#include "language/syntax/writer.h"

namespace oddslog::top_down {
namespace {

// What each rule costs beyond its probability, so that no endless recursion keeps the agenda to
// itself.
constexpr Cost kRuleCost = 1;

}  // namespace

Search::Search(Rulebook& book, std::vector<RootCall> roots, const SearchSettings& settings,
               const Budget& budget)
    : book_(book),
      terms_(book.terms()),
      settings_(settings),
      budget_(budget),
      roots_(std::move(roots)),
      chart_(settings.keeps_certain),
      frame_(terms_) {
  for (const RootCall& root : roots_) {
    budget_.check();
    arguments_ = root.arguments;
    root_tables_.push_back(
        open({root.procedure, &root.where, kNoRow, root.variables, 0, ProofOrder::kNone, false}));
  }
}

bool Search::is_finished() {
  const std::size_t roots = root_tables_.size();
  for (std::size_t& i = complete_roots_; i < roots + chart_.negated_early.size(); ++i) {
    const Id table = i < roots ? root_tables_[i] : chart_.negated_early[i - roots];
    if (!chart_.tables[table].is_complete) return false;
  }
  return true;
}

bool Search::run(std::uint64_t steps) {
  const std::uint64_t end = steps_ + std::min(steps, UINT64_MAX - steps_);
  while (!is_finished() && steps_ < end) {
    budget_.check();
    const std::optional<Task> task = chart_.take();
    if (task) perform(*task);
    // The steps between two sweeps pay for them.
    if (!task || (steps_ >= next_sweep_ && chart_.has_awaited_tables())) {
      next_sweep_ = steps_ + 4 * chart_.sweep() + 64;
    }
  }
  return is_finished();
}

void Search::wind_up(std::uint64_t steps) {
  constexpr int kRounds = 4;
  chart_.sweep();
  try {
    for (int round = 0; round < kRounds && chart_.has_awaited_tables(); ++round) {
      chart_.wake_negations();
      run(steps / kRounds + 1);
    }
  } catch (const Error&) {
    // A negation that was not waited for may have been the guard against this error.
    budget_.check();
    has_lost_work_ = true;
  }
}

const Predicate* Search::endless_predicate() const {
  std::vector<std::size_t> sizes(chart_.relations.size());  // By procedure.
  const auto count = [&](const TabledCall& table) {
    const Procedure& procedure = *table.procedure;
    if (!table.is_complete && !procedure.is_pure && !procedure.is_part &&
        !procedure.predicate->in_library && !procedure.predicate->is_body_part) {
      ++sizes[procedure.number];
    }
  };
  for (const TabledCall& table : chart_.tables) count(table);
  for (const TabledAnswer& answer : chart_.answers) count(chart_.tables[answer.table]);
  const auto largest = std::ranges::max_element(sizes);
  if (largest == sizes.end() || *largest == 0) return nullptr;
  return chart_.relations[largest - sizes.begin()]->procedure.predicate;
}

void Search::check_growth(const TabledCall& table) const {
  const Procedure& procedure = *table.procedure;
  if (chart_.relation(table).growth <= settings_.limit) return;
  if (table.order == ProofOrder::kProofs) {
    throw Error(
        ErrorKind::kLimit,
        diagnose(*table.where, fmt::format("findall/3 meets more than {} proofs", settings_.limit),
                 "all/3 lists each solution once; or raise --grounding-limit"));
  }
  if (procedure.is_pure || procedure.is_part || procedure.definitions.empty()) return;
  const Predicate* endless = endless_predicate();
  const Signature named = (endless != nullptr ? endless : procedure.predicate)->signature;
  throw grounding_limit_error({.predicate = named}, *table.where, terms_, settings_.limit);
}

void Search::perform(Task task) {
  ++steps_;
  const Id table = task.is_waiter() ? chart_.waiters[task.subject].item.table : task.subject;
  if (chart_.tables[table].is_complete) return;
  check_growth(chart_.tables[table]);
  if (task.is_waiter()) {
    resume(task.subject);
  } else if (task.plan != nullptr) {
    start(table, *task.plan);
  } else {
    pass_on(table, task.row);
  }
  chart_.finish(table);
  steps_ += frame_.take_work() / 4;
}

Id Search::open(const TabledCall& table) {
  const auto [id, is_new] = chart_.open(table, arguments_);
  if (!is_new) return id;
  const Procedure& procedure = *table.procedure;
  GroundColumns adornment = 0;
  bindings_.clear();
  for (std::size_t i = 0; i < std::min<std::size_t>(arguments_.size(), 64); ++i) {
    if (terms_.has_variables(arguments_[i])) continue;
    adornment |= GroundColumns{1} << i;
    bindings_.push_back(arguments_[i]);
  }
  const bool keeps_order = table.order != ProofOrder::kNone;
  const Access*& access = accesses_[{&procedure, adornment, keeps_order}];
  if (access == nullptr) access = &book_.access(procedure, adornment, keeps_order);

  std::array<const RulePlan*, 2> plans{access->general, nullptr};
  if (!access->by_constant.empty()) {
    const auto keyed = access->by_constant.find(arguments_[access->column]);
    if (keyed != access->by_constant.end()) plans[1] = keyed->second;
  }
  for (const RulePlan* plan : plans) {
    if (plan != nullptr) chart_.schedule({plan, id, kNoRow}, plan->cost + kRuleCost);
  }
  rows_.clear();
  if (const Index* index = access->index) {
    for (Row row = index->first(procedure.facts->tuples(), bindings_.data()); row != kNoRow;
         row = index->next(row)) {
      rows_.push_back(row);
    }
  } else if (procedure.facts != nullptr) {
    for (Row row = 0; row < procedure.facts->size(); ++row) rows_.push_back(row);
  }
  for (auto row = rows_.rbegin(); row != rows_.rend(); ++row) {
    const double probability = procedure.facts->probability(*row);
    chart_.schedule({nullptr, id, *row}, probability == kCertain ? 0 : cost_of(probability));
  }
  steps_ += rows_.size() / 4;
  chart_.finish(id);
  return id;
}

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

#include "grounding/bottom_up/join.h"

#include <fmt/core.h>

#include <algorithm>

#include "grounding/bottom_up/equation.h"
#include "grounding/rewrite/share.h"
#include "language/syntax/writer.h"

namespace oddslog {
namespace {

Row end_of(const JoinStep& step) {
  return step.old_only ? step.extension->old_end : step.extension->visible_end;
}

}  // namespace

inline void Join::count_work() {
  if ((++work & 0xFFF) == 0) context_->budget.check();
}

inline const Term* Join::gather(const Gather& gather) {
  for (const Gather::Built& built : gather.built) {
    registers_[built.place] = instantiate(terms_, *built.pattern, registers_);
  }
  Term* registers = registers_.data();
  if (gather.from.size() == 1) return registers + gather.from[0];
  for (std::size_t i = 0; i < gather.from.size(); ++i)
    registers[gather.to + i] = registers[gather.from[i]];
  return registers + gather.to;
}

bool Join::match_arguments(const JoinStep& step, const Term* values) {
  for (const Register place : step.fresh) registers_[place] = kNoTerm;
  return std::all_of(step.matched.begin(), step.matched.end(), [&](std::uint32_t i) {
    const Term value = values[step.kind == JoinStep::Kind::kUnify ? 0 : i];
    return match(terms_, step.subgoal->arguments[i], value, registers_);
  });
}

inline void Join::emit() {
  const Plan& plan = *plan_;
  const std::size_t arity = plan.head.from.size();
  const Term* head = gather(plan.head);
  const Row row = heads_are_new_ ? kNoRow : plan.head_extension->atoms.find(head);
  ++found;
  if (row == kNoRow) {
    std::copy_n(head, arity, cells.extend(arity));
    ++lacking;
  }
  if (!plan.is_traced) return;
  Row* instance = words.extend(1 + traced_.size() + (plan.rule->draw ? 1 : 0));
  *instance++ = row;
  for (const Row traced : traced_) *instance++ = traced;
  if (plan.rule->draw) cells.append({gather(plan.draw), plan.draw.from.size()});
}

inline bool Join::visit(const JoinStep& step, std::size_t depth, Row row, bool& enough) {
  count_work();
  if (step.old_only && step.extension->is_revised(row)) return false;
  const Term* values = step.tuples->cells(row);
  Term* registers = registers_.data();
  for (const JoinStep::Transfer cell : step.binds) registers[cell.place] = values[cell.column];
  for (const JoinStep::Transfer cell : step.checks) {
    if (registers[cell.place] != values[cell.column]) return false;
  }
  if (!step.matched.empty() && !match_arguments(step, values)) return false;
  if (step.trace) traced_[*step.trace] = row;
  const bool done = descend(depth + 1) && depth >= plan_->witness_from;
  enough = done || step.one_is_enough;
  return done;
}

[[gnu::always_inline]] inline bool Join::look_up(const JoinStep& step, std::size_t depth) {
  const Row end = end_of(step);
  bool done = false;
  bool enough = false;
  if (step.kind == JoinStep::Kind::kMember) {
    const Row row = step.extension->atoms.find(gather(step.key));
    return row < end && visit(step, depth, row, enough);
  }
  if (step.kind == JoinStep::Kind::kIndex) {
    for (Row row = step.index->first(*step.tuples, gather(step.key)); row < end && !enough;
         row = step.index->next(row)) {
      done = visit(step, depth, row, enough);
    }
  } else {
    for (Row row = 0; row < end && !enough; ++row) done = visit(step, depth, row, enough);
  }
  return done;
}

bool Join::take_shortcut(const JoinStep& step, std::size_t depth) {
  const Shortcut& shortcut = *step.shortcut;
  const Register unknown = shortcut.unknown.place;
  const std::optional<Term> value =
      shortcut.is_open ? solve_equation(*shortcut.equation, unknown, registers_, terms_)
                       : std::nullopt;
  if (value == kNoTerm) return false;
  if (value) registers_[unknown] = *value;
  return look_up(value ? shortcut.step : step, depth);
}

bool Join::compute(const JoinStep& step, std::size_t depth) {
  const Subgoal& subgoal = *step.subgoal;
  if (step.kind == JoinStep::Kind::kError) throw Error(program_.errors[subgoal.error]);
  if (step.kind == JoinStep::Kind::kUnify) {
    return match_arguments(step, gather(step.key)) != subgoal.negated && descend(depth + 1);
  }
  bool matched = false;
  bool done = false;
  std::uint64_t solutions = 0;
  const BuiltinCall call{terms_, subgoal.arguments, registers_, step.bound, subgoal.where};
  subgoal.builtin->solve(call, [&](std::span<const Term> values) {
    count_work();
    if (++solutions > program_.settings.limit) {
      throw grounding_limit_error(program_[plan_->rule->head], subgoal.where, terms_,
                                  program_.settings.limit);
    }
    if (!match_arguments(step, values.data())) return true;
    matched = true;
    if (subgoal.negated) return false;
    done = descend(depth + 1) && depth >= plan_->witness_from;
    return !done && !step.one_is_enough;
  });
  return subgoal.negated ? !matched && descend(depth + 1) : done;
}

bool Join::descend(std::size_t depth) {
  const Plan& plan = *plan_;
  if (depth == plan.steps.size()) {
    emit();
    return true;
  }
  if (depth == plan.witness_from && plan.head_extension->atoms.find(gather(plan.head)) != kNoRow) {
    return true;
  }
  const JoinStep& step = plan.steps[depth];
  if (step.kind == JoinStep::Kind::kShare) {
    return program_.settings.sharing->has(*gather(step.key)) && descend(depth + 1);
  }
  if (step.shortcut) return take_shortcut(step, depth);
  return step.extension != nullptr ? look_up(step, depth) : compute(step, depth);
}

void Join::run(const Plan& plan, RowRange rows, bool heads_are_new, const Context& context) {
  heads_are_new_ = heads_are_new;
  context_ = &context;
  plan_ = &plan;
  registers_ = plan.registers;
  traced_.assign(plan.traced.size(), 0);
  words.clear();
  cells.clear();
  found = lacking = 0;
  work = 0;
  if (plan.steps.empty() || plan.steps[0].extension == nullptr) {
    descend(0);
    return;
  }
  bool enough = false;
  for (std::size_t i = rows.begin; i < rows.end && !enough; ++i) {
    visit(plan.steps[0], 0, rows[i], enough);
  }
}

RowRange Join::first_rows(const Plan& plan, Buffer<Row>& list) {
  if (plan.steps.empty() || plan.steps[0].extension == nullptr) return {nullptr, 0, 1};
  const JoinStep& step = plan.steps[0];
  if (step.kind == JoinStep::Kind::kScan) return {nullptr, 0, end_of(step)};
  registers_ = plan.registers;
  const Term* key = gather(step.key);
  const bool is_member = step.kind == JoinStep::Kind::kMember;
  list.clear();
  for (Row row = is_member ? step.extension->atoms.find(key) : step.index->first(*step.tuples, key);
       row < end_of(step); row = is_member ? kNoRow : step.index->next(row)) {
    list.push_back(row);
  }
  return {list.data(), 0, list.size()};
}

EndlessGrounding grounding_limit_error(const Relation& relation, Span where, const TermStore& terms,
                                       std::uint64_t limit) {
  return {ErrorKind::kLimit,
          diagnose(where,
                   fmt::format("the grounding of {} does not seem to end: it has passed {} atoms",
                               signature_text(terms, relation.predicate), limit),
                   "bound the numbers or terms that it makes, or raise --grounding-limit")};
}

}  // namespace oddslog

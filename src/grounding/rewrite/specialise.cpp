#include "grounding/rewrite/specialise.h"

#include "grounding/rewrite/analysis.h"
#include "grounding/rewrite/call_table.h"
#include "grounding/rewrite/rule_maker.h"
#include "language/program/body.h"

namespace oddslog {

const Predicate& asked_predicate(Predicates& predicates, const Ask& ask, const TermStore& terms) {
  if (ask.body_of == nullptr) {
    Goal call{.where = ask.where, .predicate = ask.predicate};
    explain_missing(terms, call);
    return predicates.resolve(call, false);
  }
  const Definition rule{.variable_count = ask.variable_count,
                        .names = &ask.body_of->variables,
                        .where = ask.where,
                        .keeps_variables = true};
  return predicates.add_part({.signature = ask.predicate}, rule, "request", ask.arguments,
                             {ask.body_of->body});
}

Datalog specialise(const Program& program, TermStore& terms, const FactSupply& facts,
                   std::span<const Ask> asks, const GroundingSettings& settings,
                   const Context& context) {
  Datalog datalog{.settings = settings};
  Predicates predicates(program, terms, facts);
  Cases cases(program, terms);
  for (const Ask& ask : asks) {
    if (ask.body_of == nullptr) cases.count_call(ask.predicate, ask.arguments);
  }
  CallTable calls(predicates, cases, datalog);
  for (const Ask& ask : asks) {
    context.budget.check();
    std::optional<CallTable::Callee> call = calls.derived(
        calls.select(asked_predicate(predicates, ask, terms), ask.arguments), ask.arguments, {},
        [](std::uint32_t) { return true; }, ask.where);
    if (!call) refuse(ask.where, "too many queries with differently shaped, partly bound terms");
    datalog.targets.push_back({call->relation, std::move(call->columns), ask.predicate,
                               ask.arguments, ask.variable_count, ask.negated, ask.where,
                               ask.shared});
  }
  RuleMaker maker(predicates, calls, terms, datalog);
  while (const std::optional<CallTable::Variant> variant = calls.take_undefined()) {
    if (variant->predicate->has_facts) maker.pass_on_facts(*variant);
    for (const Definition& definition : variant->predicate->definitions) {
      context.budget.check();
      maker.make(*variant, definition);
    }
  }
  analyse_recursion(datalog);
  return datalog;
}

}  // namespace oddslog

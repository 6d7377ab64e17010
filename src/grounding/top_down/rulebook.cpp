#include "grounding/top_down/rulebook.h"

#include <algorithm>
#include <utility>

#include "grounding/rewrite/modes.h"
#include "grounding/top_down/frame.h"
#include "language/program/body.h"
#include "language/program/names.h"

namespace oddslog::top_down {
namespace {

// Whether the rule neither builds terms nor computes, so that it has finitely many calls and
// raises no error.
bool is_datalog(const Definition& rule) {
  const auto is_flat = [](const std::vector<Pattern>& arguments) {
    return std::ranges::none_of(arguments, &Pattern::is_compound);
  };
  bool holds =
      is_flat(*rule.arguments) &&
      !(rule.alternative && rule.clause->heads[*rule.alternative].probability->is_compound());
  for_each_nested_goal(*rule.body, [&](const Goal& goal) {
    using enum Goal::Kind;
    holds = holds && is_flat(goal.arguments) && goal.kind != kCollect && goal.kind != kMeta &&
            goal.kind != kOnce &&
            (goal.builtin == nullptr || goal.builtin->nature == Builtin::Nature::kTest);
  });
  return holds;
}

}  // namespace

Rulebook::Rulebook(const Program& program, TermStore& terms, FactSupply facts, Load load)
    : terms_(terms),
      facts_(std::move(facts)),
      load_(std::move(load)),
      predicates_(program, terms, facts_) {}

Procedure& Rulebook::add(Procedure procedure) {
  procedure.number = static_cast<std::uint32_t>(procedures_.size());
  return procedures_.emplace_back(std::move(procedure));
}

const Procedure& Rulebook::reach(const Predicate& predicate) {
  if (const auto found = of_predicates_.find(&predicate); found != of_predicates_.end()) {
    return *found->second;
  }
  std::vector<Procedure*> made;
  try {
    add_reachable(predicate, made);
  } catch (const Error&) {
    // A search may outlive the error, and must not find them half made.
    for (const Procedure* procedure : made) of_predicates_.erase(procedure->predicate);
    throw;
  }
  return *made.front();
}

void Rulebook::add_reachable(const Predicate& predicate, std::vector<Procedure*>& made) {
  Modes modes(predicates_);
  const auto visit = [&](const Predicate& reached) {
    Procedure*& procedure = of_predicates_[&reached];
    if (procedure != nullptr) return procedure;
    procedure = &add({.predicate = &reached, .definitions = reached.definitions, .is_pure = true});
    made.push_back(procedure);
    return procedure;
  };
  visit(predicate);
  HashMap<const Procedure*, std::vector<Procedure*>> callers;
  std::vector<Procedure*> impure;
  for (std::size_t i = 0; i < made.size(); ++i) {  // NOLINT(modernize-loop-convert): it grows.
    Procedure* procedure = made[i];
    for (const Definition& rule : procedure->definitions) {
      for_each_nested_goal(*rule.body, [&](const Goal& goal) {
        if (goal.kind == Goal::Kind::kRefused) refuse(goal.where, goal.refusal, goal.hint);
        has_meta_calls_ = has_meta_calls_ || goal.kind == Goal::Kind::kMeta;
        if (goal.kind != Goal::Kind::kCall) return;
        const Procedure* callee =
            visit(predicates_.resolve(goal, procedure->predicate->in_library));
        (callee->is_pure ? callers[callee] : impure).push_back(procedure);
      });
    }
    if (!std::ranges::all_of(procedure->definitions, is_datalog) ||
        !modes.is_modeless(*procedure->predicate)) {
      impure.push_back(procedure);
    }
  }
  while (!impure.empty()) {
    Procedure* next = impure.back();
    impure.pop_back();
    if (!std::exchange(next->is_pure, false)) continue;
    impure.insert(impure.end(), callers[next].begin(), callers[next].end());
  }
  for (Procedure* procedure : made) {
    if (procedure->predicate->has_facts) procedure->facts = &load_(procedure->predicate->signature);
  }
}

RootCall Rulebook::root(const Ask& ask) {
  RootCall root{&reach(asked_predicate(predicates_, ask, terms_)), {}, 0, ask.negated, ask.where};
  Frame frame(terms_);
  frame.start(0, ask.variable_count);
  root.variables = frame.canonical(std::span(ask.arguments), root.arguments);
  return root;
}

const Procedure& Rulebook::library_procedure(std::string_view name, std::uint32_t arity) {
  return reach(*predicates_.find({terms_.atom(name), arity}, true));
}

const Procedure* Rulebook::callable(Signature signature, const Span& where) {
  const std::string_view name = terms_.text(signature.name);
  if (where.source != nullptr) {
    const Signature hidden{private_name(terms_, *where.source, name), signature.arity};
    const Predicate* own = predicates_.find(hidden, false);
    if (own != nullptr && !own->is_unknown) return &reach(*own);
  }
  if (is_output(name, signature.arity) ||
      (is_control(name, signature.arity) && predicates_.find(signature, true) == nullptr)) {
    return nullptr;
  }
  Goal call{.where = where, .predicate = signature};
  explain_missing(terms_, call);
  return &reach(predicates_.resolve(call, false));
}

const Procedure& Rulebook::part(const Goal& goal, const RulePlan& owner,
                                const VariableSet& read_outside) {
  if (const auto found = parts_.find(&goal); found != parts_.end()) return *found->second;
  VariableSet inner;
  for (const Conjunction& branch : goal.branches) inner.add_all_of(branch);
  Procedure& part = add({.predicate = owner.procedure->predicate, .is_part = true});
  VariableSet inputs = inner;
  if (goal.kind == Goal::Kind::kOnce) {
    inner.intersect(read_outside);
    part.outputs = variable_patterns(inner.members());
  } else if (goal.kind == Goal::Kind::kCollect) {
    part.outputs = {goal.arguments[1], goal.arguments[0]};
    inputs.add_all(part.outputs);
    for (const std::uint32_t variable : inner.members()) {
      if (!goal.collection.per_proof) part.outputs.push_back(Pattern::of_variable(variable));
    }
  }
  part.inputs = variable_patterns(inputs.members());
  for (const Conjunction& branch : goal.branches) {
    Definition& rule = part.definitions.emplace_back(*owner.definition);
    rule.arguments = &part.inputs;
    rule.body = &branch;
    rule.alternative.reset();
    rule.facts_before = 0;
  }
  return *(parts_[&goal] = &part);
}

}  // namespace oddslog::top_down

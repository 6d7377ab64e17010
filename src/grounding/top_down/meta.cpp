// The steps of a Search whose goals are about other goals.

#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "base/limits.h"
#include "grounding/top_down/extract.h"
#include "grounding/top_down/folding.h"
#include "grounding/top_down/search.h"
#include "language/builtin/number.h"
#include "language/program/names.h"
#include "language/syntax/writer.h"

namespace oddslog::top_down {

bool Search::take_meta(Item& item) {
  const Goal& meta = *item.step->goal;
  const Term goal = frame_.value(meta.arguments[0]);
  if (meta.meta == Goal::Meta::kCall) return call_term(item, goal);
  return meta.meta == Goal::Meta::kKeys ? list_keys(item, goal) : subquery(item, goal);
}

Signature Search::goal_signature(const Item& item, Term goal, std::size_t added) const {
  if (terms_.kind(goal) == TermKind::kVariable) {
    fail(blame(item), "the goal to be called is an unbound variable",
         "a name that begins with a capital letter is a variable");
  }
  const std::size_t arity = terms_.arguments(goal).size() + added;
  if (terms_.kind(terms_.functor(goal)) != TermKind::kAtom || arity > limits::kArity) {
    fail(blame(item), "expected a goal, found " + cite_term(terms_, goal));
  }
  return {terms_.functor(goal), static_cast<std::uint32_t>(arity)};
}

bool Search::call_term(Item& item, Term goal) {
  const auto added = std::span(item.step->goal->arguments).subspan(1);
  const Signature signature = goal_signature(item, goal, added.size());
  std::vector<Term> own(terms_.arguments(goal).begin(), terms_.arguments(goal).end());
  for (const Pattern& argument : added) own.push_back(frame_.value(argument));
  const Procedure* callee = book_.callable(signature, blame(item));
  if (callee == nullptr && is_output(terms_.text(signature.name), signature.arity)) {
    item.step = item.step->next;
    return true;
  }
  if (callee == nullptr) {
    callee = &book_.library_procedure("$control", 1);
    own = {terms_.compound(signature.name, own)};
  }
  frame_.add_slots(own);  // Where `take_answer` finds them.
  call(item, *callee, frame_.canonical(std::span<const Term>(own), arguments_),
       chart_.tables[item.table].order, false);
  return false;
}

bool Search::list_keys(Item& item, Term goal) {
  const Signature signature = goal_signature(item, goal, 0);
  const auto reject = [&] {
    fail(blame(item), fmt::format("cut/1 needs a number as the first argument of each clause of {}",
                                  signature_text(terms_, signature)));
  };
  const Procedure* procedure = book_.callable(signature, blame(item));
  if (procedure == nullptr) reject();
  std::vector<Term> keys;
  for (const Definition& rule : procedure->definitions) {
    if (!rule.arguments->front().is_constant()) reject();
    keys.push_back(rule.arguments->front().term);
  }
  for (Row row = 0; procedure->facts != nullptr && row < procedure->facts->size(); ++row) {
    keys.push_back(*procedure->facts->tuples().cells(row));
  }
  return fork(item, 1, [&](std::size_t, Item&) {
    return frame_.unify(item.step->goal->arguments[1], terms_.list(keys, terms_.nil()));
  });
}

// The inner question has a search of its own, so no choice or evidence links the two.
bool Search::subquery(Item& item, Term goal) {
  constexpr std::size_t kDeepest = 50;
  const std::vector<Pattern>& own = item.step->goal->arguments;
  const Span& where = blame(item);
  const Term evidence = frame_.value(own[2]);
  const Term semiring = frame_.value(own[3]);
  if (semiring != terms_.atom("prob") && semiring != terms_.atom("logprob")) {
    refuse(where, fmt::format("the semiring {} is not supported", cite_term(terms_, semiring)));
  }
  if (terms_.has_variables(evidence) || (evidence != terms_.nil() && !terms_.is_cons(evidence))) {
    fail(where, "the evidence of a subquery must be a list of ground goals");
  }
  if (depth_ == kDeepest) {
    fail(where, fmt::format("subqueries may be nested at most {} deep", kDeepest),
         "does this one depend on itself?");
  }
  std::vector<RootCall> roots(2,
                              {&book_.library_procedure("$goals", 1), {evidence}, 0, false, where});
  roots[1].procedure = &book_.library_procedure("$goal", 1);
  roots[1].variables = frame_.canonical(std::span<const Term>(&goal, 1), roots[1].arguments);
  SearchSettings settings = settings_;
  settings.keeps_certain = false;
  Search inner(book_, std::move(roots), settings, budget_);
  inner.depth_ = depth_ + 1;
  inner.run(UINT64_MAX);
  steps_ += inner.steps_;

  GroundPart part = extract(inner, false);
  const std::span<const Instance> answers = std::span(part.instances).subspan(1);
  Problem problem;
  problem.lineage = std::move(part.lineage);
  if (evidence != terms_.nil()) problem.evidence = {part.instances[0].surely};
  for (const Instance& answer : answers) problem.queries.push_back(answer.surely);
  std::optional<std::vector<double>> found;
  try {
    found = settings_.solve(problem);
  } catch (const ImpossibleEvidence&) {
    throw Error(ErrorKind::kEvidence,
                diagnose(where, "inconsistent evidence: that of this subquery cannot hold"));
  }
  if (!found) {
    refuse(where, "subquery needs an exact probability, and this one is too hard",
           "more --effort may help");
  }
  return fork(item, answers.size(), [&](std::size_t i, Item&) {
    const std::array values{terms_.arguments(answers[i].atom)[0],
                            Number::of_float((*found)[i]).rounded().as_term(terms_)};
    return frame_.unify_all(std::span(own).first(2), values, answers[i].variables);
  });
}

bool Search::take_first(Item& item, Id callee) {
  const std::vector<Id> answers = chart_.listed_answers(callee);
  if (answers.empty()) return false;
  if (answers.size() > 1 && !chart_.atoms[chart_.answers[answers[0]].atom].is_sure) {
    refuse(blame(item), "which solution of this goal comes first depends on the world",
           "to go on with every solution, write (Condition *-> Then ; Else)");
  }
  return take_answer(item, answers[0]);
}

bool Search::take_collection(Item& item, Id callee) {
  const Goal& goal = *item.step->goal;
  // Each item has variables of its own.
  std::vector<Term> keys;
  std::vector<std::vector<Collected>> groups;
  HashMap<Term, std::size_t> group_of;
  for (const Id id : chart_.listed_answers(callee)) {
    budget_.check();
    const TabledAnswer& answer = chart_.answers[id];
    const std::span<const Term> values = chart_.values(answer);
    const bool is_open = terms_.has_variables(values[0]) || terms_.has_variables(values[1]);
    const std::uint32_t first = frame_.add_variables(is_open ? answer.variables : 0);
    const auto [group, is_new] = group_of.try_emplace(values[0], groups.size());
    if (is_new) {
      keys.push_back(frame_.shifted(values[0], first));
      groups.emplace_back();
    }
    groups[group->second].push_back({frame_.shifted(values[1], first), answer.atom});
  }
  if (groups.empty() && goal.collection.may_be_empty) {
    keys.push_back(terms_.nil());
    groups.emplace_back();
  }

  Folding folding(goal, blame(item), chart_, terms_, settings_.limit, budget_);
  for (std::size_t i = 0; i < groups.size(); ++i) folding.add_group(keys[i], std::move(groups[i]));
  steps_ += folding.work();
  has_split_on_items_ = has_split_on_items_ || folding.has_split();
  return fork(item, folding.size(), [&](std::size_t i, Item& next) {
    if (!frame_.unify_all(std::span(goal.arguments).subspan(1), folding.values(i), 0)) return false;
    require(next, folding.atom(i));
    return true;
  });
}

}  // namespace oddslog::top_down

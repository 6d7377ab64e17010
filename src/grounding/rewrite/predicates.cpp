#include "grounding/rewrite/predicates.h"

#include <fmt/core.h>

#include <algorithm>

#include "base/near_name.h"
#include "grounding/rewrite/fuse.h"
#include "grounding/rewrite/variable_set.h"
#include "language/syntax/writer.h"

namespace oddslog {

const Predicate& Predicates::add(Predicate predicate) {
  return predicates_.emplace_back(std::move(predicate));
}

const Predicate* Predicates::find(Signature signature, bool from_library) {
  auto& known = known_[from_library ? 1 : 0];
  if (const auto found = known.find(signature); found != known.end()) return found->second;
  const Predicate* predicate = define(signature, from_library);
  return known[signature] = predicate;
}

const Predicate* Predicates::define(Signature signature, bool in_library) {
  Predicate predicate{.signature = signature,
                      .name = std::string(terms_.text(signature.name)),
                      .has_facts = !in_library && facts_.has(signature),
                      .in_library = in_library};
  predicate.auxiliary = in_library && predicate.name.starts_with('$');
  std::vector<Definition> inhibitors;
  for (const auto [clause, index] :
       (in_library ? program_.library : program_.rules).definitions(signature)) {
    const Head& head = clause->heads[index];
    std::vector<Definition>& rules = head.negative ? inhibitors : predicate.definitions;
    rules.push_back({&head.arguments, &clause->body,
                     static_cast<std::uint32_t>(clause->variables.size()), &clause->variables,
                     clause, clause->is_probabilistic() ? std::optional(index) : std::nullopt,
                     head.where, false, head.facts_before});
    // All heads of a clause must be fused alike, or they would not share their choice.
    fuse_folds(rules.back(), in_library);
  }
  if (!inhibitors.empty()) return &split(std::move(predicate), std::move(inhibitors));
  if (predicate.has_facts || !predicate.definitions.empty()) return &add(std::move(predicate));
  if (in_library) return nullptr;
  if (!program_.declared.contains(signature)) {
    if (const Predicate* from_library = find(signature, true)) return from_library;
    if (!program_.unknown_fails) return nullptr;
    predicate.is_unknown = true;
  }
  return &add(std::move(predicate));
}

void Predicates::fuse_folds(Definition& rule, bool in_library) {
  const auto is_library = [&](Signature called) {
    return !program_.library.definitions(called).empty() &&
           (in_library || (program_.rules.definitions(called).empty() &&
                           !program_.declared.contains(called) && !facts_.has(called)));
  };
  if (auto body = fuse_lists(*rule.clause, terms_, is_library, rule.variable_count)) {
    rule.body = &fused_.emplace_back(std::move(*body));
  }
}

const Predicate& Predicates::split(Predicate causes, std::vector<Definition> inhibitors) {
  const Signature signature = causes.signature;
  const Span where = inhibitors.front().where;
  const std::vector<Pattern> arguments = distinct_variables(signature.arity);
  Predicate whole{.signature = signature, .name = causes.name};
  // A compound as its name keeps a half apart from every predicate that can be written.
  const auto call = [&](Predicate half, std::string_view sign, const char* suffix) {
    const Signature hidden{terms_.compound(terms_.atom(sign), std::array{signature.name}),
                           signature.arity};
    half.name += suffix;
    half.auxiliary = true;
    known_[0][hidden] = &add(std::move(half));
    return Goal{.where = where, .predicate = hidden, .arguments = arguments};
  };
  const Goal inhibited = call({signature, whole.name, std::move(inhibitors)}, "-", "_inhibited");
  const Conjunction body{call(std::move(causes), "+", "_caused"),
                         {.kind = Goal::Kind::kNot, .where = where, .branches = {{inhibited}}}};
  const BodyPart& part = parts_.emplace_back(BodyPart{arguments, {body}});
  whole.definitions = {
      {&part.arguments, part.branches.data(), signature.arity, nullptr, nullptr, {}, where}};
  return add(std::move(whole));
}

const Predicate& Predicates::add_part(const Predicate& owner, Definition rule,
                                      std::string_view name, std::vector<Pattern> arguments,
                                      std::vector<Conjunction> branches) {
  const BodyPart& part = parts_.emplace_back(BodyPart{std::move(arguments), std::move(branches)});
  Predicate predicate{.signature = owner.signature,
                      .name = fmt::format("{}_{}", name, parts_.size()),
                      .in_library = owner.in_library,
                      .auxiliary = true,
                      .is_body_part = true};
  for (const Conjunction& branch : part.branches) {
    rule.arguments = &part.arguments;
    rule.body = &branch;
    predicate.definitions.push_back(rule);
  }
  return add(std::move(predicate));
}

const Predicate& Predicates::only_facts(Signature signature) {
  const Predicate*& predicate = only_facts_[signature];
  if (predicate == nullptr) {
    predicate = &add({.signature = signature,
                      .name = fmt::format("{}_given", terms_.text(signature.name)),
                      .has_facts = facts_.has(signature)});
  }
  return *predicate;
}

const Predicate& Predicates::resolve(const Goal& call, bool from_library) {
  if (call.reads_only_facts) return only_facts(call.predicate);
  const Predicate* predicate = find(call.predicate, from_library);
  const bool is_defined = predicate != nullptr && !predicate->is_unknown;
  if (!is_defined && !call.refusal.empty()) refuse(call.where, call.refusal, call.hint);
  if (predicate != nullptr) return *predicate;
  fail(call.where, fmt::format("unknown predicate {}", signature_text(terms_, call.predicate)),
       call.hint.empty() ? hint_for(call.predicate) : call.hint);
}

std::string Predicates::hint_for(Signature unknown) const {
  const std::string_view name = terms_.text(unknown.name);
  if (name == ":") return "declare the prefix in the program: `:- prefix(name, 'IRI').`";
  std::vector<Signature> defined = facts_.all();
  for (const Clause& clause : program_.rules.clauses()) {
    for (const Head& head : clause.heads) defined.push_back(head.predicate);
  }
  const auto distance = [&](Signature other) {
    if (other.name == unknown.name) return 0;
    if (!is_near_name(name, terms_.text(other.name))) return 3;
    return other.arity == unknown.arity ? 1 : 2;
  };
  const auto nearest = std::min_element(defined.begin(), defined.end(),
                                        [&](auto a, auto b) { return distance(a) < distance(b); });
  if (nearest == defined.end() || distance(*nearest) == 3) {
    return "define it, load its table with --facts, or let unknown predicates fail with "
           "`:- unknown(fail).`";
  }
  const bool names_table = nearest->arity == 0 && nearest->name != unknown.name;
  return fmt::format("did you mean {}?", names_table ? term_text(terms_, nearest->name)
                                                     : signature_text(terms_, *nearest));
}

}  // namespace oddslog

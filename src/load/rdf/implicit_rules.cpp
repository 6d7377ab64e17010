#include "load/rdf/implicit_rules.h"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "base/hash_map.h"
#include "language/program/names.h"
#include "language/program/reader.h"
#include "load/rdf/rule_writer.h"

namespace oddslog {
namespace {

constexpr const char* kSourceName = "(the semantics of OWL)";

}  // namespace

ImplicitRules::ImplicitRules(Program& program, Database& database)
    : program_(program),
      database_(database),
      names_(database.terms()),
      unnamed_(program, database.terms()) {
  program.declared.insert({{names_.type, 2},
                           {names_.thing, 1},
                           {names_.same_as, 2},
                           {names_.equated, 2},
                           {names_.linked, 2},
                           {names_.some, 4}});
  add_predicate({names_.thing, 1});
  add_predicate({names_.same_as, 2});
}

std::string ImplicitRules::text(Term name) const {
  return constant_text(database_.terms(), name, program_.prefixes);
}

void ImplicitRules::add_predicate(Signature predicate) {
  if (!known_.insert(predicate).second ||
      is_reserved(database_.terms().text(predicate.name), predicate.arity)) {
    return;
  }
  members_.push_back({predicate});
  program_.declared.insert(predicate);
}

void ImplicitRules::supply(const HashSet<Signature>& uses, bool may_use_any,
                           const std::vector<Term>& tables, const Context& context) {
  const Signature same_as{names_.same_as, 2};
  const bool is_users_too =
      database_.find(same_as) != nullptr || std::ranges::count(tables, names_.same_as) > 0 ||
      std::ranges::any_of(program_.rules.definitions(same_as), [&](const auto& definition) {
        return definition.clause->where.source->name() != kSourceName;
      });
  const auto is_used = [&](Signature predicate) { return may_use_any || uses.contains(predicate); };
  std::string rules = equality_rules(is_users_too || uses.contains({names_.equated, 2}),
                                     is_users_too, is_used(same_as));
  for (Member& member : members_) {
    const Term name = member.predicate.name;
    if (member.predicate.arity == 1 && !names_.is_blank(name) && is_used({names_.type, 2}) &&
        !std::exchange(member.has_type_rule, true)) {
      rules += fmt::format("{0}(X,{1}) :- {1}(X).\n", text(names_.type), text(name));
    }
  }
  if (!rules.empty()) {
    const Context unlimited({.memory = UINT64_MAX, .threads = 1});  // The flags are set already.
    read_generated_rules(program_, database_, kSourceName, std::move(rules), unlimited);
  }
  needs_things_ = needs_things_ || is_used({names_.thing, 1}) || is_used({names_.type, 2});
  if (needs_things_) list_individuals(context);
  if (uses.contains({names_.some, 4})) unnamed_.extend_program(context);
}

std::string ImplicitRules::equality_rules(bool has_equalities, bool is_users_too,
                                          bool needs_closure) {
  const std::string same = text(names_.same_as);
  const std::string stated = text(names_.equated);
  const std::string linked = text(names_.linked);
  std::string rules;
  // Facts follow one link at a time and need no closure, so a chain of uncertain links stays one.
  if (has_equalities && !std::exchange(has_links_, true)) {
    rules += fmt::format("{1}(X,Y) :- {0}(X,Y), X \\== Y.\n{1}(X,Y) :- {0}(Y,X), X \\== Y.\n",
                         stated, linked);
  }
  if (is_users_too && !std::exchange(reads_users_equalities_, true)) {
    rules += fmt::format("{}(X,Y) :- {}(X,Y).\n", stated, same);
  }
  if (needs_closure && !std::exchange(has_closure_, true)) {
    needs_things_ = true;
    rules +=
        fmt::format("{0}(X,X) :- {2}(X).\n{0}(X,Y) :- {1}(X,Y).\n{0}(X,Z) :- {0}(X,Y), {1}(Y,Z).\n",
                    same, linked, text(names_.thing));
  }
  for (Member& member : members_) {
    if (!has_equalities || !is_about_individuals(member.predicate) ||
        std::exchange(member.has_equality_rules, true)) {
      continue;
    }
    const std::string name = text(member.predicate.name);
    rules += member.predicate.arity == 1
                 ? fmt::format("{0}(X) :- {0}(Y), {1}(Y,X).\n", name, linked)
                 : fmt::format("{0}(X,Z) :- {1}(X,Y), {0}(Y,Z).\n{0}(Z,X) :- {0}(Z,Y), {1}(Y,X).\n",
                               name, linked);
  }
  return rules;
}

bool ImplicitRules::is_about_individuals(Signature predicate) const {
  return !names_.is_standard(predicate.name) ? predicate.name != names_.equated
                                             : std::ranges::count(annotations_, predicate.name) > 0;
}

// Whatever a fact is about is a Thing in every world, even if that fact is uncertain.
void ImplicitRules::list_individuals(const Context& context) {
  FactTable& things = database_.table({names_.thing, 1});
  const auto list = [&](Term name) {
    if (names_.is_resource(name) && individuals_.insert(name).second) {
      things.append(1, {&name, 1}, {}, kSourceName, 0);
    }
  };
  for (const Term name : std::exchange(unlisted_, {})) list(name);
  const Term declared = names_.owl("NamedIndividual");
  for (Member& member : members_) {
    const Term name = member.predicate.name;
    const FactTable* table = database_.find(member.predicate);
    if (table == nullptr ||
        (names_.is_standard(name) && name != declared && name != names_.same_as))
      continue;
    for (; member.listed_rows < table->size(); ++member.listed_rows) {
      context.budget.check();
      for (const Term cell : table->tuples()[member.listed_rows]) list(cell);
    }
  }
}

}  // namespace oddslog

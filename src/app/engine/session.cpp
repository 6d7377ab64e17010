#include "app/engine/session.h"

#include <fmt/core.h>

#include <algorithm>

#include "app/engine/answering.h"
#include "app/engine/data/fact_changes.h"
#include "app/engine/data/indexing.h"
#include "app/engine/partial/pace.h"
#include "app/engine/planning.h"
#include "app/engine/question.h"
#include "app/engine/requests.h"
#include "base/hash_map.h"
#include "grounding/rewrite/print.h"
#include "language/program/meta_calls.h"
#include "language/syntax/writer.h"

namespace oddslog {
namespace {

// Facts of a name that nothing uses may be asked about later, but these two cases are slips.
void warn_if_unread(Signature added, const HashSet<Signature>& used, const TermStore& terms,
                    const Context& context) {
  if (used.contains(added)) return;
  for (const Signature other : used) {
    if (other.name != added.name && signature_text(terms, other) != terms.text(added.name))
      continue;
    return context.warn({fmt::format("these are facts of {}, but the program uses {}",
                                     signature_text(terms, added), signature_text(terms, other))});
  }
}

}  // namespace

Solution Session::answer(const Query& query, const Call& context, const Cluster* cluster,
                         bool is_last) {
  Planning planning(*this, query, is_last, context);
  return answer_question(planning, context, cluster);
}

GroundProgram Session::ground(const Query& query, bool certain_atoms, const Call& context,
                              bool may_be_partial) {
  if (context.options.share.count > 1) {
    throw Error(ErrorKind::kUsage, {"--share is only for the probabilities of answers"});
  }
  Planning planning(*this, query, false, context);
  planning.expand();
  const Purpose purpose{certain_atoms, true,
                        may_be_partial && context.options.method != Method::kExact};
  try {
    return ground_whole(planning, planning.all_queries(), purpose, context).program;
  } catch (const GivenUp&) {
    return ground_likeliest(planning, planning.all_queries(), context);
  }
}

std::string Session::rewritten(const Query& query, const Call& context) {
  Planning planning(*this, query, false, context);
  planning.expand();
  return datalog_text(planning.rewrite(planning.all_queries(), {}), database.terms());
}

HashSet<Signature> Session::uses() const {
  HashSet<Signature> used;
  for (const Clause& clause : program.rules.clauses()) {
    for (const Head& head : clause.heads) used.insert(head.predicate);
    add_uses(clause.body, used);
  }
  for (const auto* requests : {&program.queries, &program.evidence}) {
    for (const Request& request : *requests) add_uses(request, database.terms(), used);
  }
  for (const FactTable& table : database.tables()) used.insert(table.signature());
  return used;
}

void Session::register_tables(const HashSet<Signature>& used, const Context& context, bool warn) {
  for (; directives_done_ < program.data.size(); ++directives_done_) {
    catalog.add_directive(program.data[directives_done_], table_options, context);
  }
  catalog.set_uses(used);
  const bool may_use_any = may_call_terms(program, used);
  graphs.prepare_question(used, may_use_any, catalog.names(), context);
  if (!warn) return;
  catalog.review(
      [&](Signature predicate) {
        return !program.rules.definitions(predicate).empty() ||
               !program.library.definitions(predicate).empty() ||
               program.declared.contains(predicate) || database.find(predicate) != nullptr;
      },
      context, may_use_any);
}

void Session::add_facts(std::string_view predicate, std::span<const FactColumn> columns,
                        std::optional<std::size_t> probability, const Context& context) {
  const Term name = database.terms().atom(predicate);
  const auto width = static_cast<std::uint32_t>(columns.size());
  if (width == 0) {
    for (const Signature used : uses()) {
      if (used.name == name) program.declared.insert(used);
    }
    return;
  }
  const HashSet<Signature> used = uses();
  const ColumnRoles roles = roles_by_use(name, columns, probability, used, database.terms());
  catalog.add_rows(name, columns, roles, context);
  warn_if_unread({name, width - (roles.probability ? 1 : 0)}, used, database.terms(), context);
  index_tables(database, context);
}

void Session::load_tables(const Context& context) {
  register_tables(uses(), context, false);
  catalog.load_all(context);
  index_tables(database, context);
}

}  // namespace oddslog

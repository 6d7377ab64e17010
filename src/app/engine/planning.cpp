#include "app/engine/planning.h"

#include <fmt/core.h>

#include <algorithm>

#include "app/engine/grounding.h"
#include "app/engine/requests.h"
#include "app/engine/table_needs.h"
#include "grounding/rewrite/transform.h"
#include "language/program/reader.h"
#include "language/program/request.h"

namespace oddslog {

Planning::Planning(Session& session, const Query& query, bool is_last, const Call& context)
    : session_(session),
      context_(context),
      terms_(session.database.terms()),
      is_last_(is_last),
      uses_(session.uses()) {
  const Program& program = session.program;
  const auto want = [&](Wanted wanted) {
    add_uses(*wanted.request, terms_, uses_);
    if (wanted.request->body.empty()) return add_instance(wanted, {});
    by_rules_.push_back(wanted);
  };
  if (query.goals.empty() || query.with_program_queries) {
    for (const Request& request : program.queries) want({&request, true});
  }
  for (const std::string& text : query.goals) {
    const Source& source = sources_.emplace_back("<query>", text);
    want({&requests_.emplace_back(read_query(program, terms_, source)), true});
  }
  for (const Request& request : program.evidence) want({&request, false});
  for (const std::string& literal : query.evidence) {
    const Source& source = sources_.emplace_back("<evidence>", literal);
    want({&requests_.emplace_back(read_evidence(program, terms_, source)), false});
    if (const auto doubt = doubt_of_observation(requests_.back())) context.warn(*doubt);
  }
}

void Planning::add_instance(const Wanted& wanted, std::span<const Term> values) {
  std::optional<Ask> ask = ask_of_instance(*wanted.request, values, terms_);
  if (!ask) return;

  (wanted.is_query ? asks_ : observations_).push_back(std::move(*ask));
}

// As in ProbLog, an instance counts if its body can hold, however improbably.
void Planning::expand_rules() {
  session_.register_tables(uses_, context_, false);
  std::vector<Ask> asks;
  asks.reserve(by_rules_.size());
  for (const Wanted& wanted : by_rules_) asks.push_back(ask_for_instances(*wanted.request, terms_));
  const Datalog datalog = compile(asks, {}, false);
  Materialisation model(datalog);
  const Grounding grounding = record_lineage(model, terms_, {}, context_);
  for (std::size_t i = 0; i < grounding.matches.size(); ++i) {
    const GroundAtom atom = grounding.matches[i].atom;
    const AtomId id = grounding.literals[i].atom();
    if (grounding.lineage.rules_begin(id) == grounding.lineage.rules_end(id)) continue;
    add_instance(by_rules_[grounding.matches[i].target], model[atom.relation].tuples()[atom.row]);
  }
}

Datalog Planning::rewrite(Tracing tracing) {
  if (!by_rules_.empty()) expand_rules();
  // Where negation makes an atom depend on how it is called, its own query has the last word.
  std::stable_partition(asks_.begin(), asks_.end(),
                        [](const Ask& ask) { return ask.variable_count == 0; });
  query_count_ = asks_.size();
  std::vector<Ask> asks = asks_;
  asks.insert(asks.end(), observations_.begin(), observations_.end());
  for (const Ask& ask : asks) uses_.insert(ask.predicate);
  session_.register_tables(uses_, context_, true);
  return compile(asks, tracing, is_last_);
}

Datalog Planning::compile(std::span<const Ask> asks, Tracing tracing, bool is_last) {
  const FactSupply supply{[&](Signature predicate) {
                            return session_.catalog.supplies(predicate, context_) ||
                                   session_.database.find(predicate) != nullptr;
                          },
                          [&] {
                            std::vector<Signature> all;
                            for (const FactTable& table : session_.database.tables())
                              all.push_back(table.signature());
                            for (const Term name : session_.catalog.names())
                              all.push_back({name, 0});
                            return all;
                          }};
  const Stopwatch clock;
  GroundingSettings settings = context_.grounding();
  settings.keeps_rules = is_tcp(context_.options.method) || tracing.certain_atoms;
  Datalog datalog = specialise(session_.program, terms_, supply, asks, settings, context_);
  const double loading = load(datalog, is_last);
  datalog = transform(std::move(datalog), tracing, context_);
  context_.phase(
      "rewrite", clock.seconds() - loading,
      fmt::format("{} rules for {} relations", datalog.rules.size(), datalog.relations.size()));
  return datalog;
}

double Planning::load(Datalog& datalog, bool is_last) {
  const Stopwatch clock;
  for (const TableRequest& request : table_needs(datalog, is_last)) {
    session_.catalog.load(request, context_);
  }
  std::size_t facts = 0;
  for (Relation& relation : datalog.relations) {
    if (relation.role != Relation::Role::kFacts) continue;
    relation.facts = &session_.database.table(relation.predicate);
    facts += relation.facts->size();
  }
  const double seconds = clock.seconds();
  context_.phase("load", seconds, fmt::format("{} facts can be reached", facts));
  return seconds;
}

}  // namespace oddslog

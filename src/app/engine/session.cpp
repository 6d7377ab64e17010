#include "app/engine/session.h"

#include <fmt/core.h>

#include <algorithm>

#include "app/engine/evidence.h"
#include "app/engine/grounding.h"
#include "app/engine/indexing.h"
#include "app/engine/listing.h"
#include "app/engine/planning.h"
#include "app/engine/requests.h"
#include "app/engine/sorting.h"
#include "grounding/rewrite/print.h"
#include "language/syntax/writer.h"
#include "load/memory_table.h"
#include "solvers/portfolio/infer.h"
#include "tasks/tcp/tcp.h"

namespace oddslog {
namespace {

// Matches are in the order of their targets, and queries come before evidence.
std::size_t count_query_matches(std::span<const Match> matches, std::size_t query_targets) {
  return std::partition_point(matches.begin(), matches.end(),
                              [&](const Match& match) { return match.target < query_targets; }) -
         matches.begin();
}

AnswerList sorted_answers(const Materialisation& model, std::span<const Match> matches,
                          TermStore& terms, const Context& context) {
  const Stopwatch clock;
  AnswerList answers = list_matches(model, matches, terms, context);
  sort_answers(answers, context);
  context.phase("sort", clock.seconds(), fmt::format("{} answers", answers.size()));
  return answers;
}

// For listing what is known, which must go on after a stop.
Context without_limits(const Context& context) {
  return Context({.memory = UINT64_MAX, .threads = context.resources.threads});
}

struct Grounded {
  Evidence evidence;
  GroundProgram program;
};

// The relations are freed before inference begins.
Grounded ground_question(Planning& planning, TermStore& terms, Tracing tracing,
                         bool with_provenance, const Context& context) {
  const Datalog datalog = planning.rewrite(tracing);
  Materialisation model(datalog);
  Grounding grounding =
      record_lineage(model, terms, {with_provenance, planning.is_last()}, context);
  const std::span<const Match> matches = grounding.matches;
  const std::size_t queries = count_query_matches(matches, planning.query_count());
  require_instances_of_evidence(datalog, planning.query_count(), matches.subspan(queries));
  Grounded grounded{Evidence(model, matches.subspan(queries), terms, context)};
  grounded.program.answers = sorted_answers(model, matches.first(queries), terms, context);
  grounded.program.provenance = std::move(grounding.provenance);
  Problem& problem = grounded.program.problem;
  problem.lineage = std::move(grounding.lineage);
  problem.queries.reserve(grounded.program.answers.size());
  for (const AnswerList::Entry& entry : grounded.program.answers.entries) {
    problem.queries.push_back(grounding.literals[entry.source]);
  }
  problem.evidence.assign(grounding.literals.begin() + queries, grounding.literals.end());
  return grounded;
}

Solution answer_by_lineage(Planning& planning, TermStore& terms, const Call& context,
                           const Cluster* cluster) {
  Grounded grounded = ground_question(planning, terms, {}, false, context);
  try {
    Inference inference = infer(grounded.program.problem, context.solving(), context, cluster);
    return {std::move(grounded.program.answers), std::move(inference.estimates), true,
            std::move(inference.cut_short)};
  } catch (const ImpossibleEvidence& impossible) {
    throw grounded.evidence.error(impossible.conflict);
  }
}

Solution answer_by_tcp(Planning& planning, TermStore& terms, const Call& context) {
  const Datalog datalog = planning.rewrite({.demand = context.options.magic == Magic::kPlain});
  Materialisation model(datalog);
  try {
    const Options& options = context.options;
    const TcpSettings settings{{options.method == Method::kTcpNaive, options.depth},
                               options.knowledge.value_or(Knowledge::kSdd)};
    TcpResult result = run_tcp(model, terms, planning.query_count(), settings, context);
    if (result.complete && !result.cut_short && !options.depth) {
      require_instances_of_evidence(datalog, planning.query_count(), result.evidence);
    }
    Solution solution{sorted_answers(model, result.answers, terms, without_limits(context)),
                      {},
                      result.complete,
                      std::move(result.cut_short)};
    for (const AnswerList::Entry& entry : solution.answers.entries) {
      solution.estimates.push_back(result.estimates[entry.source]);
    }
    return solution;
  } catch (const ImpossibleEvidence& impossible) {
    const Buffer<Match> matches = find_matches(model, terms);
    const std::size_t queries = count_query_matches(matches, planning.query_count());
    throw Evidence(model, std::span(matches).subspan(queries), terms, context)
        .error(impossible.conflict);
  }
}

// All that is known when grounding is cut short: the ground queries are answers.
Solution unknown_answers(const std::vector<Ask>& asks, const Error& reason, TermStore& terms,
                         const Context& context) {
  Datalog datalog;
  Buffer<Match> matches;
  for (const Ask& ask : asks) {
    if (ask.variable_count > 0) continue;
    matches.push_back({static_cast<std::uint32_t>(datalog.targets.size())});
    datalog.targets.push_back(
        {.predicate = ask.predicate, .arguments = ask.arguments, .negated = ask.negated});
  }
  Solution solution{
      sorted_answers(Materialisation(datalog), matches, terms, without_limits(context)),
      {},
      false,
      reason};
  solution.estimates.resize(solution.answers.size(), {});
  return solution;
}

// Facts of a name that nothing uses may be asked about later, but these two cases are slips.
void warn_if_unread(Signature added, const std::unordered_set<Signature>& used,
                    const TermStore& terms, const Context& context) {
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
  TermStore& terms = database.terms();
  Planning planning(*this, query, is_last, context);
  try {
    return is_tcp(context.options.method) ? answer_by_tcp(planning, terms, context)
                                          : answer_by_lineage(planning, terms, context, cluster);
  } catch (const Error& error) {
    if (!is_stop(error)) throw;
    return unknown_answers(planning.asks(), error, terms, context);
  }
}

GroundProgram Session::ground(const Query& query, bool certain_atoms, const Call& context) {
  Planning planning(*this, query, false, context);
  return ground_question(planning, database.terms(), {certain_atoms}, true, context).program;
}

std::string Session::rewritten(const Query& query, const Call& context) {
  Planning planning(*this, query, false, context);
  return datalog_text(planning.rewrite({}), database.terms());
}

std::unordered_set<Signature> Session::uses() const {
  std::unordered_set<Signature> used;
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

void Session::register_tables(const std::unordered_set<Signature>& used, const Context& context,
                              bool warn) {
  for (; directives_done_ < program.data.size(); ++directives_done_) {
    catalog.add_directive(program.data[directives_done_], table_options, context);
  }
  catalog.set_uses(used);
  if (!warn) return;
  catalog.review(
      [&](Signature predicate) {
        return !program.rules.definitions(predicate).empty() ||
               !program.library.definitions(predicate).empty() ||
               program.declared.contains(predicate) || database.find(predicate) != nullptr;
      },
      context);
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
  const std::unordered_set<Signature> used = uses();
  const bool has_probability = !probability && used.contains({name, width - 1});
  if (has_probability && used.contains({name, width})) {
    throw Error(
        ErrorKind::kUsage,
        {.message =
             fmt::format("the program uses both {0}/{1} and {0}/{2}", predicate, width - 1, width),
         .hint = "name the probability column; for certain facts, add one that holds only 1"});
  }
  const ColumnRoles roles = memory_table_roles(columns, probability, has_probability);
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

#include "app/engine/planning.h"

#include <fmt/core.h>

#include <algorithm>
#include <numeric>
#include <utility>

#include "app/engine/binding.h"
#include "app/engine/data/table_needs.h"
#include "app/engine/grounding.h"
#include "app/engine/idle_evidence.h"
#include "app/engine/requests.h"
#include "grounding/rewrite/transform.h"
#include "grounding/top_down/extract.h"
#include "language/program/label.h"
#include "language/program/reader.h"
#include "language/program/request.h"
#include "solvers/portfolio/infer.h"

namespace oddslog {

Planning::Planning(Session& session, const Query& query, bool is_last, const Call& context)
    : session_(session),
      context_(context),
      terms_(session.database.terms()),
      is_last_(is_last),
      uses_(session.uses()) {
  const Program& program = session.program;
  require_labels(program, terms_);
  const auto want = [&](Wanted wanted) {
    add_uses(*wanted.request, terms_, uses_);
    if (wanted.request->body.empty()) return add_instance(wanted, {});
    by_rules_.push_back(wanted);
  };
  const auto warn = [&](const Diagnostic& warning) { context.warn(warning); };
  if (query.goals.empty() || query.with_program_queries) {
    for (const Request& request : program.queries) want({&request, true});
  }
  Binding binding(query.bind, terms_, context);
  for (const std::string& text : query.goals) {
    const Source& source = sources_.emplace_back("<query>", text);
    const Request& request = requests_.emplace_back(read_query(program, terms_, source, warn));
    add_uses(request, terms_, uses_);
    binding.for_each_instance(request, [&](auto values) {
      add_instance({&request, true}, values);
    });
  }
  binding.require_all_used();
  for (const Request& request : program.evidence) {
    if (!query.without_program_evidence) want({&request, false});
  }
  for (const std::string& literal : query.evidence) {
    const Source& source = sources_.emplace_back("<evidence>", literal);
    want({&requests_.emplace_back(read_evidence(program, terms_, source, warn)), false});
    if (const auto doubt = doubt_of_observation(requests_.back())) context.warn(*doubt);
  }
}

void Planning::add_instance(const Wanted& wanted, std::span<const Term> values) {
  std::optional<Ask> ask = ask_of_instance(*wanted.request, values, terms_);
  if (!ask) return;

  (wanted.is_query ? asks_ : observations_).push_back(std::move(*ask));
}

// As in ProbLog, an instance counts if its body can hold, however improbably.
void Planning::expand_bottom_up(std::span<const Ask> asks) {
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

void Planning::expand_top_down(std::span<const Ask> asks) {
  std::vector<top_down::RootCall> roots;
  for (const Ask& ask : asks) roots.push_back(rulebook().root(ask));
  const top_down::SearchSettings settings = searching(false);
  top_down::Search search(rulebook(), std::move(roots), settings, context_.budget);
  search.run(UINT64_MAX);
  const top_down::GroundPart part = extract(search, false);
  for (const top_down::Instance& instance : part.instances) {
    const AtomId id = instance.surely.atom();
    if (part.lineage.rules_begin(id) == part.lineage.rules_end(id)) continue;
    add_instance(by_rules_[instance.root], terms_.arguments(instance.atom));
  }
}

void Planning::expand() {
  if (!by_rules_.empty()) {
    session_.register_tables(uses_, context_, false);
    std::vector<Ask> asks;
    asks.reserve(by_rules_.size());
    for (const Wanted& wanted : by_rules_)
      asks.push_back(ask_for_instances(*wanted.request, terms_));
    try {
      expand_bottom_up(asks);
    } catch (const Error& error) {
      if (!turns_top_down(error)) throw;
      expand_top_down(asks);
    }
  }
  // Where negation makes an atom depend on how it is called, its own query has the last word.
  std::stable_partition(asks_.begin(), asks_.end(),
                        [](const Ask& ask) { return ask.variable_count == 0; });
  for (const auto* asks : {&asks_, &observations_}) {
    for (const Ask& ask : *asks) uses_.insert(ask.predicate);
  }
  const Share share = context_.options.share;
  if (share.count > 1) sharing_.emplace(share, asks_, session_.program, terms_);
  session_.register_tables(uses_, context_, true);
}

std::vector<std::uint32_t> Planning::all_queries() const {
  std::vector<std::uint32_t> numbers(asks_.size());
  std::iota(numbers.begin(), numbers.end(), 0);
  return numbers;
}

std::vector<Ask> Planning::with_evidence(std::span<const std::uint32_t> queries) const {
  std::vector<Ask> asks;
  for (const std::uint32_t query : queries) asks.push_back(asks_[query]);
  asks.insert(asks.end(), observations_.begin(), observations_.end());
  return asks;
}

Datalog Planning::rewrite(std::span<const std::uint32_t> queries, Tracing tracing) {
  Datalog datalog = compile(with_evidence(queries), tracing, is_last_);
  if (!std::exchange(has_checked_evidence_, true))
    warn_of_idle_evidence(observations_, session_, context_);
  return datalog;
}

bool Planning::may_go_top_down() const {
  return !is_tcp(context_.options.method) && context_.options.magic != Magic::kOff;
}

bool Planning::turns_top_down(const Error& error) const {
  return error.kind() == ErrorKind::kUnsupported && may_go_top_down();
}

top_down::Rulebook& Planning::rulebook() {
  if (rulebook_) return *rulebook_;
  FactSupply facts = supply();
  // What call/N reaches may stand nowhere in the program as a goal.
  facts.has = [this, has = facts.has](Signature predicate) {
    if (uses_.insert(predicate).second) session_.catalog.set_uses(uses_);
    return has(predicate);
  };
  const auto load = [this](Signature predicate) -> FactTable& {
    session_.catalog.load({predicate}, context_);
    return session_.database.table(predicate);
  };
  return rulebook_.emplace(session_.program, terms_, std::move(facts), load);
}

std::vector<top_down::RootCall> Planning::roots(std::span<const std::uint32_t> queries) {
  std::vector<top_down::RootCall> roots;
  for (const Ask& ask : with_evidence(queries)) roots.push_back(rulebook().root(ask));
  return roots;
}

top_down::SearchSettings Planning::searching(bool keeps_certain) const {
  const auto solve = [this](const Problem& problem) -> std::optional<std::vector<double>> {
    SolverSettings settings = context_.solving();
    if (settings.method == Method::kSample) settings.method = Method::kAuto;
    std::vector<double> probabilities;
    for (const Estimate& estimate : infer(problem, settings, context_).estimates) {
      context_.budget.check();
      if (!estimate.exact) return std::nullopt;
      probabilities.push_back(estimate.probability);
    }
    return probabilities;
  };
  return {context_.options.grounding_limit, keeps_certain, solve};
}

FactSupply Planning::supply() {
  return {[&](Signature predicate) {
            return session_.catalog.supplies(predicate, context_) ||
                   session_.database.find(predicate) != nullptr;
          },
          [&] {
            std::vector<Signature> all;
            for (const FactTable& table : session_.database.tables())
              all.push_back(table.signature());
            for (const Term name : session_.catalog.names()) all.push_back({name, 0});
            return all;
          }};
}

Datalog Planning::compile(std::span<const Ask> asks, Tracing tracing, bool is_last) {
  const Stopwatch clock;
  GroundingSettings settings = context_.grounding();
  settings.keeps_rules = is_tcp(context_.options.method) || tracing.certain_atoms;
  if (sharing_) settings.sharing = &*sharing_;
  Datalog datalog = specialise(session_.program, terms_, supply(), asks, settings, context_);
  // The top-down grounder may get further with an unsafe rule, and read what follows in its body.
  for (Error& error : datalog.errors) {
    if (may_go_top_down()) error = Error(ErrorKind::kUnsupported, error.diagnostic());
  }
  const double loading = load(datalog, is_last && datalog.errors.empty());
  datalog = transform(std::move(datalog), tracing, context_);
  context_.phase(
      "rewrite", clock.seconds() - loading,
      fmt::format("{} rules for {} relations", datalog.rules.size(), datalog.relations.size()));
  return datalog;
}

double Planning::load(Datalog& datalog, bool is_last) {
  const Stopwatch clock;
  session_.catalog.load(table_needs(datalog, is_last), context_);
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

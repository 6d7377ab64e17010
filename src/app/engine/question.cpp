#include "app/engine/question.h"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "app/engine/grounding.h"
#include "app/engine/listing.h"
#include "app/engine/partial/pace.h"
#include "app/engine/sorting.h"
#include "language/syntax/writer.h"

namespace oddslog {
namespace {

void arrange(AnswerList& answers, const Planning& planning, Purpose purpose, const Call& context,
             const Stopwatch& clock) {
  if (context.options.share.count > 1) {
    const auto is_foreign = [&](const auto& answer) { return !planning.is_in_share(answer); };
    Buffer<AnswerList::Entry>& all = answers.entries;
    all.truncate(std::remove_if(all.begin(), all.end(), is_foreign) - all.begin());
  }
  // With --best, each query ranks its own answers, so an atom may come twice.
  if (context.options.best && !purpose.with_provenance) return;
  sort_answers(answers, context);
  context.phase("sort", clock.seconds(), fmt::format("{} answers", answers.size()));
}

// The relations are freed as soon as the answers have their texts.
Grounded ground_bottom_up(Planning& planning, std::span<const std::uint32_t> queries,
                          Purpose purpose, const Call& context) {
  TermStore& terms = planning.terms();
  const Datalog datalog = planning.rewrite(
      queries, {.certain_atoms = purpose.certain_atoms, .idle_choices = purpose.with_provenance});
  Materialisation model(datalog);
  const bool is_last = planning.is_last() && queries.size() == planning.queries().size();
  Grounding grounding = record_lineage(
      model, terms, {purpose.with_provenance, is_last, purpose.may_give_up, purpose.is_retry},
      context);
  const std::span<const Match> matches = grounding.matches;
  const std::size_t count = count_query_matches(matches, queries.size());
  Grounded grounded{
      Evidence(planning.observations(), model, matches.subspan(count), terms, context)};
  grounded.evidence.require_instances();
  GroundProgram& program = grounded.program;
  const Stopwatch clock;
  program.answers = list_matches(model, matches.first(count), terms, context);
  model.extensions.clear();
  arrange(program.answers, planning, purpose, context, clock);
  program.provenance = std::move(grounding.provenance);
  program.problem.lineage = std::move(grounding.lineage);
  program.problem.queries.reserve(program.answers.size());
  for (AnswerList::Entry& entry : program.answers.entries) {
    program.problem.queries.push_back(grounding.literals[entry.source]);
    entry.source = queries[matches[entry.source].target];
  }
  program.problem.evidence.assign(grounding.literals.begin() + count, grounding.literals.end());
  return grounded;
}

Grounded harvest(top_down::Search& search, const Planning& planning,
                 std::span<const std::uint32_t> queries, Purpose purpose, const Call& context) {
  using top_down::Instance;
  Stopwatch clock;
  top_down::GroundPart part = extract(search, purpose.with_provenance);
  context.phase("lineage", clock.seconds(), lineage_size_text(part.lineage));
  clock = {};
  const auto first = static_cast<std::uint32_t>(queries.size());
  const auto observed = std::ranges::partition_point(
      part.instances, [&](const Instance& instance) { return instance.root < first; });
  Grounded grounded{Evidence(planning.observations(), first, {observed, part.instances.end()},
                             planning.terms(), context)};
  std::vector<SignedAtom> atoms;
  for (const Instance& instance : std::span(part.instances.begin(), observed)) {
    const Ask& ask = planning.queries()[queries[instance.root]];
    // As in ProbLog: it could mean that some instance holds, or that each does.
    if (instance.variables > 0 && !instance.is_sure && instance.surely == instance.possibly) {
      fail(ask.where,
           fmt::format("the uncertain answer {} is not ground",
                       cite_term(planning.terms(), instance.atom)),
           "bind its variables in the query or in the rule");
    }
    atoms.push_back({instance.atom, ask.negated});
  }
  GroundProgram& program = grounded.program;
  program.answers = list_atoms(atoms, planning.terms(), context);
  arrange(program.answers, planning, purpose, context, clock);
  for (AnswerList::Entry& entry : program.answers.entries) {
    const Instance& instance = part.instances[entry.source];
    program.problem.queries.push_back(instance.surely);
    program.is_partial.push_back(instance.surely != instance.possibly);
    entry.source = queries[instance.root];
  }
  for (const Instance& instance : std::span(observed, part.instances.end())) {
    program.problem.evidence.push_back(instance.possibly);
    if (instance.surely != instance.possibly) program.is_partial.assign(atoms.size(), true);
  }
  program.problem.lineage = std::move(part.lineage);
  program.provenance = std::move(part.provenance);
  program.has_impossible_answers = search.has_split_on_items();
  return grounded;
}

void run_to_end(top_down::Search& search, bool may_give_up, const Call& context) {
  constexpr std::uint64_t kSlice = 1 << 16;
  constexpr std::uint64_t kLeastSteps = 1 << 18;
  const Stopwatch clock;
  const std::size_t memory = context.budget.memory_left();
  const double seconds = std::min(context.options.effort, context.budget.seconds_left()) / 2;
  while (!search.run(kSlice)) {
    context.progress(
        fmt::format("grounding top-down: {} million steps", search.steps() / 1'000'000));
    if (may_give_up && search.steps() > kLeastSteps &&
        (clock.seconds() > seconds || context.budget.memory_left() < memory / 2)) {
      throw GivenUp();
    }
  }
  if (const auto warning = search.take_warning()) context.warn(*warning);
  context.phase("ground", clock.seconds(), fmt::format("top-down, {} steps", search.steps()));
}

Grounded ground_top_down(Planning& planning, std::span<const std::uint32_t> queries,
                         Purpose purpose, const Call& context) {
  const top_down::SearchSettings settings = planning.searching(purpose.certain_atoms);
  top_down::Search search(planning.rulebook(), planning.roots(queries), settings, context.budget);
  try {
    run_to_end(search, purpose.may_give_up && !has_own_grounding_limit(context.options), context);
  } catch (const Error& error) {
    // A limit on one goal need not cost the other queries their answers.
    const bool is_own = error.kind() == ErrorKind::kLimit && !context.budget.stopped();
    if (purpose.may_give_up && is_own &&
        (queries.size() > 1 || is_endless_by_default(error, context.options))) {
      throw GivenUp();
    }
    throw;
  }
  Grounded grounded = harvest(search, planning, queries, purpose, context);
  grounded.evidence.require_instances();
  return grounded;
}

}  // namespace

Grounded ground_whole(Planning& planning, std::span<const std::uint32_t> queries, Purpose purpose,
                      const Call& context) {
  try {
    return ground_bottom_up(planning, queries, purpose, context);
  } catch (const Error& error) {
    if (!planning.turns_top_down(error)) throw;
  }
  return ground_top_down(planning, queries, purpose, context);
}

GroundProgram ground_likeliest(Planning& planning, std::span<const std::uint32_t> queries,
                               const Call& context) {
  constexpr std::uint64_t kStepsPerQuery = 50'000;
  constexpr std::uint64_t kMostSteps = 2'000'000;
  const top_down::SearchSettings settings = planning.searching(true);
  top_down::Search search(planning.rulebook(), planning.roots(queries), settings, context.budget);
  const std::uint64_t steps = std::min(kMostSteps, kStepsPerQuery * queries.size());
  if (!search.run(steps)) search.wind_up(steps / 4);
  return harvest(search, planning, queries, {true, true}, context).program;
}

}  // namespace oddslog

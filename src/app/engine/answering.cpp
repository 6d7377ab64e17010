#include "app/engine/answering.h"

#include <algorithm>
#include <iterator>
#include <utility>

#include "app/engine/listing.h"
#include "app/engine/partial/best_first.h"
#include "app/engine/partial/pace.h"
#include "app/engine/question.h"
#include "app/engine/ranking.h"
#include "solvers/portfolio/infer.h"
#include "solvers/solver/estimates.h"
#include "tasks/tcp/tcp.h"

namespace oddslog {
namespace {

// With --best or --above, a first look finds the answers that cannot make the list.
void infer_answers(Problem& problem, Solution& solution, const Call& context,
                   const Cluster* cluster) {
  constexpr double kFirstLookShare = 0.1;
  const Stopwatch clock;
  SolverSettings settings = context.solving();
  const bool selects =
      (context.options.best || context.options.above) && settings.method != Method::kSample;
  SolverSettings first = settings;
  if (selects) {
    first.method = Method::kAuto;
    first.effort *= kFirstLookShare;
  }
  Inference inference = infer(problem, first, context, cluster);
  solution.estimates = std::move(inference.estimates);
  solution.cut_short = std::move(inference.cut_short);
  if (!selects || solution.cut_short) return;

  const std::vector<std::size_t> open = contenders(solution, context.options);
  if (open.empty()) return;
  const std::vector<Literal> all = std::exchange(problem.queries, {});
  for (const std::size_t i : open) problem.queries.push_back(all[i]);
  settings.effort = std::max(0.0, settings.effort - clock.seconds());
  inference = infer(problem, settings, context, cluster);
  for (std::size_t i = 0; i < open.size(); ++i) {
    narrow(solution.estimates[open[i]], inference.estimates[i]);
    settle(solution.estimates[open[i]], settings);
  }
  solution.cut_short = std::move(inference.cut_short);
}

Solution solve_whole(Grounded grounded, const Planning& planning, const Call& context,
                     const Cluster* cluster) {
  Solution solution;
  solution.answers = std::move(grounded.program.answers);
  try {
    infer_answers(grounded.program.problem, solution, context, cluster);
  } catch (const ImpossibleEvidence& impossible) {
    throw grounded.evidence.error(impossible.conflict);
  }
  if (!grounded.program.has_impossible_answers) return solution;
  std::vector<std::size_t> possible;
  for (std::size_t i = 0; i < solution.answers.size(); ++i) {
    const Ask& ask = planning.queries()[solution.answers.entries[i].source];
    if (solution.estimates[i].upper > 0 || ask.variable_count == 0) possible.push_back(i);
  }
  keep_answers(solution, possible);
  return solution;
}

void append_solution(Solution& whole, Solution part) {
  whole.answers.entries.append(part.answers.entries);
  std::ranges::move(part.answers.text_blocks, std::back_inserter(whole.answers.text_blocks));
  std::ranges::move(part.answers.argument_blocks,
                    std::back_inserter(whole.answers.argument_blocks));
  whole.estimates.append(part.estimates);
  whole.unlisted.insert(whole.unlisted.end(), part.unlisted.begin(), part.unlisted.end());
  whole.complete = whole.complete && part.complete;
  if (!whole.cut_short) whole.cut_short = std::move(part.cut_short);
}

// All that is known when grounding is cut short: the ground queries are answers.
Solution unknown_answers(const Planning& planning, std::span<const std::uint32_t> queries,
                         const Error& reason, const Context& context) {
  std::vector<SignedAtom> atoms;
  std::vector<std::uint32_t> askers;
  for (const std::uint32_t query : queries) {
    const Ask& ask = planning.queries()[query];
    if (ask.variable_count > 0) continue;
    const Pattern atom = Pattern::of_compound(planning.terms(), ask.predicate.name, ask.arguments);
    atoms.push_back({atom.term, ask.negated});
    askers.push_back(query);
  }
  Solution solution;
  solution.answers = list_atoms(atoms, planning.terms(), without_limits(context));
  for (AnswerList::Entry& entry : solution.answers.entries) entry.source = askers[entry.source];
  solution.estimates.resize(atoms.size(), {});
  solution.complete = false;
  solution.cut_short = reason;
  return solution;
}

// Sets `is_sorted` if all the queries were answered as a whole.
Solution answer_by_lineage(Planning& planning, const Call& context, const Cluster* cluster,
                           bool& is_sorted) {
  std::vector<std::uint32_t> whole = planning.all_queries();
  std::vector<std::uint32_t> hard;
  Solution solution;
  Purpose purpose{.may_give_up = context.options.method != Method::kExact};
  // The queries that had no part in the first failure get one more try by themselves.
  do {
    try {
      solution =
          solve_whole(ground_whole(planning, whole, purpose, context), planning, context, cluster);
      is_sorted = hard.empty();
      break;
    } catch (const GivenUp& given_up) {
      context.note("ground", "given up as a whole");
      const std::vector<bool>& is_hard = given_up.is_hard;
      // The evidence comes last, and every query needs it.
      const bool spares = hard.empty() && std::ranges::count(is_hard, true) > 0 &&
                          std::count(is_hard.begin() + std::ssize(whole), is_hard.end(), true) == 0;
      std::vector<std::uint32_t> spared;
      for (std::size_t i = 0; i < whole.size(); ++i) {
        (spares && !is_hard[i] ? spared : hard).push_back(whole[i]);
      }
      whole = std::move(spared);
      purpose.is_retry = true;
    }
  } while (!whole.empty());
  if (hard.empty()) return solution;
  try {
    append_solution(solution, answer_best_first(planning, hard, context, cluster));
  } catch (const Error& error) {
    if (!is_stop(error)) throw;
    append_solution(solution, unknown_answers(planning, hard, error, context));
  }
  return solution;
}

Solution answer_by_tcp(Planning& planning, const Call& context) {
  TermStore& terms = planning.terms();
  const Options& options = context.options;
  const std::size_t queries = planning.queries().size();
  const Datalog datalog =
      planning.rewrite(planning.all_queries(), {.demand = options.magic == Magic::kPlain});
  Materialisation model(datalog);
  try {
    const TcpSettings settings{{options.method == Method::kTcpNaive, options.depth},
                               options.knowledge.value_or(Knowledge::kSdd)};
    TcpResult result = run_tcp(model, terms, queries, settings, context);
    if (result.complete && !result.cut_short && !options.depth) {
      Evidence(planning.observations(), model, result.evidence, terms, context).require_instances();
    }
    Solution solution;
    solution.answers = list_matches(model, result.answers, terms, without_limits(context));
    for (AnswerList::Entry& entry : solution.answers.entries) {
      solution.estimates.push_back(result.estimates[entry.source]);
      entry.source = result.answers[entry.source].target;
    }
    solution.complete = result.complete;
    solution.cut_short = std::move(result.cut_short);
    return solution;
  } catch (const ImpossibleEvidence& impossible) {
    const Buffer<Match> matches = find_matches(model, terms);
    throw Evidence(planning.observations(), model,
                   std::span(matches).subspan(count_query_matches(matches, queries)), terms,
                   context)
        .error(impossible.conflict);
  }
}

// For answers that did not come from one whole grounding, which leaves out those of other shares.
void keep_share(Solution& solution, const Planning& planning) {
  std::vector<std::size_t> own;
  for (std::size_t i = 0; i < solution.answers.size(); ++i) {
    if (planning.is_in_share(solution.answers.entries[i])) own.push_back(i);
  }
  keep_answers(solution, own);
}

}  // namespace

Solution answer_question(Planning& planning, const Call& context, const Cluster* cluster) {
  Solution solution;
  bool is_sorted = false;
  try {
    planning.expand();
    solution = is_tcp(context.options.method)
                   ? answer_by_tcp(planning, context)
                   : answer_by_lineage(planning, context, cluster, is_sorted);
  } catch (const Error& error) {
    if (!is_stop(error)) throw;
    solution = unknown_answers(planning, planning.all_queries(), error, context);
  }
  const Options& options = context.options;
  if (options.share.count > 1 && !is_sorted) keep_share(solution, planning);
  if (!is_sorted || options.best || options.above) {
    select_answers(solution, is_sorted, options, without_limits(context));
  }
  return solution;
}

}  // namespace oddslog

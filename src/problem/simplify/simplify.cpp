#include "problem/simplify/simplify.h"

#include "problem/simplify/cone.h"
#include "problem/simplify/passes.h"

namespace oddslog {
namespace {

using simplifier::ChoicePool;
using simplifier::Usage;

// Whether any pass changed the problem. Leaves the usage up to date.
bool run_passes(Problem& problem, Usage& usage, ChoicePool& pool, bool symbolic,
                const Budget& budget) {
  bool changed = false;
  const auto run = [&](auto pass) {
    budget.check();
    if (!pass(problem, usage, pool)) return;
    changed = true;
    usage = Usage(problem, pool);
  };
  run(simplifier::merge_copies);
  for (const auto pass : {simplifier::settle_cycles, simplifier::split_undirected_edges,
                          simplifier::prune_detours, simplifier::reduce_series_parallel}) {
    if (!usage.cyclic_atoms.empty()) run(pass);
  }
  if (!symbolic) run(simplifier::solve_modules);
  return changed;
}

// The result has the pool's ids for choices, and may hold atoms that nothing reads.
Problem reduce(const Problem& original, ChoicePool& pool, bool symbolic, const Budget& budget,
               double seconds) {
  const Stopwatch clock;
  constexpr int kMostRounds = 12;
  constexpr std::size_t kManyLiterals = 1 << 20;  // A round then takes half a second.
  Problem problem = fold(original, Usage(original, pool), pool, budget);
  std::size_t before = original.lineage.literals.size();
  for (int round = 0; round < kMostRounds && problem.lineage.rule_count() > 0; ++round) {
    // A round pays only while the last one shrank the problem by a fair share.
    const std::size_t size = problem.lineage.literals.size();
    const bool shrank = size + size / (size < kManyLiterals ? 64 : 6) < before;
    if ((round > 0 && !shrank) || clock.seconds() > seconds) break;
    before = size;
    Usage usage(problem, pool);
    if (!run_passes(problem, usage, pool, symbolic, budget) && !shrank) break;
    problem = fold(problem, usage, pool, budget);
  }
  pool.install(problem, original.lineage);
  return problem;
}

}  // namespace

Problem simplify(const Problem& problem, const Budget& budget, double seconds) {
  ChoicePool pool(problem.lineage, false);
  const Problem reduced = reduce(problem, pool, false, budget, seconds);
  return ConeExtractor(reduced.lineage).extract(reduced.queries, reduced.evidence);
}

SymbolicProblem simplify_symbolically(const Problem& problem, const Budget& budget) {
  ChoicePool pool(problem.lineage, true);
  const Problem reduced =
      reduce(problem, pool, true, budget, std::numeric_limits<double>::infinity());
  ConeExtractor extractor(reduced.lineage);
  SymbolicProblem result{extractor.extract(reduced.queries, reduced.evidence), pool.take_log()};
  result.origins.assign(extractor.choices().begin(), extractor.choices().end());
  return result;
}

}  // namespace oddslog

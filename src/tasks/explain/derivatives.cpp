#include "tasks/explain/derivatives.h"

#include <algorithm>
#include <atomic>
#include <cmath>

#include "problem/lineage/remainder.h"
#include "solvers/sample/tally.h"
#include "solvers/sample/worlds.h"

namespace oddslog::explaining {
namespace {

using sampling::Bits;
using sampling::Tally;

// For each choice, the worlds where it holds and the query's hits among them. Last, all worlds.
std::vector<Tally> tally_choices(const Problem& problem, const SolverSettings& settings,
                                 const Context& context) {
  const Stopwatch clock;
  const std::size_t choices = problem.lineage.choice_count();
  const sampling::WorldProgram program(problem.lineage, problem.evidence, context.budget);
  context.budget.reserve(context.workers.size() * program.batch_bytes());
  const std::uint64_t batches = 4 * sampling::worlds_needed(settings, choices) / sampling::kLanes;
  std::vector shares(context.workers.size(), std::vector<Tally>(choices + 1));
  std::atomic<std::uint64_t> next = 0;
  context.workers.for_each(shares.size(), [&](std::size_t share, unsigned) {
    sampling::Worlds worlds(program);
    for (auto batch = next++;
         batch == 0 || (batch < batches && clock.seconds() < settings.effort / 2); batch = next++) {
      worlds.draw(settings.seed, batch, context.budget);
      const Bits passing = worlds.where_all(problem.evidence);
      const Bits hits = passing & worlds.where(problem.queries[0]);
      for (std::size_t i = 0; i <= choices; ++i) {
        const Bits lanes = i < choices ? worlds.where(Literal(make_id<ChoiceId>(i))) : passing;
        shares[share][i].worlds += (lanes & passing).count();
        shares[share][i].hits += (lanes & hits).count();
      }
    }
  });
  for (std::size_t share = 1; share < shares.size(); ++share) {
    for (std::size_t i = 0; i <= choices; ++i) {
      shares[0][i].worlds += shares[share][i].worlds;
      shares[0][i].hits += shares[share][i].hits;
    }
  }
  return std::move(shares[0]);
}

}  // namespace

std::vector<double> sampled_derivatives(const Problem& problem,
                                        std::span<const std::uint32_t> parameter_of,
                                        std::size_t parameters, const SolverSettings& settings,
                                        const Context& context) {
  const Lineage& lineage = problem.lineage;
  const std::vector<Tally> tallies = tally_choices(problem, settings, context);
  const auto worlds = static_cast<double>(std::max<std::uint64_t>(tallies.back().worlds, 1));
  const double answer = static_cast<double>(tallies.back().hits) / worlds;
  const auto covariance = [&](Tally of) { return (of.hits - answer * of.worlds) / worlds; };
  std::vector<double> derivatives(parameters, 0);
  std::vector<double> noise(parameters, 0);  // Variances, but for a common factor.
  for (std::uint32_t first = 0, end = 0; first < lineage.choice_count(); first = end) {
    end = first + lineage.group_size(ChoiceId{first});
    const double rest = group_remainder({&lineage.probabilities[first], end - first});
    Tally none = tallies.back();
    for (auto i = first; i < end; ++i) {
      none = {none.worlds - tallies[i].worlds, none.hits - tallies[i].hits};
    }
    for (auto i = first; i < end; ++i) {
      const double probability = lineage.probabilities[i];
      if (probability == 0 || rest <= 0) continue;
      derivatives[parameter_of[i]] +=
          covariance(tallies[i]) / probability - covariance(none) / rest;
      // A few worlds are added to each count, since small counts have heavy tails.
      noise[parameter_of[i]] +=
          (tallies[i].worlds + 4) / (probability * probability) + (none.worlds + 4) / (rest * rest);
    }
  }
  for (std::size_t i = 0; i < parameters; ++i) {
    const double deviation = std::sqrt(answer * (1 - answer) * noise[i]) / worlds;
    if (std::abs(derivatives[i]) < 5 * deviation) derivatives[i] = 0;
  }
  return derivatives;
}

}  // namespace oddslog::explaining

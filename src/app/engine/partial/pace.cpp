#include "app/engine/partial/pace.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <utility>

#include "base/hash_map.h"
#include "grounding/bottom_up/join.h"

namespace oddslog {
namespace {

constexpr double kSecondsBetweenReviews = 0.1;
// A recursion is expected to cost as much for each atom that it has not yet joined as for each that
// it has, but at most this many times all its cost so far: the next round may be the last.
constexpr double kMostGrowthForeseen = 4;
// Recursive probabilistic rules weave a lineage that has no exact answer beyond this size, if they
// nearly always come back to atoms of earlier rounds, or do so now and then while they still
// spread. A long ladder does not spread, and layers do not come back.
constexpr double kMostReturning = 0.8;
constexpr double kFewReturning = 0.02;
constexpr double kSpreading = 1.25;
constexpr double kLeastDraws = 2e6;
constexpr double kDrawsPerSecond = 2e5;
// A recursion that makes new terms may slow down so much that it never gets to the grounding limit.
constexpr double kEffortsForGrowth = 3;
constexpr double kTimeShareForGrowth = 0.6;

// A retry is less patient with targets that all have a constant: either each has a small grounding,
// which its own search will finish, or one of them is tangled by itself.
double most_draws(const Datalog& program, bool is_retry, double effort) {
  constexpr double kRetryShare = 0.2;
  const auto has_constant = [](const Target& target) {
    return std::ranges::any_of(target.arguments, &Pattern::is_constant);
  };
  const bool is_brief = is_retry && std::ranges::all_of(program.targets, has_constant);
  return std::max(kLeastDraws, kDrawsPerSecond * effort) * (is_brief ? kRetryShare : 1);
}

}  // namespace

bool has_own_grounding_limit(const Options& options) {
  return options.grounding_limit != Options().grounding_limit;
}

PacedRecorder::PacedRecorder(const Materialisation& model, bool may_give_up, bool is_retry,
                             const Call& context)
    : model_(model),
      context_(context),
      seconds_(context.budget.seconds_left()),
      memory_(context.budget.memory_left()),
      most_draws_(most_draws(model.program, is_retry, context.options.effort)),
      next_review_(may_give_up ? kSecondsBetweenReviews : HUGE_VAL) {}

void PacedRecorder::consume(const Instances& instances) {
  const Relation& head = model_.program[instances.rule.head];
  if (instances.rule.draw && head.recursive && !head.growing) {
    recursive_draws_ += instances.size();
    const Row earlier = model_[instances.rule.head].visible_end;
    for (std::size_t i = 0; i < instances.size(); ++i) {
      returning_draws_ += instances.head(i) < earlier ? 1 : 0;
    }
  }
  review();
  Recorder::consume(instances);
}

void PacedRecorder::review() {
  const double seconds = clock_.seconds();
  if (seconds < next_review_) return;
  next_review_ = seconds + kSecondsBetweenReviews;
  double atoms = 1;
  double joined = 1;
  bool is_growing = false;
  for (std::size_t i = 0; i < model_.extensions.size(); ++i) {
    const Relation& relation = model_.program.relations[i];
    const Extension& extension = model_.extensions[i];
    is_growing =
        is_growing || (relation.growing && !extension.complete && extension.visible_end > 0);
    if (extension.complete || !relation.recursive || relation.role != Relation::Role::kDerived) {
      continue;
    }
    atoms += extension.atoms.size();
    joined += extension.visible_end;
  }
  if (is_growing && has_own_grounding_limit(context_.options)) return;
  const double effort = std::max(context_.options.effort, Options().effort);
  if (is_growing &&
      seconds > std::min(kEffortsForGrowth * effort, kTimeShareForGrowth * seconds_)) {
    throw give_up();
  }
  // A recursion's first round has nothing to judge by.
  const double growth = joined > 1 ? std::min(atoms / joined, kMostGrowthForeseen) : 1;
  const auto draws = static_cast<double>(recursive_draws_);
  const bool is_tangled =
      draws > most_draws_ && static_cast<double>(returning_draws_) >
                                 (growth > kSpreading ? kFewReturning : kMostReturning) * draws;
  const double used =
      static_cast<double>(memory_) - static_cast<double>(context_.budget.memory_left());
  if (is_tangled || used * growth > 0.9 * static_cast<double>(memory_) ||
      seconds * growth > 2 * seconds_) {
    throw give_up();
  }
}

GivenUp PacedRecorder::give_up() const {
  constexpr Row kSmallShare = 100;
  context_.phase(
      "ground", clock_.seconds(),
      fmt::format("unfinished after {} instances of recursive probabilistic rules, {} of "
                  "them for atoms of earlier rounds",
                  recursive_draws_, returning_draws_));
  const Datalog& program = model_.program;
  const auto size = [&](std::size_t relation) {
    const Extension& extension = model_.extensions[relation];
    return extension.complete ? 0 : extension.atoms.size();
  };
  Row largest = 0;
  for (std::size_t i = 0; i < program.relations.size(); ++i) largest = std::max(largest, size(i));
  HashSet<Signature> large;
  for (std::size_t i = 0; i < program.relations.size(); ++i) {
    if (size(i) > largest / kSmallShare) large.insert(program.relations[i].predicate);
  }
  // Magic atoms would link each relation to its callers.
  const auto dependencies = program.dependencies();
  std::vector<bool> is_hard(dependencies.size());
  for (bool has_spread = true; std::exchange(has_spread, false);) {
    for (std::size_t i = 0; i < is_hard.size(); ++i) {
      const Relation& relation = program.relations[i];
      if (is_hard[i] || relation.role == Relation::Role::kDemand) continue;
      is_hard[i] = large.contains(relation.predicate) ||
                   std::ranges::any_of(dependencies[i], [&](auto read) { return is_hard[read]; });
      has_spread = has_spread || is_hard[i];
    }
  }
  GivenUp given_up;
  for (const Target& target : program.targets) {
    given_up.is_hard.push_back(is_hard[raw(target.relation)]);
  }
  return given_up;
}

bool is_endless_by_default(const Error& error, const Options& options) {
  return dynamic_cast<const EndlessGrounding*>(&error) != nullptr &&
         !has_own_grounding_limit(options);
}

}  // namespace oddslog

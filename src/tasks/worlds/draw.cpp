#include "tasks/worlds/draw.h"

#include <algorithm>
#include <cassert>
#include <deque>
#include <limits>
#include <memory>
#include <optional>
#include <utility>
#include <vector>

#include "solvers/sample/worlds.h"
#include "tasks/worlds/attempts.h"
#include "tasks/worlds/chain_rule.h"
#include "tasks/worlds/world_circuit.h"

namespace oddslog {
namespace {

// Draws worlds in batches, and passes over those that contradict the evidence.
class Rejection {
 public:
  Rejection(const Problem& problem, std::uint64_t seed, const Budget& budget)
      : problem_(problem),
        seed_(seed),
        budget_(budget),
        program_(problem.lineage, problem.evidence, budget),
        worlds_(program_) {}

  // Whether about one world in 128 or more is kept. The worlds of this trial are not used.
  bool is_fruitful() {
    constexpr unsigned kTrials = 4;
    unsigned kept = 0;
    for (unsigned trial = 0; trial < kTrials; ++trial) kept += next_batch().count();
    return 128 * kept >= kTrials * sampling::kLanes;
  }

  void advance(double patience) {
    for (const Stopwatch clock; lanes_.empty();) {
      next_batch().for_each_lane([&](unsigned lane) { lanes_.push_back(lane); });
      if (!lanes_.empty() || clock.seconds() <= patience) continue;
      throw Error(
          ErrorKind::kLimit,
          {.message = "the evidence is too rare to sample, and no circuit is affordable",
           .hint = "allow more effort; without a mode, oddslog estimates probabilities here"});
    }
    lane_ = lanes_.back();
    lanes_.pop_back();
  }

  [[nodiscard]] bool holds(Literal literal) const { return worlds_.holds(literal, lane_); }

 private:
  sampling::Bits next_batch() {
    budget_.check();
    worlds_.draw(seed_, batches_++, budget_);
    return worlds_.where_all(problem_.evidence);
  }

  const Problem& problem_;
  std::uint64_t seed_;
  const Budget& budget_;
  sampling::WorldProgram program_;
  sampling::Worlds worlds_;
  std::uint64_t batches_ = 0;
  std::vector<unsigned> lanes_;  // Of the batch, yet to be used.
  unsigned lane_ = 0;
};

// Worlds for one part of the evidence, by the cheapest means that it allows.
class PartSampler {
 public:
  PartSampler(const Problem& problem, std::mt19937_64& random, const Budget& budget)
      : problem_(problem),
        random_(random),
        budget_(budget),
        rejection_(std::make_unique<Rejection>(problem, random(), budget)) {}

  bool wants_circuit() { return !rejection_->is_fruitful(); }

  // Returns whether it has a circuit of either kind.
  bool compile(bool by_chain_rule, double effort, const Context& context) {
    if (!rejection_) return true;
    if (by_chain_rule) {
      chain_ = ChainRule::compile(problem_, effort, context);
    } else {
      circuit_ = WorldCircuit::compile(problem_, effort, context.budget);
    }
    if (circuit_ || chain_) rejection_.reset();
    return !rejection_;
  }

  // Without a circuit, it waits `patience` seconds for a world.
  World draw(double patience) {
    if (circuit_) return circuit_->draw(random_, budget_);
    if (chain_) return draw_ahead(*chain_);
    rejection_->advance(patience);
    World world(problem_.lineage.choice_count());
    for (std::uint32_t i = 0; i < world.size(); ++i) {
      world[i] = rejection_->holds(Literal(ChoiceId{i}));
    }
    return world;
  }

 private:
  World draw_ahead(const ChainRule& chain) {
    constexpr std::size_t kAtOnce = 8;  // They cost little more than one.
    if (ready_.empty()) ready_ = chain.draw(kAtOnce, random_, budget_);
    World world = std::move(ready_.back());
    ready_.pop_back();
    return world;
  }

  const Problem& problem_;
  std::mt19937_64& random_;
  const Budget& budget_;
  std::unique_ptr<Rejection> rejection_;
  std::optional<WorldCircuit> circuit_;
  std::optional<ChainRule> chain_;
  std::vector<World> ready_;
};

void draw_by_parts(const Problem& problem, const DrawSettings& settings, const Context& context,
                   FunctionRef<void(Holds)> take) {
  constexpr double kCompilingShare = 0.8;
  const Stopwatch clock;
  std::mt19937_64 random(settings.seed);
  const std::vector<EvidencePart> parts = evidence_parts(problem, context.budget);
  std::deque<PartSampler> samplers;
  std::vector<PartSampler*> rare;
  std::vector<const Problem*> attempts;  // Two for each of those: a walk, then the chain rule.
  for (const EvidencePart& part : parts) {
    if (!samplers.emplace_back(part.problem, random, context.budget).wants_circuit()) continue;
    rare.push_back(&samplers.back());
    attempts.insert(attempts.end(), 2, &part.problem);
  }
  attempt_compiling(attempts, kCompilingShare * settings.effort, context,
                    [&](std::size_t i, double effort, const Context& limited) {
                      return rare[i / 2]->compile(i % 2 == 1, effort, limited);
                    });
  const Outcomes outcomes(problem.lineage);
  LeastModel model(problem.lineage);
  for (std::size_t drawn = 0; drawn < settings.count; ++drawn) {
    context.budget.check();
    World world = outcomes.draw(random);
    const double patience = std::max(1.0, settings.effort - (drawn == 0 ? clock.seconds() : 0));
    for (std::size_t i = 0; i < parts.size(); ++i) {
      parts[i].copy_into(world, samplers[i].draw(patience));
    }
    model.derive(world);
    assert(std::ranges::all_of(problem.evidence, [&](Literal seen) { return model.holds(seen); }) &&
           "a drawn world satisfies the evidence");
    take([&](Literal literal) { return model.holds(literal); });
  }
}

}  // namespace

void draw_worlds(const Problem& problem, const DrawSettings& settings, const Context& context,
                 FunctionRef<void(Holds)> take) {
  Rejection rejection(problem, settings.seed, context.budget);
  if (!rejection.is_fruitful()) return draw_by_parts(problem, settings, context, take);
  for (std::size_t drawn = 0; drawn < settings.count; ++drawn) {
    rejection.advance(std::numeric_limits<double>::infinity());
    take([&](Literal literal) { return rejection.holds(literal); });
  }
}

}  // namespace oddslog

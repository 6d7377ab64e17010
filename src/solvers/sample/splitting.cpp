#include "solvers/sample/splitting.h"

#include <algorithm>
#include <cassert>
#include <cmath>
#include <utility>

namespace oddslog::sampling {
namespace {

constexpr double kSurvival = 0.5;    // Of a rung, to aim for.
constexpr double kAcceptance = 0.4;  // Of a move, likewise.

double ratio(double part, double whole) { return whole > 0 ? std::max(0.0, part / whole) : 0; }

// By how much to scale something of which the logarithm of a share is proportional, to get `aim`.
double correction(double share, double aim) {
  return share >= 1 ? 2 : std::clamp(std::log(aim) / std::log(share), 0.25, 2.0);
}

// A batch of worlds in which the goal is granted at the present hardness.
class Population {
 public:
  Population(const Softening& softening, const WorldProgram& program, Random random,
             const Budget& budget)
      : grants_(softening.grants),
        goal_(softening.goal),
        program_(program),
        budget_(budget),
        random_(random),
        worlds_(program),
        draws_(program.draws),
        companions_(draws_.size()) {
    std::vector<bool> is_companion(draws_.size(), false);
    for (const Softening::Grant& grant : grants_) {
      companions_[raw(grant.coin.choice())] = grant.both;
      if (grant.both) is_companion[raw(grant.both->choice())] = true;
    }
    for (std::uint32_t i = 0; i < draws_.size(); ++i) {
      assert(raw(draws_[i].literal.choice()) == i && "without evidence, draws are by choice");
      if (!is_companion[i]) coins_.push_back(i);
    }
    set_hardness(0);
    redraw(draws_);
  }

  [[nodiscard]] const Worlds& worlds() const { return worlds_; }
  [[nodiscard]] double hardness() const { return hardness_; }
  // The predicted time of the work since the last call.
  double take_seconds() { return std::exchange(seconds_, 0); }

  // Returns the share of the worlds that survive. Changes nothing if that is not above `least`.
  double harden(double hardness, double least) {
    block_.clear();
    // Only a coin of which both sides are granted can lose one.
    for (const Softening::Grant& grant : grants_) {
      const double before = grant.overlap(hardness_);
      const double kept = before - (grant.granted(hardness_) - grant.granted(hardness));
      const double after = grant.overlap(hardness);
      block_.push_back({grant.coin, true, ratio(grant.both ? kept : after, before)});
      if (grant.both) block_.push_back({*grant.both, true, ratio(after, kept)});
    }
    save_block();
    redraw(block_);
    for (std::size_t i = 0; i < block_.size(); ++i) {
      const Literal literal = block_[i].literal;
      const Bits safe = companions_[raw(literal.choice())] ? ~saved_[i + 1] : Bits{};
      worlds_.set(literal, saved_[i] & (safe | worlds_.where(literal)));
    }
    const Bits alive = redraw({});
    const double share = alive.count() / double{kLanes};
    if (share > least) {
      set_hardness(hardness);
      if (share < 1) copy_survivors(alive);
    } else {
      restore_block(~Bits{});
    }
    return share;
  }

  // Draws each choice anew once. Returns the share of the moves that were accepted.
  double sweep(std::size_t blocks) {
    blocks = std::clamp<std::size_t>(blocks, 1, std::max<std::size_t>(coins_.size(), 1));
    for (std::size_t i = coins_.size(); i > 1; --i) {
      std::swap(coins_[i - 1], coins_[random_.below(i)]);
    }
    double accepted = 0;
    for (std::size_t block = 0; block < blocks; ++block) {
      block_.clear();
      for (std::size_t i = block; i < coins_.size(); i += blocks) {
        block_.push_back(draws_[coins_[i]]);
        if (const auto both = companions_[coins_[i]]) block_.push_back(draws_[raw(both->choice())]);
      }
      save_block();
      const Bits kept = redraw(block_);
      restore_block(~kept);
      accepted += kept.count();
    }
    return accepted / static_cast<double>(kLanes * blocks);
  }

 private:
  void set_hardness(double hardness) {
    hardness_ = hardness;
    for (const Softening::Grant& grant : grants_) {
      const double granted = grant.granted(hardness);
      draws_[raw(grant.coin.choice())] = {grant.coin, true, granted};
      if (!grant.both) continue;
      draws_[raw(grant.both->choice())] = {*grant.both, true,
                                           ratio(grant.overlap(hardness), granted)};
    }
  }

  // Returns where the goal is granted.
  Bits redraw(std::span<const ChoiceDraw> draws) {
    worlds_.redraw(draws, Random(random_.word(), 0), budget_);
    seconds_ += program_.seconds(2 * draws.size());
    return worlds_.where_all(goal_);
  }

  void save_block() {
    saved_.clear();
    for (const ChoiceDraw& draw : block_) saved_.push_back(worlds_.where(draw.literal));
  }

  void restore_block(const Bits& lanes) {
    for (std::size_t i = 0; i < block_.size(); ++i) {
      const Literal literal = block_[i].literal;
      worlds_.set(literal, (saved_[i] & lanes) | (worlds_.where(literal) & ~lanes));
    }
  }

  // In turn from a random one on, so that all can expect as many copies.
  void copy_survivors(const Bits& alive) {
    std::vector<unsigned> survivors;
    alive.for_each_lane([&](unsigned lane) { survivors.push_back(lane); });
    std::vector<Bits> copies(kLanes);
    std::size_t next = random_.below(survivors.size());
    (~alive).for_each_lane(
        [&](unsigned lane) { copies[survivors[next++ % survivors.size()]].set(lane); });
    for (const ChoiceDraw& draw : draws_) {
      const Literal rarer = draw.first > 0.5 ? ~draw.literal : draw.literal;
      const Bits kept = worlds_.where(rarer) & alive;
      Bits all = kept;
      kept.for_each_lane([&](unsigned lane) { all = all | copies[lane]; });
      worlds_.set(rarer, all);
    }
    seconds_ += program_.seconds(3 * draws_.size());
  }

  const std::vector<Softening::Grant>& grants_;
  const std::vector<Literal>& goal_;
  const WorldProgram& program_;
  const Budget& budget_;
  Random random_;
  Worlds worlds_;  // Only the choices are kept up to date.
  double hardness_ = 0;
  std::vector<ChoiceDraw> draws_;                   // By choice, at that hardness.
  std::vector<std::optional<Literal>> companions_;  // By choice: its grant's `both`.
  std::vector<std::uint32_t> coins_;                // The choices that are not companions.
  std::vector<ChoiceDraw> block_;
  std::vector<Bits> saved_;
  double seconds_ = 0;
};

}  // namespace

Splitting::Splitting(const Problem& problem, const Budget& budget)
    : budget_(budget),
      coins_(with_coins_only(problem, budget)),
      softening_(coins_.lineage, coins_.evidence, budget),
      program_(softening_.lineage, {}, budget),
      plain_program_(coins_.lineage, {}, budget) {}

// The steps shrink for ever if only the softening grants the goal.
std::optional<Splitting::Ladder> Splitting::plan(Random random, Meter& meter) const {
  constexpr double kShortestStep = 1e-9;
  const double for_runs = 0.6 * meter.left();
  Population population(softening_, program_, random, budget_);
  Ladder ladder;
  double blocks = 1;
  for (double step = 0.1; population.hardness() < 1;) {
    if (meter.left() < for_runs) return std::nullopt;
    const double hardness = std::min(1.0, population.hardness() + step);
    if (step < kShortestStep) return Ladder();
    step = hardness - population.hardness();
    step *= correction(population.harden(hardness, kSurvival / 4), kSurvival);
    if (population.hardness() == hardness) {
      for (unsigned i = 0; i < ladder.sweeps; ++i) {
        blocks /= correction(population.sweep(static_cast<std::size_t>(blocks)), kAcceptance);
        blocks = std::clamp(blocks, 1.0, static_cast<double>(program_.draws.size() + 1));
      }
      ladder.rungs.push_back({hardness, static_cast<std::size_t>(blocks)});
    }
    const double seconds = population.take_seconds();
    ladder.seconds += seconds;
    meter.add_work(seconds);
  }
  return ladder;
}

std::optional<Splitting::Climb> Splitting::run(const Ladder& ladder, Random random,
                                               const Meter& meter) const {
  assert(!ladder.rungs.empty() && ladder.rungs.back().hardness == 1 && "a ladder ends at 1");
  Population population(softening_, program_, random, budget_);
  Climb climb{0, std::vector<float>(coins_.queries.size(), 0)};
  for (const Rung& rung : ladder.rungs) {
    if (meter.left() <= 0) return std::nullopt;
    climb.logarithm += std::log(population.harden(rung.hardness, 0));
    if (std::isinf(climb.logarithm)) return climb;
    for (unsigned i = 0; i < ladder.sweeps; ++i) population.sweep(rung.blocks);
  }
  Worlds plain(plain_program_);
  for (const ChoiceDraw& draw : plain_program_.draws) {
    plain.set(draw.literal, population.worlds().where(draw.literal));
  }
  plain.redraw({}, random, budget_);
  assert(plain.where_all(coins_.evidence).count() == kLanes && "at hardness 1, granted is true");
  for (std::size_t i = 0; i < climb.frequencies.size(); ++i) {
    climb.frequencies[i] = static_cast<float>(plain.where(coins_.queries[i]).count()) / kLanes;
  }
  return climb;
}

}  // namespace oddslog::sampling

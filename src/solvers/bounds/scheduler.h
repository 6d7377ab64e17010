#pragma once

#include <algorithm>
#include <array>
#include <condition_variable>
#include <cstdint>
#include <memory>
#include <mutex>
#include <optional>
#include <queue>
#include <thread>
#include <vector>

#include "base/context.h"
#include "solvers/bounds/joint_bounds.h"
#include "solvers/bounds/refine.h"

namespace oddslog::bounding {

// Shares out time among the ways of tightening each bound. The widest gap goes first, discounted
// by what the next try will cost and by how its like have fared. Each try has some times as long as
// the one before.
class Scheduler {
 public:
  Scheduler(const Sweep& sweep, JointBounds& joints, const BoundLimits& limits,
            const SolverSettings& settings, const Context& context);

  // Works on all workers, and returns within about `seconds`, or once nothing is left to try.
  // Throws ImpossibleEvidence as `refine` does, and the budget's error.
  void run(double seconds);
  [[nodiscard]] bool is_idle() const { return arms_.empty() && postponed_.empty(); }

 private:
  // One tactic on one side of one target.
  struct Arm {
    double priority = 0;
    std::uint32_t target = 0;
    Side side = Side::kLower;
    Tactic tactic = Tactic::kInfluence;
    unsigned rounds = 0;
    double seconds = 0;  // For the next try.
    double promise = 1;  // Falls with each try that brings nothing.

    bool operator<(const Arm& other) const { return priority < other.priority; }
  };

  // How much of their gaps the tries of one kind have closed, on any target. It starts high, so
  // that each kind gets its chance.
  struct Record {
    double closed = 2;
    double tries = 2;
  };
  static constexpr unsigned kRoundsApart = 3;

  // One kind is a tactic on a side, in its first, second or any later round.
  [[nodiscard]] static std::size_t kind_of(const Arm& arm) {
    return (static_cast<std::size_t>(arm.tactic) * 2 + static_cast<std::size_t>(arm.side)) *
               kRoundsApart +
           std::min(arm.rounds, kRoundsApart - 1);
  }
  [[nodiscard]] double overhead_of(const Arm& arm) const {
    return arm.tactic == Tactic::kInfluence || cones_[arm.target] ? 0 : copying_seconds_;
  }
  [[nodiscard]] double priority_of(const Arm& arm) const;
  void enqueue(Arm arm);
  std::optional<Arm> take(std::unique_lock<std::mutex>& lock);
  void work(const Budget& budget);
  [[nodiscard]] Refinement refinement_for(const Arm& arm, std::span<const Literal> goal) const;
  void conclude(Arm arm, const Refined& refined);
  void keep_cone(std::uint32_t target, std::shared_ptr<const GoalCone> cone);
  void report();
  [[nodiscard]] double seconds_left() const { return deadline_ - clock_.seconds(); }

  const Sweep& sweep_;
  JointBounds& joints_;
  const BoundLimits& limits_;
  const SolverSettings& settings_;
  const Context& context_;
  const std::thread::id caller_ = std::this_thread::get_id();
  const Stopwatch clock_;
  double deadline_ = 0;
  std::size_t bytes_each_ = 0;

  std::mutex mutex_;  // Guards the bounds and all below.
  std::condition_variable changed_;
  std::priority_queue<Arm> arms_;
  std::vector<Arm> postponed_;  // Too long for what is left of this run.
  std::array<Record, kTactics * 2 * kRoundsApart> records_;
  std::vector<std::shared_ptr<const GoalCone>> cones_;  // By target, while there is room.
  std::size_t cone_bytes_ = 0;
  unsigned busy_ = 0;
  bool failed_ = false;
  // Averages over the last few tries.
  double copying_seconds_;
  double slowdown_ = 1.5;
  double reported_ = 0;
};

}  // namespace oddslog::bounding

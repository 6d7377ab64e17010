#include "solvers/bounds/scheduler.h"

#include <fmt/core.h>

#include <algorithm>
#include <chrono>
#include <cmath>
#include <utility>

namespace oddslog::bounding {
namespace {

constexpr double kGrowth = 4;            // Of an arm's time, with each try.
constexpr double kDisappointment = 0.4;  // Of its promise, with each try that brings nothing.
constexpr double kLeastYield = 0.02;     // Targets differ, so no kind is written off.
constexpr double kFirstSecondsOnCone = 0.01;
constexpr double kGraceSeconds = 0.05;
constexpr double kSlackShare = 0.25;  // Of the width that will do.
constexpr std::size_t kMostConeBytes = std::size_t{1} << 27;

}  // namespace

Scheduler::Scheduler(const Sweep& sweep, JointBounds& joints, const BoundLimits& limits,
                     const SolverSettings& settings, const Context& context)
    : sweep_(sweep),
      joints_(joints),
      limits_(limits),
      settings_(settings),
      context_(context),
      cones_(joints.target_count()),
      copying_seconds_(1e-8 * static_cast<double>(sweep.lineage.literals.size())) {
  // The first round should reach every target.
  const double each =
      settings.effort * context.workers.size() / static_cast<double>(joints.target_count());
  const double first = std::clamp(each / 10, 2e-5, 1e-3);
  for (std::uint32_t target = 0; target < joints.target_count(); ++target) {
    for (const Side side : {Side::kLower, Side::kUpper}) {
      enqueue({.target = target, .side = side, .tactic = Tactic::kInfluence, .seconds = first});
      enqueue({.target = target,
               .side = side,
               .tactic = Tactic::kCertificates,
               .seconds = kFirstSecondsOnCone});
      if (!joints.has_evidence(target)) {
        // Proofs seldom beat the other lower bounds; cut sets are often the only upper one.
        enqueue({.target = target,
                 .side = side,
                 .tactic = Tactic::kChoiceSets,
                 .seconds = kFirstSecondsOnCone,
                 .promise = side == Side::kLower ? 0.25 : 1});
      }
    }
  }
}

void Scheduler::run(double seconds) {
  if (seconds <= 0) return;
  deadline_ = clock_.seconds() + seconds;
  bytes_each_ = context_.budget.memory_left() / (2 * context_.workers.size());
  for (const Arm& arm : std::exchange(postponed_, {})) enqueue(arm);
  // A budget of its own ends any try that overruns.
  Resources slice = context_.resources;
  slice.timeout = std::min(seconds, context_.budget.seconds_left()) + kGraceSeconds;
  const Budget budget(slice);
  context_.workers.for_each(context_.workers.size(), [&](std::size_t, unsigned) {
    try {
      work(budget);
    } catch (...) {
      const std::lock_guard lock(mutex_);
      failed_ = true;
      changed_.notify_all();
      throw;
    }
  });
  context_.budget.check();
}

double Scheduler::priority_of(const Arm& arm) const {
  const double cost = arm.seconds + overhead_of(arm);
  const Record& record = records_[kind_of(arm)];
  const double yield = record.closed / record.tries + kLeastYield;
  return arm.promise * yield * joints_.gap(arm.target, arm.side) / std::sqrt(cost);
}

void Scheduler::enqueue(Arm arm) {
  arm.priority = priority_of(arm);
  const bool is_allowed =
      arm.rounds < limits_.rounds && limits_.only.value_or(arm.tactic) == arm.tactic;
  if (arm.priority > 0 && is_allowed) arms_.push(arm);
}

// Priorities mostly fall as bounds tighten, so they are brought up to date only at the top.
std::optional<Scheduler::Arm> Scheduler::take(std::unique_lock<std::mutex>& lock) {
  while (!failed_ && seconds_left() > 0) {
    context_.budget.check();
    report();
    if (arms_.empty()) {
      if (busy_ == 0) break;
      changed_.wait_for(lock, std::chrono::milliseconds(50));
      continue;
    }
    Arm arm = arms_.top();
    arms_.pop();
    const double room = 0.8 * seconds_left() - overhead_of(arm);
    if (priority_of(arm) < 0.9 * arm.priority) {
      enqueue(arm);
    } else if (room < arm.seconds / 3) {
      postponed_.push_back(arm);
    } else {
      arm.seconds = std::min(arm.seconds, room);
      return arm;
    }
  }
  return std::nullopt;
}

void Scheduler::work(const Budget& budget) {
  ConeExtractor extractor(sweep_.lineage);
  std::unique_lock lock(mutex_);
  while (const auto arm = budget.stopped() ? std::nullopt : take(lock)) {
    ++busy_;
    const std::vector<Literal> goal = joints_.goal(arm->target);
    const Refinement refinement = refinement_for(*arm, goal);
    lock.unlock();
    const std::optional<Refined> refined = [&]() -> std::optional<Refined> {
      try {
        return refine(sweep_, extractor, refinement, budget);
      } catch (const Error&) {
        if (!budget.stopped()) throw;
        return std::nullopt;
      }
    }();
    lock.lock();
    --busy_;
    if (refined) conclude(*arm, *refined);
    changed_.notify_all();
  }
}

Refinement Scheduler::refinement_for(const Arm& arm, std::span<const Literal> goal) const {
  return {.goal = goal,
          .side = arm.side,
          .tactic = arm.tactic,
          .seconds = arm.seconds,
          .deadline = seconds_left(),
          .bytes = bytes_each_,
          .seed = settings_.seed + arm.rounds,
          .limits = limits_,
          .slowdown = slowdown_,
          .is_evidence = joints_.is_evidence(arm.target),
          .tolerance = kSlackShare * std::min(settings_.convergence, settings_.relative),
          .upper = joints_.target_bounds(arm.target).upper,
          .cone = cones_[arm.target]};
}

void Scheduler::conclude(Arm arm, const Refined& refined) {
  const Interval before = joints_.target_bounds(arm.target);
  const double gap = joints_.gap(arm.target, arm.side);
  joints_.record(arm.target, refined);
  if (gap > 0) {
    Record& record = records_[kind_of(arm)];
    record.closed += std::max(0.0, 1 - joints_.gap(arm.target, arm.side) / gap);
    ++record.tries;
  }
  const bool gained = joints_.target_bounds(arm.target).width() < 0.95 * before.width();
  copying_seconds_ = (copying_seconds_ + refined.copying_seconds.value_or(copying_seconds_)) / 2;
  slowdown_ = (slowdown_ + std::clamp(refined.slowdown.value_or(slowdown_), 1.0, 20.0)) / 2;
  if (joints_.gap(arm.target, arm.side) == 0) return keep_cone(arm.target, nullptr);
  if (refined.cone) keep_cone(arm.target, refined.cone);
  if (!refined.applies) return;
  arm.promise = gained ? 1 : arm.promise * kDisappointment;
  arm.seconds = std::max(kGrowth * arm.seconds, refined.least_seconds);
  ++arm.rounds;
  enqueue(arm);
}

void Scheduler::keep_cone(std::uint32_t target, std::shared_ptr<const GoalCone> cone) {
  if (const auto old = std::exchange(cones_[target], nullptr)) cone_bytes_ -= old->bytes();
  if (!cone || cone_bytes_ + cone->bytes() > std::min(bytes_each_ / 2, kMostConeBytes)) return;
  cone_bytes_ += cone->bytes();
  cones_[target] = std::move(cone);
}

void Scheduler::report() {
  if (std::this_thread::get_id() != caller_ || clock_.seconds() < reported_ + 0.2) return;
  reported_ = clock_.seconds();
  std::size_t open = 0;
  double widest = 0;
  for (std::size_t query = 0; !joints_.is_evidence(query); ++query) {
    const Estimate known = joints_.estimate(query);
    open += is_good_enough(known, settings_) ? 0 : 1;
    widest = std::max(widest, known.upper - known.lower);
  }
  context_.progress(
      fmt::format("bounding: {} answers to tighten, the widest interval {:.3g}", open, widest));
}

}  // namespace oddslog::bounding

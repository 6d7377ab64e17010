#include "base/budget.h"

#include <fmt/core.h>

#include <algorithm>
#include <condition_variable>
#include <limits>
#include <list>
#include <mutex>
#include <new>
#include <thread>

#include "base/system_memory.h"

namespace oddslog {
namespace {

struct LiveBudgets {
  std::mutex mutex;
  std::list<const Budget*> all;
};

// Never destroyed, since a call on another thread may outlast the static destructors.
LiveBudgets& live_budgets() {
  static LiveBudgets& budgets = *new LiveBudgets;
  return budgets;
}

struct RefusedBlock : Error, std::bad_alloc {
  explicit RefusedBlock(const Error& error) : Error(error) {}
};

}  // namespace

struct Budget::Watchdog {
  explicit Watchdog(const Budget& budget)
      : thread([this, &budget] {
          std::unique_lock lock(mutex);
          while (!wake.wait_for(lock, std::chrono::milliseconds(3), [this] { return done; })) {
            budget.poll();
          }
        }) {}

  ~Watchdog() {
    {
      const std::lock_guard lock(mutex);
      done = true;
    }
    wake.notify_one();
    thread.join();
  }

  std::mutex mutex;
  std::condition_variable wake;
  bool done = false;
  std::thread thread;
};

Budget::Budget(const Resources& resources)
    : timeout_(resources.timeout.value_or(std::numeric_limits<double>::infinity())),
      memory_(resources.memory ? *resources.memory : usable_memory() / 10 * 8),
      interrupt_(resources.interrupt) {
  poll();
  watchdog_ = std::make_unique<Watchdog>(*this);
  const std::lock_guard lock(live_budgets().mutex);
  live_budgets().all.push_back(this);
}

Budget::~Budget() {
  const std::lock_guard lock(live_budgets().mutex);
  live_budgets().all.remove(this);
}

void Budget::admit_large(std::size_t bytes) {
  const std::size_t used = resident_memory();
  const std::lock_guard lock(live_budgets().mutex);
  const std::list<const Budget*>& budgets = live_budgets().all;
  // A little is allowed beyond the limit, for winding up after a stop.
  const auto has_room = [&](const Budget* budget) {
    return bytes <= budget->memory_ && used + bytes - (used + bytes) / 20 <= budget->memory_;
  };
  if (budgets.empty() || std::any_of(budgets.begin(), budgets.end(), has_room)) return;
  for (const Budget* budget : budgets) budget->halt(Stop::kMemory);
  throw RefusedBlock(budgets.front()->error());
}

void Budget::poll() const {
  if (interrupt_ != nullptr && interrupt_->load()) halt(Stop::kInterrupt);
  if (seconds_left() <= 0) halt(Stop::kTimeout);
  if (memory_left() == 0) halt(Stop::kMemory);
}

void Budget::halt(Stop reason) const {
  Stop running = Stop::kNone;
  stop_.compare_exchange_strong(running, reason);
}

Error Budget::error() const {
  if (stop() == Stop::kInterrupt) return {ErrorKind::kInterrupted, {"interrupted"}};
  if (stop() == Stop::kTimeout) {
    return {ErrorKind::kLimit, {"the time limit was reached", {}, {}, "--timeout sets it"}};
  }
  return {ErrorKind::kLimit,
          {fmt::format("the memory limit of {} MB was reached", memory_ >> 20),
           {},
           {},
           "--memory sets it"}};
}

std::size_t Budget::memory_left() const {
  const std::size_t used = resident_memory();
  return used < memory_ ? memory_ - used : 0;
}

void Budget::reserve(std::size_t bytes) const {
  if (bytes >= kLargeBlock && bytes > memory_left()) halt(Stop::kMemory);
  check();
}

double Budget::seconds_left() const { return timeout_ - clock_.seconds(); }

}  // namespace oddslog

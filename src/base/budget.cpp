#include "base/budget.h"

#include <fmt/core.h>
#include <pthread.h>

#include <algorithm>
#include <functional>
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
  bool is_watched = false;  // The watchdog's thread is running.
};

// Never destroyed, since a call on another thread may outlast the static destructors.
LiveBudgets& live_budgets() {
  static LiveBudgets* const budgets = [] {
    auto* made = new LiveBudgets;
    // The child of a fork has no watchdog, and must not find the mutex held by one.
    pthread_atfork([] { live_budgets().mutex.lock(); }, [] { live_budgets().mutex.unlock(); },
                   [] {
                     live_budgets().is_watched = false;
                     live_budgets().mutex.unlock();
                   });
    return made;
  }();
  return *budgets;
}

struct RefusedBlock : Error, std::bad_alloc {
  explicit RefusedBlock(const Error& error) : Error(error) {}
};

}  // namespace

// Keeps a budget among the live ones. One thread polls them all, and ends when it finds none. So a
// series of short calls does not start a thread for each, nor wait for it on a busy machine.
struct Budget::Watchdog {
  explicit Watchdog(const Budget& budget) {
    const std::lock_guard lock(live.mutex);
    if (!live.is_watched) std::thread(watch, std::ref(live)).detach();
    live.is_watched = true;
    place = live.all.insert(live.all.end(), &budget);
  }

  ~Watchdog() {
    const std::lock_guard lock(live.mutex);
    live.all.erase(place);
  }

  static void watch(LiveBudgets& budgets) {
    for (bool goes_on = true; goes_on;) {
      std::this_thread::sleep_for(std::chrono::milliseconds(3));
      const std::lock_guard lock(budgets.mutex);
      for (const Budget* budget : budgets.all) budget->poll();
      goes_on = budgets.is_watched = !budgets.all.empty();
    }
  }

  LiveBudgets& live = live_budgets();
  std::list<const Budget*>::iterator place;
};

Budget::Budget(const Resources& resources)
    : timeout_(resources.timeout.value_or(std::numeric_limits<double>::infinity())),
      memory_(resources.memory ? *resources.memory : usable_memory() / 10 * 8),
      interrupt_(resources.interrupt) {
  poll();
  watchdog_ = std::make_unique<Watchdog>(*this);
}

Budget::~Budget() = default;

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

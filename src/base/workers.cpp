#include "base/workers.h"

#include <oneapi/tbb/info.h>
#include <oneapi/tbb/task_arena.h>
#include <oneapi/tbb/task_group.h>

#include <algorithm>
#include <atomic>
#include <exception>
#include <fstream>
#include <mutex>
#include <utility>

#include "base/prefault.h"
#include "base/system_memory.h"

namespace oddslog {
namespace {

unsigned core_count() {
  static const auto cores = static_cast<unsigned>(tbb::info::default_concurrency());
  return cores;
}

// Threads beyond a container's quota would only be throttled.
unsigned default_thread_count() {
  static const std::size_t quota = [] {
    std::ifstream groups("/proc/self/cgroup");
    return control_group_cores(groups, "/sys/fs/cgroup");
  }();
  return static_cast<unsigned>(std::min<std::size_t>(core_count(), quota));
}

// The newest Workers that this thread has made.
thread_local const Workers* own_workers = nullptr;

}  // namespace

struct Workers::Arena {
  explicit Arena(const Workers& workers)
      : earlier(std::exchange(own_workers, &workers)), arena(static_cast<int>(workers.size())) {}
  ~Arena() { own_workers = earlier; }

  const Workers* earlier;
  tbb::task_arena arena;  // Starts no thread before it is first used.
};

Workers::Workers(unsigned threads)
    : size_(threads == 0 ? default_thread_count() : std::min(threads, core_count())),
      arena_(std::make_unique<Arena>(*this)) {}

Workers::~Workers() = default;

void Workers::for_each(std::size_t count, FunctionRef<void(std::size_t, unsigned)> task) const {
  if (size_ == 1 || count <= 1) {
    for (std::size_t i = 0; i < count; ++i) task(i, 0);
    return;
  }

  std::atomic<std::size_t> next = 0;
  std::mutex mutex;
  std::size_t first_failed = count;
  std::exception_ptr failure;
  const auto work = [&](unsigned worker) {
    for (std::size_t i = next++; i < count; i = next++) {
      try {
        task(i, worker);
      } catch (...) {
        next = count;
        const std::lock_guard lock(mutex);
        if (i < first_failed) {
          first_failed = i;
          failure = std::current_exception();
        }
      }
    }
  };
  arena_->arena.execute([&] {
    // Isolated, so that a thread waiting in a nested call does not take up an outer loop.
    tbb::this_task_arena::isolate([&] {
      tbb::task_group group;
      for (unsigned worker = 1; worker < std::min<std::size_t>(size_, count); ++worker) {
        group.run([&work, worker] { work(worker); });
      }
      work(0);
      group.wait();
    });
  });
  if (failure) std::rethrow_exception(failure);
}

void Workers::for_ranges(std::size_t count, std::size_t grain,
                         FunctionRef<void(std::size_t, std::size_t, unsigned)> task) const {
  for_each((count + grain - 1) / grain, [&](std::size_t i, unsigned worker) {
    task(i * grain, std::min(count, (i + 1) * grain), worker);
  });
}

LazyPages::LazyPages() : workers_(std::exchange(own_workers, nullptr)) {}

LazyPages::~LazyPages() { own_workers = workers_; }

void prefault(char* block, std::size_t bytes, std::size_t page_bytes) {
  const std::size_t pages = bytes / page_bytes;
  if (own_workers == nullptr || own_workers->size() == 1 || pages < 2) return;
  own_workers->for_each(pages, [&](std::size_t page, unsigned) { block[page * page_bytes] = 0; });
}

}  // namespace oddslog

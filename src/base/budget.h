#pragma once

#include <atomic>
#include <chrono>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <optional>

#include "oddslog/error.h"

namespace oddslog {

enum class Stop { kNone, kTimeout, kMemory, kInterrupt };

// Whether the error is a limit or an interrupt, after which what is known so far still counts.
inline bool is_stop(const Error& error) {
  return error.kind() == ErrorKind::kLimit || error.kind() == ErrorKind::kInterrupted;
}

class Stopwatch {
 public:
  [[nodiscard]] double seconds() const {
    return std::chrono::duration<double>(std::chrono::steady_clock::now() - start_).count();
  }

 private:
  std::chrono::steady_clock::time_point start_ = std::chrono::steady_clock::now();
};

// What one call may use.
struct Resources {
  std::optional<double> timeout;        // Seconds.
  std::optional<std::uint64_t> memory;  // Bytes held by the whole process.
  unsigned threads = 0;                 // 0: all cores.
  const std::atomic<bool>* interrupt = nullptr;
};

// The limits of one call. A thread watches the clock, the resident memory and the interrupt flag,
// so that asking costs one load: every loop that can run long asks. A stop is final.
class Budget {
 public:
  explicit Budget(const Resources& resources = {});
  ~Budget();

  [[nodiscard]] Stop stop() const { return stop_.load(std::memory_order_relaxed); }
  [[nodiscard]] bool stopped() const { return stop() != Stop::kNone; }
  // Throws `error()` once stopped.
  void check() const {
    if (stopped()) throw error();
  }
  // Of kind kLimit or kInterrupted, and says which limit it was.
  [[nodiscard]] Error error() const;

  // Bytes that the process may still take. Reads the system's figure: not for inner loops.
  [[nodiscard]] std::size_t memory_left() const;
  // Call before filling a large block at once. Stops the run, and throws, if it would not fit.
  void reserve(std::size_t bytes) const;
  // Call before taking a block where no budget is at hand: the watchdog would notice it only once
  // it is filled. If no budget of the process has room for it, stops them all, and throws what is
  // both their Error and a std::bad_alloc.
  static void admit(std::size_t bytes) {
    if (bytes >= kLargeBlock) admit_large(bytes);
  }
  // For work that was cut to fit the timeout, and so may end just before it.
  void time_out() const { halt(Stop::kTimeout); }
  // Infinite if there is no timeout.
  [[nodiscard]] double seconds_left() const;

 private:
  struct Watchdog;

  static constexpr std::size_t kLargeBlock = 1 << 20;

  static void admit_large(std::size_t bytes);
  void poll() const;
  void halt(Stop reason) const;

  Stopwatch clock_;
  double timeout_;
  std::size_t memory_;
  const std::atomic<bool>* interrupt_;
  mutable std::atomic<Stop> stop_ = Stop::kNone;
  std::unique_ptr<Watchdog> watchdog_;
};

}  // namespace oddslog

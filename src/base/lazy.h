#pragma once

#include <atomic>
#include <mutex>
#include <optional>

namespace oddslog {

// A value that the first thread to need it makes. Unlike std::call_once in libstdc++, it can be
// tried again after an exception on every platform.
template <typename T>
class Lazy {
 public:
  // Null until it is made.
  [[nodiscard]] const T* peek() const { return made_.load(std::memory_order_acquire); }

  template <typename Make>
  const T& get(const Make& make) const {
    if (const T* made = peek()) return *made;
    const std::lock_guard lock(mutex_);
    if (!value_) made_.store(&value_.emplace(make()), std::memory_order_release);
    return *peek();
  }

 private:
  mutable std::mutex mutex_;
  mutable std::optional<T> value_;
  mutable std::atomic<const T*> made_ = nullptr;
};

}  // namespace oddslog

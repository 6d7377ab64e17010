#pragma once

#include <exception>

namespace oddslog {

// Carries an exception past the frames of a C library, through which it must not unwind.
class CallbackGuard {
 public:
  // Runs `action`, unless an earlier one has thrown. False if any has.
  template <typename Action>
  bool run(const Action& action) noexcept {
    try {
      if (!failure_) action();
    } catch (...) {
      failure_ = std::current_exception();
    }
    return !failure_;
  }

  [[nodiscard]] bool failed() const { return failure_ != nullptr; }
  void rethrow() const {
    if (failure_) std::rethrow_exception(failure_);
  }

 private:
  std::exception_ptr failure_;
};

}  // namespace oddslog

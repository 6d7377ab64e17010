#pragma once

#include <cstddef>
#include <functional>

namespace oddslog::test {

// While one lives, this thread's allocations do not count and do not fail.
class Exempt {
 public:
  Exempt();
  ~Exempt();

 private:
  bool was_armed_;
};

// Runs `work` with its first allocation failing, then with its second, and so on until none fails.
// Only the memory error may come out of it. Returns the number of allocations.
std::size_t fail_each_allocation(const std::function<void()>& work);

}  // namespace oddslog::test

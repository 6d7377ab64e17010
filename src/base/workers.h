#pragma once

#include <cstddef>
#include <memory>

#include "base/function_ref.h"

namespace oddslog {

// The threads of one call.
class Workers {
 public:
  // 0: one for each core.
  explicit Workers(unsigned threads = 0);
  ~Workers();

  [[nodiscard]] unsigned size() const { return size_; }

  // Runs `task(i, worker)` for each i below `count`, starting them in order, and waits. No two
  // running tasks of one call have the same `worker`, which is below size(): it names scratch
  // space. If tasks throw, the exception of the lowest i arrives here. Calls may nest.
  void for_each(std::size_t count, FunctionRef<void(std::size_t, unsigned)> task) const;

  // The same over consecutive ranges `[begin, end)` of at most `grain` of the `count` items.
  void for_ranges(std::size_t count, std::size_t grain,
                  FunctionRef<void(std::size_t, std::size_t, unsigned)> task) const;

 private:
  struct Arena;

  unsigned size_;
  std::unique_ptr<Arena> arena_;
};

}  // namespace oddslog

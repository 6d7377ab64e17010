#pragma once

#include <memory>
#include <span>
#include <vector>

#include "solvers/portfolio/workload.h"

namespace oddslog {

// The anytime solvers, at work on the answers that are not exact.
class Anytime {
 public:
  explicit Anytime(const Workload& workload) : workload_(workload) {}

  // Goes on from the last call, unless most of that call's queries have been solved since.
  void run(std::span<const Part> open, double seconds);

 private:
  void start(Part part);

  const Workload& workload_;
  Part part_;
  Problem problem_;
  std::vector<std::unique_ptr<Solver>> solvers_;  // By entrant; null where one does not suit.
};

}  // namespace oddslog

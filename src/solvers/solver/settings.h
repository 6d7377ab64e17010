#pragma once

#include <cstdint>

#include "oddslog/methods.h"

namespace oddslog {

// The options that bear on inference.
struct SolverSettings {
  Method method = Method::kAuto;  // Not a tcp method.
  Knowledge knowledge = Knowledge::kBdd;
  double effort = 10;  // Seconds that the hard answers share.
  double convergence = 0.001;
  double relative = 0.1;
  double epsilon = 0.005;
  double confidence = 0.99;
  std::uint64_t seed = 0;
};

}  // namespace oddslog

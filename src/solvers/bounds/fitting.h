#pragma once

#include <span>

#include "base/budget.h"
#include "solvers/bounds/relax.h"
#include "solvers/bounds/selection.h"

namespace oddslog::bounding {

// A relaxation that is cut down until its tables have about 2^bits entries.
class Fitting {
 public:
  Fitting(const Sweep& sweep, std::span<const Literal> goal, Side side, LinkSelection selection,
          const Budget& budget);

  [[nodiscard]] const Relaxation& relaxation() const { return relaxation_; }

  // Returns whether it had to cut anything.
  bool shrink(double bits);
  // Shrinks in several ways, as `seconds` allow, and keeps the one that sampling finds tightest.
  void search(double bits, double seconds);

 private:
  void cut(std::span<const WeightedLink> links);
  bool drop_lightest(double share);
  [[nodiscard]] double tightness() const;

  const Sweep* sweep_;
  std::span<const Literal> goal_;
  Side side_;
  const Budget* budget_;
  LinkSelection selection_;
  Relaxation relaxation_;
};

}  // namespace oddslog::bounding

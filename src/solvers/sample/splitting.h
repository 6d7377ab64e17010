#pragma once

#include <cstddef>
#include <optional>
#include <vector>

#include "base/budget.h"
#include "problem/lineage/problem.h"
#include "solvers/sample/meter.h"
#include "solvers/sample/random.h"
#include "solvers/sample/softening.h"
#include "solvers/sample/worlds.h"

namespace oddslog::sampling {

// Estimates the probability of rare evidence, and the queries given it, by generalised splitting
// (Botev and Kroese, 2012).
//
// The softened evidence is made harder rung by rung. Its probability is the product of the shares
// of the worlds in which it survives from one rung to the next. After each, the lost worlds are
// replaced by copies of survivors, and Metropolis moves that keep it granted part the copies. On a
// ladder that is fixed beforehand the product is unbiased, however poorly the moves mix; and so is
// the product times a query's frequency in the last worlds (Del Moral, 2004).
class Splitting {
 public:
  struct Rung {
    double hardness;
    std::size_t blocks;  // A move draws anew one of so many blocks of the choices.
  };
  struct Ladder {
    std::vector<Rung> rungs;  // Empty if no world was found in which the evidence holds.
    unsigned sweeps = 2;      // Over all the choices, after each rung.
    double seconds = 0;       // Predicted for a run.
  };
  struct Climb {
    double logarithm;                // Of the product.
    std::vector<float> frequencies;  // By query.
  };

  Splitting(const Problem& problem, const Budget& budget);

  [[nodiscard]] std::size_t run_bytes() const { return 4 * program_.batch_bytes(); }

  // Finds rungs that about half of the worlds survive. Nothing if the meter shows that there would
  // be no time for several runs.
  std::optional<Ladder> plan(Random random, Meter& meter) const;
  // Nothing if the meter runs out. Threads may run at once.
  [[nodiscard]] std::optional<Climb> run(const Ladder& ladder, Random random,
                                         const Meter& meter) const;

 private:
  const Budget& budget_;
  Problem coins_;
  Softening softening_;
  WorldProgram program_;        // Of the softening.
  WorldProgram plain_program_;  // Of the coins.
};

}  // namespace oddslog::sampling

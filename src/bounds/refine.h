#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <span>

#include "base/budget.h"
#include "bounds/bounds.h"
#include "bounds/interval.h"
#include "bounds/sweep.h"
#include "simplify/cone.h"

namespace oddslog::bounding {

enum class Guide : std::uint8_t { kInfluence, kCertificates };

// One try at one bound on the probability of a conjunction.
struct Refinement {
  std::span<const Literal> goal;
  Side side = Side::kLower;
  Guide guide = Guide::kInfluence;
  double seconds = 0;   // To aim for.
  double deadline = 0;  // Seconds after which to give up.
  std::size_t bytes = 0;
  std::uint64_t seed = 0;
  BoundLimits limits;
};

struct Refined {
  Interval bounds;
  std::optional<double> exact;
  double setup_seconds = 0;  // The part of the time that a smaller try would take too.
};

// Selects part of the lineage, cuts it until it is affordable, and solves it exactly. Throws on a
// stop of the budget. Throws ImpossibleEvidence, with positions in the goal, if the goal is
// evidence and is shown to be impossible. The extractor is that of the sweep's lineage.
Refined refine(const Sweep& sweep, ConeExtractor& extractor, const Refinement& refinement,
               bool is_evidence, const Budget& budget);

}  // namespace oddslog::bounding

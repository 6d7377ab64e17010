#pragma once

#include <cstdint>
#include <vector>

#include "base/budget.h"
#include "problem/lineage/lineage.h"
#include "solvers/sample/worlds.h"

namespace oddslog::bounding {

// Finds proofs in sampled worlds. The more often a rule has served, the cheaper it is, so that the
// proofs of many worlds come to share few rules.
//
// ProofSearch cannot serve here. Its estimates take a pass over the whole lineage for each world
// and each change of the costs, and it branches on choices that a world has decided already.
class Prover {
 public:
  Prover(const Lineage& lineage, const sampling::Worlds& worlds, const Budget& budget);

  // The rules of a cheap proof of `goal`, which holds in the lane. Valid until the next call.
  const std::vector<std::uint32_t>& prove(AtomId goal, unsigned lane);

 private:
  static constexpr std::uint32_t kNone = UINT32_MAX;

  // Valid for the search with that number.
  struct AtomState {
    std::uint32_t search = 0;
    std::uint32_t reason = kNone;      // The rule that derived it.
    std::uint32_t last_watch = kNone;  // In `watches_`.
  };
  struct Attempt {
    float distance;  // From the goal, this rule included.
    std::uint32_t rule;
    AtomId head;
    std::uint32_t missing = 0;  // Atoms of the body that are not derived yet.

    bool operator<(const Attempt& other) const { return distance > other.distance; }
  };
  struct Watch {
    std::uint32_t attempt;
    std::uint32_t previous;
  };

  AtomState& reach(AtomId atom, float distance, unsigned lane);
  void begin(Attempt attempt, unsigned lane);
  void trace(AtomId goal);

  const Lineage& lineage_;
  const sampling::Worlds& worlds_;
  const Budget& budget_;
  std::vector<float> costs_;  // By rule.
  std::vector<std::uint32_t> uses_;
  std::vector<AtomState> atoms_;
  std::uint32_t search_ = 0;
  std::vector<Attempt> agenda_;  // A heap.
  std::vector<Attempt> begun_;
  std::vector<Watch> watches_;
  std::vector<std::uint32_t> finished_;
  std::vector<std::uint32_t> proof_;
};

}  // namespace oddslog::bounding

#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "oddslog/error.h"

namespace oddslog {

/// One node of a proof tree.
struct ProofStep {
  enum class Kind {
    kDerived,   ///< An atom that a clause derives from the steps below it.
    kFact,      ///< A probabilistic fact.
    kChoice,    ///< The choice of the probabilistic clause above it.
    kAlways,    ///< An atom that always holds.
    kNegated,   ///< A goal that must fail. The text begins with "\+".
    kRepeated,  ///< An atom that is derived earlier in this proof.
  };

  Kind kind = Kind::kDerived;
  std::uint32_t depth =
      0;  ///< 0 for the root. The parent is the nearest earlier step of less depth.
  std::string text;
  double probability = 1;   ///< Of a fact or a choice, or the negation of one.
  Location where;           ///< Of the clause or the fact, if known.
  std::string source_line;  ///< Of the clause, if known.
};

struct Proof {
  /// That all its facts and choices hold, each counted once, before any evidence.
  double probability = 1;
  /// It also needs derived atoms to fail, which `probability` leaves out: that is an upper bound.
  bool assumes_negation = false;
  std::vector<ProofStep> steps;  ///< In preorder.
};

/// How the answer moves with one probability as written.
struct Sensitivity {
  std::string text;
  Location where;
  double probability = 0;
  double derivative = 0;
};

struct QueryExplanation {
  std::vector<Proof> proofs;  ///< Most probable first. None needs all that an earlier one does.
  /// False if the search was cut short: the proofs are valid, but better ones may exist.
  bool proofs_are_best = true;
  std::vector<Sensitivity> sensitivities;  ///< Largest in magnitude first; given the evidence.
  bool sensitivities_are_exact = true;     ///< Else they were sampled.
};

}  // namespace oddslog

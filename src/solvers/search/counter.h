#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include "base/function_ref.h"
#include "base/hash_map.h"
#include "solvers/arithmetic/tape.h"
#include "solvers/search/exclusion.h"
#include "solvers/search/residual.h"
#include "solvers/search/splitter.h"

namespace oddslog::search {

// A probability, and what it would be if its subtractions were additions.
struct ModelCount {
  Slot value = Slot::kZero;
  Slot gross = Slot::kZero;
};

// Weighted model counting by search with a cache of components (Bacchus, Dalmao and Pitassi 2003),
// on the rules themselves, so that atoms which no longer matter drop out (as in Schlandals: Dubray,
// Schaus and Nijssen 2023). It writes its sums on a tape.
//
// Atoms are functions of the choices, so the worlds in which an atom is true and those in which it
// is false divide all worlds: it may branch on either kind. It does so from the root of a tree
// decomposition down (Korhonen and Järvisalo 2021), which at worst costs what elimination would.
class ModelCounter {
 public:
  // `weights` is by probability_input and remainder_input. `ranks` is by vertex.
  ModelCounter(const Lineage& lineage, std::vector<std::uint32_t> ranks, std::vector<Slot> weights,
               Tape& tape);

  // The probability that all the literals hold. Nothing if `may_go_on`, which it asks often, says
  // no. A later call then finds all finished components in the cache, and so resumes.
  std::optional<ModelCount> count(std::span<const Literal> literals, FunctionRef<bool()> may_go_on);

  // All that it has taken so far: one for each rule that it looked at.
  [[nodiscard]] std::uint64_t steps() const { return steps_ + exclusion_.steps() / 4; }
  [[nodiscard]] std::size_t bytes() const;
  // Whether it needs more stack than a thread may have.
  [[nodiscard]] bool is_too_deep() const { return is_too_deep_; }

 private:
  struct Stopped {};
  struct FirstWord {
    std::size_t operator()(const Fingerprint& fingerprint) const { return fingerprint[0]; }
  };
  // What decides how to branch in a component.
  struct Outlook {
    Literal first;               // The open literal of the highest rank.
    std::size_t supported = 0;   // Atoms that must be supported.
    AtomId widest{};             // The one of them with the most live rules,
    std::size_t most_rules = 0;  // and how many those are.
  };

  ModelCount count(const ResidualComponent& component);
  ModelCount branch(const ResidualComponent& component);
  ModelCount sum_over_rules(const ResidualComponent& component, AtomId atom);
  ModelCount count_if(const ResidualComponent& component, FunctionRef<bool()> assume);
  [[nodiscard]] Outlook survey(const ResidualComponent& component) const;
  [[nodiscard]] bool reads_assumed_atom(const ResidualComponent& component) const;
  Slot weight_since(Residual::Checkpoint checkpoint);
  Slot weight_left(ChoiceId leader);
  ModelCount add(ModelCount a, ModelCount b);
  ModelCount multiply(ModelCount a, ModelCount b);

  const Lineage& lineage_;
  std::vector<std::uint32_t> ranks_;
  std::vector<Slot> weights_;
  Tape& tape_;
  Residual residual_;
  Splitter splitter_;
  Exclusion exclusion_;
  ResidualComponent whole_;
  HashMap<Fingerprint, ModelCount, FirstWord> cache_;
  const FunctionRef<bool()>* may_go_on_ = nullptr;
  std::uint64_t steps_ = 0;
  std::size_t depth_ = 0;
  std::size_t stacked_rules_ = 0;
  bool is_too_deep_ = false;
};

}  // namespace oddslog::search

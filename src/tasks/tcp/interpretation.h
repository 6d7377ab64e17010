#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <initializer_list>
#include <span>
#include <vector>

#include "base/buffer.h"
#include "grounding/bottom_up/consumer.h"
#include "grounding/bottom_up/extension.h"
#include "solvers/diagram/arrange.h"
#include "solvers/diagram/diagrams.h"
#include "solvers/diagram/dnfs.h"
#include "tasks/tcp/homes.h"

namespace oddslog {

// A parameterised interpretation: for each atom, a formula over the choices. Each round of the
// evaluator applies the Tcp operator to it (Algorithm 1 of the paper) or the semi-naive one
// (Algorithm 3). A round's instances are held until it ends, and then forgotten. A round changes
// the formulas all at once, or, if it is cut short, not at all.
//
// The fixpoint of solvers/diagram needs a finished lineage, and takes its atoms in any order. This
// one stores no rule instance, and its rounds are the paper's, which --depth counts.
class Interpretation final : public Consumer {
 public:
  // Is called between steps of the work, and told if a formula has outgrown its share of them.
  using Pause = std::function<void(bool has_outgrown)>;

  Interpretation(
      const Materialisation& model, Diagrams& diagrams, bool naive, Pause pause = [](bool) {});

  void consume(const Instances& instances) override;
  void complement(GroundAtom atom, GroundAtom demand, GroundAtom negated) override;
  void pause() override { pause_(false); }
  void end_round(FunctionRef<void(GroundAtom)> changed) override;
  // Call after an exception, before the next round.
  void forget_round();

  // Atoms that are not traced are true: under the Mcp operator, these include the magic ones. A
  // fact gets its variable when it is first asked for.
  Node formula(GroundAtom atom);

  // `others` are all the nodes that the caller holds.
  void collect_garbage(std::initializer_list<std::span<Node>> others);

  [[nodiscard]] double counting_seconds() const { return counting_seconds_; }

 private:
  // A pair of the paper's set B, or D. Its factors stand together in `factors_`.
  struct Derivation {
    GroundAtom head;
    std::size_t first_factor;
    std::uint32_t factor_count = 0;
    Term subject = kNoTerm;  // What the first factor is about, if anything: see Homes.
    bool subject_is_alone = false;
  };

  Node& stored(GroundAtom atom);
  Node choice(const Draw& draw, std::uint32_t number);
  void gather_dnfs();
  Node compute(std::size_t dnf);

  const Materialisation& model_;
  Diagrams& diagrams_;
  bool naive_;
  Pause pause_;
  Arranger arranger_{diagrams_};
  Homes homes_{diagrams_};
  std::vector<Buffer<Node>> formulas_;                    // By relation and row.
  std::vector<std::vector<const Datalog::Seed*>> seeds_;  // By relation, until it is first used.
  Buffer<Node> choices_;
  std::vector<bool> is_drawn_;
  double counting_seconds_ = 0;

  // Of the present round.
  Buffer<Derivation> derivations_;
  Buffer<Node> factors_;
  Dnfs dnfs_;
  Buffer<GroundAtom> heads_;  // By DNF.
  Buffer<Node> results_;      // By DNF.
};

}  // namespace oddslog

#pragma once

#include <cstdint>
#include <deque>
#include <optional>
#include <span>
#include <vector>

#include "problem/lineage/structure.h"
#include "solvers/diagram/arrange.h"
#include "solvers/diagram/condition.h"
#include "solvers/solver/solver.h"

namespace oddslog {

struct CompileSettings {
  Knowledge knowledge = Knowledge::kBdd;
  // These groups get a right spine, top first; for any others the vtree grows as they are met.
  std::span<const ChoiceId> stacked;
  bool symbolic = false;  // Make no use of probabilities that are 0 or 1.
};

// Compiles the atoms of a problem to diagrams, with one vtree, and cycles by fixpoint. After
// OutOfSteps it can go on. The problem and its components must outlive it.
class Compilation {
 public:
  Compilation(const Problem& problem, const AtomComponents& components,
              const CompileSettings& settings, const Budget& budget);

  void allow_steps(std::uint64_t steps) { diagrams_.limit_steps(diagrams_.steps() + steps); }

  // Given the evidence. Throws ImpossibleEvidence.
  std::vector<double> probabilities();
  // Needs a symbolic BDD, in which every group of several choices is stacked.
  Transcript transcribe(const Transcription& transcription);

 private:
  std::span<const Node> make_group(ChoiceId leader);
  Node formula(Literal literal);
  std::span<Node> formulas(std::span<const Literal> literals);
  Node consequence(AtomId atom);
  void enqueue(AtomId atom);
  void compile_atoms();
  std::vector<Slot> literal_weights(const Transcription& transcription);
  void collect_if_due();

  const Problem& problem_;
  const AtomComponents& components_;
  bool symbolic_;
  Diagrams diagrams_;
  Arranger arranger_{diagrams_};
  Grouped<AtomId> readers_;          // By atom, within its component.
  std::vector<std::uint32_t> uses_;  // By atom: in the queries, the evidence and unfinished rules.
  std::vector<Node> atoms_;
  std::vector<Node> choices_;
  std::vector<bool> is_made_;  // By leader.
  std::vector<bool> is_queued_;
  std::uint32_t component_ = 0;  // The first that is unfinished.
  std::deque<AtomId> queue_;
  Dnfs dnf_;
  std::vector<Node> factors_;
  std::optional<Condition> condition_;
  std::vector<double> answers_;
};

}  // namespace oddslog

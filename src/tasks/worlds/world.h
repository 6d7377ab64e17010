#pragma once

#include <cstdint>
#include <random>
#include <span>
#include <vector>

#include "base/budget.h"
#include "problem/lineage/problem.h"
#include "problem/lineage/structure.h"

namespace oddslog {

// The truth of each choice of a lineage.
using World = std::vector<bool>;

// The groups of a lineage as random variables. Outcome i of a group is that its i-th choice is
// true, and its last outcome that none is.
class Outcomes {
 public:
  explicit Outcomes(const Lineage& lineage);

  [[nodiscard]] std::uint32_t groups() const { return leaders_.size(); }
  [[nodiscard]] std::uint32_t group_of(ChoiceId choice) const { return group_of_[raw(choice)]; }
  [[nodiscard]] std::uint32_t leader(std::uint32_t group) const { return leaders_[group]; }
  // The probabilities of the outcomes.
  [[nodiscard]] std::span<const double> chances(std::uint32_t group) const {
    return chances_[group];
  }
  [[nodiscard]] std::uint32_t likeliest(std::uint32_t group) const;

  void set(World& world, std::uint32_t group, std::uint32_t outcome) const;
  // Without regard to any evidence.
  [[nodiscard]] World likeliest_world() const;
  [[nodiscard]] World draw(std::mt19937_64& random) const;
  [[nodiscard]] double log_probability(const World& world) const;

 private:
  std::vector<std::uint32_t> leaders_;
  std::vector<std::uint32_t> group_of_;
  Grouped<double> chances_;
};

// A position in `weights`, with a chance in proportion to its weight. The same on every platform.
std::uint32_t draw_weighted(std::span<const double> weights, std::mt19937_64& random);

// The atoms that are true in one world. Unlike sampling::Worlds, which derives hundreds of worlds
// at once, it keeps the rule that derived each. The lineage must outlive it.
class LeastModel {
 public:
  struct Step {
    AtomId head;
    std::uint32_t rule;
  };

  explicit LeastModel(const Lineage& lineage);

  // The world must stay as it is while the model is read.
  void derive(const World& world);
  [[nodiscard]] bool holds(Literal literal) const {
    return (literal.is_choice() ? (*world_)[raw(literal.choice())] : atoms_[raw(literal.atom())]) !=
           literal.is_negative();
  }
  // A rule for each true atom, after those for the atoms that it reads.
  [[nodiscard]] std::span<const Step> steps() const { return steps_; }

  [[nodiscard]] const AtomComponents& components() const { return components_; }
  // The rules of its own component that read the atom.
  [[nodiscard]] std::span<const Step> readers(AtomId atom) const { return readers_[raw(atom)]; }

 private:
  void fire(Step step);

  const Lineage& lineage_;
  AtomComponents components_;
  Grouped<Step> readers_;
  const World* world_ = nullptr;
  std::vector<bool> atoms_;
  std::vector<Step> steps_;
};

// Some of a problem's evidence, which depends on no group that the rest does.
struct EvidencePart {
  Problem problem;                // Without queries. Its groups are whole.
  std::vector<ChoiceId> choices;  // What its choices are in the whole problem.

  void copy_into(World& whole, const World& own) const {
    for (std::size_t i = 0; i < choices.size(); ++i) whole[raw(choices[i])] = own[i];
  }
};

// A world satisfies the evidence just if it does so in each part. Unlike `simplify`, this keeps
// every choice as it is.
std::vector<EvidencePart> evidence_parts(const Problem& problem, const Budget& budget);

}  // namespace oddslog

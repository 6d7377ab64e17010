#include "solvers/bounds/janson.h"

#include <algorithm>
#include <optional>
#include <queue>
#include <utility>
#include <vector>

namespace oddslog::bounding {
namespace {

// Unfolds an atom into proofs, the heaviest branches first. Some will not be minimal.
class Unfolding {
 public:
  Unfolding(const Sweep& sweep, AtomId atom) : sweep_(sweep), cells_{{}, {Literal(atom), 0}} {
    agenda_.push({1, 0, 1});
  }

  [[nodiscard]] bool done() const { return agenda_.empty(); }
  [[nodiscard]] std::size_t bytes() const {
    return cells_.size() * sizeof(Cell) + agenda_.size() * sizeof(Branch);
  }

  // Takes one step. If that ends a proof, gives its choices, each once.
  std::optional<std::vector<Literal>> step() {
    const Branch branch = agenda_.top();
    agenda_.pop();
    if (branch.goals == 0) {
      std::vector<Literal> proof;
      for (auto i = branch.choices; i != 0; i = cells_[i].rest) proof.push_back(cells_[i].literal);
      std::sort(proof.begin(), proof.end());
      proof.erase(std::unique(proof.begin(), proof.end()), proof.end());
      return proof;
    }
    const auto [goal, rest] = cells_[branch.goals];
    const Lineage& lineage = sweep_.lineage;
    for (auto rule = lineage.rules_begin(goal.atom()); rule < lineage.rules_end(goal.atom());
         ++rule) {
      // The discount ends the unfolding of certain cycles.
      Branch next{0.99 * branch.weight / weight_of(goal), branch.choices, rest};
      for (const Literal literal : lineage.body(rule)) {
        std::uint32_t& list = literal.is_choice() ? next.choices : next.goals;
        cells_.push_back({literal, list});
        list = static_cast<std::uint32_t>(cells_.size() - 1);
        next.weight *= weight_of(literal);
      }
      if (next.weight > 1e-200) agenda_.push(next);
    }
    return std::nullopt;
  }

 private:
  // Of the lists that branches share. Cell 0 is the empty list.
  struct Cell {
    Literal literal;
    std::uint32_t rest;
  };
  struct Branch {
    double weight;
    std::uint32_t choices;
    std::uint32_t goals;

    bool operator<(const Branch& other) const { return weight < other.weight; }
  };

  [[nodiscard]] double weight_of(Literal literal) const {
    return std::max(sweep_.guess(literal), 1e-30);
  }

  const Sweep& sweep_;
  std::vector<Cell> cells_;
  std::priority_queue<Branch> agenda_;
};

// Given that no earlier proof holds, a proof is at least as probable as that it holds and none of
// those that share a choice with it does. Harris's inequality bounds the latter by a product.
class JansonSum {
 public:
  explicit JansonSum(const Lineage& lineage) : lineage_(lineage), users_(lineage.choice_count()) {}

  [[nodiscard]] double lower() const { return any_; }

  void add(const std::vector<Literal>& proof) {
    constexpr double kRounding = 1e-9;  // Taken from each factor; far more than its error.
    double probability = 1;
    overlapping_.clear();
    for (const Literal literal : proof) {
      const double own = choice_probability(lineage_, literal);
      probability *= own;
      for (const std::uint32_t other : users_[raw(literal.choice())]) {
        if (proofs_[other].shared == kApart) overlapping_.push_back(other);
        proofs_[other].shared = std::min(proofs_[other].shared, 1.0) * own;
      }
    }
    double alone = 1 - kRounding;
    for (const std::uint32_t other : overlapping_) {
      const double given =
          proofs_[other].probability / std::exchange(proofs_[other].shared, kApart);
      alone *= std::max(0.0, 1 - given * (1 + kRounding) - 1e-15);
    }
    // A proof that adds little would still weigh on the later ones.
    if (!(alone > 0.05 && probability > 1e-200)) return;
    any_ += (1 - any_) * probability * alone;
    for (const Literal literal : proof) users_[raw(literal.choice())].push_back(proofs_.size());
    proofs_.push_back({probability});
  }

 private:
  static constexpr double kApart = 2;

  struct Proof {
    double probability;
    double shared = kApart;  // The probability of the choices that it shares with the new proof.
  };

  const Lineage& lineage_;
  std::vector<Proof> proofs_;
  std::vector<std::vector<std::uint32_t>> users_;  // By choice.
  std::vector<std::uint32_t> overlapping_;
  double any_ = 0;
};

}  // namespace

double janson_lower_bound(const Sweep& sweep, AtomId atom, double seconds, std::size_t bytes,
                          const Budget& budget) {
  const Stopwatch clock;
  Unfolding unfolding(sweep, atom);
  JansonSum sum(sweep.lineage);
  for (unsigned step = 1; !unfolding.done() && unfolding.bytes() < bytes / 8; ++step) {
    budget.check();
    if (const auto proof = unfolding.step()) sum.add(*proof);
    if (step % 64 == 0 && clock.seconds() > seconds) break;
  }
  return Interval{sum.lower(), 1}.widened(1e-7).lower;
}

}  // namespace oddslog::bounding

#include "solvers/bounds/janson.h"

#include <algorithm>
#include <optional>
#include <utility>
#include <vector>

#include "problem/proofs/proof_search.h"

namespace oddslog::bounding {
namespace {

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
  ProofSearch search(sweep.lineage, atom, false, budget);
  JansonSum sum(sweep.lineage);
  for (unsigned step = 1; !search.done() && search.states() < bytes / 512; ++step) {
    budget.check();
    if (const auto proof = search.step()) sum.add(proof->leaves);
    if (step % 64 == 0 && clock.seconds() > seconds) break;
  }
  return Interval{sum.lower(), 1}.widened(1e-7).lower;
}

}  // namespace oddslog::bounding

#include "solvers/bounds/influence.h"

#include <algorithm>
#include <queue>
#include <vector>

namespace oddslog::bounding {
namespace {

// Guesses are rough: none is trusted to be quite 0 or 1.
double hedged(double guess) { return std::clamp(guess, 1e-9, 0.999); }

class InfluenceSearch {
 public:
  explicit InfluenceSearch(const Sweep& sweep) : sweep_(sweep), lineage_(sweep.lineage) {}

  LinkSelection run(std::span<const Literal> goal, Side side, std::size_t links,
                    const Budget& budget) {
    for (const Literal literal : goal) expand(literal, side, 1 / hedged(sweep_.guess(literal)));
    LinkSelection selection;
    while (!agenda_.empty() && selection.weights.size() < links) {
      budget.check();
      const Candidate next = agenda_.top();
      agenda_.pop();
      selection.weights.emplace(body_link(lineage_, *next.place, next.side), next.weight);
      expand(*next.place, next.side, next.slope);
    }
    return selection;
  }

 private:
  struct Candidate {
    float weight;
    float slope;  // How the goal moves with the literal's probability.
    const Literal* place;
    Side side;

    bool operator<(const Candidate& other) const { return weight < other.weight; }
  };

  // Without some of its rules, a lower copy leans more on the others than the guesses say. Ranking
  // them also keeps the first few of many rules that are each redundant.
  void expand(Literal literal, Side side, double slope) {
    if (literal.is_choice()) return;
    if (literal.is_negative()) side = opposite(side);
    const AtomId atom = literal.atom();
    if (!expanded_.insert(std::uint64_t{raw(atom)} << 1 | raw(side)).second) return;
    const double trust = side == Side::kLower ? 0.3 : 1;
    rules_.clear();
    double none = 1;
    for (auto rule = lineage_.rules_begin(atom); rule < lineage_.rules_end(atom); ++rule) {
      rules_.emplace_back(hedged(sweep_.guess(lineage_.body(rule))), rule);
      none *= 1 - trust * rules_.back().first;
    }
    std::sort(rules_.rbegin(), rules_.rend());
    double none_before = 1;
    for (const auto& [fires, rule] : rules_) {
      const double decisive = slope * none / (1 - trust * fires);
      for (const Literal& place : lineage_.body(rule)) {
        if (place.is_choice()) continue;
        const double own = hedged(sweep_.guess(place));
        const double own_slope = decisive * std::min(1.0, fires / own);
        const double weight =
            side == Side::kLower ? slope * none_before * fires : own_slope * (1 - 0.9 * own);
        agenda_.push({static_cast<float>(weight), static_cast<float>(own_slope), &place, side});
      }
      none_before *= 1 - trust * fires;
    }
  }

  const Sweep& sweep_;
  const Lineage& lineage_;
  std::priority_queue<Candidate> agenda_;
  HashSet<std::uint64_t> expanded_;
  std::vector<std::pair<double, std::uint32_t>> rules_;
};

}  // namespace

LinkSelection select_by_influence(const Sweep& sweep, std::span<const Literal> goal, Side side,
                                  std::size_t links, const Budget& budget) {
  return InfluenceSearch(sweep).run(goal, side, links, budget);
}

}  // namespace oddslog::bounding

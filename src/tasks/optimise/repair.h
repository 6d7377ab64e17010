#pragma once

#include <cstdint>
#include <limits>
#include <optional>
#include <vector>

#include "base/budget.h"
#include "tasks/worlds/world.h"

namespace oddslog {

// Branch and bound for the likeliest world that satisfies the evidence, where no circuit is
// affordable. A node fixes some groups and gives the others their likeliest outcomes. If the
// evidence then fails, the node branches on a group of the cheapest repair. The regret of a world
// is the logarithm of how much less likely it is than the likeliest of all.
class RepairSearch {
 public:
  // The problem must outlive it.
  explicit RepairSearch(const Problem& problem);

  // Goes on until the search is complete or the time is up. A few nodes take no time, so that an
  // easy problem has the same result in every run.
  void run(double seconds, const Budget& budget);

  [[nodiscard]] bool is_complete() const { return stack_.empty(); }
  [[nodiscard]] const std::optional<World>& best() const { return best_; }
  // By how much the logarithm of the optimum may exceed that of `best`.
  [[nodiscard]] double gap() const;

 private:
  static constexpr double kNever = std::numeric_limits<double>::infinity();

  // What it takes to change a truth value, by the heuristics of planning (Bonet and Geffner 2001).
  struct Repair {
    double least = kNever;  // h-max: a lower bound on the regret.
    double guess = kNever;  // h-add, which counts a shared choice several times.
    ChoiceId choice{};      // One that the repair of the guess changes.

    bool improve(const Repair& other);
  };

  struct Node {
    std::uint32_t depth;  // The groups that are fixed, this one included.
    std::uint32_t group;
    std::uint32_t outcome;
    double regret;
    double bound;  // On the regret of any solution below.
  };

  [[nodiscard]] double regret(std::uint32_t group, std::uint32_t outcome) const;
  [[nodiscard]] Repair repair(Literal literal) const;
  [[nodiscard]] Repair repair_all(std::span<const Literal> literals) const;
  void price_atoms();
  void enter(const Node& node);
  void expand(const Node& node);

  const Problem& problem_;
  const Lineage& lineage_;
  Outcomes outcomes_;
  LeastModel model_;
  std::vector<std::uint32_t> likeliest_;  // By group.
  std::vector<double> runner_up_;         // By group: the least regret of another outcome.
  std::vector<std::uint32_t> reads_;      // By group: the literals that mention it.
  World world_;
  std::vector<bool> is_fixed_;
  std::vector<std::uint32_t> path_;  // The fixed groups.
  std::vector<Repair> repairs_;      // By atom.
  std::vector<Node> stack_{Node{}};
  std::optional<World> best_;
  double best_regret_ = kNever;
};

}  // namespace oddslog

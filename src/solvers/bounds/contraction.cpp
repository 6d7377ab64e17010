#include "solvers/bounds/contraction.h"

#include <algorithm>
#include <array>
#include <cassert>
#include <cstdint>
#include <numeric>
#include <utility>
#include <vector>

#include "problem/lineage/structure.h"
#include "solvers/bounds/rule_graph.h"

namespace oddslog::bounding {
namespace {

// What all the merges of a lineage may cost, and what they have.
struct Allowance {
  double tolerance;
  double rounding;  // Of one merge.
  double slack = 0;

  // No one merge takes much, since the cheap ones make each other cheaper.
  [[nodiscard]] double each() const {
    constexpr double kDearMerges = 64;
    return std::min(tolerance / kDearMerges, tolerance - slack) - rounding;
  }
};

// Grows cores node by node. A node joins if it all but surely is reached from the core, and reaches
// it, by one arc or two. Those ways share no arc, so the chance that all fail is a product.
class CoreFinder {
 public:
  CoreFinder(const RuleGraph& graph, Allowance& allowance, const Budget& budget)
      : arcs_{&graph.inlets, &graph.outlets},
        allowance_(allowance),
        budget_(budget),
        nodes_(graph.size()) {
    for (std::uint32_t node = 0; node < nodes_.size(); ++node) {
      nodes_[node].core = node;
      for (const auto* arcs : arcs_) {
        double closed = 1;
        for (const RuleGraph::HalfArc arc : (*arcs)[node]) closed *= 1 - arc.probability;
        nodes_[node].least_miss += closed;
        steps_left_ += kStepsPerArc * static_cast<std::int64_t>((*arcs)[node].size());
      }
    }
  }

  // The best connected nodes are the first seeds.
  void run() {
    std::vector<std::uint32_t> seeds;
    for (std::uint32_t node = 0; node < nodes_.size(); ++node) {
      if (is_candidate(node)) seeds.push_back(node);
    }
    std::ranges::stable_sort(seeds, {}, [&](auto node) { return nodes_[node].least_miss; });
    for (const std::uint32_t seed : seeds) {
      if (steps_left_ > 0 && is_candidate(seed)) grow(seed);
    }
  }

  // Its seed, or itself.
  [[nodiscard]] std::uint32_t core_of(std::uint32_t node) const { return nodes_[node].core; }

 private:
  static constexpr std::int64_t kStepsPerArc = 100;

  struct Node {
    std::uint32_t core = 0;
    bool is_taken = false;
    bool is_near = false;
    double least_miss = 0;
    // That all its arcs from the growing core are closed, and all those to it.
    std::array<double, 2> closed{1, 1};
    std::uint64_t visit = 0;
  };

  [[nodiscard]] bool is_candidate(std::uint32_t node) const {
    return !nodes_[node].is_taken && nodes_[node].least_miss < allowance_.each();
  }

  // Cheap merges go first. Those that they enable are then had for less.
  void grow(std::uint32_t seed) {
    take(seed, seed);
    nodes_[seed].is_taken = false;  // Alone, it may yet join another core.
    for (const double share : {1e-4, 1e-2, 1.0}) {
      while (steps_left_ > 0 && admit(seed, share)) nodes_[seed].is_taken = true;
    }
    for (const std::uint32_t node : std::exchange(near_, {})) {
      nodes_[node].closed = {1, 1};
      nodes_[node].is_near = false;
    }
  }

  // Returns whether any node joined.
  bool admit(std::uint32_t seed, double share) {
    budget_.check();
    bool has_grown = false;
    for (std::size_t next = 0; next < near_.size(); --steps_left_) {
      const std::uint32_t node = near_[next++];
      if (node == seed || !is_candidate(node)) continue;
      const double miss = miss_of(node, seed, 0) + miss_of(node, seed, 1);
      if (miss >= share * allowance_.each()) continue;
      allowance_.slack += miss + allowance_.rounding;
      take(node, seed);
      has_grown = true;
    }
    return has_grown;
  }

  double miss_of(std::uint32_t node, std::uint32_t seed, std::size_t direction) {
    double miss = nodes_[node].closed[direction];
    ++visit_;
    for (const RuleGraph::HalfArc arc : (*arcs_[direction])[node]) {
      --steps_left_;
      Node& between = nodes_[arc.end];
      // Parallel arcs would share their second step.
      if (between.core == seed || std::exchange(between.visit, visit_) == visit_) continue;
      miss *= 1 - arc.probability * (1 - between.closed[direction]);
    }
    return miss;
  }

  void take(std::uint32_t node, std::uint32_t seed) {
    nodes_[node].core = seed;
    nodes_[node].is_taken = true;
    for (const std::size_t direction : {0, 1}) {
      for (const RuleGraph::HalfArc arc : (*arcs_[1 - direction])[node]) {
        nodes_[arc.end].closed[direction] *= 1 - arc.probability;
        if (!std::exchange(nodes_[arc.end].is_near, true)) near_.push_back(arc.end);
      }
    }
  }

  std::array<const Grouped<RuleGraph::HalfArc>*, 2> arcs_;  // By direction.
  Allowance& allowance_;
  const Budget& budget_;
  std::vector<Node> nodes_;
  std::vector<std::uint32_t> near_;  // The neighbours of the growing core.
  std::uint64_t visit_ = 0;
  std::int64_t steps_left_ = 0;  // Keeps the time linear.
};

// An atom that is `first` for others gets their rules and their readers.
void merge_atoms(Problem& problem, std::span<const std::uint32_t> first) {
  const Lineage& old = problem.lineage;
  const auto renamed = [&](Literal literal) {
    return literal.is_choice() ? literal : literal.with_id(first[raw(literal.atom())]);
  };
  Lineage merged{.probabilities = old.probabilities, .leaders = old.leaders};
  const Grouped<AtomId> classes = group_by<AtomId>(first.size(), first);
  for (std::uint32_t head = 0; head < first.size(); ++head) {
    for (const AtomId atom : classes[head]) {
      for (auto rule = old.rules_begin(atom); rule < old.rules_end(atom); ++rule) {
        for (const Literal literal : old.body(rule)) merged.literals.push_back(renamed(literal));
        merged.add_rule({});
      }
    }
    merged.close_atom();
  }
  problem.lineage = std::move(merged);
  for (Literal& query : problem.queries) query = renamed(query);
  for (Literal& seen : problem.evidence) seen = renamed(seen);
}

}  // namespace

double contract(Problem& problem, double tolerance, const Budget& budget) {
  constexpr double kErrorPerLiteral = 1e-15;
  const Lineage& lineage = problem.lineage;
  Allowance allowance{tolerance, kErrorPerLiteral * static_cast<double>(lineage.literals.size())};
  if (allowance.each() <= 0) return 0;
  const AtomComponents components(lineage);
  std::vector<AtomId> cyclic;
  for (std::uint32_t component = 0; component < components.count; ++component) {
    const auto members = components.members[component];
    if (members.size() > 1) cyclic.insert(cyclic.end(), members.begin(), members.end());
  }
  if (cyclic.empty()) return 0;

  std::vector<std::uint32_t> first(lineage.atom_count());
  std::iota(first.begin(), first.end(), 0U);
  for (const RuleGraph& graph : rule_graphs(lineage, cyclic, budget)) {
    if (graph.targets.size() < 2) continue;
    CoreFinder cores(graph, allowance, budget);
    cores.run();
    std::vector<std::uint32_t> atom_of(graph.size());
    for (const auto [node, position] : graph.targets) atom_of[node] = raw(cyclic[position]);
    for (const auto [node, position] : graph.targets) {
      const std::uint32_t seed = atom_of[cores.core_of(node)];
      assert(components.of[seed] == components.of[atom_of[node]] && "a core lies in one cycle");
      first[atom_of[node]] = seed;
    }
  }
  if (allowance.slack > 0) merge_atoms(problem, first);
  return allowance.slack;
}

}  // namespace oddslog::bounding

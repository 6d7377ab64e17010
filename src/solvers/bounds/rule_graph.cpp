#include "solvers/bounds/rule_graph.h"

#include <optional>
#include <utility>

#include "base/disjoint_sets.h"
#include "problem/lineage/structure.h"

namespace oddslog::bounding {
namespace {

class RuleGraphFinder {
 public:
  RuleGraphFinder(const Lineage& lineage, const Budget& budget)
      : lineage_(lineage),
        budget_(budget),
        sets_(lineage.atom_count()),
        nodes_(lineage.atom_count()),
        owners_(lineage.choice_count()) {}

  std::vector<RuleGraph> run(std::span<const AtomId> asked) {
    const auto atoms = static_cast<std::uint32_t>(lineage_.atom_count());
    for (std::uint32_t head = 0; head < atoms; ++head) {
      budget_.check();
      for (auto rule = lineage_.first_rule[head]; rule < lineage_.first_rule[head + 1]; ++rule) {
        if (const auto tail = tail_of(rule); tail && *tail != kNoAtom) sets_.unite(head, *tail);
      }
    }
    const Grouped<std::uint32_t> members(atoms, [&](auto add) {
      for (std::uint32_t atom = 0; atom < atoms; ++atom) add(sets_.find(atom), atom);
    });
    const Grouped<std::uint32_t> positions(atoms, [&](auto add) {
      for (std::uint32_t i = 0; i < asked.size(); ++i) add(sets_.find(raw(asked[i])), i);
    });
    std::vector<RuleGraph> graphs;
    for (std::uint32_t set = 0; set < atoms; ++set) {
      if (positions[set].empty()) continue;
      graphs.push_back(graph_of(members[set]));
      for (const std::uint32_t i : positions[set]) {
        graphs.back().targets.push_back({nodes_[raw(asked[i])], i});
      }
    }
    return graphs;
  }

 private:
  static constexpr std::uint32_t kNoAtom = UINT32_MAX;

  // The last arc that took a choice.
  struct Owner {
    std::uint32_t head = kNoAtom;
    std::uint32_t tail = kNoAtom;
    Literal literal{};
    bool is_mirrored = false;
  };

  // Nothing if the rule cannot be an arc.
  [[nodiscard]] std::optional<std::uint32_t> tail_of(std::uint32_t rule) const {
    std::uint32_t tail = kNoAtom;
    for (const Literal literal : lineage_.body(rule)) {
      if (literal.is_choice() && is_coin(lineage_, literal.choice())) continue;
      if (!is_subgoal(literal) || tail != kNoAtom) return std::nullopt;
      tail = raw(literal.atom());
    }
    return tail;
  }

  // The probability of the rule's choices, or 0 if another arc of the graph has one of them.
  double take_choices(std::uint32_t head, std::uint32_t tail, std::uint32_t rule) {
    double probability = 1;
    for (const Literal literal : lineage_.body(rule)) {
      if (!literal.is_choice()) continue;
      Owner& owner = owners_[raw(literal.choice())];
      if (owner.head == kNoAtom || sets_.find(owner.head) != sets_.find(head)) {
        owner = {head, tail, literal};
      } else if (owner.head == tail && owner.tail == head && owner.literal == literal &&
                 !owner.is_mirrored) {
        owner.is_mirrored = true;
      } else {
        return 0;
      }
      probability *= choice_probability(lineage_, literal);
    }
    return probability;
  }

  RuleGraph graph_of(std::span<const std::uint32_t> atoms) {
    for (std::uint32_t i = 0; i < atoms.size(); ++i) nodes_[atoms[i]] = i + 1;
    std::vector<std::pair<std::uint32_t, RuleGraph::HalfArc>> arcs;
    for (const std::uint32_t head : atoms) {
      budget_.check();
      for (auto rule = lineage_.first_rule[head]; rule < lineage_.first_rule[head + 1]; ++rule) {
        const auto tail = tail_of(rule);
        const double probability = tail && *tail != head ? take_choices(head, *tail, rule) : 0;
        if (!tail || probability <= 0) continue;
        arcs.push_back(
            {nodes_[head], {*tail == kNoAtom ? RuleGraph::kSource : nodes_[*tail], probability}});
      }
    }
    RuleGraph graph;
    graph.inlets = Grouped<RuleGraph::HalfArc>(atoms.size() + 1, [&](auto add) {
      for (const auto& [head, inlet] : arcs) add(head, inlet);
    });
    graph.outlets = Grouped<RuleGraph::HalfArc>(atoms.size() + 1, [&](auto add) {
      for (const auto& [head, inlet] : arcs) add(inlet.end, {head, inlet.probability});
    });
    return graph;
  }

  const Lineage& lineage_;
  const Budget& budget_;
  DisjointSets sets_;
  std::vector<std::uint32_t> nodes_;  // By atom.
  std::vector<Owner> owners_;         // By choice.
};

}  // namespace

std::vector<RuleGraph> rule_graphs(const Lineage& lineage, std::span<const AtomId> atoms,
                                   const Budget& budget) {
  return RuleGraphFinder(lineage, budget).run(atoms);
}

}  // namespace oddslog::bounding

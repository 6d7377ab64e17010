#include <algorithm>
#include <optional>
#include <vector>

#include "base/hash_map.h"
#include "problem/simplify/passes.h"

namespace oddslog::simplifier {
namespace {

// The rules `to :- from, choice` of the cycles as a graph, where the choice is private or absent.
// A rule without an atom is an edge from kFalse's node, which stands for the source.
class EdgeGraph {
 public:
  EdgeGraph(const Lineage& lineage, const Usage& usage, ChoicePool& pool)
      : pool_(pool), nodes_(lineage.atom_count()), is_edge_(lineage.rule_count()) {
    nodes_[kSource].pinned = true;
    for (const std::uint32_t head : usage.cyclic_atoms) {
      if (usage.exits[head]) nodes_[head].pinned = true;
      for_each_rule(lineage, head, [&](std::uint32_t rule, std::span<const Literal> body) {
        is_edge_[rule] = read_rule(head, body, usage);
        if (is_edge_[rule]) return;
        nodes_[head].pinned = true;
        for (const Literal literal : body) {
          if (usage.is_inner(head, literal)) nodes_[raw(literal.atom())].pinned = true;
        }
      });
    }
  }

  // Whether any node went.
  bool reduce(std::vector<std::uint32_t> pending) {
    bool changed = false;
    while (!pending.empty()) {
      const std::uint32_t node = pending.back();
      pending.pop_back();
      if (!bypass(node)) continue;
      changed = true;
      for (const std::uint32_t edge : around_[kIn]) pending.push_back(edges_[edge].from);
      for (const std::uint32_t edge : around_[kOut]) pending.push_back(edges_[edge].to);
    }
    return changed;
  }

  [[nodiscard]] bool is_edge(std::uint32_t rule) const { return is_edge_[rule]; }

  void add_rules(std::uint32_t head, Lineage& out) {
    collect(head, kIn);
    for (const std::uint32_t id : around_[kIn]) {
      const Edge& edge = edges_[id];
      if (edge.from != kSource) out.literals.push_back(Literal(AtomId{edge.from}));
      out.add_rule({&edge.choice, edge.choice == kTrue ? 0U : 1U});
    }
  }

 private:
  static constexpr std::uint32_t kSource = 0;
  static constexpr std::uint32_t kEnd = UINT32_MAX;
  enum Side { kIn, kOut };
  struct Edge {
    std::uint32_t from;
    std::uint32_t to;
    Literal choice;  // kFalse once removed.
    std::array<std::uint32_t, 2> next;
  };
  struct Node {
    std::array<std::uint32_t, 2> first{kEnd, kEnd};
    std::array<std::uint32_t, 2> degree{0, 0};
    bool pinned = false;  // Has other rules or readers than its edges.
  };

  bool read_rule(std::uint32_t head, std::span<const Literal> body, const Usage& usage) {
    std::uint32_t from = kSource;
    Literal choice = kTrue;
    for (const Literal literal : body) {
      if (from == kSource && usage.is_inner(head, literal)) {
        from = raw(literal.atom());
      } else if (choice == kTrue && pool_.is_private(literal)) {
        choice = literal;
      } else {
        return false;
      }
    }
    link(from, head, choice);
    return true;
  }

  void link(std::uint32_t from, std::uint32_t to, Literal choice) {
    const auto id = static_cast<std::uint32_t>(edges_.size());
    edges_.push_back(
        {from,
         to,
         choice,
         {std::exchange(nodes_[to].first[kIn], id), std::exchange(nodes_[from].first[kOut], id)}});
    ++nodes_[to].degree[kIn];
    ++nodes_[from].degree[kOut];
  }

  static std::uint64_t key(const Edge& edge) { return std::uint64_t{edge.from} << 32 | edge.to; }

  void link_in_parallel(const Edge& edge) {
    for (; indexed_ < edges_.size(); ++indexed_) between_[key(edges_[indexed_])] = indexed_;
    if (const auto found = between_.find(key(edge)); found != between_.end()) {
      Literal& choice = edges_[found->second].choice;
      if (const std::optional<Literal> merged = pool_.either(choice, edge.choice)) {
        choice = *merged;
        return;
      }
    }
    link(edge.from, edge.to, edge.choice);
  }

  // Lists the node's edges in `around_`, and forgets the removed ones.
  void collect(std::uint32_t node, Side side) {
    around_[side].clear();
    for (std::uint32_t* slot = &nodes_[node].first[side]; *slot != kEnd;) {
      Edge& edge = edges_[*slot];
      if (edge.choice == kFalse) {
        *slot = edge.next[side];
      } else {
        around_[side].push_back(*slot);
        slot = &edge.next[side];
      }
    }
  }

  // Joins the node's edges end to end, if no edge lies on two of the paths through it: their
  // choices then stay independent. A path that returns to its start is useless.
  bool bypass(std::uint32_t id) {
    Node& node = nodes_[id];
    if (node.pinned || node.degree[kIn] > 2 || node.degree[kOut] > 2) return false;
    collect(id, kIn);
    collect(id, kOut);
    paths_.clear();
    for (const std::uint32_t in : around_[kIn]) {
      for (const std::uint32_t out : around_[kOut]) {
        if (edges_[in].from == id) return false;
        if (edges_[in].from == edges_[out].to) continue;
        for (const Arc& path : paths_) {
          if (path.from == in || path.to == out) return false;
        }
        if (!pool_.can_join(edges_[in].choice, edges_[out].choice)) return false;
        paths_.push_back({in, out});
      }
    }
    shortcuts_.clear();
    for (const auto [in, out] : paths_) {
      if (const std::optional<Literal> choice = pool_.both(edges_[in].choice, edges_[out].choice)) {
        shortcuts_.push_back({edges_[in].from, edges_[out].to, *choice});
      }
    }
    node.pinned = true;
    for (const Side side : {kIn, kOut}) {
      for (const std::uint32_t edge : around_[side]) {
        edges_[edge].choice = kFalse;
        --nodes_[edges_[edge].to].degree[kIn];
        --nodes_[edges_[edge].from].degree[kOut];
      }
    }
    for (const Edge& shortcut : shortcuts_) link_in_parallel(shortcut);
    return true;
  }

  ChoicePool& pool_;
  std::vector<Node> nodes_;
  std::vector<Edge> edges_;
  std::vector<bool> is_edge_;  // By rule.
  // The first `indexed_` edges by their ends. Filled when first needed.
  HashMap<std::uint64_t, std::uint32_t> between_;
  std::uint32_t indexed_ = 0;
  std::array<std::vector<std::uint32_t>, 2> around_;
  std::vector<Arc> paths_;  // Pairs of edges.
  std::vector<Edge> shortcuts_;
};

}  // namespace

bool reduce_series_parallel(Problem& problem, const Usage& usage, ChoicePool& pool) {
  const Lineage& lineage = problem.lineage;
  EdgeGraph graph(lineage, usage, pool);
  if (!graph.reduce(usage.cyclic_atoms)) return false;
  rewrite_rules(problem, [&](std::uint32_t atom, Lineage& out) {
    for_each_rule(lineage, atom, [&](std::uint32_t rule, std::span<const Literal> body) {
      if (!graph.is_edge(rule)) out.add_rule(body);
    });
    graph.add_rules(atom, out);
  });
  return true;
}

}  // namespace oddslog::simplifier

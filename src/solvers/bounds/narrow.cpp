#include "solvers/bounds/narrow.h"

#include <algorithm>
#include <cmath>
#include <functional>
#include <queue>

#include "problem/lineage/incidence.h"

namespace oddslog::bounding {
namespace {

struct WeightedEdge {
  std::uint32_t from;
  std::uint32_t to;
  float weight;
};

// Minimum-degree elimination on a quotient graph (George and Liu, 1981), where an element stands
// for a connected set of eliminated vertices. Any cuts give valid bounds; these only decide how
// tight.
class CuttingElimination {
 public:
  CuttingElimination(std::vector<float> sizes, const std::vector<WeightedEdge>& edges, double bits)
      : sizes_(std::move(sizes)),
        bits_(bits),
        vertices_(sizes_.size()),
        next_end_(2 * edges.size(), kNone),
        position_(sizes_.size(), kNone),
        cut_(edges.size(), false) {
    for (const auto& [from, to, weight] : edges) {
      const auto end = static_cast<std::uint32_t>(2 * elements_.size());
      add_element({{from, weight, end, end}, {to, weight, end + 1, end + 1}});
    }
  }

  // Which edges to cut.
  std::vector<bool> run(const Budget& budget) {
    for (std::uint32_t vertex = 0; vertex < vertices_.size(); ++vertex) schedule(vertex);
    while (!agenda_.empty()) {
      budget.check();
      const auto [score, vertex] = agenda_.top();
      agenda_.pop();
      if (vertices_[vertex].eliminated || score != vertices_[vertex].score) continue;
      vertices_[vertex].changes > 0 ? schedule(vertex) : eliminate(vertex);
    }
    return std::move(cut_);
  }

 private:
  static constexpr std::uint32_t kNone = UINT32_MAX;

  // The edges between an element and one vertex, as a linked list of their ends.
  struct Tie {
    std::uint32_t vertex;
    float weight;
    std::uint32_t first;
    std::uint32_t last;
  };
  struct Vertex {
    std::vector<std::uint32_t> elements;  // Some may be empty by now.
    double score = 0;
    std::uint32_t changes = 0;  // Since it was scored.
    bool eliminated = false;
  };

  void add_element(std::vector<Tie> ties) {
    for (const Tie& tie : ties) {
      vertices_[tie.vertex].elements.push_back(static_cast<std::uint32_t>(elements_.size()));
    }
    elements_.push_back(std::move(ties));
  }

  // Fills `bag_` with the ties of the element that eliminating the vertex would make, and returns
  // how many of them fit. Those come first.
  std::size_t gather(std::uint32_t vertex, bool join_lists) {
    std::erase_if(vertices_[vertex].elements, [&](auto e) { return elements_[e].empty(); });
    bag_.clear();
    bag_size_ = sizes_[vertex];
    for (const std::uint32_t element : vertices_[vertex].elements) {
      for (const Tie& tie : elements_[element]) {
        if (tie.vertex == vertex) continue;
        std::uint32_t& position = position_[tie.vertex];
        if (position == kNone) {
          position = static_cast<std::uint32_t>(bag_.size());
          bag_.push_back(tie);
          bag_size_ += sizes_[tie.vertex];
          continue;
        }
        bag_[position].weight += tie.weight;
        if (join_lists) next_end_[std::exchange(bag_[position].last, tie.last)] = tie.first;
      }
    }
    for (const Tie& tie : bag_) position_[tie.vertex] = kNone;
    if (bag_size_ <= bits_) return bag_.size();
    std::sort(bag_.begin(), bag_.end(), [](Tie a, Tie b) { return a.weight > b.weight; });
    std::size_t fitting = bag_.size();
    for (double size = bag_size_; size > bits_ && fitting > 1;) {
      size -= sizes_[bag_[--fitting].vertex];
    }
    return fitting;
  }

  // Small bags go first, and of those that do not fit, the one that loses least.
  void schedule(std::uint32_t vertex) {
    const std::size_t fitting = gather(vertex, false);
    double score = fitting == bag_.size() ? -1 / bag_size_ : 0;
    for (std::size_t i = fitting; i < bag_.size(); ++i) score += bag_[i].weight;
    vertices_[vertex].score = score;
    vertices_[vertex].changes = 0;
    agenda_.emplace(score, vertex);
  }

  void eliminate(std::uint32_t vertex) {
    const std::size_t fitting = gather(vertex, true);
    vertices_[vertex].eliminated = true;
    for (const std::uint32_t element : vertices_[vertex].elements) elements_[element] = {};
    const std::vector<Tie> ties = bag_;
    for (std::size_t i = fitting; i < ties.size(); ++i) {
      for (auto end = ties[i].first; end != kNone; end = next_end_[end]) cut_[end / 2] = true;
    }
    if (fitting > 1) add_element({ties.begin(), ties.begin() + fitting});
    for (const Tie& tie : ties) {
      // Scoring a hub after each change would take quadratic time.
      Vertex& neighbour = vertices_[tie.vertex];
      if (16 * ++neighbour.changes >= neighbour.elements.size()) schedule(tie.vertex);
    }
  }

  using Entry = std::pair<double, std::uint32_t>;

  std::vector<float> sizes_;  // By vertex, in bits.
  double bits_;
  std::vector<Vertex> vertices_;
  std::vector<std::vector<Tie>> elements_;
  std::vector<std::uint32_t> next_end_;
  std::vector<std::uint32_t> position_;
  std::vector<bool> cut_;
  std::priority_queue<Entry, std::vector<Entry>, std::greater<>> agenda_;
  std::vector<Tie> bag_;
  double bag_size_ = 0;
};

// The atoms, the shared groups and the rules that join three or more of them are its vertices.
class IncidenceGraph {
 public:
  explicit IncidenceGraph(const Relaxation& relaxation)
      : lineage_(relaxation.problem.lineage), mentions_(lineage_.choice_count(), 0) {
    // Atoms of cycles range over levels, not two values.
    const AtomComponents components(lineage_);
    for (const std::uint32_t component : components.of) {
      const auto atoms = static_cast<float>(components.members[component].size());
      sizes.push_back(std::min<float>(2.6, std::log2(atoms + 1)));
    }
    sizes.resize(sizes.size() + lineage_.choice_count(), 1);
    for (const Literal literal : lineage_.literals) {
      if (literal.is_choice()) ++mentions_[raw(lineage_.leader(literal.choice()))];
    }
    for (std::uint32_t head = 0; head < lineage_.atom_count(); ++head) {
      for (auto rule = lineage_.first_rule[head]; rule < lineage_.first_rule[head + 1]; ++rule) {
        add_rule(head, rule, relaxation.links);
      }
    }
  }

  std::vector<float> sizes;
  std::vector<WeightedEdge> edges;
  std::vector<WeightedLink> links;
  std::vector<std::pair<std::size_t, std::size_t>> removals;  // By edge: a range of `links`.

 private:
  void add_rule(std::uint32_t head, std::uint32_t rule, const std::vector<WeightedLink>& removers) {
    const std::size_t first_edge = edges.size();
    const std::size_t first_link = links.size();
    float heaviest = 0;
    for (auto i = lineage_.first_literal[rule]; i < lineage_.first_literal[rule + 1]; ++i) {
      const Literal literal = lineage_.literals[i];
      const std::uint32_t vertex = vertex_of(lineage_, literal);
      if (literal.is_choice() && mentions_[raw(lineage_.leader(literal.choice()))] == 1) continue;
      if (removers[i].link == Link::kNone || vertex == head) continue;
      edges.push_back({head, vertex, removers[i].weight});
      removals.emplace_back(links.size(), links.size() + 1);
      links.push_back(removers[i]);
      heaviest = std::max(heaviest, removers[i].weight);
    }
    if (edges.size() < first_edge + 2) return;
    const auto joint = static_cast<std::uint32_t>(sizes.size());
    sizes.push_back(1);
    for (std::size_t i = first_edge; i < edges.size(); ++i) edges[i].from = joint;
    edges.push_back({head, joint, heaviest});
    removals.emplace_back(first_link, links.size());
  }

  const Lineage& lineage_;
  std::vector<std::uint32_t> mentions_;  // By leader.
};

}  // namespace

std::vector<WeightedLink> links_to_cut(const Relaxation& relaxation, double bits,
                                       const Budget& budget) {
  const IncidenceGraph graph(relaxation);
  const std::vector<bool> cut = CuttingElimination(graph.sizes, graph.edges, bits).run(budget);
  std::vector<WeightedLink> links;
  for (std::size_t edge = 0; edge < cut.size(); ++edge) {
    if (!cut[edge]) continue;
    const auto [begin, end] = graph.removals[edge];
    links.insert(links.end(), graph.links.data() + begin, graph.links.data() + end);
  }
  return links;
}

// Admits the links heaviest first, unless the head can already be reached from the body atom.
std::vector<WeightedLink> links_closing_cycles(const Relaxation& relaxation, const Budget& budget) {
  const Lineage& lineage = relaxation.problem.lineage;
  const AtomComponents components(lineage);
  std::vector<std::pair<std::uint32_t, const Literal*>> arcs;
  for (std::uint32_t head = 0; head < lineage.atom_count(); ++head) {
    for (const Literal& place : lineage.bodies(AtomId{head})) {
      if (components.recursive(AtomId{head}, place)) arcs.emplace_back(head, &place);
    }
  }
  const auto link = [&](const auto& arc) {
    return relaxation.links[arc.second - lineage.literals.data()];
  };
  std::sort(arcs.begin(), arcs.end(),
            [&](const auto& a, const auto& b) { return link(a).weight > link(b).weight; });
  std::vector<std::vector<std::uint32_t>> admitted(lineage.atom_count());
  std::vector<const Literal*> seen_for(lineage.atom_count(), nullptr);
  std::vector<WeightedLink> closing;
  for (const auto& arc : arcs) {
    budget.check();
    const auto [head, place] = arc;
    std::vector<std::uint32_t> open{raw(place->atom())};
    while (!open.empty() && seen_for[head] != place) {
      const std::uint32_t atom = open.back();
      open.pop_back();
      if (std::exchange(seen_for[atom], place) == place) continue;
      open.insert(open.end(), admitted[atom].begin(), admitted[atom].end());
    }
    if (seen_for[head] != place) {
      admitted[head].push_back(raw(place->atom()));
    } else if (link(arc).link != Link::kNone) {
      closing.push_back(link(arc));
    }
  }
  return closing;
}

}  // namespace oddslog::bounding

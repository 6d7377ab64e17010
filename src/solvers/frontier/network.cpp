#include "solvers/frontier/network.h"

#include <algorithm>
#include <tuple>
#include <utility>

#include "problem/lineage/structure.h"
#include "problem/simplify/dominators.h"

namespace oddslog::frontier {
namespace {

// The rule `head :- from, choice`. Without an atom it leads from the source.
struct Link {
  std::uint32_t head;
  std::uint32_t from = kSource;
  std::optional<Literal> choice;

  [[nodiscard]] auto ends() const { return std::pair(std::min(head, from), std::max(head, from)); }
};

std::optional<Link> read_link(const Lineage& lineage, std::uint32_t head, std::uint32_t rule) {
  Link link{head};
  for (const Literal literal : lineage.body(rule)) {
    if (is_subgoal(literal) && link.from == kSource) {
      link.from = raw(literal.atom());
    } else if (literal.is_choice() && !link.choice && is_coin(lineage, literal.choice())) {
      link.choice = literal;
    } else {
      return std::nullopt;
    }
  }
  return link;
}

class NetworkReader {
 public:
  NetworkReader(const Problem& problem, FunctionRef<bool(Literal, Literal)> are_alike)
      : problem_(problem),
        lineage_(problem.lineage),
        are_alike_(are_alike),
        is_node_(lineage_.atom_count(), true),
        uses_(lineage_.choice_count()),
        is_asked_(lineage_.choice_count()) {
    network_.nodes = lineage_.atom_count();
  }

  std::optional<Network> read() {
    if (!read_links() || !read_conditions() || !pair_links() || !mirror_lone_links()) return {};
    return std::move(network_);
  }

 private:
  // An atom is a node if all its rules are links. Other atoms may only state what is asked.
  bool read_links() {
    for (std::uint32_t head = 0; head < lineage_.atom_count(); ++head) {
      const std::size_t before = links_.size();
      for (auto rule = lineage_.first_rule[head]; rule < lineage_.first_rule[head + 1]; ++rule) {
        const std::optional<Link> link = read_link(lineage_, head, rule);
        if (!link) {
          is_node_[head] = false;
          links_.resize(before);
          break;
        }
        if (link->from != head) links_.push_back(*link);
      }
    }
    return std::ranges::all_of(links_, [&](const Link& link) {
      if (link.choice) ++uses_[raw(link.choice->choice())];
      return link.from == kSource || is_node_[link.from];
    });
  }

  bool read_conditions() {
    for (const Literal literal : problem_.evidence) {
      if (!expand(literal, network_.evidence)) return false;
    }
    for (const Literal query : problem_.queries) {
      Condition& condition = network_.queries.emplace_back();
      if (expand(query, condition.literals)) continue;
      condition = {{}, true};
      if (!expand(~query, condition.literals)) return false;
    }
    return true;
  }

  // Appends literals of nodes and choices whose conjunction is `goal`, if there are such.
  bool expand(Literal goal, std::vector<Literal>& conjunction) {
    std::vector<Literal> pending{goal};
    for (std::size_t left = lineage_.literals.size() + 1; !pending.empty(); --left) {
      if (left == 0) return false;  // A cycle.
      const Literal literal = pending.back();
      pending.pop_back();
      if (literal.is_choice() || is_node_[raw(literal.atom())]) {
        if (literal.is_choice() && !is_coin(lineage_, literal.choice())) return false;
        if (literal.is_choice()) is_asked_[raw(literal.choice())] = true;
        if (!literal.is_choice()) terminals_.push_back(raw(literal.atom()));
        conjunction.push_back(literal);
        continue;
      }
      const std::uint32_t first = lineage_.rules_begin(literal.atom());
      const std::uint32_t end = lineage_.rules_end(literal.atom());
      for (std::uint32_t rule = first; rule < end; ++rule) {
        const auto body = lineage_.body(rule);
        if ((literal.is_negative() ? body.size() : end - first) != 1) return false;
        for (const Literal part : body) pending.push_back(literal.is_negative() ? ~part : part);
      }
    }
    return true;
  }

  [[nodiscard]] bool has_uses(const Link& link, std::uint32_t uses) const {
    return !link.choice || uses_[raw(link.choice->choice())] == uses;
  }
  [[nodiscard]] bool is_private(const Link& link) const {
    return link.choice && has_uses(link, 1) && !is_asked_[raw(link.choice->choice())];
  }

  // A derivation tries an edge in one direction at most, so two opposite arcs with equally probable
  // choices act as if they had the same one: see `split_undirected_edges`.
  [[nodiscard]] bool are_one_edge(const Link& a, const Link& b) const {
    if (a.head != b.from || a.from != b.head) return false;
    if (a.choice == b.choice) return has_uses(a, 2);
    return is_private(a) && is_private(b) && are_alike_(*a.choice, *b.choice);
  }

  bool pair_links() {
    std::ranges::stable_sort(links_, {}, &Link::ends);
    while (!links_.empty()) {
      const Link link = links_.back();
      links_.pop_back();
      network_.edges.push_back({link.head, link.from, link.choice});
      const auto twin = std::find_if(links_.rbegin(), links_.rend(), [&](const Link& other) {
        return other.ends() != link.ends() || are_one_edge(link, other);
      });
      if (twin != links_.rend() && twin->ends() == link.ends()) {
        arcs_.insert(arcs_.end(), {{link.from, link.head}, {link.head, link.from}});
        links_.erase(std::next(twin).base());
        continue;
      }
      if (!has_uses(link, 1)) return false;
      arcs_.push_back({link.from == kSource ? root() : link.from, link.head});
      if (link.from != kSource) mirrors_.push_back({link.head, link.from});
    }
    return true;
  }

  // A lone arc is an edge too, if the opposite arc would be a detour: no path from the source to a
  // terminal could use it without passing some node twice. See `prune_detours`.
  bool mirror_lone_links() {
    constexpr int kMostRounds = 12;
    for (int round = 0; round < kMostRounds && !mirrors_.empty(); ++round) {
      std::vector<Arc> forward = arcs_;
      forward.insert(forward.end(), mirrors_.begin(), mirrors_.end());
      std::vector<Arc> backward;
      for (const Arc& arc : forward) {
        if (arc.from != root()) backward.push_back({arc.to, arc.from});
      }
      for (const std::uint32_t terminal : terminals_) backward.push_back({root(), terminal});
      const simplifier::Dominators from_source(root() + 1, forward, root());
      const simplifier::Dominators from_terminals(root() + 1, backward, root());
      const auto detours = std::erase_if(mirrors_, [&](const Arc& arc) {
        return from_source.dominates(arc.to, arc.from) ||
               from_terminals.dominates(arc.from, arc.to);
      });
      if (detours == 0) break;
    }
    return mirrors_.empty();
  }

  [[nodiscard]] std::uint32_t root() const { return lineage_.atom_count(); }

  const Problem& problem_;
  const Lineage& lineage_;
  FunctionRef<bool(Literal, Literal)> are_alike_;
  Network network_;
  std::vector<bool> is_node_;
  std::vector<std::uint32_t> uses_;  // By choice: in links.
  std::vector<bool> is_asked_;       // By choice: whether a condition has it.
  std::vector<Link> links_;
  std::vector<std::uint32_t> terminals_;
  std::vector<Arc> arcs_;     // Those that the rules have.
  std::vector<Arc> mirrors_;  // Those that they lack.
};

}  // namespace

std::optional<Network> read_network(const Problem& problem,
                                    FunctionRef<bool(Literal, Literal)> are_alike) {
  return NetworkReader(problem, are_alike).read();
}

}  // namespace oddslog::frontier

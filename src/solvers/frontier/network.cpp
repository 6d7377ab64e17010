#include "solvers/frontier/network.h"

#include <algorithm>
#include <iterator>
#include <utility>

#include "base/sort_unique.h"
#include "problem/lineage/structure.h"
#include "problem/simplify/dominators.h"

namespace oddslog::frontier {
namespace {

// The rule `head :- from, choices`. Without an atom it leads from the source.
struct LinkRule {
  std::uint32_t head;
  std::uint32_t from = kSource;
  std::vector<Literal> choices;

  [[nodiscard]] auto ends() const { return std::pair(std::min(head, from), std::max(head, from)); }
  [[nodiscard]] bool has(Literal choice) const {
    return std::ranges::find(choices, choice) != choices.end();
  }
  [[nodiscard]] std::optional<Literal> only_choice() const {
    return choices.empty() ? std::nullopt : std::optional(choices[0]);
  }
};

// An atom that only names some choices, as in `edge(X,Y) :- up(X), link(X,Y), up(Y)`.
bool names_choices(const Lineage& lineage, AtomId atom) {
  const auto body = lineage.bodies(atom);
  return lineage.rules_end(atom) == lineage.rules_begin(atom) + 1 && body.size() > 1 &&
         body.size() <= 3 && std::ranges::all_of(body, &Literal::is_choice);
}

std::optional<LinkRule> read_link(const Lineage& lineage, std::uint32_t head, std::uint32_t rule) {
  LinkRule link{head};
  for (const Literal literal : lineage.body(rule)) {
    if (literal.is_choice()) {
      link.choices.push_back(literal);
    } else if (is_subgoal(literal) && names_choices(lineage, literal.atom())) {
      std::ranges::copy(lineage.bodies(literal.atom()), std::back_inserter(link.choices));
    } else if (is_subgoal(literal) && link.from == kSource) {
      link.from = raw(literal.atom());
    } else {
      return std::nullopt;
    }
  }
  const auto is_independent = [&](Literal choice) { return is_coin(lineage, choice.choice()); };
  if (!std::ranges::all_of(link.choices, is_independent)) return std::nullopt;
  sort_unique(link.choices);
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
    network_.nodes = lineage_.atom_count() + 1;
    network_.guards.resize(network_.nodes);
  }

  std::optional<Network> read() {
    if (!read_links() || !read_conditions() || !find_guards() || !pair_links() ||
        !mirror_lone_links())
      return {};
    return std::move(network_);
  }

 private:
  // An atom is a node if all its rules are links. Other atoms may only state what is asked.
  bool read_links() {
    for (std::uint32_t head = 0; head < lineage_.atom_count(); ++head) {
      if (names_choices(lineage_, AtomId{head})) {
        is_node_[head] = false;
        continue;
      }
      const std::size_t before = links_.size();
      for (auto rule = lineage_.first_rule[head]; rule < lineage_.first_rule[head + 1]; ++rule) {
        std::optional<LinkRule> link = read_link(lineage_, head, rule);
        if (!link) {
          is_node_[head] = false;
          links_.resize(before);
          break;
        }
        if (link->from != head) links_.push_back(std::move(*link));
      }
    }
    return std::ranges::all_of(links_, [&](const LinkRule& link) {
      for (const Literal choice : link.choices) ++uses_[raw(choice.choice())];
      return link.from == kSource || is_node_[link.from];
    });
  }

  bool read_conditions() {
    for (const Literal literal : problem_.evidence) {
      if (!expand(literal, network_.evidence)) return false;
    }
    for (const Literal query : problem_.queries) {
      Requirement& condition = network_.queries.emplace_back();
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

  // Takes from the links the choices that say whether a node works, which must leave each link one
  // at most. Such a choice occurs only at its node: in all links to it or, unless someone asks
  // about the node, in all links from it. One in all links from the source gets a node of its own.
  bool find_guards() {
    const auto is_plain = [](const LinkRule& link) { return link.choices.size() <= 1; };
    if (std::ranges::all_of(links_, is_plain)) return true;
    const std::uint32_t spare = lineage_.atom_count();
    const auto from = [&](const LinkRule& link) { return std::min(link.from, spare); };
    const Adjacency around(network_.nodes, [&](auto add) {
      for (std::uint32_t i = 0; i < links_.size(); ++i) {
        for (const std::uint32_t node : {links_[i].head, from(links_[i])}) add(node, i);
      }
    });
    std::ranges::sort(terminals_);
    for (std::uint32_t node = 0; node <= spare; ++node) find_guard(node, around[node]);
    if (network_.guards[spare]) {
      for (LinkRule& link : links_) link.from = from(link);
      links_.push_back({spare});
    }
    return std::ranges::all_of(links_, is_plain);
  }

  void find_guard(std::uint32_t node, std::span<const std::uint32_t> around) {
    for (const bool inwards : {true, false}) {
      const auto is_on_side = [&](std::uint32_t i) { return (links_[i].head == node) == inwards; };
      const auto first = std::ranges::find_if(around, is_on_side);
      if (first == around.end() || (!inwards && std::ranges::binary_search(terminals_, node)))
        continue;
      for (const Literal choice : links_[*first].choices) {
        const auto has = [&](std::uint32_t i) { return links_[i].has(choice); };
        const auto lacks = [&](std::uint32_t i) { return is_on_side(i) && !has(i); };
        const std::uint32_t uses = uses_[raw(choice.choice())];
        if (uses < 2 || std::ranges::count_if(around, has) != uses ||
            std::ranges::any_of(around, lacks))
          continue;
        network_.guards[node] = choice;
        for (const std::uint32_t i : around) std::erase(links_[i].choices, choice);
        return;
      }
    }
  }

  [[nodiscard]] bool has_uses(const LinkRule& link, std::uint32_t uses) const {
    return link.choices.empty() || uses_[raw(link.choices[0].choice())] == uses;
  }
  [[nodiscard]] bool is_private(const LinkRule& link) const {
    return !link.choices.empty() && has_uses(link, 1) && !is_asked_[raw(link.choices[0].choice())];
  }

  // A derivation tries an edge in one direction at most, so two opposite arcs with equally probable
  // choices act as if they had the same one: see `split_undirected_edges`.
  [[nodiscard]] bool are_one_edge(const LinkRule& a, const LinkRule& b) const {
    if (a.head != b.from || a.from != b.head) return false;
    if (a.choices == b.choices) return has_uses(a, 2);
    return is_private(a) && is_private(b) && are_alike_(a.choices[0], b.choices[0]);
  }

  bool pair_links() {
    // Spares the sorting where many networks share their edges.
    const auto is_of_one_edge = [&](const LinkRule& link) {
      return has_uses(link, 1) || has_uses(link, 2);
    };
    if (!std::ranges::all_of(links_, is_of_one_edge)) return false;
    std::ranges::stable_sort(links_, {}, &LinkRule::ends);
    while (!links_.empty()) {
      const LinkRule link = std::move(links_.back());
      links_.pop_back();
      network_.edges.push_back({link.head, link.from, link.only_choice()});
      const auto twin = std::find_if(links_.rbegin(), links_.rend(), [&](const LinkRule& other) {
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

  [[nodiscard]] std::uint32_t root() const { return network_.nodes; }

  const Problem& problem_;
  const Lineage& lineage_;
  FunctionRef<bool(Literal, Literal)> are_alike_;
  Network network_;
  std::vector<bool> is_node_;
  std::vector<std::uint32_t> uses_;  // By choice: in links.
  std::vector<bool> is_asked_;       // By choice: whether a condition has it.
  std::vector<LinkRule> links_;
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

#include "solvers/sample/sites.h"

#include <algorithm>
#include <cassert>
#include <span>
#include <utility>

#include "problem/lineage/remainder.h"
#include "problem/lineage/structure.h"

namespace oddslog::sampling {
namespace {

// Finds the groups of choices that can be summed out, and the sites that result.
class SiteBuilder {
 public:
  SiteBuilder(const Problem& problem, const Budget& budget)
      : lineage_(problem.lineage),
        budget_(budget),
        cycles_(lineage_),
        is_summed_(lineage_.choice_count(), false) {
    mentions_ = Grouped<Mention>(lineage_.choice_count(), [&](auto add) {
      for (std::uint32_t head = 0; head < lineage_.atom_count(); ++head) {
        for (auto rule = lineage_.first_rule[head]; rule < lineage_.first_rule[head + 1]; ++rule) {
          for (const Literal literal : lineage_.body(rule)) {
            if (literal.is_choice()) add(group_of(literal), {AtomId{head}, rule, literal});
          }
        }
      }
    });
    for (std::uint32_t group = 0; group < is_summed_.size(); ++group) {
      budget.check();
      is_summed_[group] = can_sum(mentions_[group]);
    }
    for (const auto* asked : {&problem.queries, &problem.evidence}) {
      for (const Literal literal : *asked) {
        if (literal.is_choice()) is_summed_[group_of(literal)] = false;
      }
    }
  }

  void build(Sites& sites) {
    const Components order = order_atoms();
    for (std::uint32_t first = 0; first < is_summed_.size(); ++first) {
      if (!is_summed_[first] && raw(lineage_.leader(ChoiceId{first})) == first)
        add_group(first, sites);
    }
    const Grouped<AtomId> members = group_by<AtomId>(order.count, order.of);
    for (std::uint32_t i = 0; i < order.count; ++i) add_atoms(members[i], sites);
    sites.variables = grouped(sites.sites.size(), variables_);
    sites.conditions = grouped(sites.causes.size(), conditions_);
    sites.outcomes = grouped(sites.causes.size(), outcomes_);
  }

 private:
  struct Mention {
    AtomId head;
    std::uint32_t rule;
    Literal literal;
  };
  template <typename Value>
  using Keyed = std::vector<std::pair<std::size_t, Value>>;

  template <typename Value>
  static Grouped<Value> grouped(std::size_t keys, const Keyed<Value>& values) {
    return {keys, [&](auto add) {
              for (const auto& [key, value] : values) add(key, value);
            }};
  }

  [[nodiscard]] std::uint32_t group_of(Literal literal) const {
    return raw(lineage_.leader(literal.choice()));
  }
  [[nodiscard]] bool is_summed(Literal literal) const {
    return literal.is_choice() && is_summed_[group_of(literal)];
  }
  [[nodiscard]] bool in_cycle(AtomId atom) const {
    const auto recurs = [&](Literal literal) { return cycles_.recursive(atom, literal); };
    return std::ranges::any_of(lineage_.bodies(atom), recurs);
  }
  [[nodiscard]] std::vector<Literal> rest_of(const Mention& mention) const {
    std::vector<Literal> rest;
    for (const Literal literal : lineage_.body(mention.rule)) {
      if (literal != mention.literal) rest.push_back(literal);
    }
    std::ranges::sort(rest);
    return rest;
  }

  // A group that one rule mentions once; or a disjunction, whose alternatives are in one rule each,
  // in rules that are otherwise the same.
  [[nodiscard]] bool can_sum(std::span<const Mention> mentions) const {
    if (mentions.size() <= 1) return !mentions.empty();
    const std::vector<Literal> rest = rest_of(mentions[0]);
    std::vector<Literal> alternatives;
    for (const Mention& mention : mentions) {
      if (mention.literal.is_negative() || rest_of(mention) != rest) return false;
      alternatives.push_back(mention.literal);
    }
    std::ranges::sort(alternatives);
    return std::ranges::adjacent_find(alternatives) == alternatives.end();
  }

  // The components of the atoms when the heads of each summed disjunction count as one. Where that
  // closes a cycle, or there is one anyway, no choice is summed out.
  Components order_atoms() {
    const Components joined = components_with_disjunctions();
    std::vector<bool> is_tangled(joined.count, false);
    for (std::uint32_t head = 0; head < lineage_.atom_count(); ++head) {
      for (const Literal literal : lineage_.bodies(AtomId{head})) {
        if (literal.is_choice() || joined.of[raw(literal.atom())] != joined.of[head]) continue;
        is_tangled[joined.of[head]] = true;
      }
    }
    for (std::uint32_t group = 0; group < is_summed_.size(); ++group) {
      is_summed_[group] =
          is_summed_[group] && !is_tangled[joined.of[raw(mentions_[group][0].head)]];
    }
    return components_with_disjunctions();
  }

  [[nodiscard]] Components components_with_disjunctions() const {
    std::vector<Arc> arcs;
    for (std::uint32_t head = 0; head < lineage_.atom_count(); ++head) {
      budget_.check();
      for (const Literal literal : lineage_.bodies(AtomId{head})) {
        if (!literal.is_choice()) arcs.push_back({head, raw(literal.atom())});
        if (!is_summed(literal)) continue;
        const std::uint32_t sibling = raw(mentions_[group_of(literal)][0].head);
        if (sibling != head) arcs.insert(arcs.end(), {{head, sibling}, {sibling, head}});
      }
    }
    const Adjacency graph = adjacency(lineage_.atom_count(), arcs);
    return strong_components(
        graph.size(), [&](std::uint32_t atom) { return graph[atom]; },
        [](std::uint32_t atom) { return atom; });
  }

  static void open_site(Sites& sites, bool is_cycle) {
    const auto first = static_cast<std::uint32_t>(sites.causes.size());
    sites.sites.push_back({first, first, is_cycle});
  }

  void add_cause(std::span<const Sites::Outcome> outcomes, Sites& sites) {
    std::vector<double> probabilities;
    for (const Sites::Outcome outcome : outcomes) {
      probabilities.push_back(outcome.probability);
      outcomes_.emplace_back(sites.causes.size(), outcome);
    }
    const auto site = static_cast<std::uint32_t>(sites.sites.size() - 1);
    sites.causes.push_back(
        {site, std::max(0.0, group_remainder(probabilities)), std::ranges::max(probabilities)});
    ++sites.sites.back().end_cause;
  }

  void add_group(std::uint32_t first, Sites& sites) {
    std::vector<Sites::Outcome> outcomes;
    for (auto i = first + lineage_.group_size(ChoiceId{first}); i-- > first;) {
      outcomes.push_back({variable_of(Literal(ChoiceId{i})), lineage_.probabilities[i]});
      variables_.emplace_back(sites.sites.size(), outcomes.back().variable);
    }
    open_site(sites, false);
    add_cause(outcomes, sites);
  }

  void add_atoms(std::span<const AtomId> atoms, Sites& sites) {
    open_site(sites, in_cycle(atoms[0]));
    for (const AtomId atom : atoms) {
      budget_.check();
      variables_.emplace_back(sites.sites.size() - 1, variable_of(Literal(atom)));
      for (auto rule = lineage_.rules_begin(atom); rule < lineage_.rules_end(atom); ++rule) {
        add_rule(atom, rule, sites);
      }
    }
  }

  // The rules of a summed disjunction are one cause, which the first of them adds.
  void add_rule(AtomId head, std::uint32_t rule, Sites& sites) {
    std::vector<Sites::Outcome> outcomes{{variable_of(Literal(head)), 1}};
    for (const Literal literal : lineage_.body(rule)) {
      if (!is_summed(literal)) continue;
      assert(!sites.sites.back().is_cycle && "a cycle's choices are sites of their own");
      const auto mentions = mentions_[group_of(literal)];
      if (mentions[0].rule != rule) return;
      outcomes[0].probability *= choice_probability(lineage_, literal);
      for (const Mention& other : mentions.subspan(1)) {
        outcomes.push_back(
            {variable_of(Literal(other.head)), choice_probability(lineage_, other.literal)});
      }
    }
    for (const Literal literal : lineage_.body(rule)) {
      if (!is_summed(literal)) conditions_.emplace_back(sites.causes.size(), literal);
    }
    add_cause(outcomes, sites);
  }

  const Lineage& lineage_;
  const Budget& budget_;
  const AtomComponents cycles_;
  Grouped<Mention> mentions_;    // By the first choice of a group.
  std::vector<bool> is_summed_;  // Likewise.
  Keyed<std::uint32_t> variables_;
  Keyed<Literal> conditions_;
  Keyed<Sites::Outcome> outcomes_;
};

}  // namespace

Sites::Sites(const Problem& problem, const Budget& budget)
    : site_of(literal_codes(problem.lineage) / 2),
      evidence(problem.evidence),
      is_observed(literal_codes(problem.lineage), 0) {
  SiteBuilder(problem, budget).build(*this);
  makers = Grouped<std::uint32_t>(site_of.size(), [&](auto add) {
    for (std::uint32_t cause = 0; cause < causes.size(); ++cause) {
      for (const Outcome outcome : outcomes[cause]) add(outcome.variable, cause);
    }
  });
  readers = Grouped<std::uint32_t>(is_observed.size(), [&](auto add) {
    for (std::uint32_t cause = 0; cause < causes.size(); ++cause) {
      for (const Literal condition : conditions[cause]) add(condition.code(), cause);
    }
  });
  for (const Literal literal : evidence) is_observed[literal.code()] = 1;
  for (std::uint32_t i = 0; i < sites.size(); ++i) {
    Site& site = sites[i];
    std::size_t unknown = 0;
    for (const std::uint32_t variable : variables[i]) {
      site_of[variable] = i;
      unknown += is_observed[literal_of(variable, false).code()] == 0 ? 1 : 0;
      site.is_fixed = site.is_fixed || is_observed[literal_of(variable, true).code()] != 0;
    }
    site.is_fixed = site.is_fixed || unknown == 0;
    site.is_random = std::any_of(causes.begin() + site.first_cause, causes.begin() + site.end_cause,
                                 [](const Cause& cause) { return cause.likeliest < 1; });
  }
}

}  // namespace oddslog::sampling

#include "solvers/sample/sites.h"

#include <algorithm>
#include <span>
#include <utility>

#include "problem/lineage/remainder.h"
#include "problem/lineage/structure.h"
#include "problem/simplify/condensation.h"

namespace oddslog::sampling {
namespace {

// Private choices and selectors are summed out, but for those of cycles.
class SiteBuilder {
 public:
  SiteBuilder(const Problem& problem, const Budget& budget)
      : lineage_(problem.lineage),
        budget_(budget),
        condensation_(problem, SIZE_MAX),
        is_summed_(lineage_.choice_count(), false) {
    for (const Literal literal : lineage_.literals) {
      if (!literal.is_choice()) continue;
      is_summed_[raw(literal.choice())] =
          condensation_.roles[raw(literal.choice())] != ChoiceRole::kShared &&
          !condensation_.cyclic[condensation_.component_of[condensation_.head_of(literal)]];
    }
  }

  void build(Sites& sites) {
    for (std::uint32_t first = 0; first < is_summed_.size(); ++first) {
      if (is_summed_[first] || raw(lineage_.leader(ChoiceId{first})) != first) continue;
      add_group(first, sites);
    }
    for (std::uint32_t i = 0; i < condensation_.members.size(); ++i) add_component(i, sites);
    sites.variables = grouped(sites.sites.size(), variables_);
    sites.conditions = grouped(sites.causes.size(), conditions_);
    sites.outcomes = grouped(sites.causes.size(), outcomes_);
  }

 private:
  template <typename Value>
  using Keyed = std::vector<std::pair<std::size_t, Value>>;

  template <typename Value>
  static Grouped<Value> grouped(std::size_t keys, const Keyed<Value>& values) {
    return {keys, [&](auto add) {
              for (const auto& [key, value] : values) add(key, value);
            }};
  }

  [[nodiscard]] bool is_summed(Literal literal) const {
    return literal.is_choice() && is_summed_[raw(literal.choice())];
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

  void add_component(std::uint32_t component, Sites& sites) {
    open_site(sites, condensation_.cyclic[component]);
    for (const std::uint32_t member : condensation_.members[component]) {
      const AtomId atom{member};
      budget_.check();
      variables_.emplace_back(sites.sites.size() - 1, variable_of(Literal(atom)));
      for (auto rule = lineage_.rules_begin(atom); rule < lineage_.rules_end(atom); ++rule) {
        add_rule(atom, rule, sites);
      }
    }
  }

  // The rules of one group's selectors are one cause, which that of the first adds.
  void add_rule(AtomId head, std::uint32_t rule, Sites& sites) {
    std::vector<Sites::Outcome> outcomes{{variable_of(Literal(head)), 1}};
    for (const Literal literal : lineage_.body(rule)) {
      if (!is_summed(literal)) continue;
      outcomes[0].probability *= choice_probability(lineage_, literal);
      if (condensation_.roles[raw(literal.choice())] == ChoiceRole::kPrivate) continue;
      if (literal != Literal(lineage_.leader(literal.choice()))) return;
      Condensation::selectors(lineage_, literal.choice(), selectors_);
      for (const Literal other : std::span(selectors_).subspan(1)) {
        const Literal other_head(AtomId{condensation_.head_of(other)});
        outcomes.push_back({variable_of(other_head), choice_probability(lineage_, other)});
      }
    }
    for (const Literal literal : lineage_.body(rule)) {
      if (!is_summed(literal)) conditions_.emplace_back(sites.causes.size(), literal);
    }
    add_cause(outcomes, sites);
  }

  const Lineage& lineage_;
  const Budget& budget_;
  const Condensation condensation_;
  std::vector<bool> is_summed_;  // By choice.
  std::vector<Literal> selectors_;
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
    for (auto cause = site.first_cause; cause < site.end_cause; ++cause) {
      site.is_random = site.is_random || causes[cause].likeliest < 1 || outcomes[cause].size() > 1;
    }
    if (site.is_random) random_end = i + 1;
  }
}

}  // namespace oddslog::sampling

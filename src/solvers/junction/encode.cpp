#include "solvers/junction/encode.h"

#include <algorithm>
#include <bit>
#include <utility>
#include <vector>

#include "solvers/junction/decomposer.h"
#include "solvers/junction/kinship.h"
#include "solvers/junction/local_model.h"
#include "solvers/junction/rule_reader.h"

namespace oddslog::junction {
namespace {

class Encoder {
 public:
  Encoder(const Problem& problem, const Condensation& condensation, const EncodeOptions& encoding,
          const Budget& budget, Encoded& result)
      : lineage_(problem.lineage),
        condensation_(condensation),
        stars_(encoding.stars),
        budget_(budget),
        result_(result),
        tabulator_(result.graph, encoding.most_entries, budget),
        decomposer_(result.graph, tabulator_),
        reader_(problem, condensation, encoding.symbolic, result.graph, tabulator_, decomposer_) {}

  // Components that read the same variables may be the states of one node.
  void encode_layer(std::span<const std::uint32_t> layer) {
    by_parents_.clear();
    for (const std::uint32_t component : layer) {
      budget_.check();
      if (condensation_.cyclic[component]) {
        encode_cycle(condensation_.members[component]);
      } else {
        by_parents_.emplace_back(
            layer.size() == 1 ? 0 : reader_.hash_of_parents(condensation_.members[component]),
            component);
      }
    }
    std::ranges::sort(by_parents_);
    runs_.clear();
    for (std::uint32_t i = 0; i < by_parents_.size(); ++i) {
      const std::uint64_t hash = by_parents_[i].first;
      if (i == 0 || hash == 0 || hash != by_parents_[i - 1].first) runs_.push_back({i, i});
      ++runs_.back().to;
    }
    // Variables are to be numbered by the lineage, not by the hash.
    std::ranges::sort(runs_, {}, [&](const Arc& run) { return by_parents_[run.from].second; });
    for (const Arc& run : runs_) {
      siblings_.clear();
      for (auto i = run.from; i < run.to; ++i) siblings_.push_back(by_parents_[i].second);
      encode_siblings(siblings_);
    }
  }

  Event event(Literal literal) { return reader_.event(literal); }

 private:
  static constexpr int kTeams = 64;

  void encode_cycle(std::span<const std::uint32_t> atoms) {
    ++cycles_;
    for (const std::uint32_t atom : atoms) {
      reader_.set_level(atom, decomposer_.add_level(cycles_, reader_.seen(atom)));
    }
    for (const std::uint32_t atom : atoms) {
      budget_.check();
      reader_.add_cyclic_rules(atom);
    }
  }

  void encode_siblings(std::span<const std::uint32_t> siblings) {
    if (siblings.size() == 1) return encode_component(siblings[0]);
    if (join(siblings)) return;
    for (const auto& team : exclusive_teams(siblings)) {
      if (team.size() > 1 && join(team)) continue;
      for (const std::uint32_t component : team) encode_component(component);
    }
  }

  void read_components(std::span<const std::uint32_t> components) {
    atoms_.clear();
    for (const std::uint32_t component : components) {
      atoms_.insert(atoms_.end(), condensation_.members[component].begin(),
                    condensation_.members[component].end());
    }
    reader_.read_model(atoms_, model_);
  }

  // Tries one variable for several components, if it needs no more values than exclusive atoms
  // would.
  bool join(std::span<const std::uint32_t> components) {
    read_components(components);
    const bool random = std::ranges::any_of(
        model_.effects, [](const Effect& effect) { return effect.weight != Slot::kOne; });
    return define(atoms_, {atoms_.size() + 1, random});
  }

  // Sorts siblings into teams in which no two have a cause in the same row of parents. Kin go
  // together, if they can, to the first team that has room.
  std::vector<std::vector<std::uint32_t>> exclusive_teams(std::span<const std::uint32_t> siblings) {
    constexpr double kMostRows = 1 << 16;
    std::vector<std::vector<std::uint32_t>> teams;
    read_components(siblings.first(1));
    const double rows = tabulator_.find_parents(model_);
    if (rows > kMostRows || !has_multivalued_parent()) {
      for (const std::uint32_t component : siblings) teams.push_back({component});
      return teams;
    }
    if (kin_.empty()) kin_ = find_kin(lineage_, condensation_, budget_);
    std::vector<std::uint32_t> components(siblings.begin(), siblings.end());
    std::ranges::stable_sort(components, {},
                             [&](std::uint32_t component) { return kin_[component]; });
    teams.resize(kTeams);
    teams_in_row_.assign(static_cast<std::size_t>(rows), 0);
    for (std::size_t begin = 0, end = 0; begin < components.size(); begin = end) {
      while (end < components.size() && kin_[components[end]] == kin_[components[begin]]) ++end;
      if (enrol(std::span(components).subspan(begin, end - begin), teams)) continue;
      for (std::size_t i = begin; i < end; ++i) {
        if (!enrol({&components[i], 1}, teams)) teams.push_back({components[i]});
      }
    }
    return teams;
  }

  // False if two of the components share a row, or no team has room.
  bool enrol(std::span<const std::uint32_t> components,
             std::vector<std::vector<std::uint32_t>>& teams) {
    std::vector<std::uint32_t> rows;
    for (const std::uint32_t& component : components) {
      read_components({&component, 1});
      if (tabulator_.find_parents(model_) != static_cast<double>(teams_in_row_.size()))
        return false;
      const std::size_t first = rows.size();
      for (const Arc& active : tabulator_.find_active(model_)) {
        if (rows.size() == first || rows.back() != active.from) rows.push_back(active.from);
      }
    }
    std::ranges::sort(rows);
    std::uint64_t full = 0;
    for (const std::uint32_t row : rows) full |= teams_in_row_[row];
    const int team = std::countr_one(full);
    if (team == kTeams || std::ranges::adjacent_find(rows) != rows.end()) return false;
    for (const std::uint32_t row : rows) teams_in_row_[row] |= std::uint64_t{1} << team;
    teams[team].insert(teams[team].end(), components.begin(), components.end());
    return true;
  }

  void encode_component(std::uint32_t component) {
    budget_.check();
    const auto atoms = condensation_.members[component];
    if (atoms.size() > 1) {
      reader_.read_model(atoms, model_);
      if (define(atoms, {std::max<std::size_t>(atoms.size() + 1, 64)})) return;
      for (const std::uint32_t atom : atoms) reader_.share_selectors(atom);
    }
    for (const std::uint32_t& atom : atoms) {
      reader_.read_model({&atom, 1}, model_);
      if (!define({&atom, 1}, {})) decompose(atom);
    }
  }

  void decompose(std::uint32_t atom) {
    const bool wide = model_.causes.size() > 2 && !model_.heads[0].as_false;
    result_.has_long_chains = result_.has_long_chains || wide;
    if (!stars_ || !wide) return reader_.set_event(atom, decomposer_.chain_of_causes(model_));
    if (model_.heads[0].as_true) {
      decomposer_.require_a_cause(model_);
      return reader_.set_event(atom, kAlways);
    }
    const Variable level = decomposer_.add_level(++cycles_, model_.heads[0]);
    reader_.set_level(atom, level);
    std::vector<Variable> no_body;
    for (const Cause& cause : model_.causes) {
      decomposer_.add_rule(level, no_body, model_.guards_of(cause), cause.miss);
    }
  }

  [[nodiscard]] bool has_multivalued_parent() const {
    return std::ranges::any_of(tabulator_.parents(), [&](Variable parent) {
      return result_.graph.domains[parent].size > 2;
    });
  }

  // One table ties all the parents together. That is no loss if they are few, or if the rules
  // spell the table out; and a small price for keeping the states of a node in one variable.
  bool deserves_table() {
    const double rows = tabulator_.find_parents(model_);
    if (rows <= std::max(8.0, 2.0 * static_cast<double>(model_.guards.size()))) return true;
    if (tabulator_.parents().size() <= 2) return rows <= 1 << 22;
    const bool selects = model_.effects.size() > model_.causes.size();
    return model_.heads.size() > 1 && rows <= 4096 && (selects || has_multivalued_parent());
  }

  bool define(std::span<const std::uint32_t> atoms, const Tabulator::Limits& limits) {
    if (!deserves_table() || !tabulator_.define(model_, limits, events_)) return false;
    for (std::size_t i = 0; i < atoms.size(); ++i) reader_.set_event(atoms[i], events_[i]);
    return true;
  }

  const Lineage& lineage_;
  const Condensation& condensation_;
  bool stars_;
  const Budget& budget_;
  Encoded& result_;
  Tabulator tabulator_;
  Decomposer decomposer_;
  RuleReader reader_;
  std::uint32_t cycles_ = 0;
  LocalModel model_;
  std::vector<std::pair<std::uint64_t, std::uint32_t>> by_parents_;
  std::vector<Arc> runs_;  // Ranges of `by_parents_`.
  std::vector<std::uint32_t> siblings_;
  std::vector<std::uint32_t> kin_;           // By component. Found when first needed.
  std::vector<std::uint64_t> teams_in_row_;  // A bit for each team that has a cause there.
  std::vector<std::uint32_t> atoms_;
  std::vector<Event> events_;
};

}  // namespace

Encoded encode(const Problem& problem, const Condensation& condensation,
               const EncodeOptions& encoding, const Budget& budget) {
  Encoded result;
  Encoder encoder(problem, condensation, encoding, budget, result);
  for (std::size_t layer = 0; layer < condensation.layers.size(); ++layer) {
    encoder.encode_layer(condensation.layers[layer]);
  }
  for (const Literal query : problem.queries) result.graph.queries.push_back(encoder.event(query));
  return result;
}

}  // namespace oddslog::junction

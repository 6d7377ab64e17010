#include "grounding/rewrite/factorise.h"

#include <algorithm>
#include <optional>

#include "grounding/rewrite/split_off.h"
#include "grounding/rewrite/variable_set.h"

namespace oddslog {
namespace {

// A shorter body is not worth storing a join of.
constexpr std::size_t kLongBody = 4;
constexpr std::size_t kLongestSearchedBody = 100;

// The atoms that have one variable, and the variables that they share with the rest of the rule.
struct Subjoin {
  std::vector<std::size_t> positions;
  std::vector<std::uint32_t> shared;
};

class Factoriser {
 public:
  Factoriser(const Datalog& datalog, const Rule& rule, bool is_long)
      : datalog_(datalog), rule_(rule), is_long_(is_long), places_(rule.variable_count) {
    pinned_.add_all(rule.arguments);
    for (std::size_t i = 0; i < rule.body.size(); ++i) {
      if (!rule.body[i].is_atom() || !rule.body[i].needs.empty())
        pinned_.add_all(rule.body[i].arguments);
      for_each_variable(rule.body[i].arguments, [&](std::uint32_t variable) {
        if (places_[variable].empty() || places_[variable].back() != i)
          places_[variable].push_back(i);
      });
    }
  }

  // The factor with the fewest shared variables, among those that leave work behind to be saved.
  [[nodiscard]] std::optional<Subjoin> best() const {
    std::optional<Subjoin> best;
    for (std::uint32_t variable = 0; variable < places_.size(); ++variable) {
      if (!multiplies_instances(variable)) continue;
      std::optional<Subjoin> factor = factor_of(variable);
      if (factor && (!best || factor->shared.size() < best->shared.size()))
        best = std::move(factor);
    }
    return best;
  }

 private:
  [[nodiscard]] bool is_movable(std::size_t position) const {
    return !datalog_[rule_.body[position].relation].ordered;
  }

  // The join itself skips the repeats of a certain atom whose variables nothing else reads.
  [[nodiscard]] bool multiplies_instances(std::uint32_t variable) const {
    const std::vector<std::size_t>& places = places_[variable];
    return !pinned_.contains(variable) && !places.empty() &&
           (places.size() > 1 || datalog_[rule_.body[places[0]].relation].traced);
  }

  [[nodiscard]] std::optional<Subjoin> factor_of(std::uint32_t eliminated) const {
    Subjoin factor{places_[eliminated]};
    const auto movable = [&](std::size_t position) { return is_movable(position); };
    if (factor.positions.size() > 1 &&
        !(is_long_ && std::ranges::all_of(factor.positions, movable)))
      return {};
    VariableSet inside;
    std::size_t widest = 2;
    for (const std::size_t position : factor.positions) {
      inside.add_all(rule_.body[position].arguments);
      widest = std::max(widest, rule_.body[position].arguments.size());
    }
    bool leaves_work = false;
    for (std::uint32_t variable = 0; variable < places_.size(); ++variable) {
      const bool is_own = inside.contains(variable) && !pinned_.contains(variable) &&
                          std::includes(factor.positions.begin(), factor.positions.end(),
                                        places_[variable].begin(), places_[variable].end());
      if (inside.contains(variable) && !is_own) factor.shared.push_back(variable);
      leaves_work = leaves_work || (!is_own && multiplies_instances(variable));
    }
    if (!leaves_work || factor.shared.size() > widest) return {};
    return factor;
  }

  const Datalog& datalog_;
  const Rule& rule_;
  bool is_long_;
  VariableSet pinned_;
  std::vector<std::vector<std::size_t>> places_;  // By variable: positions in the body.
};

// The atoms gather where the first of them stands, since any of them may be moved forward. One
// that may not is alone.
Rule extract_factor(Datalog& datalog, Rule& rule, const Subjoin& factor) {
  std::size_t end = factor.positions[0];
  for (const std::size_t position : factor.positions) {
    Subgoal* const body = rule.body.data();
    std::rotate(body + end++, body + position, body + position + 1);
  }
  return split_off(datalog, rule, factor.positions[0], end, factor.shared);
}

}  // namespace

void factorise_bodies(Datalog& datalog) {
  std::vector<Rule> definitions;
  for (Rule& rule : datalog.rules) {
    if (datalog[rule.head].is_bag) continue;
    if (rule.draw || rule.body.size() < 2 || rule.body.size() > kLongestSearchedBody) continue;
    const bool is_long = rule.body.size() >= kLongBody;
    while (const std::optional<Subjoin> factor = Factoriser(datalog, rule, is_long).best()) {
      definitions.push_back(extract_factor(datalog, rule, *factor));
    }
  }
  std::move(definitions.begin(), definitions.end(), std::back_inserter(datalog.rules));
}

}  // namespace oddslog

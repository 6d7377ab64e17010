#include "solvers/junction/rule_reader.h"

#include <algorithm>
#include <cassert>
#include <cmath>

#include "base/sort_unique.h"
#include "problem/lineage/remainder.h"

namespace oddslog::junction {

std::size_t most_alternatives(const Lineage& lineage) {
  const double by_size = 4 * std::sqrt(static_cast<double>(lineage.literals.size()));
  return static_cast<std::size_t>(std::max(256.0, by_size));
}

RuleReader::RuleReader(const Problem& problem, const Condensation& condensation, bool symbolic,
                       FactorGraph& graph, Tabulator& tabulator, Decomposer& decomposer)
    : lineage_(problem.lineage),
      condensation_(condensation),
      symbolic_(symbolic),
      graph_(graph),
      tabulator_(tabulator),
      decomposer_(decomposer),
      roles_(condensation.roles),
      seen_(lineage_.atom_count() + lineage_.choice_count()),
      events_(seen_.size()),
      levels_(lineage_.atom_count(), kNoVariable),
      position_(lineage_.atom_count()) {
  for (const Literal literal : problem.evidence) {
    Seen& seen = seen_[node(literal)];
    (literal.is_negative() ? seen.as_false : seen.as_true) = true;
  }
  for (std::uint32_t choice = 0; choice < roles_.size(); ++choice) {
    const ChoiceId id{choice};
    if (roles_[choice] == ChoiceRole::kShared && lineage_.leader(id) == id) add_group(id);
  }
}

Slot RuleReader::weight(Literal choice) {
  if (choice.is_negative()) return remainder(choice.choice());
  if (!symbolic_ && lineage_.probability(choice.choice()) == 0) return Slot::kZero;
  return graph_.tape.input(probability_input(choice.choice()));
}

Slot RuleReader::remainder(ChoiceId leader) {
  const std::span group(&lineage_.probabilities[raw(leader)], lineage_.group_size(leader));
  if (!symbolic_ && group_remainder(group) <= 0) return Slot::kZero;
  return graph_.tape.input(remainder_input(leader));
}

void RuleReader::add_group(ChoiceId leader) {
  const std::uint32_t size = lineage_.group_size(leader);
  const std::size_t first = node(Literal(leader));
  group_.clear();
  effects_.clear();
  for (std::uint32_t i = 0; i < size; ++i) {
    roles_[raw(leader) + i] = ChoiceRole::kShared;
    group_.heads.push_back(seen_[first + i]);
    effects_.push_back({i, weight(Literal(ChoiceId{raw(leader) + i}))});
  }
  group_.add({}, effects_, remainder(leader));
  if (size <= most_alternatives(lineage_)) {
    tabulator_.find_parents(group_);
    tabulator_.define(group_, {}, guards_);
  } else {
    decomposer_.chain_of_alternatives(group_, guards_);
  }
  std::ranges::copy(guards_, &events_[first]);
}

void RuleReader::share_selectors(std::uint32_t atom) {
  for (const Literal literal : lineage_.bodies(AtomId{atom})) {
    if (has_role(literal, ChoiceRole::kSelector)) add_group(lineage_.leader(literal.choice()));
  }
}

void RuleReader::set_level(std::uint32_t atom, Variable level) {
  levels_[atom] = level;
  events_[atom] = seen_[atom].as_true ? kAlways : kNever;
}

Event RuleReader::event(Literal literal) {
  const std::size_t at = node(literal);
  if (!literal.is_choice() && levels_[at] != kNoVariable && events_[at].is_constant() &&
      !seen_[at].at_all()) {
    events_[at] = decomposer_.truth_of(levels_[at]);
  }
  return literal.is_negative() ? ~events_[at] : events_[at];
}

std::uint64_t RuleReader::hash_of_parents(std::span<const std::uint32_t> atoms) {
  inner_.clear();
  for (const std::uint32_t atom : atoms) {
    for (const Literal literal : lineage_.bodies(AtomId{atom})) {
      const Event read = event(literal);
      if (!read.is_constant() && (inner_.empty() || inner_.back() != read.variable)) {
        inner_.push_back(read.variable);
      }
    }
  }
  sort_unique(inner_);
  std::uint64_t hash = 0;
  for (const Variable parent : inner_) hash = mix_hash(hash, parent + 1);
  return hash;
}

RuleReader::Body RuleReader::read_body(std::uint32_t head, std::uint32_t rule) {
  Tape& tape = graph_.tape;
  guards_.clear();
  inner_.clear();
  Body body;
  for (const Literal& literal : lineage_.body(rule)) {
    if (has_role(literal, ChoiceRole::kSelector)) {
      assert(body.selector == nullptr && "the rules of one group's selectors share the rest");
      body.selector = &literal;
    } else if (has_role(literal, ChoiceRole::kPrivate)) {
      body.miss = tape.add(body.miss, tape.multiply(body.hit, weight(~literal)));
      body.hit = tape.multiply(body.hit, weight(literal));
    } else if (!literal.is_choice() &&
               condensation_.component_of[node(literal)] == condensation_.component_of[head]) {
      inner_.push_back(levels_[node(literal)]);
    } else if (const Event guard = event(literal); !guard.is_constant()) {
      guards_.push_back(guard);
    } else if (!guard.negated) {
      body.possible = false;
    }
  }
  body.possible = body.possible && body.hit != Slot::kZero;
  return body;
}

void RuleReader::read_model(std::span<const std::uint32_t> atoms, LocalModel& model) {
  model.clear();
  for (const std::uint32_t atom : atoms) {
    position_[atom] = model.heads.size();
    model.heads.push_back(seen_[atom]);
  }
  for (const std::uint32_t atom : atoms) {
    for (auto rule = lineage_.first_rule[atom]; rule < lineage_.first_rule[atom + 1]; ++rule) {
      Body body = read_body(atom, rule);
      if (!body.possible) continue;
      effects_.clear();
      if (body.selector == nullptr) {
        effects_.push_back({position_[atom], body.hit});
      } else {
        // The rule of the first alternative speaks for the group.
        const ChoiceId leader = lineage_.leader(body.selector->choice());
        if (*body.selector != Literal(leader)) continue;
        Condensation::selectors(lineage_, leader, selectors_);
        for (const Literal selector : selectors_) {
          effects_.push_back({position_[condensation_.head_of(selector)], weight(selector)});
        }
        if (!selectors_.back().is_negative()) body.miss = remainder(leader);
      }
      model.add(guards_, effects_, body.miss);
    }
  }
}

void RuleReader::add_cyclic_rules(std::uint32_t atom) {
  for (auto rule = lineage_.first_rule[atom]; rule < lineage_.first_rule[atom + 1]; ++rule) {
    const Body body = read_body(atom, rule);
    if (body.possible) decomposer_.add_rule(levels_[atom], inner_, guards_, body.miss);
  }
}

}  // namespace oddslog::junction

#include "solvers/search/residual.h"

#include <algorithm>
#include <cassert>
#include <utility>

#include "problem/lineage/incidence.h"

namespace oddslog::search {

Residual::Residual(const Lineage& lineage)
    : lineage_(lineage),
      components_(lineage),
      readers_(rule_readers(lineage)),
      heads_(rule_heads(lineage)),
      holds_(literal_codes(lineage)),
      duties_(lineage.atom_count(), Duty::kNone),
      live_rules_(lineage.atom_count()),
      focus_of_(lineage.rule_count()),
      missing_(lineage.rule_count()),
      is_founded_(lineage.atom_count()) {
  for (std::uint32_t index = 0; index < lineage.atom_count(); ++index) {
    const AtomId atom{index};
    is_recursive_.push_back(std::ranges::any_of(lineage.bodies(atom), [&](Literal literal) {
      return components_.recursive(atom, literal);
    }));
  }
}

void Residual::focus(std::span<const std::uint32_t> rules) {
  ++focus_;
  recursive_rules_.clear();
  for (const std::uint32_t rule : rules) live_rules_[raw(head(rule))] = 0;
  for (const std::uint32_t rule : rules) {
    focus_of_[rule] = focus_;
    ++live_rules_[raw(head(rule))];
    if (is_recursive(head(rule))) recursive_rules_.push_back(rule);
  }
}

void Residual::restore(Checkpoint checkpoint) {
  for (const Literal literal : since(checkpoint)) holds_[literal.code()] = 0;
  trail_.resize(checkpoint.literals);
  followed_ = checkpoint.literals;
  for (; old_duties_.size() > checkpoint.duties; old_duties_.pop_back()) {
    duties_[raw(old_duties_.back().atom)] = old_duties_.back().duty;
  }
  derived_.clear();
}

void Residual::set_duty(AtomId atom, Duty duty) {
  old_duties_.push_back({atom, duties_[raw(atom)]});
  duties_[raw(atom)] = duty;
}

bool Residual::assume(Literal literal) {
  if (!is_open(literal)) return holds(literal);
  holds_[literal.code()] = 1;
  trail_.push_back(literal);
  if (!literal.is_choice()) {
    set_duty(literal.atom(), literal.is_negative() ? Duty::kRefute : Duty::kSupport);
  }
  return true;
}

bool Residual::impose(AtomId atom, Duty duty) {
  assert(holds(Literal(atom)) && !is_recursive(atom) && "a cycle would mistake it for derived");
  set_duty(atom, duty);
  return examine_rules(atom);
}

bool Residual::examine_all() {
  for (std::uint32_t atom = 0; atom < lineage_.atom_count(); ++atom) {
    if (!examine_rules(AtomId{atom}) || !examine_support(AtomId{atom})) return false;
  }
  return true;
}

bool Residual::propagate() {
  do {
    if (!follow_trail() || !refute_unfounded()) return false;
  } while (followed_ < trail_.size());
  return true;
}

// Derives all that the live rules of the cycles still could. The other atoms form an unfounded set,
// and are false (Van Gelder, Ross and Schlipf 1991).
bool Residual::refute_unfounded() {
  const auto is_undecided = [&](AtomId atom) {
    return duty(atom) == Duty::kSupport || is_open(Literal(atom));
  };
  std::erase_if(recursive_rules_,
                [&](std::uint32_t rule) { return !is_live(rule) || !is_undecided(head(rule)); });
  founded_.clear();
  for (const std::uint32_t rule : recursive_rules_) {
    is_founded_[raw(head(rule))] = 0;
    missing_[rule] = std::ranges::count_if(lineage_.body(rule), [&](Literal literal) {
      return components_.recursive(head(rule), literal) && is_undecided(literal.atom());
    });
    if (missing_[rule] == 0) founded_.push_back(head(rule));
  }
  while (!founded_.empty()) {
    const Literal atom(founded_.back());
    founded_.pop_back();
    if (std::exchange(is_founded_[raw(atom.atom())], 1) != 0) continue;
    for (const std::uint32_t rule : readers_[atom.code()]) {
      const bool waits =
          is_live(rule) && components_.recursive(head(rule), atom) && is_undecided(head(rule));
      if (waits && --missing_[rule] == 0) founded_.push_back(head(rule));
    }
  }
  return std::ranges::all_of(recursive_rules_, [&](std::uint32_t rule) {
    return is_founded_[raw(head(rule))] != 0 || assume(~Literal(head(rule)));
  });
}

bool Residual::follow_trail() {
  while (followed_ < trail_.size() || !derived_.empty()) {
    if (followed_ < trail_.size()) {
      if (!follow(trail_[followed_++])) return false;
      continue;
    }
    const Literal derived(derived_.back());
    derived_.pop_back();
    if (!examine_readers(derived)) return false;
  }
  return true;
}

bool Residual::follow(Literal literal) {
  for (const std::uint32_t rule : readers_[(~literal).code()]) {
    if (!is_live(rule)) continue;
    focus_of_[rule] = 0;
    --live_rules_[raw(head(rule))];
    if (!examine_support(head(rule))) return false;
  }
  if (!examine_readers(literal)) return false;
  if (literal.is_choice()) return literal.is_negative() || exclude_alternatives(literal.choice());
  return literal.is_negative() ? examine_rules(literal.atom()) : examine_support(literal.atom());
}

bool Residual::exclude_alternatives(ChoiceId choice) {
  if (is_coin(lineage_, choice)) return true;
  const ChoiceId leader = lineage_.leader(choice);
  const std::uint32_t end = raw(leader) + lineage_.group_size(leader);
  for (std::uint32_t other = raw(leader); other < end; ++other) {
    if (other != raw(choice) && !assume(~Literal(ChoiceId{other}))) return false;
  }
  return true;
}

bool Residual::examine_readers(Literal literal) {
  return std::ranges::all_of(readers_[literal.code()],
                             [&](std::uint32_t rule) { return examine_rule(rule); });
}

bool Residual::examine_rules(AtomId atom) {
  for (auto rule = lineage_.rules_begin(atom); rule < lineage_.rules_end(atom); ++rule) {
    if (!examine_rule(rule)) return false;
  }
  return true;
}

// A body that holds makes its head true, and one that must not hold loses its last open literal.
bool Residual::examine_rule(std::uint32_t rule) {
  if (!is_live(rule)) return true;
  const AtomId atom = head(rule);
  const Literal* open = nullptr;
  bool waits = false;
  for (const Literal& literal : lineage_.body(rule)) {
    if (holds(literal)) {
      waits = waits || awaits(atom, literal);
    } else if (holds(~literal) || open != nullptr) {
      return true;
    } else {
      open = &literal;
    }
  }
  if (duty(atom) == Duty::kRefute) return open != nullptr && assume(~*open);
  if (open != nullptr) return true;
  assume(Literal(atom));
  if (!waits && duty(atom) == Duty::kSupport) {
    set_duty(atom, Duty::kNone);
    if (is_recursive(atom)) derived_.push_back(atom);
  }
  return true;
}

// An atom without live rules is false, and one that needs its last rule makes that body true.
bool Residual::examine_support(AtomId atom) {
  const std::uint32_t live = live_rules_[raw(atom)];
  if (duty(atom) != Duty::kSupport) {
    return live > 0 || !is_open(Literal(atom)) || assume(~Literal(atom));
  }
  if (live != 1) return live > 0;
  std::uint32_t rule = lineage_.rules_begin(atom);
  while (!is_live(rule)) ++rule;
  assert(rule < lineage_.rules_end(atom) && "the count of live rules is off");
  return std::ranges::all_of(lineage_.body(rule), [&](Literal literal) { return assume(literal); });
}

}  // namespace oddslog::search

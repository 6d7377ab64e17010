#include "problem/simplify/choice_pool.h"

#include <algorithm>

namespace oddslog::simplifier {
namespace {

constexpr double kLeastMerged = 1e-280;
// Below this, a probability does not survive being stored as its complement.
constexpr double kRare = 1e-3;

}  // namespace

ChoicePool::ChoicePool(const Lineage& lineage, bool symbolic)
    : symbolic_(symbolic),
      has_groups_(!lineage.leaders.empty()),
      is_original_(lineage.choice_count(), true) {
  entries_.reserve(lineage.choice_count());
  for (std::uint32_t choice = 0; choice < lineage.choice_count(); ++choice) {
    const double yes = std::min(lineage.probabilities[choice], 1.0);
    entries_.push_back({yes, 1 - yes, has_groups_ ? raw(lineage.leaders[choice]) : kAlone, 0});
  }
}

Literal ChoicePool::resolved(Literal choice) const {
  if (symbolic_) return choice;
  const Entry& entry = at(choice);
  if (entry.yes == 0) return choice.is_negative() ? kTrue : kFalse;
  if (entry.no == 0 && entry.leader == kAlone) return choice.is_negative() ? kFalse : kTrue;
  return choice;
}

void ChoicePool::clear_uses() {
  for (Entry& entry : entries_) entry.uses = 0;
}

void ChoicePool::release_lone_alternatives() {
  if (!has_groups_) return;
  std::vector<std::uint32_t> in_use(size(), 0);
  for (const Entry& entry : entries_) {
    if (entry.leader != kAlone && entry.uses > 0) ++in_use[entry.leader];
  }
  for (Entry& entry : entries_) {
    if (entry.leader != kAlone && in_use[entry.leader] == 1) entry.leader = kAlone;
  }
}

// The smaller of the two is the more precise.
ChoicePool::Entry ChoicePool::private_entry(double yes, double no) {
  return yes < no ? Entry{yes, 1 - yes, kAlone, 1} : Entry{1 - no, no, kAlone, 1};
}

Literal ChoicePool::append(const Entry& entry) {
  entries_.push_back(entry);
  return Literal(make_id<ChoiceId>(size() - 1));
}

std::optional<Literal> ChoicePool::add(double yes, double no) {
  if (std::min(yes, no) < kLeastMerged) return std::nullopt;
  return append(private_entry(yes, no));
}

bool ChoicePool::can_join(Literal a, Literal b) const {
  return symbolic_ || !a.is_choice() || !b.is_choice() ||
         probability(a) * probability(b) >= kLeastMerged;
}

std::optional<Literal> ChoicePool::both(Literal a, Literal b) {
  if (a == kTrue || b == kFalse) return b;
  if (b == kTrue || a == kFalse) return a;
  if (!can_join(a, b)) return std::nullopt;
  if (symbolic_) {
    log_.push_back({a, b});
    return append(private_entry(0.5, 0.5));
  }
  if (probability(a) > probability(b)) std::swap(a, b);
  // Through the rarer side of `b`: along a chain, the rounding of the other would add up.
  const double lost = probability(a) * probability(~b);
  const double yes = probability(b) > 0.5 ? probability(a) - lost : probability(a) * probability(b);
  const std::uint32_t reused = raw(a.choice());
  entries_[reused] = private_entry(yes, probability(~a) + lost);
  if (reused < is_original_.size()) is_original_[reused] = false;
  return a.positive();
}

std::optional<Literal> ChoicePool::either(Literal a, Literal b) {
  const std::optional<Literal> neither = both(~a, ~b);
  return neither ? std::optional(~*neither) : std::nullopt;
}

Literal ChoicePool::copy(Literal choice) {
  if (symbolic_) log_.push_back({choice, choice});
  return append(private_entry(probability(choice), probability(~choice)));
}

void ChoicePool::install(Problem& problem, const Lineage& original) const {
  Lineage& lineage = problem.lineage;
  const auto is_made = [&](std::size_t id) {
    return id >= is_original_.size() || !is_original_[id];
  };
  const auto for_each_made = [&](auto visit) {
    for_each_literal(problem, [&](Literal& literal) {
      if (literal.is_choice() && is_made(raw(literal.choice()))) visit(literal);
    });
  };
  // A made choice is written positively wherever that loses no digits.
  std::vector<bool> flipped(size());
  if (!symbolic_) {
    for_each_made([&](Literal literal) {
      flipped[raw(literal.choice())] = literal.is_negative() == (probability(~literal) > kRare);
    });
    for_each_made([&](Literal& literal) {
      if (flipped[raw(literal.choice())]) literal = ~literal;
    });
  }
  lineage.probabilities = original.probabilities;
  lineage.leaders = original.leaders;
  while (lineage.choice_count() < size()) lineage.add_choice(0);
  for_each_made([&](Literal literal) {
    const std::uint32_t id = raw(literal.choice());
    lineage.probabilities[id] = flipped[id] ? entries_[id].no : entries_[id].yes;
  });
}

}  // namespace oddslog::simplifier

#include "simplify/choice_pool.h"

#include <algorithm>

namespace oddslog::simplifier {
namespace {

constexpr double kLeastMerged = 1e-280;
// Below this, a probability does not survive being stored as its complement.
constexpr double kRare = 1e-3;

}  // namespace

ChoicePool::ChoicePool(const Lineage& lineage, bool symbolic)
    : symbolic_(symbolic), has_groups_(!lineage.leaders.empty()) {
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

Literal ChoicePool::append(double yes, double no) {
  entries_.push_back({yes, no, kAlone, 1});
  return Literal(make_id<ChoiceId>(size() - 1));
}

std::optional<Literal> ChoicePool::add(double yes, double no) {
  if (std::min(yes, no) < kLeastMerged) return std::nullopt;
  return yes < no ? append(yes, 1 - yes) : append(1 - no, no);
}

std::optional<Literal> ChoicePool::both(Literal a, Literal b) {
  if (a == kTrue || b == kFalse) return b;
  if (b == kTrue || a == kFalse) return a;
  if (symbolic_) {
    log_.push_back({a, b});
    return append(0.5, 0.5);
  }
  if (probability(a) > probability(b)) std::swap(a, b);
  // Through the rarer side of `b`: along a chain, the rounding of the other would add up.
  const double lost = probability(a) * probability(~b);
  const double yes = probability(b) > 0.5 ? probability(a) - lost : probability(a) * probability(b);
  return add(yes, probability(~a) + lost);
}

std::optional<Literal> ChoicePool::either(Literal a, Literal b) {
  const std::optional<Literal> neither = both(~a, ~b);
  return neither ? std::optional(~*neither) : std::nullopt;
}

Literal ChoicePool::copy(Literal choice) {
  if (symbolic_) log_.push_back({choice, choice});
  return append(probability(choice), probability(~choice));
}

void ChoicePool::install(Problem& problem, const Lineage& original) const {
  Lineage& lineage = problem.lineage;
  const auto for_each_made = [&](auto visit) {
    for (const auto literals : {std::span<Literal>(lineage.literals), std::span(problem.queries),
                                std::span(problem.evidence)}) {
      for (Literal& literal : literals) {
        if (literal.is_choice() && raw(literal.choice()) >= original.choice_count()) visit(literal);
      }
    }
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
  for (std::size_t made = original.choice_count(); made < size(); ++made) {
    lineage.add_choice(flipped[made] ? entries_[made].no : entries_[made].yes);
  }
}

}  // namespace oddslog::simplifier

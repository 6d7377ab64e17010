#include "solvers/bounds/sweep.h"

#include <algorithm>
#include <cassert>
#include <cmath>
#include <queue>

#include "problem/lineage/remainder.h"

namespace oddslog::bounding {
namespace {

// More than the relative error that one literal adds to a sum or a product of positive numbers.
constexpr double kStepError = 1e-15;

double error_of(const Lineage& lineage, AtomId atom) {
  const std::size_t rules = lineage.rules_end(atom) - lineage.rules_begin(atom);
  return kStepError * static_cast<double>(lineage.bodies(atom).size() + rules);
}

// Frechet's lower bound on a conjunction.
double overlap(double a, double b) {
  return a == 1 ? b : b == 1 ? a : std::max(0.0, a + b - 1 - kStepError);
}

}  // namespace

Sweep::Sweep(const Lineage& swept, const Budget& budget)
    : lineage(swept),
      components(swept),
      monotonicity(swept, components, budget),
      bounds_(swept.atom_count()),
      guesses_(swept.atom_count(), 0),
      settled_(swept.atom_count(), false),
      prospects_(swept.atom_count(), {0, 1}) {
  recursive_uses_ = decltype(recursive_uses_)(lineage.atom_count(), [&](auto add) {
    for (std::uint32_t head = 0; head < lineage.atom_count(); ++head) {
      for (auto rule = lineage.first_rule[head]; rule < lineage.first_rule[head + 1]; ++rule) {
        for (const Literal literal : lineage.body(rule)) {
          if (!components.recursive(AtomId{head}, literal)) continue;
          add(raw(literal.atom()), {AtomId{head}, rule});
        }
      }
    }
  });
  for (std::uint32_t component = 0; component < components.count; ++component) {
    descend(components.members[component], budget);
    ascend(components.members[component], budget);
  }
  recursive_uses_ = {};
}

Interval Sweep::bounds(Literal literal) const {
  if (!literal.is_choice()) {
    const Interval atom = bounds_[raw(literal.atom())];
    return literal.is_negative() ? Interval{1 - atom.upper, 1 - atom.lower}.widened(kStepError)
                                 : atom;
  }
  const double probability = choice_probability(lineage, literal);
  const bool rounded = literal.is_negative() && !is_coin(lineage, literal.choice());
  const double slack = rounded ? 2 * kGroupRounding : 0;
  return Interval{probability - slack, probability + slack}.widened(kStepError);
}

Interval Sweep::bounds(std::span<const Literal> conjunction) const {
  // Monotone atoms are positively correlated, and so are their negations.
  double holding = 1;
  double failing = 1;
  Interval all{1, 1};
  for (const Literal literal : conjunction) {
    const Interval one = bounds(literal);
    all.upper = std::min(all.upper, one.upper);
    if (literal.is_choice() || !monotonicity.monotone(literal.atom())) {
      all.lower = overlap(all.lower, one.lower);
    } else {
      (literal.is_negative() ? failing : holding) *= one.lower;
    }
  }
  const double error = kStepError * static_cast<double>(conjunction.size());
  all.lower = overlap(all.lower, overlap(holding * (1 - error), failing * (1 - error)));
  return all.widened(error);
}

double Sweep::guess(Literal literal) const {
  if (literal.is_choice()) return choice_probability(lineage, literal);
  const double guess = guesses_[raw(literal.atom())];
  return literal.is_negative() ? 1 - guess : guess;
}

double Sweep::guess(std::span<const Literal> conjunction) const {
  double product = 1;
  for (const Literal literal : conjunction) product *= guess(literal);
  return product;
}

// Upper bounds fall from 1, and are valid after every step. Guesses rise from 0.
void Sweep::descend(std::span<const AtomId> atoms, const Budget& budget) {
  const int passes = atoms.size() > 1 ? 8 : 1;
  for (int pass = 0; pass < passes; ++pass) {
    double change = 0;
    for (const AtomId atom : atoms) {
      budget.check();
      double guessed = 0;
      for (auto rule = lineage.rules_begin(atom); rule < lineage.rules_end(atom); ++rule) {
        guessed += (1 - guessed) * guess(lineage.body(rule));
      }
      const double upper = upper_of(atom);
      change += bounds_[raw(atom)].upper - upper + std::abs(guessed - guesses_[raw(atom)]);
      bounds_[raw(atom)].upper = upper;
      guesses_[raw(atom)] = static_cast<float>(guessed);
    }
    if (change < 1e-3 * static_cast<double>(atoms.size())) break;
  }
}

// The rules are combined by Harris's inequality, or else by the union bound.
double Sweep::upper_of(AtomId atom) const {
  double any = 0;
  for (auto rule = lineage.rules_begin(atom); rule < lineage.rules_end(atom); ++rule) {
    double independent = 1;
    double shared = 1;
    double least = 1;
    for (const Literal literal : lineage.body(rule)) {
      if (!literal.is_choice() || !monotonicity.regular(literal.choice())) {
        least = std::min(least, bounds(literal).upper);
      } else {
        const bool apart = monotonicity.dissociable(atom) || monotonicity.fresh(literal.choice());
        (apart ? independent : shared) *= choice_probability(lineage, literal);
      }
    }
    any += (monotonicity.monotone(atom) ? 1 - any : 1) * independent * std::min(shared, least);
  }
  return Interval{0, any}.widened(error_of(lineage, atom)).upper;
}

// Settles the atoms most probable first, each from the rules whose atoms are settled.
void Sweep::ascend(std::span<const AtomId> atoms, const Budget& budget) {
  if (atoms.size() == 1) return settle(atoms[0]);
  std::priority_queue<std::pair<float, AtomId>> agenda;
  const auto consider = [&](AtomId head, std::uint32_t rule) {
    if (settled_[raw(head)]) return;
    const Offer offer = offer_of(head, rule);
    if (offer.rest == 0) return;
    auto& [offered, none] = prospects_[raw(head)];
    const double value = offer.fresh * offer.rest;
    offered = static_cast<float>(std::max(value, offered + none * value));
    none *= static_cast<float>(1 - offer.fresh);
    agenda.emplace(offered, head);
  };
  for (const AtomId atom : atoms) {
    budget.check();
    for (auto rule = lineage.rules_begin(atom); rule < lineage.rules_end(atom); ++rule) {
      consider(atom, rule);
    }
  }
  while (!agenda.empty()) {
    budget.check();
    const AtomId atom = agenda.top().second;
    agenda.pop();
    if (settled_[raw(atom)]) continue;
    settle(atom);
    for (const auto& [head, rule] : recursive_uses_[raw(atom)]) consider(head, rule);
  }
}

// An atom that is not settled has the lower bound 0.
Sweep::Offer Sweep::offer_of(AtomId head, std::uint32_t rule) const {
  Offer offer{1, 1};
  for (const Literal literal : lineage.body(rule)) {
    const double lower = bounds(literal).lower;
    if (literal.is_choice() && monotonicity.fresh(literal.choice())) {
      offer.fresh *= lower;
    } else {
      offer.rest = monotonicity.monotone(head) ? offer.rest * lower : overlap(offer.rest, lower);
    }
  }
  return offer;
}

// The chance of success for one who sees the fresh choices, and stakes all on the best rule that
// they leave open. The bounds of the rules rest only on atoms that were settled earlier, and so are
// independent of those choices.
void Sweep::settle(AtomId atom) {
  offers_.clear();
  for (auto rule = lineage.rules_begin(atom); rule < lineage.rules_end(atom); ++rule) {
    offers_.push_back(offer_of(atom, rule));
  }
  std::sort(offers_.begin(), offers_.end(), [](Offer a, Offer b) { return a.rest < b.rest; });
  double lower = 0;
  for (const Offer offer : offers_) lower += offer.fresh * std::max(0.0, offer.rest - lower);
  bounds_[raw(atom)].lower = Interval{lower, 1}.widened(error_of(lineage, atom)).lower;
  assert(bounds_[raw(atom)].width() >= 0 && "the bounds from below and above share the truth");
  settled_[raw(atom)] = true;
}

}  // namespace oddslog::bounding

#include "app/engine/partial/probe.h"

#include <algorithm>
#include <utility>

#include "grounding/record/numbering.h"

namespace oddslog {
namespace {

constexpr Literal kNeverHolds{kFalseAtom};
constexpr Literal kAlwaysHolds{kTrueAtom};

constexpr double kRounding = 1e-13;  // Of a probability that is called exact.

}  // namespace

Probe::Probe(top_down::GroundPart part, FunctionRef<bool(Term)> is_wanted) {
  problem.lineage = std::move(part.lineage);
  for (const top_down::Instance& instance : part.instances) {
    if (instance.root == 0) continue;
    observed.push_back(instance);
    problem.evidence.push_back(instance.possibly);
    if (instance.surely != instance.possibly) unsure_evidence_.push_back(instance.surely);
  }
  // An observation with variables covers instances that may not have been found yet.
  if (std::any_of(part.unlisted.begin() + 1, part.unlisted.end(),
                  [](const auto& other) { return other.has_value(); })) {
    problem.evidence.clear();
    unsure_evidence_ = {kNeverHolds};
  }
  for (const top_down::Instance& instance : part.instances) {
    if (instance.root != 0 || !is_wanted(instance.atom)) continue;
    const bool is_whole = instance.surely == instance.possibly && unsure_evidence_.empty();
    const std::size_t holds = ask(instance.surely);
    sides_.push_back(
        {instance.atom, holds, is_whole ? kNever : ask_for_upper(instance.possibly), is_whole});
  }
  if (part.unlisted[0]) other_ = ask_for_upper(*part.unlisted[0]);
  if (!unsure_evidence_.empty()) sure_evidence_ = ask(kAlwaysHolds);
}

std::size_t Probe::ask(Literal literal) {
  std::vector<Literal> body = unsure_evidence_;
  body.push_back(literal);
  if (std::ranges::count(body, kNeverHolds) + std::ranges::count(body, ~kAlwaysHolds) > 0) {
    return kNever;
  }
  if (body.size() > 1) {
    problem.lineage.add_rule(body);
    literal = Literal(problem.lineage.close_atom());
  }
  problem.queries.push_back(literal);
  return problem.queries.size() - 1;
}

// Without the detour through its negation, a small bound keeps its digits.
std::size_t Probe::ask_for_upper(Literal literal) {
  if (!unsure_evidence_.empty()) return ask(~literal);
  if (literal == kAlwaysHolds || literal == ~kNeverHolds) return kNever;
  problem.queries.push_back(literal);
  return problem.queries.size() - 1;
}

double Probe::upper(std::span<const Estimate> found, std::size_t place) const {
  if (place == kNever) return 1;
  return std::min(1.0, unsure_evidence_.empty() ? found[place].upper * (1 + kRounding)
                                                : 1 - found[place].lower + kRounding);
}

std::vector<Probe::Bounded> Probe::answers(std::span<const Estimate> found) const {
  const auto at = [&](std::size_t place) {
    return place == kNever ? Estimate::exactly(0) : found[place];
  };
  std::vector<Bounded> bounded;
  for (const Sides& sides : sides_) {
    const Estimate holds = at(sides.holds);
    if (sides.is_whole) {
      bounded.push_back({sides.atom, holds, true});
      continue;
    }
    Estimate estimate{.lower = holds.lower, .basis = Basis::kPartial};
    if (holds.exact) estimate.lower *= 1 - kRounding;
    estimate.upper = std::max(estimate.lower, upper(found, sides.possible));
    // The middle of a wide interval says nothing of even the part that was grounded.
    const double point =
        holds.exact || holds.basis != Basis::kNone ? holds.probability : holds.lower;
    const double given = unsure_evidence_.empty() ? 1 : at(sure_evidence_).probability;
    estimate.probability =
        std::clamp(given > 0 ? point / given : 0, estimate.lower, estimate.upper);
    bounded.push_back({sides.atom, estimate, false});
  }
  return bounded;
}

std::optional<double> Probe::unlisted(std::span<const Estimate> found) const {
  return other_ ? std::optional(upper(found, *other_)) : std::nullopt;
}

bool Probe::bounds_above() const {
  return other_.value_or(kNever) != kNever || std::ranges::any_of(sides_, [](const Sides& sides) {
           return sides.is_whole || sides.possible != kNever;
         });
}

void append_problem(Problem& whole, const Problem& part) {
  Lineage& lineage = whole.lineage;
  const auto atoms = static_cast<std::uint32_t>(lineage.atom_count());
  const auto choices = static_cast<std::uint32_t>(lineage.choice_count());
  const auto moved = [&](Literal literal) {
    return literal.plus(literal.is_choice() ? choices : atoms);
  };
  for (std::uint32_t first = 0, size = 0; first < part.lineage.choice_count(); first += size) {
    size = part.lineage.group_size(ChoiceId{first});
    lineage.add_group(std::span(part.lineage.probabilities).subspan(first, size));
  }
  std::vector<Literal> body;
  for (std::uint32_t atom = 0; atom < part.lineage.atom_count(); ++atom) {
    const AtomId id{atom};
    for (auto rule = part.lineage.rules_begin(id); rule < part.lineage.rules_end(id); ++rule) {
      body.clear();
      for (const Literal literal : part.lineage.body(rule)) body.push_back(moved(literal));
      lineage.add_rule(body);
    }
    lineage.close_atom();
  }
  for (const Literal query : part.queries) whole.queries.push_back(moved(query));
  for (const Literal seen : part.evidence) whole.evidence.push_back(moved(seen));
}

}  // namespace oddslog

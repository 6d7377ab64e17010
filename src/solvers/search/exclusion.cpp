#include "solvers/search/exclusion.h"

#include <algorithm>

#include "problem/lineage/structure.h"

namespace oddslog::search {
namespace {

constexpr unsigned kDeepestProof = 256;
constexpr std::uint64_t kStepsForOneAtom = 1 << 24;

}  // namespace

Exclusion::Exclusion(const Lineage& lineage)
    : lineage_(lineage), verdicts_(lineage.atom_count(), Verdict::kUnknown) {}

bool Exclusion::has_exclusive_rules(AtomId atom) {
  Verdict& verdict = verdicts_[raw(atom)];
  if (verdict != Verdict::kUnknown) return verdict == Verdict::kYes;
  verdict = Verdict::kNo;
  last_step_ = steps_ + kStepsForOneAtom;
  for (auto a = lineage_.rules_begin(atom); a < lineage_.rules_end(atom); ++a) {
    for (auto b = lineage_.rules_begin(atom); b < a; ++b) {
      if (!bodies_exclude(lineage_.body(a), lineage_.body(b), 0)) return false;
    }
  }
  verdict = Verdict::kYes;
  return true;
}

bool Exclusion::clash(Literal a, Literal b) const {
  if (a == ~b) return true;
  return a != b && a.is_choice() && b.is_choice() && !a.is_negative() && !b.is_negative() &&
         lineage_.leader(a.choice()) == lineage_.leader(b.choice());
}

bool Exclusion::bodies_exclude(std::span<const Literal> a, std::span<const Literal> b,
                               unsigned depth) {
  const auto some_pair = [&](auto test) {
    return std::ranges::any_of(a, [&](Literal x) {
      return std::ranges::any_of(b, [&](Literal y) { return test(x, y); });
    });
  };
  steps_ += 1 + a.size() * b.size();
  if (steps_ > last_step_) return false;
  return some_pair([&](Literal x, Literal y) { return clash(x, y); }) ||
         some_pair([&](Literal x, Literal y) { return causes_exclude(x, y, depth + 1); });
}

// A pair counts as compatible while it is being examined, so no proof runs in a circle.
bool Exclusion::causes_exclude(Literal a, Literal b, unsigned depth) {
  if (a == b || depth > kDeepestProof || (!is_subgoal(a) && !is_subgoal(b))) return false;
  const std::uint64_t key = std::uint64_t{std::min(a, b).code()} << 32 | std::max(a, b).code();
  if (const auto [known, is_new] = pairs_.try_emplace(key, false); !is_new) return known->second;
  // Any literal but a positive atom is its own only cause.
  const auto all_causes = [&](const Literal& literal, auto test) {
    if (!is_subgoal(literal)) return test({&literal, 1});
    const AtomId atom = literal.atom();
    for (auto rule = lineage_.rules_begin(atom); rule < lineage_.rules_end(atom); ++rule) {
      if (!test(lineage_.body(rule))) return false;
    }
    return true;
  };
  const bool excludes = all_causes(a, [&](std::span<const Literal> x) {
    return all_causes(b, [&](std::span<const Literal> y) { return bodies_exclude(x, y, depth); });
  });
  return pairs_[key] = excludes;
}

}  // namespace oddslog::search

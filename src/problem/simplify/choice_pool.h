#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <vector>

#include "problem/lineage/problem.h"

namespace oddslog::simplifier {

// Between passes, atom 0 has no rules.
inline constexpr Literal kFalse{AtomId{0}};
inline constexpr Literal kTrue = ~kFalse;

// Calls `visit` with each literal of the rules, the queries and the evidence. It may change them.
template <typename Visit>
void for_each_literal(Problem& problem, Visit visit) {
  for (Literal& literal : problem.lineage.literals) visit(literal);
  for (Literal& query : problem.queries) visit(query);
  for (Literal& seen : problem.evidence) visit(seen);
}

// The original choices and those made from them. Their ids last through all passes, whose
// lineages therefore hold no probabilities.
class ChoicePool {
 public:
  // A symbolic pool never looks at probabilities, and logs what it merges.
  ChoicePool(const Lineage& lineage, bool symbolic);

  [[nodiscard]] std::size_t size() const { return entries_.size(); }
  [[nodiscard]] double probability(Literal choice) const {
    return choice.is_negative() ? at(choice).no : at(choice).yes;
  }
  // The constant that the choice equals, or else itself.
  [[nodiscard]] Literal resolved(Literal choice) const;
  [[nodiscard]] bool is_grouped(Literal literal) const {
    return literal.is_choice() && at(literal).leader != kAlone;
  }
  [[nodiscard]] bool same_group(Literal a, Literal b) const {
    return is_grouped(a) && is_grouped(b) && at(a).leader == at(b).leader;
  }
  // An independent choice that occurs once: only its probability matters.
  [[nodiscard]] bool is_private(Literal literal) const {
    return literal.is_choice() && at(literal).leader == kAlone && at(literal).uses == 1;
  }

  // Never less than the choice's occurrences.
  std::uint32_t& uses(Literal choice) { return entries_[raw(choice.choice())].uses; }
  void clear_uses();
  // Makes a choice independent if it is the only one of its group in use.
  void release_lone_alternatives();

  // Whether `both` would succeed.
  [[nodiscard]] bool can_join(Literal a, Literal b) const;
  // These use up two private choices or constants, and give one. If that would underflow they give
  // nothing, and change nothing.
  std::optional<Literal> both(Literal a, Literal b);
  std::optional<Literal> either(Literal a, Literal b);
  // A private choice that is as probable as `choice`.
  Literal copy(Literal choice);
  // A private choice with the given chances of being true and false.
  std::optional<Literal> add(double yes, double no);

  // Gives a problem over the pool's choices their probabilities, and the groups of `original`.
  void install(Problem& problem, const Lineage& original) const;
  std::vector<std::array<Literal, 2>> take_log() { return std::move(log_); }

 private:
  static constexpr std::uint32_t kAlone = UINT32_MAX;
  struct Entry {
    double yes;
    double no;  // Kept apart, because 1 - yes may have no digits left.
    std::uint32_t leader;
    std::uint32_t uses;
  };

  static Entry private_entry(double yes, double no);
  [[nodiscard]] const Entry& at(Literal choice) const { return entries_[raw(choice.choice())]; }
  Literal append(const Entry& entry);

  bool symbolic_;
  bool has_groups_;
  Buffer<Entry> entries_;
  std::vector<bool> is_original_;  // By original choice: whether its entry has not been reused.
  std::vector<std::array<Literal, 2>> log_;
};

}  // namespace oddslog::simplifier

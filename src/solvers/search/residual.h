#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "base/grouped.h"
#include "problem/lineage/structure.h"

namespace oddslog::search {

// What is still to be shown of an atom's rules.
enum class Duty : std::uint8_t {
  kNone,     // The atom is open, or it is true and a rule has derived it.
  kSupport,  // It is assumed true: one of them must derive it.
  kRefute,   // No body may hold.
};

// What is left of a program under some assumptions about its atoms and choices.
//
// Readers of an assumed atom see a constant, and its own rules take on a duty. A world meets all
// duties if and only if its least model agrees with all assumptions, by induction on the strata.
// Within a cycle that needs one more condition: an atom counts as derived only by a rule whose
// atoms of that cycle were derived before it. So a loop cannot support itself.
class Residual {
 public:
  struct Checkpoint {
    std::size_t literals = 0;
    std::size_t duties = 0;
  };

  explicit Residual(const Lineage& lineage);

  // From here on only these rules are live. They must include every live rule of their heads, but
  // for heads that are to be refuted.
  void focus(std::span<const std::uint32_t> rules);
  // These give false on a contradiction. `propagate` draws the consequences of the others.
  bool assume(Literal literal);
  bool propagate();
  // For a start: draws the consequences of facts and of atoms without rules.
  bool examine_all();
  // Changes the duty of a true atom outside cycles, while its readers go on seeing it as true.
  bool impose(AtomId atom, Duty duty);

  [[nodiscard]] Checkpoint checkpoint() const { return {trail_.size(), old_duties_.size()}; }
  [[nodiscard]] std::span<const Literal> since(Checkpoint checkpoint) const {
    return std::span(trail_).subspan(checkpoint.literals);
  }
  // Call `focus` before going on.
  void restore(Checkpoint checkpoint);

  [[nodiscard]] bool holds(Literal literal) const { return holds_[literal.code()] != 0; }
  [[nodiscard]] bool is_open(Literal literal) const { return !holds(literal) && !holds(~literal); }
  [[nodiscard]] bool is_live(std::uint32_t rule) const { return focus_of_[rule] == focus_; }
  [[nodiscard]] AtomId head(std::uint32_t rule) const { return heads_[rule]; }
  [[nodiscard]] Duty duty(AtomId atom) const { return duties_[raw(atom)]; }
  [[nodiscard]] bool is_recursive(AtomId atom) const { return is_recursive_[raw(atom)] != 0; }
  // Whether a literal in a rule for `head` is on a cycle with it, and true but not yet derived.
  [[nodiscard]] bool awaits(AtomId head, Literal literal) const {
    return is_recursive(head) && components_.recursive(head, literal) &&
           duty(literal.atom()) == Duty::kSupport;
  }

 private:
  struct OldDuty {
    AtomId atom;
    Duty duty;
  };

  void set_duty(AtomId atom, Duty duty);
  bool follow_trail();
  bool refute_unfounded();
  bool follow(Literal literal);
  bool exclude_alternatives(ChoiceId choice);
  bool examine_readers(Literal literal);
  bool examine_rules(AtomId atom);
  bool examine_rule(std::uint32_t rule);
  bool examine_support(AtomId atom);

  const Lineage& lineage_;
  AtomComponents components_;
  Adjacency readers_;  // The rules, by the code of a literal.
  std::vector<AtomId> heads_;
  std::vector<std::uint8_t> is_recursive_;
  std::vector<std::uint8_t> holds_;  // By the code of a literal.
  std::vector<Duty> duties_;
  std::vector<std::uint32_t> live_rules_;  // By atom.
  std::vector<std::uint64_t> focus_of_;    // By rule: the last focus in which it is live.
  std::uint64_t focus_ = 0;
  std::vector<Literal> trail_;
  std::size_t followed_ = 0;  // Of the trail.
  std::vector<OldDuty> old_duties_;
  std::vector<std::uint32_t> recursive_rules_;  // Those of the focus whose heads are in cycles.
  std::vector<std::uint32_t> missing_;          // By rule: its atoms that are not yet founded.
  std::vector<std::uint8_t> is_founded_;        // By atom.
  std::vector<AtomId> founded_;
  std::vector<AtomId> derived_;  // Atoms of cycles whose readers have yet to learn of it.
};

}  // namespace oddslog::search

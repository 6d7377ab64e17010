#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

#include "problem/lineage/lineage.h"

namespace oddslog {

// A stack of literals that can hold together as far as their signs and groups show.
class Assumptions {
 public:
  explicit Assumptions(const Lineage& lineage);

  [[nodiscard]] bool has(Literal literal) const { return held_[literal.code()]; }
  [[nodiscard]] std::size_t size() const { return trail_.size(); }

  // Returns the probability of a choice's literal given the others; for an atom's, 1. If that is
  // 0, or the opposite is held, nothing is added.
  double add(Literal literal);
  void truncate(std::size_t size);

  // The choices and the negated atoms, sorted.
  [[nodiscard]] std::vector<Literal> leaves() const;

 private:
  struct Group {
    bool decided = false;  // One alternative is held.
    double mass = 1;       // The probability of what is held.
  };
  struct Entry {
    Literal literal;
    Group before;
  };

  Group& group_of(Literal choice) { return groups_[raw(lineage_.leader(choice.choice()))]; }

  const Lineage& lineage_;
  std::vector<bool> held_;
  std::vector<Group> groups_;
  std::vector<Entry> trail_;
};

}  // namespace oddslog

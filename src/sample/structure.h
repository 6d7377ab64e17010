#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <numeric>
#include <span>
#include <utility>
#include <vector>

#include "base/components.h"
#include "lineage/lineage.h"

// Small views of a lineage that sampling, bounds and explanations share.
namespace oddslog {

// Values grouped by a small key, each group in the order given.
template <typename Value>
class Grouped {
 public:
  Grouped() = default;
  // `each(add)` calls `add(key, value)` for every value, and is run twice.
  template <typename Each>
  Grouped(std::size_t keys, Each each) : first_(keys + 2, 0) {
    each([&](std::size_t key, Value) { ++first_[key + 2]; });
    std::partial_sum(first_.begin(), first_.end(), first_.begin());
    values_.resize(first_.back());
    each([&](std::size_t key, Value value) { values_[first_[key + 1]++] = value; });
  }

  std::span<const Value> operator[](std::size_t key) const {
    return {values_.data() + first_[key], values_.data() + first_[key + 1]};
  }

 private:
  std::vector<std::uint32_t> first_;
  std::vector<Value> values_;
};

// The strongly connected components of the atoms, dependencies first.
struct AtomComponents {
  explicit AtomComponents(const Lineage& lineage) {
    const std::size_t atoms = lineage.atom_count();
    Components found = strong_components(
        atoms, [&](std::uint32_t atom) { return lineage.bodies(AtomId{atom}); },
        [&](Literal literal) { return literal.is_choice() ? atoms : raw(literal.atom()); });
    of = std::move(found.of);
    count = found.count;
    members = Grouped<AtomId>(count, [&](auto add) {
      for (std::uint32_t atom = 0; atom < atoms; ++atom) add(of[atom], AtomId{atom});
    });
  }

  // Whether a body literal lies on a cycle with its head.
  [[nodiscard]] bool recursive(AtomId head, Literal literal) const {
    return !literal.is_choice() && of[raw(literal.atom())] == of[raw(head)];
  }

  std::vector<std::uint32_t> of;
  std::uint32_t count = 0;
  Grouped<AtomId> members;
};

// A positive atom: what a proof must derive.
inline bool is_subgoal(Literal literal) { return !literal.is_choice() && !literal.is_negative(); }

inline double choice_probability(const Lineage& lineage, Literal literal) {
  const double probability = lineage.probability(literal.choice());
  return literal.is_negative() ? 1 - probability : probability;
}

// Whether the choice is independent of all others.
inline bool is_coin(const Lineage& lineage, ChoiceId choice) {
  const std::size_t next = raw(choice) + 1;
  return lineage.leader(choice) == choice &&
         (next >= lineage.leaders.size() || lineage.leaders[next] != choice);
}

// An exclusive upper limit on Literal::code().
inline std::size_t literal_codes(const Lineage& lineage) {
  return 4 * std::max(lineage.atom_count(), lineage.choice_count());
}

}  // namespace oddslog

#pragma once

#include <cstddef>
#include <cstdint>
#include <deque>
#include <span>
#include <vector>

#include "base/budget.h"

namespace oddslog {

// A function of some variables, with an entry for each of their joint values. The first variable
// of the scope changes fastest.
struct ValueTable {
  std::vector<std::uint32_t> scope;
  std::vector<double> entries;

  // Both are by variable.
  [[nodiscard]] double at(std::span<const std::uint32_t> values,
                          std::span<const std::uint32_t> sizes) const {
    std::size_t index = 0;
    for (std::size_t i = scope.size(); i-- > 0;) index = index * sizes[scope[i]] + values[scope[i]];
    return entries[index];
  }
};

// As a double, since it may be vast.
double joint_values(std::span<const std::uint32_t> scope, std::span<const std::uint32_t> sizes);

// Upper bounds on the maximum of a sum of tables, by mini-bucket elimination (Dechter and Rish
// 2003). They are exact if no table of more than `most_entries` is needed.
class MiniBuckets {
 public:
  // The tables mention only the `variables`, and outlive this. `values` is scratch space.
  MiniBuckets(std::span<const std::uint32_t> variables, std::span<const ValueTable* const> tables,
              std::span<const std::uint32_t> sizes, double most_entries,
              std::span<std::uint32_t> values, const Budget& budget);

  // In which the variables are to get their values.
  [[nodiscard]] std::span<const std::uint32_t> order() const { return order_; }
  // Before any has.
  [[nodiscard]] double bound() const { return bound_; }
  // How a finite bound changes when the variable at that place of the order gets its value.
  [[nodiscard]] double change(std::size_t place, std::span<const std::uint32_t> values) const;

 private:
  using Tables = std::vector<const ValueTable*>;

  struct Bucket {
    Tables tables;    // Whose last variable in the order is this one.
    Tables messages;  // What eliminating it made of them.
  };

  ValueTable eliminate(std::uint32_t variable, const Tables& tables,
                       std::vector<std::uint32_t> scope, std::span<std::uint32_t> values) const;

  std::span<const std::uint32_t> sizes_;
  const Budget& budget_;
  std::vector<std::uint32_t> order_;
  std::vector<Bucket> buckets_;  // By place.
  std::deque<ValueTable> messages_;
  double bound_ = 0;
};

}  // namespace oddslog

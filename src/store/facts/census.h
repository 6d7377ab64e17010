#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

#include "store/facts/tuples.h"

namespace oddslog {

// How the values of the columns of one Tuples are spread, for planning joins.
class Census {
 public:
  static constexpr std::size_t kManyRepeats = 32;

  struct Count {
    Row rows = 0;  // When it was taken.
    std::size_t distinct = 0;
    bool has_many_repeats = false;  // Some value is in kManyRepeats rows or more.
  };

  // Counts again only once the rows have grown by half, so that all counting is linear.
  const Count& of(const Tuples& tuples, std::uint32_t column);
  [[nodiscard]] bool is_current(const Tuples& tuples, std::uint32_t column) const {
    const Row counted = column < counts_.size() ? counts_[column].rows : 0;
    return tuples.size() <= counted + counted / 2;
  }

  // How often a row occurs, on average over the rows. Estimated from evenly spaced ones.
  double copies(const Tuples& tuples);

 private:
  std::vector<Count> counts_;
  double copies_ = 1;
  Row rows_at_copies_ = 0;
};

}  // namespace oddslog

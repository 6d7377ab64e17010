#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

#include "store/tuples.h"

namespace oddslog {

// How many different values the columns of one Tuples hold, for planning joins.
class Census {
 public:
  // Counts again only once the rows have grown by half, so that all counting is linear.
  std::size_t distinct_values(const Tuples& tuples, std::uint32_t column);
  [[nodiscard]] bool is_current(const Tuples& tuples, std::uint32_t column) const {
    const Row counted = column < counts_.size() ? counts_[column].rows : 0;
    return tuples.size() <= counted + counted / 2;
  }

 private:
  struct Count {
    Row rows = 0;
    std::size_t distinct = 0;
  };

  std::vector<Count> counts_;
};

}  // namespace oddslog

#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "load/cell.h"
#include "load/table_request.h"
#include "store/term/term_store.h"

namespace oddslog {

// Tells, without interning, whether a row may be in one of a request's selections. It compares
// 64-bit hashes, so it never drops such a row, and all but never keeps another.
class RowFilter {
 public:
  RowFilter(const TableRequest& request, const TermStore& terms);

  [[nodiscard]] bool keeps(std::span<const Cell> row) const { return keeps_all_ || selects(row); }

 private:
  // The selections that fix the same arguments.
  struct Group {
    std::vector<std::uint32_t> arguments;
    std::vector<std::uint64_t> hashes;  // Sorted.
  };

  [[nodiscard]] bool selects(std::span<const Cell> row) const;

  bool keeps_all_;
  std::vector<Group> groups_;
};

}  // namespace oddslog

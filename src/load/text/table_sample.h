#pragma once

#include <cstddef>
#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "load/byte_stream.h"

namespace oddslog {

// Enough whole lines from the start of a text to judge its layout, as clean UTF-8. Faults in the
// encoding are left for the reader of the rows to report.
std::string read_text_head(ByteStream& input);

struct SampleRow {
  std::vector<std::string> cells;
  std::string_view text;
  std::uint64_t line;
  std::uint64_t last_line;

  // How many cells are not empty.
  [[nodiscard]] std::size_t filled() const;
  // The width without the empty cells at the end.
  [[nodiscard]] std::size_t extent() const;
};

// The first rows of a text under one separator, without empty rows. It stops at a stray quote.
struct TableSample {
  TableSample(std::string_view text, char split_at);

  char separator;
  std::vector<SampleRow> rows;
  std::size_t usual_size = 0;    // The commonest number of cells; of equals, the largest.
  std::size_t usual_count = 0;   // How many rows have it.
  std::size_t usual_extent = 0;  // Their greatest extent.
};

}  // namespace oddslog

#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "base/buffer.h"
#include "load/cell.h"

namespace oddslog {

// Watches one argument column for numbers that may not be what the user means: two spellings of
// one value, a number too large to hold, and points that may separate thousands.
class NumberAudit {
 public:
  struct Finding {
    std::uint64_t line;
    std::string message;  // Reads on from the column's label.
  };

  // `cell` is what read_cell made of `text`.
  void see(std::string_view text, const Cell& cell, bool decimal_comma, std::uint64_t line);

  // Adds the audit of later rows, whose lines count from `line_offset`, and resets that.
  void absorb(NumberAudit& later, std::uint64_t line_offset);

  [[nodiscard]] std::vector<Finding> findings() const;

 private:
  struct Spelling {
    std::string text;
    std::uint64_t line;
  };

  void note_unusual(double value, std::string_view text, std::uint64_t line);

  // Most values are written in their one shortest form, and only need to be remembered; as a range
  // of bits if they are small integers. The rest are kept with their text.
  Buffer<double> usual_;
  Buffer<std::uint64_t> usual_integers_;
  std::map<double, Spelling> unusual_;
  std::optional<Finding> clash_;
  std::optional<Finding> doubt_;
};

}  // namespace oddslog

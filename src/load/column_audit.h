#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <string>
#include <string_view>

#include "base/buffer.h"
#include "base/context.h"
#include "load/cell.h"

namespace oddslog {

// Watches one argument column for cells that may not be what the user means: two spellings of one
// number, a number too large to hold, points that may separate thousands, an empty cell, a few
// words among numbers, a code that reads as a number, and integers that were saved as floats.
class ColumnAudit {
 public:
  // `cell` is what read_cell made of `text`.
  void see(std::string_view text, const Cell& cell, bool decimal_comma, std::uint64_t line);
  // The same for a number that came with its type.
  void see_number(const Cell& cell, std::string_view text, std::uint64_t line);
  // The same for a cell that is known to be an atom.
  void see_atom(std::string_view text, std::uint64_t line) {
    if (atoms_++ == 0) first_atom_ = {std::string(text), line};
    if (text.empty() && !doubt_) doubt_ = {line, "has an empty cell, which is read as the atom ''"};
  }

  // Adds the audit of later rows, whose lines count from `line_offset`, and resets that.
  void absorb(ColumnAudit& later, std::uint64_t line_offset);

  // `remedy` is the hint for a cell that may be meant as text.
  void report(const std::string& table, const std::string& label, const std::string& remedy,
              const Context& context) const;

 private:
  struct Finding {
    std::uint64_t line;
    std::string message;  // Reads on from the column's label.
    std::string hint;     // Empty if keeping the text is the remedy.
  };
  struct Spelling {
    std::string text;
    std::uint64_t line;
  };

  void note_unusual(double value, std::string_view text, std::uint64_t line);
  static Finding clash_of(std::string_view a, std::string_view b, std::uint64_t line);
  [[nodiscard]] std::optional<Finding> clash() const;
  [[nodiscard]] std::optional<Finding> doubt() const;

  // Most numbers are in their one shortest form, so only their values are kept: for small integers,
  // a bit each. The rest are kept with their text.
  Buffer<double> usual_;
  Buffer<std::uint64_t> usual_integers_;
  std::map<double, Spelling> unusual_;
  std::uint64_t numbers_ = 0;
  std::uint64_t integers_ = 0;
  std::uint64_t whole_reals_ = 0;
  std::uint64_t atoms_ = 0;
  std::uint64_t grouped_numbers_ = 0;  // Atoms such as 1,200.
  Spelling first_atom_{};
  Spelling first_whole_real_{};
  Spelling first_exponent_{};
  std::optional<Finding> clash_;
  std::optional<Finding> doubt_;
};

}  // namespace oddslog

#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

// What the text of a table's cell means.
namespace oddslog {

// A constant that is not interned yet.
struct Cell {
  enum class Kind : std::uint8_t {
    kAtom,
    kInteger,
    kReal,
    kBigInteger,  // Beyond 64 bits.
    kHugeNumber,  // Written as a number, but too large to be one; stored as an atom.
  };

  Kind kind = Kind::kAtom;
  std::string_view text;  // Of an atom or a big integer.
  std::int64_t integer = 0;
  double real = 0;

  [[nodiscard]] bool is_number() const { return kind != Kind::kAtom && kind != Kind::kHugeNumber; }
};

// If false, read_cell gives an atom.
constexpr bool may_be_number(std::string_view text) {
  return !text.empty() && text.front() >= ',' && text.front() <= '9';
}

// A number if `text` is written as one, else the atom with that text. A plus sign or a leading zero
// marks a code, not a number.
Cell read_cell(std::string_view text, bool decimal_comma = false);

// The atom that a cell in single quotes stands for; nothing for any other cell.
std::optional<std::string> unquote_atom(std::string_view text);

// Whether a cell with this text is read as the atom with exactly that text.
bool reads_as_atom(std::string_view text);

// Why a text that is not from a text file cannot be an atom's; nothing if it can.
std::optional<std::string> atom_text_fault(std::string_view text);

// The value of `0.85`, `.85`, `0,85`, `8.5E-1` or `85%`, which may lie outside [0,1]. NaN if the
// text is no number.
double read_probability(std::string_view text);

constexpr bool is_probability(double value) { return value >= 0 && value <= 1; }

// A column's name is compared without regard to case. The higher the rank, the more plainly it says
// "probability"; 0 for a name that does not.
unsigned probability_name_rank(std::string_view name);
inline bool names_probability(std::string_view name) { return probability_name_rank(name) > 0; }

// Why `text` is no probability.
std::string probability_fault(std::string_view text);

// Users' text for a message: in double quotes, on one line, and cut if long.
std::string quote_excerpt(std::string_view text);

}  // namespace oddslog

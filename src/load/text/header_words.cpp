#include "load/text/header_words.h"

#include <algorithm>
#include <string>
#include <vector>

#include "base/ascii.h"
#include "language/program/names.h"

namespace oddslog {
namespace {

constexpr std::string_view kColumnWords =
    "source target src dst tgt dest destination origin from to head tail subject predicate object "
    "relation node vertex entity id key value name label type class category arg col column item "
    "user person parent child gene protein term word title city country start end left right";

// As in `source`, `node1`, `user_id` or `firstName`.
bool has_column_word(std::string_view cell, std::string_view predicate) {
  std::string word;
  for (std::size_t i = 0; i <= cell.size(); ++i) {
    const char c = i < cell.size() ? cell[i] : ' ';
    const bool is_letter = is_ascii_lower(ascii_lower_case(c));
    if (!word.empty() && (!is_letter || (is_ascii_upper(c) && is_ascii_lower(cell[i - 1])))) {
      if (has_word(kColumnWords, word) || (word.size() > 2 && word == predicate)) return true;
      word.clear();
    }
    if (is_letter) word += ascii_lower_case(c);
  }
  return false;
}

bool has_digit(std::string_view cell) {
  return std::any_of(cell.begin(), cell.end(), is_ascii_digit);
}
bool has_capital(std::string_view cell) {
  return std::any_of(cell.begin(), cell.end(), is_ascii_upper);
}
bool has_no_capital(std::string_view cell) { return !has_capital(cell); }

}  // namespace

bool resembles_header(std::span<const SampleRow> rows, std::string_view predicate) {
  constexpr std::size_t kRowsForAHabit = 3;
  if (rows.size() < 2) return false;
  const std::vector<std::string>& cells = rows.front().cells;
  std::size_t signs = 0;
  for (std::size_t column = 0; column < cells.size(); ++column) {
    const std::string& cell = cells[column];
    const auto all_below = [&](const auto& test) {
      return std::all_of(rows.begin() + 1, rows.end(), [&](const SampleRow& row) {
        return column >= row.cells.size() || test(row.cells[column]);
      });
    };
    const auto recurs = [&](const SampleRow& row) {
      return std::ranges::count(row.cells, cell) > 0;
    };
    if (std::any_of(rows.begin() + 1, rows.end(), recurs)) return false;
    // Above `node2` and `node3`, `node1` is data.
    const auto is_named = [&](std::string_view text) { return has_column_word(text, predicate); };
    bool is_sign =
        is_named(cell) && all_below([&](std::string_view text) { return !is_named(text); });
    for (const auto habit : {has_digit, has_capital, has_no_capital}) {
      is_sign = is_sign || (rows.size() > kRowsForAHabit && !habit(cell) && all_below(habit));
    }
    signs += is_sign ? 1 : 0;
  }
  return 2 * signs >= cells.size();
}

}  // namespace oddslog

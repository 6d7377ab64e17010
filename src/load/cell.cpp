#include "load/cell.h"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>
#include <limits>

#include "base/ascii.h"
#include "base/limits.h"
#include "base/text_encoding.h"
#include "base/utf8.h"
#include "store/term/big_integer.h"

namespace oddslog {
namespace {

constexpr double kNoNumber = std::numeric_limits<double>::quiet_NaN();

std::size_t skip_digits(std::string_view text, std::size_t at) {
  while (at < text.size() && is_ascii_digit(text[at])) ++at;
  return at;
}

// NaN unless all of `text` is a number that a double can hold.
double to_double(std::string_view text) {
  std::string pointed;
  if (const std::size_t comma = text.find(','); comma != text.npos) {
    pointed = text;
    pointed[comma] = '.';
    text = pointed;
  }
  double value = 0;
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), value);
  const bool whole = error == std::errc() && end == text.data() + text.size();
  return whole && std::isfinite(value) ? value : kNoNumber;
}

double read_unusual_probability(std::string_view text) {
  text = trim_blanks(text);
  if (text.starts_with('+')) text.remove_prefix(1);
  if (!text.ends_with('%')) return to_double(text) + 0.0;
  text.remove_suffix(1);
  for (const std::string_view space : {" ", "\u00A0", "\u202F"}) {
    if (text.ends_with(space)) text.remove_suffix(space.size());
  }
  if (text.find_first_of("eE") != text.npos) return to_double(text) / 100 + 0.0;
  // Shifting the exponent rounds once, so 0.7% is the same double as 0.007.
  return to_double(std::string(text) + "e-2") + 0.0;
}

}  // namespace

Cell read_cell(std::string_view text, bool decimal_comma) {
  Cell cell{.text = text};
  const std::size_t first = text.starts_with('-') ? 1 : 0;
  const std::size_t whole_end = skip_digits(text, first);
  if (whole_end > first + 1 && text[first] == '0') return cell;
  std::size_t at = whole_end;
  if (at < text.size() && (text[at] == '.' || (decimal_comma && text[at] == ','))) {
    at = skip_digits(text, at + 1);
    if (at == whole_end + 1) return cell;
  }
  if (at == first) return cell;
  if (at + 1 < text.size() && (text[at] == 'e' || text[at] == 'E')) {
    const std::size_t digits = at + (text[at + 1] == '-' || text[at + 1] == '+' ? 2 : 1);
    at = skip_digits(text, digits);
    if (at == digits) return cell;
  }
  if (at != text.size()) return cell;

  if (at == whole_end) {
    const bool fits =
        std::from_chars(text.data(), text.data() + at, cell.integer).ec == std::errc();
    cell.kind = fits ? Cell::Kind::kInteger : Cell::Kind::kBigInteger;
    if (at - first > BigInteger::kMostDigits) cell.kind = Cell::Kind::kHugeNumber;
  } else {
    cell.real = to_double(text) + 0.0;
    cell.kind = std::isnan(cell.real) ? Cell::Kind::kHugeNumber : Cell::Kind::kReal;
  }
  return cell;
}

std::optional<std::string> unquote_atom(std::string_view text) {
  if (text.size() < 2 || text.front() != '\'' || text.back() != '\'') return std::nullopt;
  constexpr std::string_view kEscapes = "\\'ntr";
  constexpr std::string_view kEscaped = "\\'\n\t\r";
  text = text.substr(1, text.size() - 2);
  std::string atom;
  for (std::size_t i = 0; i < text.size(); ++i) {
    if (text[i] != '\'' && text[i] != '\\') {
      atom += text[i];
      continue;
    }
    const bool doubles = text[i] == '\'';
    const std::size_t escape = ++i < text.size() ? kEscapes.find(text[i]) : kEscapes.npos;
    if (escape == kEscapes.npos || (doubles && text[i] != '\'')) return std::nullopt;
    atom += kEscaped[escape];
  }
  return atom;
}

bool reads_as_atom(std::string_view text) {
  return read_cell(text).kind == Cell::Kind::kAtom && !unquote_atom(text);
}

std::optional<std::string> atom_text_fault(std::string_view text) {
  if (text.size() > limits::kTokenBytes)
    return fmt::format("text beyond the limit of {} MB", limits::kTokenBytes >> 20);
  if (!is_utf8(text)) return "text that is not UTF-8";
  return std::nullopt;
}

double read_probability(std::string_view text) {
  // Up to 15 digits and their power of ten are exact doubles, so one division rounds correctly.
  static constexpr std::array<double, 16> kPowersOfTen = {
      1e0, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15};
  if (text.size() < 2 || text.size() > 17 || text[0] != '0' || text[1] != '.') {
    return read_unusual_probability(text);
  }
  std::int64_t digits = 0;
  for (const char c : text.substr(2)) {
    if (!is_ascii_digit(c)) return read_unusual_probability(text);
    digits = digits * 10 + (c - '0');
  }
  return static_cast<double>(digits) / kPowersOfTen[text.size() - 2];
}

unsigned probability_name_rank(std::string_view name) {
  static constexpr std::array<std::string_view, 4> kNames = {"probability", "prob", "confidence",
                                                             "p"};
  return kNames.end() -
         std::find(kNames.begin(), kNames.end(), ascii_lower_case(trim_blanks(name)));
}

std::string probability_fault(std::string_view text) {
  if (trim_blanks(text).empty()) return "the probability is empty";
  if (!std::isnan(read_probability(text))) {
    return fmt::format("the probability {} is outside [0,1]", quote_excerpt(text));
  }
  const bool huge = read_cell(text).kind != Cell::Kind::kAtom;
  return fmt::format("the probability {} is {}", quote_excerpt(text),
                     huge ? "beyond the range of a double" : "not a number");
}

std::string quote_excerpt(std::string_view text) {
  std::string excerpt(first_whole_characters(text, 100));
  std::replace_if(
      excerpt.begin(), excerpt.end(), [](unsigned char c) { return c < ' '; }, ' ');
  return fmt::format("\"{}{}\"", excerpt, excerpt.size() < text.size() ? "..." : "");
}

}  // namespace oddslog

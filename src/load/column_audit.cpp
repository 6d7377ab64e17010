#include "load/column_audit.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "base/ascii.h"

namespace oddslog {
namespace {

// Bounds the cost of a column such as 1.50e-3, 2.25e-3, ..., in which every value is unusual.
constexpr std::size_t kMostUnusualSpellings = 1 << 16;
constexpr std::int64_t kAuditedIntegers = 1 << 14;
constexpr std::uint64_t kNumbersPerStrayAtom = 3;

// No two different texts of this form have one value.
bool is_shortest_real(std::string_view text) {
  constexpr std::size_t kExactDigits = 15;
  return text.size() <= kExactDigits + 1 && text.back() != '0' &&
         is_ascii_digit(text[text.front() == '-' ? 1 : 0]) &&
         std::none_of(text.begin(), text.end(), [](char c) { return c == 'e' || c == 'E'; });
}

// As 1.234 and 1.234.567,8; or with commas for points.
bool has_thousands_marks(std::string_view text, char mark) {
  if (text.starts_with('-')) text.remove_prefix(1);
  text = text.substr(0, text.find(mark == '.' ? ',' : '.'));
  if (text.size() < 5 || text.size() % 4 == 0 || text.front() == '0') return false;
  for (std::size_t i = 0; i < text.size(); ++i) {
    if ((text.size() - i) % 4 == 0 ? text[i] != mark : !is_ascii_digit(text[i])) return false;
  }
  return true;
}

}  // namespace

ColumnAudit::Finding ColumnAudit::clash_of(std::string_view a, std::string_view b,
                                           std::uint64_t line) {
  return {line, fmt::format("has two spellings of one number, {} and {}", a, b)};
}

void ColumnAudit::see_number(const Cell& cell, std::string_view text, std::uint64_t line) {
  constexpr double kLargestIdentifier = 1e15;
  ++numbers_;
  if (cell.kind != Cell::Kind::kReal) {
    ++integers_;
  } else if (std::abs(cell.real) < kLargestIdentifier && cell.real == std::trunc(cell.real) &&
             whole_reals_++ == 0) {
    first_whole_real_ = {text.empty() ? fmt::format("{:.1f}", cell.real) : std::string(text), line};
  }
}

void ColumnAudit::see(std::string_view text, const Cell& cell, bool decimal_comma,
                      std::uint64_t line) {
  if (cell.is_number()) {
    see_number(cell, text, line);
  } else {
    see_atom(text, line);
    grouped_numbers_ += has_thousands_marks(text, ',') ? 1 : 0;
  }
  if (cell.kind == Cell::Kind::kInteger) {
    if (text == "-0") {
      note_unusual(0, text, line);
    } else if (cell.integer >= 0 && cell.integer < kAuditedIntegers) {
      if (usual_integers_.empty()) usual_integers_.resize(kAuditedIntegers / 64, 0);
      usual_integers_[cell.integer / 64] |= std::uint64_t{1} << cell.integer % 64;
    }
    return;
  }
  if (cell.kind == Cell::Kind::kReal) {
    if (is_shortest_real(text)) {
      usual_.push_back(cell.real);
    } else {
      note_unusual(cell.real, text, line);
      if (first_exponent_.line == 0 && text.find_first_of("eE") != text.npos) {
        first_exponent_ = {std::string(text), line};
      }
    }
  }
  if (doubt_) return;
  if (cell.kind == Cell::Kind::kHugeNumber) {
    doubt_ = {line, fmt::format("has {}, which is out of range for a number and is read as an atom",
                                quote_excerpt(text))};
  } else if (decimal_comma && has_thousands_marks(text, '.')) {
    doubt_ = {line, fmt::format("has {}, which is read as {}, not as a number in thousands",
                                quote_excerpt(text), cell.is_number() ? "a decimal" : "an atom")};
  }
}

void ColumnAudit::note_unusual(double value, std::string_view text, std::uint64_t line) {
  if (clash_) return;
  if (const auto known = unusual_.find(value); known != unusual_.end()) {
    if (known->second.text != text) clash_ = clash_of(known->second.text, text, line);
  } else if (unusual_.size() < kMostUnusualSpellings) {
    unusual_.emplace(value, Spelling{std::string(text), line});
  }
}

void ColumnAudit::absorb(ColumnAudit& later, std::uint64_t line_offset) {
  for (const auto first : {&ColumnAudit::first_atom_, &ColumnAudit::first_whole_real_,
                           &ColumnAudit::first_exponent_}) {
    const Spelling& theirs = later.*first;
    if ((this->*first).line == 0 && theirs.line != 0) {
      this->*first = {theirs.text, theirs.line + line_offset};
    }
  }
  integers_ += later.integers_;
  atoms_ += later.atoms_;
  numbers_ += later.numbers_;
  whole_reals_ += later.whole_reals_;
  grouped_numbers_ += later.grouped_numbers_;
  usual_.append(later.usual_);
  usual_integers_.resize(std::max(usual_integers_.size(), later.usual_integers_.size()), 0);
  for (std::size_t i = 0; i < later.usual_integers_.size(); ++i) {
    usual_integers_[i] |= later.usual_integers_[i];
  }
  for (const auto& [value, spelling] : later.unusual_) {
    note_unusual(value, spelling.text, spelling.line + line_offset);
  }
  if (!clash_ && later.clash_) clash_ = {later.clash_->line + line_offset, later.clash_->message};
  if (!doubt_ && later.doubt_) doubt_ = {later.doubt_->line + line_offset, later.doubt_->message};
  later = {};
}

std::optional<ColumnAudit::Finding> ColumnAudit::clash() const {
  std::optional<Finding> clash = clash_;
  const auto compare = [&](double value) {
    const auto other = unusual_.find(value);
    if (other == unusual_.end()) return;
    clash = clash_of(fmt::format("{}", value), other->second.text, other->second.line);
  };
  if (!unusual_.empty()) {
    for (std::size_t i = 0; i < usual_.size() && !clash; ++i) compare(usual_[i]);
    for (std::size_t i = 0; i < usual_integers_.size() * 64 && !clash; ++i) {
      if ((usual_integers_[i / 64] >> i % 64 & 1) != 0) compare(static_cast<double>(i));
    }
  }
  return clash;
}

std::optional<ColumnAudit::Finding> ColumnAudit::doubt() const {
  if (doubt_) return doubt_;
  if (atoms_ > 0 &&
      numbers_ + kNumbersPerStrayAtom * grouped_numbers_ >= kNumbersPerStrayAtom * atoms_) {
    return Finding{first_atom_.line, fmt::format("holds mostly numbers, but {} is read as an atom",
                                                 quote_excerpt(first_atom_.text))};
  }
  if (atoms_ > 0 && first_exponent_.line != 0) {
    return Finding{first_exponent_.line,
                   fmt::format("holds names, but {} is read as a number", first_exponent_.text)};
  }
  if (whole_reals_ == 0 || integers_ + whole_reals_ < numbers_) return std::nullopt;
  const char* hint = "make them integers if they are meant to";
  if (integers_ > 0) {
    return Finding{first_whole_real_.line,
                   fmt::format("holds integers, but {} is a float, and floats match no integer",
                               first_whole_real_.text),
                   hint};
  }
  if (first_exponent_.line != 0) return std::nullopt;
  return Finding{0,
                 fmt::format("holds only whole numbers with a point, as {}, which do not match "
                             "integers",
                             first_whole_real_.text),
                 hint};
}

void ColumnAudit::report(const std::string& table, const std::string& label,
                         const std::string& remedy, const Context& context) const {
  for (const std::optional<Finding>& finding : {clash(), doubt()}) {
    if (!finding) continue;
    context.warn({fmt::format("{} {}", label, finding->message),
                  Location{table, finding->line},
                  {},
                  finding->hint.empty() ? remedy : finding->hint});
  }
}

}  // namespace oddslog

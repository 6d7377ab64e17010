#pragma once

#include <cstddef>
#include <cstdint>
#include <forward_list>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#ifdef __SSE2__
#include <emmintrin.h>
#endif

namespace oddslog {

// Splits text into rows of cells, as in RFC 4180 but with any separator. Blanks round a cell are
// dropped. A quote is special only at the start of a cell. Several separating spaces count as one.
class RecordScanner {
 public:
  // `text` is whole rows with "\n" line ends, the last row too.
  RecordScanner(std::string_view text, char separator) : text_(text), separator_(separator) {
    seek(0);
  }

  // Moves to the next row, if there is one. Fails on a stray quote.
  [[gnu::always_inline]] bool next() {
    if (position_ == text_.size()) return false;
    row_begin_ = position_;
    line_ = lines_ + 1;
    cells_.clear();
    while (!scan_plain_cells()) {
      const std::size_t end = scan_unusual_cell(next_delimiter());
      position_ = end + 1;
      if (text_[end] == '\n') break;
    }
    ++lines_;
    return true;
  }

  // Their text stays valid as long as the scanner.
  [[nodiscard]] std::span<const std::string_view> cells() const { return cells_; }
  [[nodiscard]] std::string_view row() const {
    return text_.substr(row_begin_, position_ - 1 - row_begin_);
  }
  // On which the row begins and ends, counted from 1 within the text.
  [[nodiscard]] std::uint64_t line() const { return line_; }
  [[nodiscard]] std::uint64_t last_line() const { return lines_; }

  // Keeps `text` as long as the scanner.
  std::string_view keep(std::string text) { return kept_.emplace_front(std::move(text)); }

  // Throws an Error at a part of the present row. Its location has no file.
  [[noreturn]] void fail_at(std::string_view part, std::string message,
                            std::string hint = {}) const;

 private:
  static constexpr std::size_t kWindow = 64;

  // A bit for each separator and line end among the kWindow bytes.
  [[nodiscard]] std::uint64_t delimiters_in(const char* bytes) const {
    std::uint64_t bits = 0;
#ifdef __SSE2__
#pragma GCC unroll 4
    for (std::size_t i = 0; i < kWindow; i += 16) {
      const __m128i part = _mm_loadu_si128(reinterpret_cast<const __m128i*>(bytes + i));
      const __m128i found = _mm_or_si128(_mm_cmpeq_epi8(part, _mm_set1_epi8(separator_)),
                                         _mm_cmpeq_epi8(part, _mm_set1_epi8('\n')));
      bits |= static_cast<std::uint64_t>(_mm_movemask_epi8(found)) << i;
    }
#else
    for (std::size_t i = 0; i < kWindow; ++i) {
      bits |= static_cast<std::uint64_t>(bytes[i] == separator_ || bytes[i] == '\n') << i;
    }
#endif
    return bits;
  }

  [[nodiscard]] std::uint64_t delimiters_from(std::size_t offset) const {
    return offset + kWindow <= text_.size() ? delimiters_in(&text_[offset])
                                            : last_delimiters(offset);
  }
  void seek(std::size_t offset) {
    window_ = offset;
    delimiters_ = delimiters_from(offset);
  }
  // Takes the cells that have no quotes and no blanks round them. True if they end the row. This is
  // the inner loop of loading, so its state is in local variables.
  [[gnu::always_inline]] bool scan_plain_cells() {
    const char* const text = text_.data();
    std::size_t position = position_;
    std::size_t window = window_;
    std::uint64_t delimiters = delimiters_;
    bool has_ended = false;
    while (!has_ended) {
      while (delimiters == 0) delimiters = delimiters_from(window += kWindow);
      const std::size_t end = window + __builtin_ctzll(delimiters);
      const bool plain = end > position && static_cast<unsigned char>(text[position]) > '"' &&
                         static_cast<unsigned char>(text[end - 1]) > ' ';
      if (!plain) break;
      has_ended = text[end] == '\n';
      cells_.emplace_back(text + position, end - position);
      position = end + 1;
      delimiters &= delimiters - 1;
    }
    position_ = position;
    window_ = window;
    delimiters_ = delimiters;
    return has_ended;
  }

  std::size_t next_delimiter() {
    while (delimiters_ == 0) seek(window_ + kWindow);
    const std::size_t offset = window_ + __builtin_ctzll(delimiters_);
    delimiters_ &= delimiters_ - 1;
    return offset;
  }

  [[nodiscard]] std::uint64_t last_delimiters(std::size_t offset) const;
  // Takes the first delimiter after the cell's start, and returns the one that ends it.
  std::size_t scan_unusual_cell(std::size_t delimiter);

  std::string_view text_;
  char separator_;
  std::size_t position_ = 0;
  std::size_t row_begin_ = 0;
  std::size_t window_ = 0;
  std::uint64_t delimiters_ = 0;  // Those of the window that are not yet passed.
  std::uint64_t line_ = 0;
  std::uint64_t lines_ = 0;
  std::vector<std::string_view> cells_;
  std::forward_list<std::string> kept_;
};

// The length of the whole rows at the start of `text`, which begins a row and may have any line
// ends. A row counts only if no text that might follow can extend it.
std::size_t whole_rows_length(std::string_view text, char separator);

}  // namespace oddslog

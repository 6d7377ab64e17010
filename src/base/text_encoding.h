#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <string_view>

#include "oddslog/error.h"

namespace oddslog {

struct DecodedText {
  std::string text;                   // Valid UTF-8 with "\n" line ends, and no byte-order mark.
  std::optional<Diagnostic> warning;  // For the caller to pass on.
};

// Reads the bytes of the file `name` as UTF-8, UTF-16 or UTF-32, or else in the `legacy_encoding`.
// If none is given, a line that is not UTF-8 is read as Windows-1252, with a warning. Throws a
// located Error if the bytes are not text.
DecodedText decode_text(std::string bytes, const std::string& name,
                        const std::string& legacy_encoding = {});

// The rest are the steps of decode_text, for inputs that are read in pieces.

// Turns one text into UTF-8.
class TextDecoder {
 public:
  // `start` is the first bytes; a few hundred are enough. Fails on an unknown encoding.
  TextDecoder(std::string_view start, const std::string& legacy_encoding);

  // The length of the byte-order mark, which `decode` must not be given.
  [[nodiscard]] unsigned mark_bytes() const { return form_.mark_bytes; }
  // Whether `decode` would only copy.
  [[nodiscard]] bool is_needless() const { return form_.unit_bytes == 1 && !legacy_; }

  // Appends the next `bytes` to `out`, and returns how many of them it used. Unless they are the
  // `last`, it leaves a character that is cut off. A broken character becomes a NUL, which
  // clean_lines then reports with its line.
  std::size_t decode(std::string_view bytes, bool last, std::string& out);

  struct Form {
    unsigned unit_bytes = 1;  // 2 for UTF-16, 4 for UTF-32.
    bool big_endian = false;
    unsigned mark_bytes = 0;
  };

 private:
  std::size_t decode_legacy(std::string_view bytes, bool last, std::string& out);

  Form form_;
  std::unique_ptr<void, int (*)(void*)> legacy_;  // Of iconv.
  bool is_settled_ = false;                       // The text is known not to be UTF-8.
};

// Whether clean_lines would neither change `text` nor find fault with it. Fast on ASCII.
bool is_clean_text(std::string_view text);
bool is_utf8(std::string_view text);

// Lines count from 1 within the piece; 0 means that there is no such line.
struct TextFaults {
  std::uint64_t first_legacy_line = 0;  // Was read as Windows-1252.
  std::uint64_t binary_line = 0;        // Holds a NUL; `out` ends before it.
};

// Appends whole lines to `out` as valid UTF-8, with "\n" for each CRLF and CR, and without the
// byte-order marks that joining files leaves at the start of a line.
TextFaults clean_lines(std::string_view lines, std::string& out);

Diagnostic legacy_text_warning(Location where);
Diagnostic binary_text_error(Location where);

}  // namespace oddslog

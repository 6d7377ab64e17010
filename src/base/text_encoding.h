#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

#include "oddslog/error.h"

namespace oddslog {

struct DecodedText {
  std::string text;                   // Valid UTF-8 with "\n" line ends, and no byte-order mark.
  std::optional<Diagnostic> warning;  // For the caller to pass on.
};

// Reads the bytes of the file `name` as UTF-8, UTF-16 or UTF-32. A line that is not UTF-8 is read
// as Windows-1252, with a warning. Throws a located Error if the bytes are not text.
DecodedText decode_text(std::string bytes, const std::string& name);

// The rest are the steps of decode_text, for inputs that are read in pieces.

struct Encoding {
  unsigned unit_bytes = 1;  // 2 for UTF-16, 4 for UTF-32.
  bool big_endian = false;
  unsigned mark_bytes = 0;  // The length of the byte-order mark.
};

// From the first bytes of a file; a few hundred are enough.
Encoding detect_encoding(std::string_view start);

// Appends the UTF-8 form of UTF-16 or UTF-32 `bytes`, and returns how many of them it used. Unless
// they are the `last`, it leaves a character that is cut off. A broken character becomes a NUL,
// which clean_lines then reports with its line.
std::size_t narrow_to_utf8(std::string_view bytes, Encoding encoding, bool last, std::string& out);

// Whether clean_lines would neither change `text` nor find fault with it. Fast on ASCII.
bool is_clean_text(std::string_view text);
bool is_utf8(std::string_view text);

// Lines count from 1 within the piece; 0 means that there is no such line.
struct TextFaults {
  std::uint64_t first_legacy_line = 0;  // Was read as Windows-1252.
  std::uint64_t binary_line = 0;        // Holds a NUL; `out` ends before it.
};

// Appends whole lines to `out` as valid UTF-8, with "\n" for each CRLF and CR.
TextFaults clean_lines(std::string_view lines, std::string& out);

Diagnostic legacy_text_warning(Location where);
Diagnostic binary_text_error(Location where);

}  // namespace oddslog

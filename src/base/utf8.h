#pragma once

#include <cstddef>
#include <string>
#include <string_view>

namespace oddslog {

inline constexpr std::string_view kReplacementCharacter = "\xEF\xBF\xBD";

constexpr bool is_scalar_value(char32_t code) {
  return code < 0xD800 || (code > 0xDFFF && code <= 0x10FFFF);
}

constexpr bool continues_character(char byte) { return (byte & 0xC0) == 0x80; }

constexpr std::size_t count_characters(std::string_view text) {
  std::size_t count = 0;
  for (const char byte : text) count += continues_character(byte) ? 0 : 1;
  return count;
}

// At most `size` bytes from the front, cut between characters.
constexpr std::string_view first_whole_characters(std::string_view text, std::size_t size) {
  while (size > 0 && size < text.size() && continues_character(text[size])) --size;
  return text.substr(0, size);
}

struct CodePoint {
  char32_t code = 0;
  std::size_t bytes = 0;  // 0 if it is malformed (RFC 3629).
};

// The character that `text` begins with. Needs a text that is not empty.
constexpr CodePoint decode_utf8(std::string_view text) {
  const auto lead = static_cast<unsigned char>(text.front());
  if (lead < 0x80) return {lead, 1};
  const std::size_t bytes = lead < 0xE0 ? 2 : lead < 0xF0 ? 3 : 4;
  if (lead < 0xC2 || lead > 0xF4 || text.size() < bytes) return {};
  char32_t code = lead & 0x7FU >> bytes;
  for (const char byte : text.substr(1, bytes - 1)) {
    if (!continues_character(byte)) return {};
    code = code << 6 | (byte & 0x3F);
  }
  const char32_t least = bytes == 2 ? 0x80 : bytes == 3 ? 0x800 : 0x10000;
  return code >= least && is_scalar_value(code) ? CodePoint{code, bytes} : CodePoint{};
}

// Needs a scalar value.
inline void append_utf8(std::string& out, char32_t code) {
  if (code < 0x80) {
    out += static_cast<char>(code);
    return;
  }
  const unsigned trailing = code < 0x800 ? 1 : code < 0x10000 ? 2 : 3;
  out += static_cast<char>(0xFF80U >> trailing | code >> 6 * trailing);
  for (unsigned i = trailing; i-- > 0;) out += static_cast<char>(0x80 | (code >> 6 * i & 0x3F));
}

}  // namespace oddslog

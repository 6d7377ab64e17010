#include "syntax/characters.h"

#include <bit>
#include <clocale>
#include <cwctype>

namespace oddslog {
namespace {

// Uses a locale of its own, so that the process's locale cannot change what a program means.
Character::Kind classify_character(char32_t code) {
  using enum Character::Kind;
  static const locale_t unicode = newlocale(LC_CTYPE_MASK, "C.UTF-8", nullptr);
  // No-break spaces and byte-order marks come with pasted and concatenated text.
  if (code == 0xA0 || code == 0x202F || code == 0xFEFF) return kSpace;
  if (unicode == nullptr) return kOther;
  if (iswupper_l(code, unicode) != 0) return kUpper;
  if (iswlower_l(code, unicode) != 0) return kLower;
  const bool is_accent = code >= 0x300 && code < 0x370;
  if (is_accent || iswalpha_l(code, unicode) != 0) return kCaseless;
  return iswspace_l(code, unicode) != 0 ? kSpace : kOther;
}

}  // namespace

Character first_character(std::string_view text) {
  const auto lead = static_cast<unsigned char>(text.front());
  const auto bytes = static_cast<std::size_t>(std::countl_one(lead));
  if (bytes == 0) return {lead, 1, classify_character(lead)};
  const Character invalid{lead, 1, Character::Kind::kOther};
  if (bytes == 1 || bytes > 4 || bytes > text.size()) return invalid;
  char32_t code = lead & (0x7FU >> bytes);
  for (const char next : text.substr(1, bytes - 1)) {
    if ((next & 0xC0) != 0x80) return invalid;
    code = code << 6 | (next & 0x3F);
  }
  return code < 0x80 ? invalid : Character{code, bytes, classify_character(code)};
}

void append_character(std::string& out, char32_t code) {
  if (code < 0x80) {
    out += static_cast<char>(code);
    return;
  }
  const int rest = code < 0x800 ? 1 : code < 0x10000 ? 2 : 3;
  out += static_cast<char>(0xFF80U >> rest | code >> 6 * rest);
  for (int i = rest - 1; i >= 0; --i) out += static_cast<char>(0x80 | (code >> 6 * i & 0x3F));
}

}  // namespace oddslog

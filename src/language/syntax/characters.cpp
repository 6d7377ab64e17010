#include "language/syntax/characters.h"

#include <clocale>
#include <cwctype>

#include "base/utf8.h"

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
  const auto [code, bytes] = decode_utf8(text);
  if (bytes == 0) return {static_cast<unsigned char>(text.front()), 1, Character::Kind::kOther};
  return {code, bytes, classify_character(code)};
}

}  // namespace oddslog

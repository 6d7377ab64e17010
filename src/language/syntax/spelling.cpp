#include "language/syntax/spelling.h"

#include <algorithm>
#include <cmath>

#include "base/ascii.h"
#include "language/syntax/characters.h"

namespace oddslog {
namespace {

// The length of a prefix that has only ASCII letters, digits and underscores. In blocks of a fixed
// size, which the compiler makes vector code of.
std::size_t plain_prefix(std::string_view text) {
  constexpr std::size_t kBlock = 16;
  std::size_t length = 0;
  while (length < text.size() && text.size() >= kBlock) {
    const std::size_t begin = std::min(length, text.size() - kBlock);
    std::uint8_t others = 0;
    const char* block = text.data() + begin;
    for (std::size_t i = 0; i < kBlock; ++i) {
      const auto beyond = [](int offset, std::uint8_t most) -> std::uint8_t {
        return static_cast<std::uint8_t>(offset) > most ? 1 : 0;
      };
      others |= beyond((block[i] | ' ') - 'a', 25) & beyond(block[i] - '0', 9) &
                beyond(block[i] - '_', 0);
    }
    if (others != 0) break;
    length = begin + kBlock;
  }
  return length;
}

// Whether the atom reads back without quotes. ProbLog knows no letters without case.
bool is_bare_word(std::string_view text) {
  if (text.empty()) return false;
  if (is_ascii(text.front()) ? !is_ascii_lower(text.front())
                             : first_character(text).kind != Character::Kind::kLower) {
    return false;
  }
  for (std::size_t i = plain_prefix(text); i < text.size();) {
    if (is_ascii_word(text[i])) {
      ++i;
      continue;
    }
    const Character character = first_character(text.substr(i));
    if (character.kind > Character::Kind::kUpper) return false;
    i += character.bytes;
  }
  return true;
}

// The shortest text that reads back, in Python's layout.
void write_float(std::string& out, double value) {
  const double size = std::abs(value);
  const bool fixed = size == 0 || (size >= 1e-4 && size < 1e16);
  write_digits(out, value, fixed ? std::chars_format::fixed : std::chars_format::scientific);
  if (fixed && value == std::trunc(value)) out += ".0";
}

}  // namespace

void write_quoted(std::string& out, std::string_view text, char quote) {
  constexpr std::string_view kHex = "0123456789abcdef";
  out += quote;
  std::size_t pending = 0;
  for (std::size_t i = 0; i < text.size(); ++i) {
    const auto byte = static_cast<unsigned char>(text[i]);
    const bool is_control = byte < ' ' || byte == 0x7F;
    if (!is_control && text[i] != quote && byte != '\\') continue;
    out += text.substr(pending, i - pending);
    pending = i + 1;
    out += '\\';
    // ProbLog takes a backslash before the closing quote for its escape, doubled or not.
    const bool is_final_backslash = byte == '\\' && pending == text.size();
    if (byte == '\n' || byte == '\t') {
      out += byte == '\n' ? 'n' : 't';
    } else if (is_control || is_final_backslash) {
      out += {'u', '0', '0', kHex[byte >> 4], kHex[byte & 15]};
    } else {
      out += text[i];
    }
  }
  out += text.substr(pending);
  out += quote;
}

void write_name(std::string& out, std::string_view text) {
  if (is_bare_word(text)) {
    out += text;
  } else {
    write_quoted(out, text, '\'');
  }
}

bool write_leaf(std::string& out, const TermStore& terms, Term term) {
  switch (terms.kind(term)) {
    case TermKind::kAtom:
      if (term == terms.nil()) {
        out += "[]";
      } else {
        write_name(out, terms.text(term));
      }
      break;
    case TermKind::kInteger:
      write_digits(out, terms.integer_value(term));
      break;
    case TermKind::kBigInteger:
      out += terms.text(term);
      break;
    case TermKind::kFloat:
      write_float(out, terms.real_value(term));
      break;
    case TermKind::kString:
      write_quoted(out, terms.text(term), '"');
      break;
    case TermKind::kVariable:
      write_digits(out += 'X', terms.variable_number(term) + 2);  // ProbLog's first is X2.
      break;
    case TermKind::kCompound:
      return false;
  }
  return true;
}

}  // namespace oddslog

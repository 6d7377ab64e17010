#include "app/output/cells.h"

#include <algorithm>
#include <array>

#include "base/ascii.h"
#include "base/utf8.h"
#include "language/syntax/writer.h"
#include "load/cell.h"

namespace oddslog {
namespace {

constexpr auto kPlainInJson = [] {
  std::array<bool, 256> plain{};
  for (int byte = ' '; byte < 0x80; ++byte) plain[byte] = byte != '"' && byte != '\\';
  return plain;
}();

// Writes the first character of `text`, and returns its size.
std::size_t write_json_character(std::string& out, std::string_view text) {
  const std::size_t size = decode_utf8(text).bytes;
  const char byte = text.front();
  if (size != 1) {
    out += size == 0 ? kReplacementCharacter : text.substr(0, size);
  } else if (byte < ' ') {
    out += byte < 0x10 ? "\\u000" : "\\u001";
    out += "0123456789abcdef"[byte & 0xF];
  } else {
    out += {'\\', byte};
  }
  return std::max<std::size_t>(size, 1);
}

bool starts_formula(char first) {
  return std::string_view("=+-@\t\r").find(first) != std::string_view::npos;
}

bool can_stand_bare(std::string_view text, char separator) {
  if (text.empty() || trim_blanks(text) != text || starts_formula(text.front())) return false;
  const auto breaks_row = [](char c) { return c == '\t' || c == '\r' || c == '\n'; };
  return reads_as_atom(text) && (separator != '\t' || std::ranges::none_of(text, breaks_row));
}

// Uses only the escapes that unquote_atom reads.
void write_atom_cell(std::string& out, std::string_view text, char separator) {
  if (can_stand_bare(text, separator)) {
    out += text;
    return;
  }
  out += '\'';
  for (const char c : text) {
    const std::size_t escape = std::string_view("\\'\n\t\r").find(c);
    if (escape != std::string_view::npos) out += '\\';
    out += escape == std::string_view::npos ? c : "\\'ntr"[escape];
  }
  out += '\'';
}

// Quotes the text from `start` on as RFC 4180 says, if any spreadsheet might split it.
void protect_cell(std::string& out, std::size_t start, char separator) {
  const auto special = [separator](char c) {
    return c == separator || c == '"' || c == '\n' || c == '\r' || c == '\t' || c == ';';
  };
  if (std::none_of(out.data() + start, out.data() + out.size(), special)) return;
  const std::string cell = out.substr(start);
  out.resize(start);
  out += '"';
  for (const char c : cell) out.append(c == '"' ? 2 : 1, c);
  out += '"';
}

}  // namespace

void write_json_string(std::string& out, std::string_view text) {
  out += '"';
  while (!text.empty()) {
    std::size_t plain = 0;
    while (plain < text.size() && kPlainInJson[static_cast<unsigned char>(text[plain])]) ++plain;
    out.append(text.data(), plain);
    text.remove_prefix(plain);
    if (!text.empty()) text.remove_prefix(write_json_character(out, text));
  }
  out += '"';
}

void write_cell(std::string& out, const TermStore& terms, Term term, char separator,
                std::string_view prefix) {
  const std::size_t start = out.size();
  out += prefix;
  const TermKind kind = terms.kind(term);
  if (kind == TermKind::kAtom) {
    write_atom_cell(out, terms.text(term), separator);
  } else {
    write_term(out, terms, term);
  }
  if (kind == TermKind::kCompound && starts_formula(out[start])) {
    out.insert(start, 1, '(');
    out += ')';
  }
  protect_cell(out, start, separator);
}

}  // namespace oddslog

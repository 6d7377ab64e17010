#include <fmt/core.h>

#include <algorithm>
#include <vector>

#include "base/utf8.h"
#include "oddslog/error.h"

namespace oddslog {
namespace {

constexpr std::size_t kExcerptWidth = 100;

// Characters that are safe on a terminal: a quoted input must not move the cursor.
std::vector<std::string_view> printable_characters(std::string_view text, std::size_t most) {
  std::vector<std::string_view> characters;
  while (!text.empty() && characters.size() < most) {
    const std::size_t size = decode_utf8(text).bytes;
    const bool control = size == 1 && (text[0] < ' ' || text[0] == '\x7F');
    const bool safe = size != 0 && (!control || text[0] == '\t' || text[0] == '\n');
    characters.push_back(safe ? text.substr(0, size) : kReplacementCharacter);
    text.remove_prefix(std::max<std::size_t>(size, 1));
  }
  return characters;
}

std::string printable(std::string_view text) {
  std::string out;
  for (const std::string_view character : printable_characters(text, text.size())) out += character;
  return out;
}

// The part of the source line around the column, and a caret below it.
std::string excerpt(const Diagnostic& diagnostic) {
  const std::size_t column = std::max<std::size_t>(diagnostic.where.column, 1) - 1;
  const auto line = printable_characters(diagnostic.source_line, column + kExcerptWidth + 1);
  const std::size_t caret = std::min(column, line.size());
  const std::size_t end = std::min(line.size(), std::max(caret + kExcerptWidth / 2, kExcerptWidth));
  const std::size_t begin = end - std::min(end, kExcerptWidth);

  std::string text = begin > 0 ? "..." : "";
  std::string indent(text.size(), ' ');
  for (std::size_t i = begin; i < end; ++i) {
    text += line[i];
    if (i < caret) indent += line[i] == "\t" ? '\t' : ' ';
  }
  if (end < line.size()) text += "...";
  return "\n  " + text + (diagnostic.where.column > 0 ? "\n  " + indent + '^' : "");
}

}  // namespace

std::string describe(const Diagnostic& diagnostic, std::string_view severity) {
  const Location& where = diagnostic.where;
  std::string out = printable(where.file);
  if (where.line > 0) out += fmt::format(":{}", where.line);
  if (where.line > 0 && where.column > 0) out += fmt::format(":{}", where.column);
  if (!out.empty()) out += ": ";
  if (!severity.empty()) out += fmt::format("{}: ", severity);
  out += printable(diagnostic.message);
  if (!diagnostic.source_line.empty()) out += excerpt(diagnostic);
  if (!diagnostic.hint.empty()) out += "\nhint: " + printable(diagnostic.hint);
  return out;
}

}  // namespace oddslog

#pragma once

#include <string>
#include <utility>

#include "language/syntax/parser.h"
#include "support/thrown.h"

namespace oddslog::test {

inline Pattern read_pattern(TermStore& terms, std::string text, const Prefixes& prefixes = {}) {
  const Source source("t.pl", std::move(text));
  return Parser(source, terms, prefixes).only_term().pattern();
}

inline std::string repeated(const std::string& text, std::size_t count) {
  std::string result;
  while (count-- > 0) result += text;
  return result;
}

// As `line:column: message (hint)`.
template <typename Action>
std::string error_of(const Action& action) {
  const std::optional<Error> error = test::thrown_by(action);
  if (!error) return "no error";
  const Diagnostic& said = error->diagnostic();
  return std::to_string(said.where.line) + ':' + std::to_string(said.where.column) + ": " +
         said.message + (said.hint.empty() ? "" : " (" + said.hint + ')');
}

inline bool contains(const std::string& text, const std::string& part) {
  return text.find(part) != std::string::npos;
}

}  // namespace oddslog::test

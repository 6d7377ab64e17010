#include "property/sketch.h"

#include <algorithm>

namespace oddslog::sketch {
namespace {

std::string head_text(const Statement& statement) {
  std::string text;
  for (const Alternative& head : statement.heads) {
    if (statement.kind == Statement::Kind::kEvidence && statement.other_spelling) {
      return "evidence(" + head.atom + (head.negative ? ",false)" : ",true)");
    }
    if (!text.empty()) text += "; ";
    text +=
        head.label + (head.label.empty() ? "" : "::") + (head.negative ? "\\+" : "") + head.atom;
  }
  if (statement.kind == Statement::Kind::kRule) return text;
  return (statement.kind == Statement::Kind::kQuery ? "query(" : "evidence(") + text + ')';
}

std::string clause_line(std::string clause) {
  for (char& c : clause) {
    if (is_variable(c) && std::ranges::count(clause, c) == 1) c = '_';
  }
  return clause + ".\n";
}

}  // namespace

std::string Binding::apply(std::string_view text) const {
  std::string ground;
  for (const char c : text) {
    if (is_variable(c)) {
      ground += c < kFirstTermVariable ? kNumbers[(*this)[c]] : kTerms[(*this)[c]];
    } else {
      ground += c;
    }
  }
  return ground;
}

bool Statement::has_constant_labels() const {
  return std::ranges::all_of(
      heads, [](const Alternative& head) { return !head.label.empty() && head.variable == '\0'; });
}

std::string body_text(const std::vector<Literal>& body) {
  std::string text;
  for (const Literal& literal : body) text += (text.empty() ? "" : ", ") + literal.text;
  return text;
}

std::string program_text(const Sketch& sketch) {
  std::string text = ":- unknown(fail).";
  if (sketch.uses_lists) text += " :- use_module(library(lists)).";
  text += '\n';
  for (const Statement& statement : sketch.statements) {
    std::string clause = head_text(statement);
    if (!statement.body.empty()) {
      const bool arrow = statement.other_spelling && statement.kind == Statement::Kind::kRule;
      clause += (arrow ? " <- " : " :- ") + body_text(statement.body);
    }
    text += clause_line(clause);
  }
  for (const std::string& clause : sketch.appendix) text += clause_line(clause);
  return text;
}

}  // namespace oddslog::sketch

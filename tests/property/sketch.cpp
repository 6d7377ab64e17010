#include "property/sketch.h"

#include <algorithm>

namespace oddslog::sketch {
namespace {

std::string body_text(const std::vector<Literal>& body) {
  std::string text;
  for (const Literal& literal : body) {
    text += (text.empty() ? "" : ", ") + literal.text;
    for (const std::vector<Literal>& branch : literal.branches) {
      text += (&branch == literal.branches.data() ? "(" : " ; ") + body_text(branch);
    }
    if (!literal.branches.empty()) text += ')';
  }
  return text.empty() ? "true" : text;
}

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

std::string program_text(const Sketch& sketch) {
  std::string text = ":- unknown(fail).\n:- use_module(library(lists)).\n";
  for (const Statement& statement : sketch.statements) {
    std::string line = head_text(statement);
    if (!statement.body.empty()) {
      const bool arrow = statement.other_spelling && statement.kind == Statement::Kind::kRule;
      line += (arrow ? " <- " : " :- ") + body_text(statement.body);
    }
    for (char& c : line) {
      if (is_variable(c) && std::count(line.begin(), line.end(), c) == 1) c = '_';
    }
    text += line + ".\n";
  }
  return text;
}

}  // namespace oddslog::sketch

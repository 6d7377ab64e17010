// What the parser says when the text is not what it expects.

#include <fmt/core.h>

#include <algorithm>

#include "base/ascii.h"
#include "language/syntax/parser.h"

namespace oddslog {
namespace {

std::string describe_token(const Token& token) {
  constexpr std::size_t kLongest = 40;
  if (token.kind == Token::Kind::kEnd) return "the end of the input";
  if (token.kind == Token::Kind::kString) return "a string";
  if (token.kind == Token::Kind::kQuoted) return "a quoted atom";
  return token.text.size() > kLongest ? "a long token" : fmt::format("`{}`", token.text);
}

// The operand that a term ends with, such as `c` in `a :- b, c`.
Syntax last_operand(Syntax term) {
  const auto end = [](Syntax part) { return part.where().offset + part.where().length; };
  while (term.arity() > 0 && end(term[term.arity() - 1]) == end(term))
    term = term[term.arity() - 1];
  return term;
}

// For a token that stands where an operator should. `rest` is the text from the token on.
std::string suggest_spelling(Syntax before, std::string_view rest, bool adjacent) {
  if (before.is("#", 0) || before.is("//", 0)) return "a comment begins with `%`";
  if (before.is("!", 0)) return "negation is written `\\+`";
  if (rest.starts_with("and ") || rest.starts_with("or "))
    return "`and` is written `,` and `or` is written `;`";
  if (rest.starts_with("<=")) return "less than or equal is written `=<`";
  if (rest.starts_with("!=")) return "write `\\=` for different terms, or `=\\=` for numbers";
  if (rest.starts_with("<-")) return "`<-` is an arrow; to compare with a negative, write `< -`";
  if (rest.starts_with(":-")) return "a clause has one `:-`; is a period missing before this head?";
  if (rest.starts_with("::")) return "separate alternatives with `;`, and end clauses with `.`";
  if (rest.starts_with('(') && before.is_variable()) {
    const Span name = before.where();
    return fmt::format(
        "a name that begins with {} is a variable; put it in single quotes",
        name.source->text()[name.offset] == '_' ? "an underscore" : "a capital letter");
  }
  if (rest.starts_with('(') && before.is_callable() && before.arity() == 0) {
    return "there must be no space between a name and its `(`";
  }
  if (adjacent && !rest.empty() && is_ascii_word(rest.front()) && before.arity() == 0) {
    return "put a name that begins with a digit in single quotes";
  }
  return {};
}

}  // namespace

void Parser::warn_about_power() const {
  if (!warn_) return;
  warn_(diagnose(here(), "as in ProbLog, `a^b*c` is read as `a^(b*c)`, and `-a^b` as `(-a)^b`",
                 "add parentheses, or write `**` for `^`"));
}

// Two digits are mostly a month or an hour.
void Parser::warn_about_zeros() const {
  const std::string_view text =
      std::string_view(tree_.source.text()).substr(token().begin, token().end - token().begin);
  if (!warn_ || text.size() < 3 || text[0] != '0' || !std::ranges::all_of(text, is_ascii_digit))
    return;
  warn_(diagnose(
      here(),
      fmt::format("`{}` is a number here and loses its leading zeros, but in a table it is a name",
                  text),
      fmt::format("write '{}' to match such a cell", text)));
}

void Parser::reject_operand() const {
  const Frame& frame = frames_.back();
  const bool no_arguments = frame.kind == Frame::Kind::kArguments && frame.count == 0;
  fail(token().kind == Token::Kind::kEnd ? lexer_.span(previous_end_, previous_end_) : here(),
       "expected a term, found " + describe_token(token()),
       no_arguments && token().is(')') ? "a name without arguments takes no parentheses" : "");
}

void Parser::reject_continuation() const {
  const std::string_view text = tree_.source.text();
  std::string hint = suggest_spelling(last_operand(Syntax(tree_)), text.substr(token().begin),
                                      token().begin == previous_end_);
  if (infix_operator() != nullptr) {
    fail(here(), fmt::format("`{}` cannot follow the operator before it", token().text),
         hint.empty() ? "add parentheses" : hint);
  }
  std::string_view expected = "`.`";
  const Frame& frame = frames_.back();
  if (frame.kind == Frame::Kind::kGroup) expected = "`)`";
  if (frame.kind == Frame::Kind::kArguments) expected = "`,` or `)`";
  if (frame.kind == Frame::Kind::kList) expected = "`,`, `|` or `]`";
  if (frame.kind == Frame::Kind::kTail) expected = "`]`";
  // What is missing belongs at the end of the line before, so that is the place to show.
  const bool on_later_line =
      token().kind == Token::Kind::kEnd || text.find('\n', previous_end_) < token().begin;
  if (text.substr(previous_end_).starts_with("%::")) {
    hint = "`%` begins a comment; write a probability as a number from 0 to 1";
  }
  if (hint.empty() && frame.kind == Frame::Kind::kClause && at_operand()) {
    hint = "end each clause with a period, and separate goals with commas";
  }
  fail(on_later_line ? lexer_.span(previous_end_, previous_end_) : here(),
       fmt::format("expected {}, found {}", expected, describe_token(token())), hint);
}

}  // namespace oddslog

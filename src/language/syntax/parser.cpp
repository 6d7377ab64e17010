#include "language/syntax/parser.h"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "base/limits.h"
#include "store/term/big_integer.h"

namespace oddslog {

Parser::Parser(const Source& source, TermStore& terms, const Prefixes& prefixes, Warn warn)
    : lexer_(source), prefixes_(prefixes), warn_(std::move(warn)), tree_{terms, source} {}

std::optional<Syntax> Parser::next_clause() {
  advance();
  if (token().kind == Token::Kind::kEnd) return std::nullopt;
  parse_term();
  if (token().kind != Token::Kind::kPeriod) reject_continuation();
  return Syntax(tree_);
}

Syntax Parser::only_term() {
  advance();
  parse_term();
  if (token().kind == Token::Kind::kPeriod) {
    advance();
    if (token().kind != Token::Kind::kEnd) fail(here(), "expected nothing after the period");
  }
  if (token().kind != Token::Kind::kEnd) reject_continuation();
  return Syntax(tree_);
}

void Parser::advance() {
  previous_end_ = token().end;
  lexer_.advance();
}

void Parser::parse_term() {
  tree_.nodes.clear();
  tree_.variables.clear();
  if (!variables_.empty()) variables_ = decltype(variables_)();
  frames_.assign(1, {Frame::Kind::kClause});
  for (bool complete = false;;) {
    if (!complete) {
      complete = begin_operand();
    } else if (shift_infix()) {
      complete = false;
    } else if (frames_.size() == 1) {
      return;
    } else {
      complete = reduce();
    }
  }
}

bool Parser::begin_operand() {
  const std::size_t begin = token().begin;
  priority_ = 0;
  switch (token().kind) {
    case Token::Kind::kName:
    case Token::Kind::kQuoted:
      return begin_name();
    case Token::Kind::kVariable:
      add_variable();
      return true;
    case Token::Kind::kInteger:
    case Token::Kind::kFloat:
      add_number(begin, false);
      return true;
    case Token::Kind::kString: {
      const Term text = tree_.terms.string(token().text);
      advance();
      add_leaf(text, begin);
      return true;
    }
    default:
      break;
  }
  const bool is_list = token().is('[');
  if (!is_list && !token().is('(')) reject_operand();
  advance();
  if (is_list && token().is(']')) {
    advance();
    add_leaf(tree_.terms.nil(), begin);
    return true;
  }
  open({.kind = is_list ? Frame::Kind::kList : Frame::Kind::kGroup,
        .begin = begin,
        .separated = is_list});
  return false;
}

bool Parser::begin_name() {
  const std::size_t begin = token().begin;
  Term name = kNoTerm;
  const bool may_be_operator = !expand_prefix(name) && token().kind == Token::Kind::kName;
  if (name == kNoTerm) name = tree_.terms.atom(token().text);
  const std::string_view text = may_be_operator ? token().text : std::string_view();
  advance();
  if (token().is('(') && token().begin == previous_end_) {
    advance();
    // ProbLog reads \+(a, b) as the negation of one conjunction.
    open({.kind = Frame::Kind::kArguments,
          .name = name,
          .begin = begin,
          .separated = text != "\\+"});
    return false;
  }
  if (add_aggregate(name, begin)) return true;
  // ProbLog reads -2**2 as -(2**2).
  if (token().is_number() && text == "-" && !lexer_.upcoming().starts_with("**")) {
    add_number(begin, true);
    return true;
  }
  const int priority = may_be_operator && at_operand() ? prefix_priority(text) : 0;
  if (priority == 0) {
    add_leaf(name, begin);
    return true;
  }
  const int allowed = std::min(priority, frames_.back().limit);
  open({Frame::Kind::kPrefix, allowed, allowed, name, begin, 0, frames_.back().separated});
  return false;
}

// Reads `<Variable>`, if that follows and this may be an argument of a head.
bool Parser::add_aggregate(Term function, std::size_t begin) {
  if (token().kind != Token::Kind::kName || token().text != "<") return false;
  const bool after_label = frames_.size() == 3 && frames_[1].kind == Frame::Kind::kInfix &&
                           tree_.terms.text(frames_[1].name) == "::";
  if (frames_.back().kind != Frame::Kind::kArguments || (frames_.size() != 2 && !after_label)) {
    return false;
  }
  const std::string_view rest = lexer_.upcoming();
  const std::size_t end = rest.find_first_of("<>,()'\"");
  if (end == rest.npos || rest[end] != '>') return false;
  const std::size_t after = rest.find_first_not_of(" \t\n", end + 1);
  if (after == rest.npos || (rest[after] != ',' && rest[after] != ')')) return false;
  add_leaf(function, begin);
  advance();
  if (token().kind != Token::Kind::kVariable) fail(here(), "expected a variable to aggregate");
  add_variable();
  if (token().text != ">") fail(here(), "expected `>` after the variable to aggregate");
  advance();
  add_compound(tree_.terms.atom(kAggregateName), 2, begin);
  return true;
}

// If the current token begins `prefix:local`, gives the IRI and makes `local` the current token.
bool Parser::expand_prefix(Term& name) {
  const std::string_view rest = lexer_.upcoming();
  if (!rest.starts_with(':') || rest.starts_with("::") || rest.starts_with(":-")) return false;
  const std::string prefix(token().text);
  const auto found = prefixes_.find(prefix);
  if (found == prefixes_.end()) {
    undeclared_.try_emplace(prefix, here());
    return false;
  }
  advance();
  advance();
  if (!at_operand() || token().kind == Token::Kind::kPunctuation) {
    fail(here(), fmt::format("expected a name after the prefix `{}:`", prefix));
  }
  name = tree_.terms.atom(found->second + std::string(token().text));
  return true;
}

int Parser::prefix_priority(std::string_view name) const {
  if (const Operator* entry = find_operator(name)) return entry->prefix;
  // As in `:- dynamic p/1`. Elsewhere such a word is an ordinary atom.
  constexpr int kDeclarationPriority = 1150;
  const bool begins_directive = frames_.size() == 2 && frames_.back().limit == kMaxPriority &&
                                frames_.back().kind == Frame::Kind::kPrefix;
  return begins_directive && infix_operator() == nullptr ? kDeclarationPriority : 0;
}

bool Parser::at_operand() const {
  if (token().kind == Token::Kind::kName) {
    const Operator* entry = find_operator(token().text);
    return entry == nullptr || entry->prefix != 0 ||
           tree_.source.text().c_str()[token().end] == '(';
  }
  if (token().kind == Token::Kind::kPunctuation) return token().is('(') || token().is('[');
  return token().kind != Token::Kind::kPeriod && token().kind != Token::Kind::kEnd;
}

const Operator* Parser::infix_operator() const {
  const bool is_separator = token().is(',') || token().is('|');
  if (is_separator ? frames_.back().separated : token().kind != Token::Kind::kName) return nullptr;
  const Operator* entry = find_operator(token().text);
  return entry != nullptr && entry->infix != 0 ? entry : nullptr;
}

bool Parser::shift_infix() {
  const Operator* found = infix_operator();
  if (found == nullptr) return false;
  const Frame& frame = frames_.back();
  Operator entry = *found;
  // ProbLog gives ^ the priority of *, and so cannot read 2*3^2. That gets its usual meaning.
  if (entry.name == "^" && frame.limit == kProductPriority - 1) entry.infix = frame.limit;
  if (entry.infix > frame.limit || priority_ > entry.left()) return false;
  const bool in_exponent = frame.kind == Frame::Kind::kInfix && frame.limit == kProductPriority;
  if (entry.name == "^" ? priority_ == kSignPriority && Syntax(tree_).is("-", 1)
                        : in_exponent && entry.infix == kProductPriority) {
    warn_about_power();
  }
  open({Frame::Kind::kInfix, entry.right(), entry.infix, tree_.terms.atom(entry.name),
        tree_.nodes.back().begin, 1, frame.separated});
  advance();
  return true;
}

bool Parser::reduce() {
  Frame& frame = frames_.back();
  ++frame.count;
  if (frame.kind == Frame::Kind::kPrefix || frame.kind == Frame::Kind::kInfix) {
    add_compound(frame.name, frame.count, frame.begin);
  } else if (!close_or_continue(frame)) {
    return false;
  }
  priority_ = frame.priority;
  frames_.pop_back();
  return true;
}

// After an operand between brackets. Returns whether they are closed.
bool Parser::close_or_continue(Frame& frame) {
  using enum Frame::Kind;
  const bool is_list = frame.kind == kList || frame.kind == kTail;
  if ((token().is(',') && frame.kind != kTail && frame.separated) ||
      (token().is('|') && frame.kind == kList)) {
    if (token().is('|')) frame.kind = kTail;
    advance();
    return false;
  }
  if (!token().is(is_list ? ']' : ')')) reject_continuation();
  advance();
  if (frame.kind == kList) {
    add_leaf(tree_.terms.nil(), previous_end_);
    ++frame.count;
  }
  for (; is_list && frame.count > 1; --frame.count) add_compound(tree_.terms.dot(), 2, frame.begin);
  if (frame.kind == kArguments) add_compound(frame.name, frame.count, frame.begin);
  return true;
}

// Chains of infix operators, such as long bodies, do not count as nesting.
void Parser::open(Frame frame) {
  frame.depth = frames_.back().depth + (frame.kind == Frame::Kind::kInfix ? 0 : 1);
  if (frame.depth > limits::kNesting) {
    fail(lexer_.span(frame.begin, previous_end_),
         fmt::format("terms may be nested at most {} deep", limits::kNesting));
  }
  frames_.push_back(frame);
}

void Parser::add_number(std::size_t begin, bool negative) {
  if (tree_.source.text()[token().begin] == '0') warn_about_zeros();
  const Term number = token().kind == Token::Kind::kFloat
                          ? tree_.terms.real(negative ? -token().real : token().real)
                          : integer_term(negative);
  advance();
  add_leaf(number, begin);
}

Term Parser::integer_term(bool negative) const {
  const std::uint64_t magnitude = token().integer;
  if (magnitude <= std::uint64_t{INT64_MAX} + (negative ? 1 : 0)) {
    return tree_.terms.integer(static_cast<std::int64_t>(negative ? 0 - magnitude : magnitude));
  }
  const BigInteger value =
      BigInteger::of_digits(token().text.substr(token().base == 10 ? 0 : 2), token().base);
  if (!value.has_value()) {
    fail(here(), fmt::format("an integer may have at most {} digits", BigInteger::kMostDigits));
  }
  return tree_.terms.big_integer((negative ? "-" : "") + value.digits());
}

void Parser::add_variable() {
  auto number = static_cast<std::uint32_t>(tree_.variables.size());
  if (token().text != "_") number = variables_.try_emplace(token().text, number).first->second;
  if (number == tree_.variables.size()) tree_.variables.emplace_back(token().text);
  tree_.nodes.push_back(
      {.variable = number, .ground = false, .begin = token().begin, .end = token().end});
  advance();
}

void Parser::add_leaf(Term term, std::size_t begin) {
  tree_.nodes.push_back({.term = term, .begin = begin, .end = previous_end_});
}

void Parser::add_compound(Term name, std::uint32_t arity, std::size_t begin) {
  Tree::Node node{.term = name, .arity = arity, .begin = begin, .end = previous_end_};
  for (std::uint32_t i = 0; i < arity; ++i) {
    const Tree::Node& argument = tree_.nodes[tree_.nodes.size() - node.size];
    node.size += argument.size;
    node.ground = node.ground && argument.ground;
  }
  tree_.nodes.push_back(node);
}

}  // namespace oddslog

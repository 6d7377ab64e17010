#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "base/hash_map.h"
#include "language/syntax/lexer.h"
#include "language/syntax/operators.h"
#include "language/syntax/prefixes.h"
#include "language/syntax/tree.h"

namespace oddslog {

// An argument `sum<X>` of a head is read as a compound of this name, with `sum` and `X`.
inline constexpr std::string_view kAggregateName = "$aggregate";

// An operator-precedence parser whose stack is on the heap. It reads one clause at a time, so a
// prefix that is added between two calls applies from there on. A result is valid until the next.
class Parser {
 public:
  using Warn = std::function<void(const Diagnostic&)>;

  Parser(const Source& source, TermStore& terms, const Prefixes& prefixes, Warn warn = {});

  // Nothing at the end of the source.
  std::optional<Syntax> next_clause();
  // The whole source as one term, whose final period is optional.
  Syntax only_term();

  // The first use of each `name:` for which there was no prefix.
  [[nodiscard]] const HashMap<std::string, Span>& undeclared_prefixes() const {
    return undeclared_;
  }

 private:
  // A construct that is waiting for its next operand.
  struct Frame {
    enum class Kind : std::uint8_t { kClause, kPrefix, kInfix, kGroup, kArguments, kList, kTail };

    Kind kind;
    int limit = kMaxPriority;  // The highest priority that the operand may have.
    int priority = 0;          // Of the finished construct.
    Term name = kNoTerm;
    std::size_t begin = 0;
    std::uint32_t count = 0;  // Operands so far.
    bool separated = false;   // `,` and `|` end the operand, as among arguments.

    std::size_t depth = 0;
  };

  [[nodiscard]] const Token& token() const { return lexer_.token(); }
  [[nodiscard]] Span here() const { return lexer_.span(token().begin, token().end); }
  void advance();
  void parse_term();
  // These three return whether an operand is complete.
  bool begin_operand();
  bool begin_name();
  bool reduce();
  bool add_aggregate(Term function, std::size_t begin);
  bool shift_infix();
  bool close_or_continue(Frame& frame);
  bool expand_prefix(Term& name);
  [[nodiscard]] const Operator* infix_operator() const;
  [[nodiscard]] bool at_operand() const;
  [[nodiscard]] int prefix_priority(std::string_view name) const;
  void open(Frame frame);
  void add_number(std::size_t begin, bool negative);
  [[nodiscard]] Term integer_term(bool negative) const;
  void add_variable();
  void add_leaf(Term term, std::size_t begin);
  void add_compound(Term name, std::uint32_t arity, std::size_t begin);
  void warn_about_power() const;
  void warn_about_zeros() const;
  [[noreturn]] void reject_operand() const;
  [[noreturn]] void reject_continuation() const;

  Lexer lexer_;
  const Prefixes& prefixes_;
  Warn warn_;
  Tree tree_;
  std::vector<Frame> frames_;
  HashMap<std::string_view, std::uint32_t> variables_;
  HashMap<std::string, Span> undeclared_;
  std::size_t previous_end_ = 0;  // Of the token before the current one.
  int priority_ = 0;              // Of the last complete operand.
};

}  // namespace oddslog

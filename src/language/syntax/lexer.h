#pragma once

#include <cstddef>
#include <cstdint>
#include <string>
#include <string_view>

#include "base/source.h"

namespace oddslog {

struct Token {
  enum class Kind : std::uint8_t {
    kName,    // A word or a symbol, which may be an operator.
    kQuoted,  // An atom in single quotes, which never is.
    kVariable,
    kString,
    kInteger,
    kFloat,
    kPunctuation,  // One of ( ) [ ] , |
    kPeriod,
    kEnd,
  };

  Kind kind = Kind::kEnd;
  std::string_view text;  // Without quotes and escapes. Valid until the next token is read.
  std::size_t begin = 0;
  std::size_t end = 0;
  std::uint64_t integer = 0;  // Numbers have no sign. UINT64_MAX stands for any larger one too.
  int base = 10;
  double real = 0;

  [[nodiscard]] bool is(char punctuation) const {
    return kind == Kind::kPunctuation && text.front() == punctuation;
  }
  [[nodiscard]] bool is_number() const { return kind == Kind::kInteger || kind == Kind::kFloat; }
};

class Lexer {
 public:
  explicit Lexer(const Source& source) : source_(source), text_(source.text()) {}

  // Reads the next token into `token()`. Fails at a malformed one.
  void advance();
  [[nodiscard]] const Token& token() const { return token_; }
  // The text from the start of the token after this one.
  std::string_view upcoming();
  [[nodiscard]] Span span(std::size_t begin, std::size_t end) const {
    return {&source_, begin, end - begin};
  }

 private:
  [[nodiscard]] char peek(std::size_t ahead = 0) const {
    return position_ + ahead < text_.size() ? text_[position_ + ahead] : '\0';
  }
  void skip_layout();
  void skip_digits();
  Token::Kind scan();
  Token::Kind scan_word(Token::Kind kind);
  Token::Kind scan_symbol();
  Token::Kind scan_period();
  Token::Kind scan_number();
  Token::Kind scan_integer(int base);
  Token::Kind scan_character_code();
  Token::Kind scan_quoted(char quote);
  void scan_escape();
  bool scan_numeric_escape();
  [[noreturn]] void reject_character() const;
  [[noreturn]] void reject(std::string message, std::string hint = {}) const;

  const Source& source_;
  std::string_view text_;
  std::size_t position_ = 0;
  Token token_;
  std::string unescaped_;
};

}  // namespace oddslog

#pragma once

#include <cstddef>
#include <string>
#include <string_view>

#include "load/byte_stream.h"
#include "load/rdf/triple_sink.h"

namespace oddslog {

// The tokens of Turtle. It holds whole lines, so only a long string reaches beyond what it has. A
// text that it returns is valid until its next call.
class TurtleLexer {
 public:
  TurtleLexer(ByteStream& input, TripleSink& sink) : input_(input), sink_(sink) {}

  // Moves to the next token, and returns its first byte; 0 at the end.
  char peek();
  bool at(std::string_view mark) { return peek() == mark[0] && rest().starts_with(mark); }
  bool accept(std::string_view mark) {
    const bool found = at(mark);
    if (found) next_ += mark.size();
    return found;
  }
  void expect(std::string_view mark);
  // In any letter case, unless it only begins a longer name.
  bool accept_word(std::string_view word);
  // Whether the mark follows with no space before it.
  [[nodiscard]] bool touches(char mark) const { return text_[next_] == mark; }
  [[nodiscard]] bool at_number() const;

  std::string_view iri();
  std::string_view string();
  std::string_view number();
  std::string_view language();
  // A prefix, a keyword or a blank node's label; or, if it `is_local`, what follows a prefix.
  std::string_view name(bool is_local);

  [[noreturn]] void reject(std::string_view expected);

 private:
  [[nodiscard]] std::string_view rest() const { return std::string_view(text_).substr(next_); }
  bool refill();
  // Appends what the escape at `next_` stands for to `token_`.
  void take_escape(bool in_string);

  ByteStream& input_;
  TripleSink& sink_;
  std::string bytes_;  // Read, but not yet cleaned.
  std::string text_;   // It has no NUL but the one after its end.
  std::size_t next_ = 0;
  std::string token_;
  bool ended_ = false;
  bool warned_of_legacy_ = false;
};

}  // namespace oddslog

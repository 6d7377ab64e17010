#pragma once

#include <cstdint>
#include <stdexcept>
#include <string>
#include <string_view>
#include <utility>

namespace oddslog {

/// A place in an input. Lines and columns count from 1; 0 means that there is none.
struct Location {
  std::string file;
  std::uint64_t line = 0;
  std::uint64_t column = 0;
};

/// A message about an input: the content of an error or of a warning.
struct Diagnostic {
  std::string message;
  Location where;
  std::string source_line;  ///< The text of line `where.line`, if known.
  std::string hint;
};

/// `file:line:column: severity: message`, then the source line with a caret, then the hint.
/// What is absent is left out, as is an empty `severity`. There is no final newline.
std::string describe(const Diagnostic& diagnostic, std::string_view severity = "error");

enum class ErrorKind {
  kInput,        ///< A program, table or file is wrong.
  kUnsupported,  ///< The input uses a feature that oddslog lacks.
  kEvidence,     ///< The evidence has probability zero.
  kUsage,        ///< The options are wrong or do not go together.
  kLimit,        ///< Time, memory or the grounding limit ran out.
  kInterrupted,
};

/// The one exception type of the library. `what()` is the bare message.
class Error : public std::runtime_error {
 public:
  Error(ErrorKind kind, Diagnostic diagnostic)
      : std::runtime_error(diagnostic.message), kind_(kind), diagnostic_(std::move(diagnostic)) {}

  [[nodiscard]] ErrorKind kind() const noexcept { return kind_; }
  [[nodiscard]] const Diagnostic& diagnostic() const noexcept { return diagnostic_; }

 private:
  ErrorKind kind_;
  Diagnostic diagnostic_;
};

}  // namespace oddslog

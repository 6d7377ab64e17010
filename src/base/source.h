#pragma once

#include <cstddef>
#include <cstdint>
#include <string>
#include <vector>

#include "oddslog/error.h"

namespace oddslog {

// A named UTF-8 text with "\n" line ends. Whoever hands out spans keeps it at a fixed address.
class Source {
 public:
  Source(std::string name, std::string text);

  [[nodiscard]] const std::string& name() const { return name_; }
  [[nodiscard]] const std::string& text() const { return text_; }
  // Columns count characters, not bytes. An empty text has no lines.
  [[nodiscard]] Location locate(std::size_t offset) const;
  [[nodiscard]] std::string line_at(std::size_t offset) const;

 private:
  [[nodiscard]] std::size_t line_index(std::size_t offset) const;

  std::string name_;
  std::string text_;
  std::vector<std::size_t> line_starts_;
};

struct Span {
  const Source* source = nullptr;
  std::size_t offset = 0;
  std::size_t length = 0;
};

Diagnostic diagnose(Span where, std::string message, std::string hint = {});

// Throws an Error of kind kInput.
[[noreturn]] void fail(Span where, std::string message, std::string hint = {});
// Throws an Error of kind kUnsupported.
[[noreturn]] void refuse(Span where, std::string message, std::string hint = {});

}  // namespace oddslog

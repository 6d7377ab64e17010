#pragma once

#include <cstddef>
#include <string>

#include "base/budget.h"
#include "base/source.h"

namespace oddslog {

// What messages call the input at `path`: "<stdin>" for "-", else the path.
std::string input_name(const std::string& path);

// A file, or standard input for "-", read from front to back. Failures are Errors of kind kInput,
// located at `cited` if a program named the file. A `budget` can stop a read, even on a silent
// pipe.
class InputFile {
 public:
  explicit InputFile(const std::string& path, Span cited = {}, const Budget* budget = nullptr);
  InputFile(const InputFile&) = delete;
  InputFile& operator=(const InputFile&) = delete;
  ~InputFile();

  // Fills `buffer`. Returns less than `size` only at the end.
  std::size_t read(char* buffer, std::size_t size);

 private:
  void await_bytes() const;
  [[noreturn]] void fail_with(int error_number) const;

  std::string name_;
  Span cited_;
  const Budget* budget_;
  int descriptor_;
};

// All the bytes of an InputFile.
std::string read_file(const std::string& path, Span cited = {}, const Budget* budget = nullptr);

}  // namespace oddslog

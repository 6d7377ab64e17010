#pragma once

#include <cstddef>
#include <string>

#include "base/source.h"

namespace oddslog {

// What messages call the input at `path`: "<stdin>" for "-", else the path.
std::string input_name(const std::string& path);

// A file, or standard input for "-", read from front to back. Failures are Errors of kind kInput,
// located at `cited` if a program named the file.
class InputFile {
 public:
  explicit InputFile(const std::string& path, Span cited = {});
  InputFile(const InputFile&) = delete;
  InputFile& operator=(const InputFile&) = delete;
  ~InputFile();

  // Fills `buffer`. Returns less than `size` only at the end.
  std::size_t read(char* buffer, std::size_t size);

 private:
  [[noreturn]] void fail_with(int error_number) const;

  std::string name_;
  Span cited_;
  int descriptor_;
};

// All the bytes of an InputFile.
std::string read_file(const std::string& path, Span cited = {});

}  // namespace oddslog

#pragma once

#include <gtest/gtest.h>

#include <memory>
#include <string>
#include <string_view>
#include <vector>

#include "load/catalog.h"

namespace oddslog {

// A model in a temporary folder of its own, which is the working directory while it lives.
class Loader {
 public:
  explicit Loader(unsigned threads = 0);
  Loader(const Loader&) = delete;
  Loader& operator=(const Loader&) = delete;
  ~Loader();

  static void write(const std::string& path, std::string_view bytes);
  Signature signature(std::string_view name, std::uint32_t arity);

  // The facts of the predicate in order, as "0.5::edge(a,b) edge(b,c)".
  std::string facts(std::string_view name, std::uint32_t arity);
  // Registers `argument`, with name/arity as the only use, and returns the facts.
  std::string load(const std::string& argument, std::string_view name, std::uint32_t arity);
  // Writes the file and loads it as the predicate `e`.
  std::string table(const std::string& path, std::string_view bytes, std::uint32_t arity = 2);

  LoadOptions options;
  std::string warnings;  // A line for each, as "file:line: message (hint)".
  std::string notes;
  Context context;
  Database database;
  Program program;
  Catalog catalog{program, database};

 private:
  std::string previous_folder_;
  std::string folder_;
};

// What `action` throws, as "file:line:column: message (hint)"; "no error" if it returns.
std::string error_of(FunctionRef<void()> action);

::testing::AssertionResult has(const std::string& text, std::string_view part);

std::string gzip_bytes(std::string_view bytes);
std::string zstd_bytes(std::string_view bytes);

}  // namespace oddslog

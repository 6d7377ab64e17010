#pragma once

#include <cstddef>
#include <cstdint>
#include <deque>
#include <string>
#include <string_view>
#include <vector>

#include "app/engine/session.h"
#include "base/hash_map.h"
#include "language/syntax/tree.h"
#include "oddslog/modes.h"
#include "tasks/learn/learn.h"

namespace oddslog {

// Reads the examples to learn from.
class ExampleReader {
 public:
  ExampleReader(const Examples& given, Session& session, const Context& context);

  struct Atom {
    Term term;
    Span where;  // Of its first mention. It points into this reader.
  };

  // Where the example begins.
  [[nodiscard]] Diagnostic diagnose_example(std::size_t example, std::string message,
                                            std::string hint) const;

  std::vector<Atom> atoms;
  std::vector<Example> examples;  // Their queries are positions in `atoms`. None is empty.

 private:
  struct Place {
    const Source* source;  // Null for a row in memory.
    std::size_t offset;    // Or the row.
  };

  void read_file(const std::string& path);
  void read_clauses(const std::string& name, std::string text);
  void read_clause(Syntax clause, Example& example);
  void read_table(const Source& source, char separator);
  void read_rows(const Examples& given);
  // What observing the literal to be true adds to an example; the last bit flips for false.
  std::uint32_t code_of(Syntax literal);
  std::uint32_t code_of(std::string name, std::string_view literal);
  void add(Example example, Place place);

  Session& session_;
  TermStore& terms_;
  const Context& context_;
  std::deque<Source> sources_;
  HashMap<Term, std::uint32_t> numbers_;
  std::vector<Place> places_;  // By example.
  bool has_warned_ = false;
};

}  // namespace oddslog

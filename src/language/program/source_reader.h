#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "base/context.h"
#include "base/hash_map.h"
#include "language/program/body.h"
#include "language/program/draft.h"
#include "language/syntax/parser.h"

namespace oddslog {

// Where the clauses of all sources go.
struct ReadTarget {
  Draft& draft;
  const Context& context;
  std::size_t depth = 0;  // Of consulted files.
};

// Each of these does nothing if the program has the file or library already.
void include_file(const ReadTarget& target, const std::string& path, Span cited);
void include_library(Draft& draft, const std::string& name, std::string text);

// Reads the clauses of one source. Its directives are in directives.cpp.
class SourceReader {
 public:
  SourceReader(const ReadTarget& target, const Source& source);

  void read();

 private:
  struct Module {
    HashSet<Signature> exports;
    std::vector<Clause> clauses;  // Held back until all the module's predicates are known.
  };

  void add(Syntax syntax);
  bool add_fact(Syntax syntax);
  DraftTable* fact_table(Syntax atom);

  void check_head(Syntax atom) const;
  void close_module();
  std::uint64_t line_at(std::size_t offset);

  void run_directive(Syntax goal);
  void consult(Syntax files);
  void use_library(Syntax name);
  void open_module(Syntax exports);
  void set_unknown(Syntax mode);
  void declare_prefix(Syntax name, Syntax iri);
  [[nodiscard]] std::string resolve(Syntax path) const;

  ReadTarget target_;
  Draft& draft_;
  TermStore& terms_;
  const Source& source_;
  Parser parser_;
  BodyBuilder bodies_;
  std::optional<Module> module_;
  HashMap<Signature, DraftTable*> tables_;  // Of predicates that passed the checks.
  std::vector<Term> cells_;
  bool has_rescaled_ = false;
  std::size_t counted_ = 0;  // The offset that lies on `line_`.
  std::uint64_t line_ = 1;
};

}  // namespace oddslog

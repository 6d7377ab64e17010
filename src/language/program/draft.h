#pragma once

#include <cstddef>
#include <cstdint>
#include <deque>
#include <span>
#include <vector>

#include "base/buffer.h"
#include "base/hash_map.h"
#include "language/program/program.h"
#include "store/facts/database.h"

namespace oddslog {

// The ground facts of one predicate, on their way to its table.
class DraftTable {
 public:
  explicit DraftTable(Signature predicate) : predicate_(predicate) {}

  // `probability` may be kCertain.
  void add(std::span<const Term> cells, double probability, const Source& source,
           std::uint64_t line);
  void commit(Database& database);
  [[nodiscard]] Row size() const { return size_; }

 private:
  // Rows on consecutive lines, all certain or all with a probability.
  struct Run {
    const Source* source;
    std::uint64_t line;
    std::size_t rows;
    bool certain;
  };

  Signature predicate_;
  Row size_ = 0;
  Buffer<Term> cells_;
  Buffer<double> probabilities_;
  Buffer<Run> runs_;
};

// What a text and the files it consults add to a model. It is kept apart until all is read, so
// that an error leaves the model as it was, and a corrected text does not add facts twice.
class Draft {
 public:
  Draft(Program& program, Database& database);
  Draft(const Draft&) = delete;
  Draft& operator=(const Draft&) = delete;
  ~Draft();

  TermStore& terms() { return database_.terms(); }
  const Source& add_source(std::string name, std::string text);
  DraftTable& table(Signature predicate);
  // By the model or the draft.
  [[nodiscard]] bool defines(Signature predicate) const;
  [[nodiscard]] Row fact_count(Signature predicate) const;
  void commit();

  std::vector<Clause> rules;
  std::vector<Clause> library;
  std::vector<Request> queries;
  std::vector<Request> evidence;
  std::vector<DataDirective> data;
  std::vector<Signature> declared;
  std::string legacy_encoding;  // Of the files that are not Unicode.
  // These begin as the program's.
  Prefixes prefixes;
  bool unknown_fails;
  ReaderMemory memory;

 private:
  Program& program_;
  Database& database_;
  std::size_t kept_sources_;
  std::deque<DraftTable> tables_;
  HashMap<Signature, DraftTable*> by_predicate_;
};

}  // namespace oddslog

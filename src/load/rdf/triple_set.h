#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "language/syntax/prefixes.h"
#include "load/rdf/vocabulary.h"
#include "store/facts/fact_table.h"

namespace oddslog {

struct Triple {
  Term subject;
  Term predicate;
  Term object;
};

// An RDF graph: each triple once, in the order of first mention.
class TripleSet {
 public:
  struct Origin {
    std::uint32_t file;
    std::uint64_t line;
  };

  explicit TripleSet(TermStore& terms) : names(terms), terms_(terms) {}

  // Its number, for origins.
  std::uint32_t add_file(std::string name) {
    files_.push_back(std::move(name));
    return files_.size() - 1;
  }
  // The triple's row, new or not.
  Row add(Triple triple, Origin origin);

  [[nodiscard]] Row size() const { return triples_.size(); }
  [[nodiscard]] Triple operator[](Row row) const {
    const Term* cells = triples_.cells(row);
    return {cells[0], cells[1], cells[2]};
  }
  [[nodiscard]] const std::vector<std::string>& files() const { return files_; }
  [[nodiscard]] Origin origin(Row row) const { return origins_[row]; }
  [[nodiscard]] Location locate(Row row) const {
    return {files_[origins_[row].file], origins_[row].line};
  }
  // As written in Turtle, with the standard prefixes.
  [[nodiscard]] std::string text(Triple triple) const;
  [[nodiscard]] std::string text(Term node) const;

  // kCertain unless it was set.
  [[nodiscard]] double probability(Row row) const {
    return row < probabilities_.size() ? probabilities_[row] : kCertain;
  }
  void set_probability(Row row, double probability);

  [[nodiscard]] bool contains(Triple triple) const;
  // The triples with this subject and predicate.
  [[nodiscard]] std::vector<Row> find(Term subject, Term predicate) const;
  // The items of an RDF list; nothing if it is broken. Its triples are appended to `used`.
  std::optional<std::vector<Term>> list(Term head, std::vector<Row>& used) const;

  const Vocabulary names;
  Prefixes prefixes;  // The first declaration of each.
  bool has_whole_decimals = false;

 private:
  TermStore& terms_;
  Tuples triples_{3};
  KeyMap rows_{{0, 1, 2}};
  mutable Index by_subject_{{0, 1}};  // Catches up when it is asked.
  Buffer<Origin> origins_;
  Buffer<double> probabilities_;
  std::vector<std::string> files_;
};

}  // namespace oddslog

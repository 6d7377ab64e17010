#pragma once

#include <cstdint>
#include <deque>
#include <span>
#include <string>
#include <utility>
#include <vector>

#include "base/hash_map.h"
#include "language/program/clause.h"
#include "language/syntax/prefixes.h"

namespace oddslog {

// Clauses, found by the predicates of their heads. A clause stays at its address.
class ClauseSet {
 public:
  struct Definition {
    const Clause* clause;
    std::uint32_t head;
  };

  void add(Clause clause) {
    const Clause& added = clauses_.emplace_back(std::move(clause));
    for (std::uint32_t i = 0; i < added.heads.size(); ++i) {
      definitions_[added.heads[i].predicate].push_back({&added, i});
    }
  }

  [[nodiscard]] const std::deque<Clause>& clauses() const { return clauses_; }
  [[nodiscard]] std::span<const Definition> definitions(Signature predicate) const {
    const auto found = definitions_.find(predicate);
    return found == definitions_.end() ? std::span<const Definition>() : found->second;
  }

 private:
  std::deque<Clause> clauses_;
  HashMap<Signature, std::vector<Definition>> definitions_;
};

// A directive of library(db), which a later stage carries out.
struct DataDirective {
  enum class Kind : std::uint8_t { kCsv, kSqlite };

  Kind kind;
  std::string path;          // Already resolved against the folder of the program's file.
  Term predicate = kNoTerm;  // The name that csv_load gives.
  Span where;
};

// What the reader remembers from one text to the next.
struct ReaderMemory {
  HashSet<std::string> included;                   // Files and libraries.
  HashMap<std::string, Span> undeclared_prefixes;  // First uses.
  HashMap<Signature, const Source*> exporters;     // Of the predicates of modules.
  std::vector<const Source*> written;  // The user's programs: no library, nor rules made of data.
};

// All of a model but its ground facts, which are in the Database.
struct Program {
  std::deque<Source> sources;
  ClauseSet rules;
  // Library predicates. A call in `rules` comes here only if neither `rules` nor the database
  // defines the predicate; a call made here never leaves.
  ClauseSet library;
  std::vector<Request> queries;
  std::vector<Request> evidence;
  std::vector<DataDirective> data;
  HashSet<Signature> declared;  // Known even without clauses or facts.
  Prefixes prefixes;
  bool unknown_fails = false;
  ReaderMemory memory;
};

}  // namespace oddslog

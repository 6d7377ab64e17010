#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "app/engine/answer_list.h"
#include "app/engine/call.h"
#include "base/context.h"
#include "base/hash_map.h"
#include "language/program/program.h"
#include "load/catalog.h"
#include "load/rdf/graph.h"
#include "oddslog/cluster.h"
#include "oddslog/query.h"
#include "problem/lineage/problem.h"
#include "problem/lineage/provenance.h"
#include "store/facts/database.h"

namespace oddslog {

struct Solution {
  AnswerList answers;          // Without repeats. Sorted by text, or ranked by --best.
  Buffer<Estimate> estimates;  // By answer.
  bool complete = true;        // No answer is missing.
  // Set if a limit or an interrupt ended the work early, or --method exact could not be met. The
  // rest is then what is known so far.
  std::optional<Error> cut_short;

  // A query that may have more answers, and an upper bound on each. It bears on `complete` only
  // once the list is final.
  struct Unlisted {
    std::uint32_t query;
    double upper;
  };
  std::vector<Unlisted> unlisted;
};

// The ground program of a question. Its provenance points into the session's program.
struct GroundProgram {
  Problem problem;
  Provenance provenance;
  AnswerList answers;  // By query of the problem. Sorted.
  // Empty, or by answer: whether the problem has only some of its derivations.
  std::vector<bool> is_partial;
  bool has_impossible_answers = false;  // Many may be, as lists of items that exclude each other.
};

// A model and the pipeline that answers questions about it. Fill `program`, `database`,
// `catalog` and `graphs` with the readers, at any time between questions. For one thread at a time.
class Session {
 public:
  // Faults of the input, impossible evidence among them, are thrown. If the query `is_last`, rows
  // and columns of tables that it cannot use are not loaded, and no other may follow.
  Solution answer(const Query& query, const Call& context, const Cluster* cluster = nullptr,
                  bool is_last = false);

  // With `certain_atoms`, atoms that hold in every world keep their derivations, as proofs need;
  // without, they fold away. Limits are thrown too. If it `may_be_partial`, a grounding that would
  // not finish gives way to one of the likeliest derivations.
  GroundProgram ground(const Query& query, bool certain_atoms, const Call& context,
                       bool may_be_partial = false);

  // The program after the magic-set transformation, as text.
  std::string rewritten(const Query& query, const Call& context);

  // Without a `probability` column, the program's use of the predicate decides if there is one.
  // Without any columns, the predicate is only declared.
  void add_facts(std::string_view predicate, std::span<const FactColumn> columns,
                 std::optional<std::size_t> probability, const Context& context);

  // Loads every table that the program uses, which would otherwise wait for a question.
  void load_tables(const Context& context);
  // The predicates that the program and its facts mention.
  [[nodiscard]] HashSet<Signature> uses() const;

  Program program;
  Database database;
  Catalog catalog{program, database};
  GraphLoader graphs{program, database};
  // The checksum of the version of each database that was opened, by the file's identity.
  HashMap<std::string, std::uint64_t> database_files;
  LoadOptions table_options;  // For the program's own csv_load and sqlite_load.
  // Tells the catalog of the directives and the predicates in use. It may `warn` of idle tables.
  void register_tables(const HashSet<Signature>& used, const Context& context, bool warn);

 private:
  std::size_t directives_done_ = 0;
};

}  // namespace oddslog

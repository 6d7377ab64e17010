#pragma once

#include <cstddef>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "oddslog/answers.h"
#include "oddslog/circuit.h"
#include "oddslog/cluster.h"
#include "oddslog/database.h"
#include "oddslog/error.h"
#include "oddslog/explanation.h"
#include "oddslog/facts.h"
#include "oddslog/listener.h"
#include "oddslog/modes.h"
#include "oddslog/options.h"
#include "oddslog/query.h"

namespace oddslog {

/// As in `0.1.0`.
std::string_view version();

/// A program and its facts, which keep their indexes from one query to the next.
///
///     Model model;
///     model.add_program("0.3::rain. 0.5::sprinkler. wet :- rain ; sprinkler.");
///     double p = model.query({.goals = {"rain"}, .evidence = {"wet"}})[0].probability;
///
/// A call that fails throws Error and leaves the model usable. One call may run at a time.
class Model {
 public:
  explicit Model(Listener listener = {});
  Model(Model&&) noexcept;
  Model& operator=(Model&&) noexcept;
  ~Model();

  /// Adds clauses in ProbLog syntax, all or none. Messages call the text `name`.
  void add_program(std::string text, std::string name = "<text>", const Options& options = {});
  /// The same from a file; `-` is standard input. Of `how`, only the encoding applies.
  void add_program_file(const std::string& path, const Options& options = {},
                        const LoadOptions& how = {});

  /// Adds a fact for each row, or none. The columns are the arguments, but for the one at position
  /// `probability`. Without that, the program's use of `predicate` decides, as for a table.
  void add_facts(std::string_view predicate, const std::vector<FactColumn>& columns,
                 std::optional<std::size_t> probability = {}, const Options& options = {});
  /// The same, after removing the facts that have the arguments of a row.
  void replace_facts(std::string_view predicate, const std::vector<FactColumn>& columns,
                     std::optional<std::size_t> probability = {}, const Options& options = {});
  /// Removes the facts that have the arguments of a row, all or none, and returns their number.
  std::size_t remove_facts(std::string_view predicate, const std::vector<FactColumn>& columns,
                           const Options& options = {});
  /// Writes all ground facts, and the axioms of graphs, as a new database.
  void save(const std::string& path, const Options& options = {});

  /// Each source is what --facts takes. A table is read when a query first needs it. A database is
  /// read in place if it is the first thing that the model gets; else its tables are copied.
  void add_tables(const std::vector<std::string>& sources, const LoadOptions& how = {},
                  const Options& options = {});
  /// Reads now all the tables that the program uses.
  void load_tables(const Options& options = {});
  /// Reads the files as one RDF graph. Its prefixes apply to the queries, and to the programs that
  /// are added later.
  void add_graph(const std::vector<std::string>& files, const LoadOptions& how = {},
                 const Options& options = {});
  /// Adds the fact `relation(subject, object)` for each row of a table of subject, relation, object
  /// and perhaps a probability. `how` calls the table `triples`.
  void add_triples(const std::string& path, const LoadOptions& how = {},
                   const Options& options = {});
  /// The same from memory. Without `probability`, a fourth column is found as in any table.
  void add_triples(const std::vector<FactColumn>& columns,
                   std::optional<std::size_t> probability = {}, const Options& options = {});
  /// Adds the rules that AMIE or AnyBURL wrote to a file, each weighted by its standard confidence.
  /// With `once`, their bodies read only the given facts.
  void add_rules(const std::string& path, bool once = false, const LoadOptions& how = {},
                 const Options& options = {});

  /// A limit or an interrupt does not throw here: see Answers::stopped().
  Answers query(const Query& query = {}, const Options& options = {},
                const Cluster* cluster = nullptr) &;
  /// The model's last call, which is faster: it skips the rows that this query cannot use.
  Answers query(const Query& query = {}, const Options& options = {}) &&;

  /// Throws an Error of kind kLimit if no exact circuit is affordable.
  Circuit compile(const Query& query = {}, const Options& options = {});
  /// With at most `top` proofs for each answer.
  Explanation explain(const Query& query = {}, std::size_t top = 3, const Options& options = {});
  /// The relevant ground program, which has the same answers.
  std::string ground(const Query& query = {}, const Options& options = {});
  /// The same as a Graphviz digraph.
  std::string lineage(const Query& query = {}, const Options& options = {});
  /// The program after the magic-set transformation.
  std::string transformed(const Query& query = {}, const Options& options = {});

  // These five give their best result so far at a limit or an interrupt, and throw only if there
  // is none.

  /// The most probable assignment to the choices that the evidence and the queries depend on.
  Optimum mpe(const Query& query = {}, const Options& options = {});
  /// The most probable joint truth values of the queries, with all else summed out.
  Optimum map(const Query& query = {}, const Options& options = {});
  /// The decisions (`?::d`) with the greatest expected `utility/2`. The query has only evidence.
  Optimum decide(const Query& query = {}, const Options& options = {});
  /// The most likely values of the `t(_)` probabilities. The model stays as it is.
  Learned learn(const Examples& examples, const LearnOptions& how = {},
                const Options& options = {});
  Samples sample(const Query& query = {}, const SampleOptions& how = {},
                 const Options& options = {});

 private:
  friend struct Internal;

  // As add_tables, for one file that the caller has read, such as Parquet.
  void add_table(const std::string& source, std::vector<FactColumn> columns, const LoadOptions& how,
                 const Options& options);
  // Declares the prefixes at the top of these RDF files, for a program that is added before them.
  void add_graph_prefixes(const std::vector<std::string>& files, const LoadOptions& how,
                          const Options& options);

  // These spread a query over machines that map one database. Each calls `query_share` with
  // another Options::share, and one gathers what they return; an empty string is a share that
  // did not come in time. All need the same `fingerprint`, as it was before any query. That is
  // empty if the model reads no database in place.
  [[nodiscard]] std::string fingerprint() const;
  std::string query_share(const Query& query, const Options& options);
  Answers gather(const std::vector<std::string>& shares, const Options& options);

  struct Impl;
  std::unique_ptr<Impl> impl_;
};

}  // namespace oddslog

#pragma once

#include <memory>
#include <string>
#include <vector>

#include "oddslog/answers.h"
#include "oddslog/error.h"
#include "oddslog/listener.h"
#include "oddslog/options.h"

namespace oddslog {

/// What to ask of a model. As constructed: the program's own queries, given its own evidence.
struct Query {
  /// Goals such as `path(a,_)`. If there are any, they replace the program's queries.
  std::vector<std::string> goals;
  /// Ground literals such as `\+edge(a,b)`, added to the program's evidence.
  std::vector<std::string> evidence;
  /// Answer the program's queries even if there are `goals`.
  bool with_program_queries = false;
};

/// A program and its facts, which keep their indexes from one question to the next.
///
///     Model model;
///     model.add_program("0.3::rain. 0.5::sprinkler. wet :- rain ; sprinkler.");
///     double p = model.query({.goals = {"rain"}, .evidence = {"wet"}})[0].probability;
///
/// Every call throws Error on failure, and leaves the model usable. One call may run at a time.
class Model {
 public:
  explicit Model(Listener listener = {});
  Model(Model&&) noexcept;
  Model& operator=(Model&&) noexcept;
  ~Model();

  /// Adds clauses in ProbLog syntax. Messages call the text `name`.
  void add_program(std::string text, std::string name = "<text>", const Options& options = {});
  void add_program_file(const std::string& path, const Options& options = {});

  /// A limit or an interrupt does not throw here: see Answers::stopped().
  Answers query(const Query& query = {}, const Options& options = {});

 private:
  struct Impl;
  std::unique_ptr<Impl> impl_;
};

}  // namespace oddslog

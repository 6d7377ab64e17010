#pragma once

#include <string>
#include <vector>

#include "oddslog/facts.h"

namespace oddslog {

/// What to ask of a model. As constructed: the program's own queries, given its own evidence.
struct Query {
  /// Goals such as `path(a,_)`. If there are any, they replace the program's queries.
  std::vector<std::string> goals;
  /// Literals such as `edge(a,b)`, `\+edge(a,b)` or `edge(a,b)=false`. They are added to the
  /// program's evidence.
  std::vector<std::string> evidence;
  /// Answer the program's queries even if there are `goals`.
  bool with_program_queries = false;
  /// Values for the goals' variables of these names. Each goal is asked once for each row.
  std::vector<FactColumn> bind;
  /// Let `evidence` replace the program's.
  bool without_program_evidence = false;
};

}  // namespace oddslog

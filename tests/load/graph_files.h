#pragma once

#include <fmt/core.h>

#include <string>
#include <string_view>
#include <vector>

#include "load/loader.h"
#include "load/rdf/graph.h"

namespace oddslog {

// Without a base, <name> is the atom `name`.
inline constexpr std::string_view kTurtlePrefixes =
    "@prefix rdf: <http://www.w3.org/1999/02/22-rdf-syntax-ns#> . "
    "@prefix rdfs: <http://www.w3.org/2000/01/rdf-schema#> . "
    "@prefix owl: <http://www.w3.org/2002/07/owl#> . "
    "@prefix xsd: <http://www.w3.org/2001/XMLSchema#> . ";

inline constexpr std::string_view kXmlStart =
    R"(<rdf:RDF xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#" xmlns="x:">)";

class GraphFiles : public Loader {
 public:
  GraphFiles& read(const std::vector<std::string>& files) {
    std::vector<std::string> paths;
    for (const std::string& bytes : files) {
      paths.push_back(fmt::format("g{}", files_written++));
      write(paths.back(), bytes);
    }
    graphs.load(paths, {.confidence_property = confidence, .list_skipped_axioms = true}, context);
    return *this;
  }
  GraphFiles& turtle(std::string_view text) {
    return read({std::string(kTurtlePrefixes).append(text)});
  }

  [[nodiscard]] std::string rules() const {
    std::string text;
    for (const Clause& clause : program.rules.clauses()) {
      const std::string line = clause.where.source->line_at(clause.where.offset);
      text += (text.empty() ? "" : " ") + line.substr(0, line.find("  %"));
    }
    return text;
  }

  std::string confidence;
  GraphLoader graphs{program, database};
  int files_written = 0;
};

}  // namespace oddslog

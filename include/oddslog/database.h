#pragma once

#include <cstdint>
#include <string>
#include <utility>
#include <vector>

#include "oddslog/error.h"
#include "oddslog/facts.h"
#include "oddslog/listener.h"
#include "oddslog/options.h"

namespace oddslog {

/// Files of facts. The members have the meanings of the command's flags.
struct FactSources {
  /// Not stored: their use of a predicate tells which column of its table is the probability.
  std::vector<std::string> programs = {};
  std::vector<std::string> facts = {};
  std::vector<std::string> triples = {};
  std::vector<std::string> graphs = {};
  LoadOptions how = {};
};

struct DatabaseInfo {
  struct Table {
    std::string predicate;  ///< As in `edge/2`.
    std::uint64_t facts = 0;
    bool certain = true;
  };

  std::uint64_t version = 0;  ///< Of the format.
  std::uint64_t bytes = 0;
  std::uint64_t segments = 0;
  std::uint64_t constants = 0;
  std::uint64_t removed_facts = 0;  ///< They take space until the file is compacted.
  std::uint64_t graphs = 0;
  std::vector<Table> tables;  ///< Sorted.
};

/// What `oddslog db` does. A change is whole or absent, and waits for any other writer of the
/// file. Model::add_tables opens a database for queries, and Model::save writes one.
class DatabaseFile {
 public:
  explicit DatabaseFile(std::string path, Listener listener = {})
      : path_(std::move(path)), listener_(std::move(listener)) {}

  /// Creates the file if need be.
  void add(const FactSources& sources, const Options& options = {}) const;
  /// Removes the facts with the arguments of any row. Refuses graphs.
  void remove(const FactSources& sources, const Options& options = {}) const;
  /// Rewrites the file without what was removed.
  void compact(const Options& options = {}) const;

  [[nodiscard]] DatabaseInfo info() const;
  /// Reads the whole file, and throws if any of it is damaged.
  void check(const Options& options = {}) const;
  /// Writes a CSV table for each predicate, and any axioms as `axioms.pl`.
  void export_tables(const std::string& folder, const Options& options = {}) const;

 private:
  std::string path_;
  Listener listener_;
};

}  // namespace oddslog

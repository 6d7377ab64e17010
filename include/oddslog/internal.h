#pragma once

#include <string>

#include "oddslog/model.h"

// What only the command and the Python package use. This header is not installed, and may change.
namespace oddslog {

// Whether the path is that of a database, by its first bytes or its extension `.odb`.
bool is_database(const std::string& path);

// The private members of these names.
struct Internal {
  static constexpr auto kAddTable = &Model::add_table;
  static constexpr auto kAddGraphPrefixes = &Model::add_graph_prefixes;
  static constexpr auto kFingerprint = &Model::fingerprint;
  static constexpr auto kQueryShare = &Model::query_share;
  static constexpr auto kGather = &Model::gather;

  template <typename Result>
  static std::string to_bytes(const Result& result) {
    return result.to_bytes();
  }
  template <typename Result>
  static Result from_bytes(std::string_view bytes) {
    return Result::from_bytes(bytes);
  }
};

}  // namespace oddslog

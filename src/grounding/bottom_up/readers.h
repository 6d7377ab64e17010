#pragma once

#include <cstdint>
#include <vector>

#include "base/function_ref.h"
#include "base/hash_map.h"
#include "grounding/bottom_up/extension.h"
#include "grounding/bottom_up/join.h"

namespace oddslog {

// A body atom: the rule's number within its component, and the position in its body.
struct BodyPlace {
  std::uint32_t rule;
  std::uint32_t position;
};

// The body atoms that read one relation of a recursive component. Where there are many, they are
// found by their constants, so that a round costs what its delta does, even among ground rules.
class Readers {
 public:
  void add(BodyPlace reader, const std::vector<Pattern>& arguments);

  // Calls `fire` for the readers, in the order added, with the delta's rows that may match them.
  void dispatch(const Extension& extension, FunctionRef<void(BodyPlace, RowRange)> fire);

 private:
  struct Entry {
    BodyPlace reader;
    std::vector<Row> rows;
  };
  // The readers that have constants in the same columns, by the hash of those constants.
  struct Group {
    Columns columns;
    HashMap<std::uint64_t, std::vector<std::uint32_t>> entries;
  };

  RowRange delta_of(const Extension& extension);
  void route(const Tuples& tuples, Row row);

  std::vector<Entry> entries_;
  std::vector<std::uint32_t> without_constants_;
  std::vector<Group> groups_;
  std::vector<std::uint32_t> due_;
  Buffer<Row> delta_;
};

}  // namespace oddslog

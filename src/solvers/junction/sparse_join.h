#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "solvers/junction/factor_graph.h"
#include "solvers/junction/indexing.h"

namespace oddslog::junction {

// A table over discrete variables, the last of which runs fastest.
struct TableView {
  std::span<const Variable> scope;
  // Of a sparse table: where its entries would be in a dense one, ascending. Else null.
  const std::vector<std::uint64_t>* positions = nullptr;
};

struct SparseJoin {
  Chunk states;                          // Those in which no sparse input is zero.
  std::vector<std::uint64_t> positions;  // Of the output, if it is to be sparse. Else empty.
};

// Joins the tables of a step as a database would, and lists the result. `tables` has the output
// first, and then a sparse input, whose entries are combined with all states of the `others` in the
// bag. So a variable that is a function of its parents adds nothing to the cost of their bag.
SparseJoin join_sparsely(std::span<const TableView> tables, std::span<const Variable> others,
                         std::span<const Domain> domains, bool may_stay_sparse);

}  // namespace oddslog::junction

#pragma once

#include <cstdint>
#include <vector>

#include "problem/lineage/problem.h"
#include "problem/simplify/cone.h"

namespace oddslog {

// Positions in Problem::queries and Problem::evidence, ascending.
struct Part {
  std::vector<std::uint32_t> queries;
  std::vector<std::uint32_t> evidence;
};

// Splits the queries and the evidence into parts whose cones share no atom and no group, so that
// each part can be solved alone. A part without queries matters only if it is impossible. Linear
// in the lineage.
std::vector<Part> independent_parts(const Problem& problem);

// The same for one who only asks which evidence bears on a query. Without any, all are one part.
std::vector<Part> parts_by_evidence(const Problem& problem);

// All their queries and evidence.
Part join_parts(std::span<const Part> parts);

// One part as a problem of its own. The extractor is that of `problem.lineage`.
Problem extract_part(const Problem& problem, const Part& part, ConeExtractor& extractor);

}  // namespace oddslog

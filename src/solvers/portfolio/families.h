#pragma once

#include <cstdint>
#include <vector>

#include "problem/lineage/problem.h"
#include "problem/lineage/structure.h"
#include "problem/simplify/parts.h"

namespace oddslog {

// Queries that are likely to be about as hard, and to share their work.
struct Family {
  Part part;  // The queries go from the smallest cone to the largest.
  // They all depend on one cyclic component, the largest that any of them does. If not, on none.
  bool shares_cycle;
};

// Sorts queries into families, in time linear in the lineage. The problem must outlive it.
class Families {
 public:
  explicit Families(const Problem& problem);

  [[nodiscard]] std::vector<Family> of(const Part& part) const;

 private:
  struct Summary {
    double size = 0;  // Of the cone, with what is shared counted each time.
    std::size_t cycle_size = 0;
    std::uint32_t cycle = 0;
  };

  [[nodiscard]] Summary summary(Literal literal) const;

  const Problem& problem_;
  AtomComponents components_;
  std::vector<Summary> summaries_;  // By component.
};

}  // namespace oddslog

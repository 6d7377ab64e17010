#include "store/facts/tuples.h"

#include <fmt/core.h>

#include "base/source.h"

namespace oddslog {

void Tuples::refuse_size() {
  fail({}, fmt::format("a predicate has more than {} facts or atoms", limits::kRows));
}

}  // namespace oddslog

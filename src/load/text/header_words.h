#pragma once

#include <span>
#include <string_view>

#include "load/text/table_sample.h"

namespace oddslog {

// Whether the first of the rows may be a header, although no numbers below it say so. That is too
// weak a sign to skip the row, but enough to mention it.
bool resembles_header(std::span<const SampleRow> rows, std::string_view predicate);

}  // namespace oddslog

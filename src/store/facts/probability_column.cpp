#include "store/facts/probability_column.h"

#include <algorithm>
#include <cassert>
#include <utility>

namespace oddslog {

void ProbabilityColumn::append(std::span<const double> values) {
  if (!wide_.empty()) return wide_.append(values);
  const std::size_t before = narrow_.size();
  std::int16_t* code = narrow_.extend(values.size());
  bool fits = true;
  for (const double value : values) {
    assert(value >= kCertain && value <= 1 && "the readers refuse what is no probability");
    *code = static_cast<std::int16_t>(value * kUnit + (value < 0 ? -0.5 : 0.5));
    fits &= *code++ / kUnit == value;
  }
  if (fits) return;

  narrow_.truncate(before);
  Buffer<double> wide;
  std::ranges::transform(narrow_, wide.extend(before), [](double units) { return units / kUnit; });
  wide.append(values);
  wide_ = std::move(wide);
  narrow_ = {};
}

}  // namespace oddslog

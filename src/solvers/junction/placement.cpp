#include <algorithm>
#include <vector>

#include "solvers/junction/schedule.h"

namespace oddslog::junction {
namespace {

// Hands out ranges of an array, and takes large ones back for reuse at the same size.
class Cells {
 public:
  explicit Cells(std::size_t used) : used_(used) {}

  std::size_t take(std::size_t size) {
    if (size >= kLarge && !free_[size].empty()) {
      const std::size_t start = free_[size].back();
      free_[size].pop_back();
      return start;
    }
    used_ += size;
    return used_ - size;
  }
  void give_back(std::size_t start, std::size_t size) {
    if (size >= kLarge && start != TablePlace::kNowhere) free_[size].push_back(start);
  }
  [[nodiscard]] std::size_t used() const { return used_; }

 private:
  static constexpr std::size_t kLarge = 64;

  std::size_t used_;
  HashMap<std::size_t, std::vector<std::size_t>> free_;
};

std::span<const std::uint32_t> inputs_of(const BucketSchedule& schedule, const BucketStep& step) {
  return std::span(step.tables).subspan(1, schedule.indexings[step.indexing].tables - 1);
}

std::size_t adjoint_inputs(const BucketSchedule& schedule, const BucketStep& step) {
  return std::ranges::count_if(inputs_of(schedule, step), [&](std::uint32_t input) {
    return schedule.tables[input].needs_adjoints;
  });
}

}  // namespace

// Adjoints are needed on the way to each marginal, and to weigh the rounding of steps that
// may cancel.
void place_tables(BucketSchedule& schedule) {
  Buffer<TablePlace>& tables = schedule.tables;
  for (const Marginal& marginal : schedule.marginals) tables[marginal.table].needs_adjoints = true;
  Cells cells(schedule.entries.size());
  for (BucketStep& step : schedule.steps) {
    const Indexing& indexing = schedule.indexings[step.indexing];
    TablePlace& output = tables[step.tables[0]];
    output.values = cells.take(output.size);
    if (indexing.alternates) step.gross = cells.take(output.size);
    const bool revisited = adjoint_inputs(schedule, step) > 0;
    output.needs_adjoints = revisited || indexing.may_cancel;
    if (revisited) continue;
    for (const std::uint32_t input : inputs_of(schedule, step)) {
      cells.give_back(tables[input].values, tables[input].size);
    }
  }
  tables.back().adjoints = cells.take(1);
  for (std::size_t i = schedule.steps.size(); i-- > 0;) {
    const BucketStep& step = schedule.steps[i];
    const TablePlace& output = tables[step.tables[0]];
    if (!output.needs_adjoints) continue;
    cells.give_back(output.values, output.size);
    cells.give_back(step.gross, output.size);
    for (const std::uint32_t input : inputs_of(schedule, step)) {
      if (tables[input].needs_adjoints) tables[input].adjoints = cells.take(tables[input].size);
    }
    cells.give_back(output.adjoints, output.size);
  }
  schedule.cells = cells.used();
}

double predict_seconds(const BucketSchedule& schedule) {
  constexpr double kPerWalk = 40e-9;
  constexpr double kPerCell = 2e-9;
  double seconds = kPerCell * static_cast<double>(schedule.cells + 2 * schedule.tape.size());
  for (const BucketStep& step : schedule.steps) {
    const Indexing& indexing = schedule.indexings[step.indexing];
    const std::size_t walks = 1 + (schedule.marginals.empty() ? 0 : adjoint_inputs(schedule, step));
    const double per_state =
        kSecondsPerState * static_cast<double>(indexing.tables) / (indexing.may_cancel ? 2 : 4);
    seconds += static_cast<double>(walks) * (kPerWalk + indexing.states * per_state);
  }
  return seconds;
}

}  // namespace oddslog::junction

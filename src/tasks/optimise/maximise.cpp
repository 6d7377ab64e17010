#include "tasks/optimise/maximise.h"

#include <fmt/core.h>

#include <algorithm>
#include <bit>
#include <cmath>
#include <limits>
#include <numeric>
#include <random>
#include <utility>

#include "base/disjoint_sets.h"
#include "base/grouped.h"
#include "tasks/optimise/buckets.h"

namespace oddslog {
namespace {

constexpr double kUnbounded = std::numeric_limits<double>::infinity();

// A sum of summands. It is better to have fewer that are not allowed, so that a search can climb
// out of those.
struct Merit {
  void add(double result) {
    if (result == -kUnbounded) {
      ++forbidden;
    } else {
      sum += result;
      rounding += 1e-12 * std::abs(result);
    }
  }
  [[nodiscard]] double value() const { return forbidden > 0 ? -kUnbounded : sum; }
  [[nodiscard]] bool beats(const Merit& other) const {
    return forbidden != other.forbidden ? forbidden < other.forbidden
                                        : sum > other.sum + other.rounding;
  }

  std::size_t forbidden = 0;
  double sum = 0;
  double rounding = 0;
};

// Variables that share no summand with any other.
struct Block {
  std::vector<std::uint32_t> variables;
  std::vector<std::uint32_t> summands;
  Merit best;
  double upper = kUnbounded;

  [[nodiscard]] bool may_gain(double bound) const { return bound > best.value() + best.rounding; }
};

class Maximiser {
 public:
  Maximiser(const Objective& objective, const Context& context)
      : summands_(objective.summands),
        sizes_(objective.sizes),
        context_(context),
        tables_(summands_.size()),
        readers_(sizes_.size(),
                 [&](auto add) {
                   for (std::uint32_t i = 0; i < summands_.size(); ++i) {
                     for (const std::uint32_t variable : summands_[i].scope) add(variable, i);
                   }
                 }),
        values_(sizes_.size(), kFree),
        best_(sizes_.size(), 0) {
    find_blocks();
    for (Block& block : blocks_) block.upper = merit(block.summands).value();
    values_ = best_;
    for (Block& block : blocks_) block.best = merit(block.summands);
  }

  void search(double effort) {
    constexpr double kEasySeconds = 0.2;
    const Stopwatch clock;
    const auto left = [&] { return std::max(kEasySeconds, effort - clock.seconds()); };
    tabulate(kEasySeconds);
    share(left(), [&](Block& block, double seconds) { climb(block, seconds); });
    if (effort > kEasySeconds) tabulate(0.7 * left() * context_.workers.size());
    share(0.7 * left(), [&](Block& block, double seconds) { branch(block, seconds); });
    share(left(), [&](Block& block, double seconds) { perturb(block, seconds); });
  }

  [[nodiscard]] Maximum result() const {
    Maximum maximum{best_};
    for (const Block& block : blocks_) {
      maximum.value += block.best.value();
      maximum.upper += block.may_gain(block.upper) ? block.upper : block.best.value();
    }
    return maximum;
  }

 private:
  struct Branch {
    std::size_t place;
    std::uint32_t value;
    double bound;
  };

  // The last block has the summands without variables.
  void find_blocks() {
    const auto none = static_cast<std::uint32_t>(sizes_.size());
    DisjointSets sets(none + 1);
    for (const Summand& summand : summands_) {
      for (const std::uint32_t variable : summand.scope) sets.unite(variable, summand.scope[0]);
    }
    blocks_.resize(none + 1);
    for (std::uint32_t i = 0; i < none; ++i) blocks_[sets.find(i)].variables.push_back(i);
    for (std::uint32_t i = 0; i < summands_.size(); ++i) {
      const std::vector<std::uint32_t>& scope = summands_[i].scope;
      blocks_[scope.empty() ? none : sets.find(scope[0])].summands.push_back(i);
    }
    std::erase_if(blocks_, [](const Block& block) { return block.summands.empty(); });
  }

  // Among the blocks that are not proved. What one leaves goes to the later ones.
  template <typename Work>
  void share(double seconds, Work work) {
    const auto is_open = [](const Block& block) { return block.may_gain(block.upper); };
    auto open = static_cast<double>(std::ranges::count_if(blocks_, is_open));
    const Stopwatch clock;
    for (Block& block : blocks_) {
      if (is_open(block)) work(block, (seconds - clock.seconds()) / open--);
    }
  }

  [[nodiscard]] bool is_tabulated(std::uint32_t i) const { return !tables_[i].entries.empty(); }

  // As many summands as the predicted time allows, the cheapest first.
  void tabulate(double seconds) {
    constexpr double kMostEntries = 1 << 24;
    constexpr double kSecondsPerEntry = 2e-7;
    std::vector<std::pair<double, std::uint32_t>> costs;
    for (std::uint32_t i = 0; i < summands_.size(); ++i) {
      const double entries = joint_values(summands_[i].scope, sizes_);
      if (is_tabulated(i) || entries > kMostEntries) continue;
      costs.emplace_back(entries * (summands_[i].seconds + kSecondsPerEntry), i);
    }
    std::ranges::sort(costs);
    for (const auto& [cost, i] : costs) {
      if ((seconds -= cost) < 0) break;
      tables_[i] = table_of(summands_[i]);
    }
  }

  [[nodiscard]] ValueTable table_of(const Summand& summand) const {
    constexpr std::size_t kGrain = 512;
    ValueTable table{summand.scope};
    table.entries.resize(static_cast<std::size_t>(joint_values(summand.scope, sizes_)));
    context_.workers.for_ranges(table.entries.size(), kGrain, [&](auto begin, auto end, unsigned) {
      std::vector<std::uint32_t> rows;
      for (std::size_t entry = begin; entry < end; ++entry) {
        std::size_t digits = entry;
        for (const std::uint32_t variable : summand.scope) {
          rows.push_back(digits % sizes_[variable]);
          digits /= sizes_[variable];
        }
      }
      summand.evaluate(rows, std::span(table.entries).subspan(begin, end - begin));
    });
    return table;
  }

  // At the present values. Only a summand without a table may have free variables.
  double result_of(std::uint32_t i) {
    context_.budget.check();
    if (is_tabulated(i)) return tables_[i].at(values_, sizes_);
    std::vector<std::uint32_t> row;
    row.reserve(summands_[i].scope.size());
    for (const std::uint32_t variable : summands_[i].scope) row.push_back(values_[variable]);
    double result = 0;
    summands_[i].evaluate(row, {&result, 1});
    return result;
  }

  Merit merit(std::span<const std::uint32_t> summands) {
    Merit total;
    for (const std::uint32_t i : summands) total.add(result_of(i));
    return total;
  }

  void keep_if_best(Block& block) {
    const Merit now = merit(block.summands);
    if (!now.beats(block.best)) return;
    block.best = now;
    for (const std::uint32_t variable : block.variables) best_[variable] = values_[variable];
  }

  // Changes one variable at a time, for as long as that helps.
  void climb(Block& block, double seconds) {
    const Stopwatch clock;
    for (bool has_moved = true; std::exchange(has_moved, false);) {
      for (const std::uint32_t variable : block.variables) {
        if (clock.seconds() > seconds) break;
        const std::uint32_t old = values_[variable];
        std::pair top(merit(readers_[variable]), old);
        for (std::uint32_t value = 0; value < sizes_[variable]; ++value) {
          if (value == old) continue;
          values_[variable] = value;
          if (const Merit now = merit(readers_[variable]); now.beats(top.first)) top = {now, value};
        }
        values_[variable] = top.second;
        has_moved = has_moved || top.second != old;
      }
      keep_if_best(block);
    }
  }

  // Iterated local search. Most kicks are small, and some as large as a fresh start.
  void perturb(Block& block, double seconds) {
    const auto scales = std::bit_width(block.variables.size());
    for (const Stopwatch clock; clock.seconds() < seconds;) {
      for (const std::uint32_t variable : block.variables) values_[variable] = best_[variable];
      for (std::size_t kicks = std::size_t{2} << random_() % scales; kicks > 0; --kicks) {
        const std::uint32_t variable = block.variables[random_() % block.variables.size()];
        values_[variable] = random_() % sizes_[variable];
      }
      climb(block, seconds - clock.seconds());
      context_.progress(fmt::format("searching: {:.0f} s left", seconds - clock.seconds()));
    }
  }

  // The bounds of those of the summands that have no table.
  double loose_bound(std::span<const std::uint32_t> summands) {
    double sum = 0;
    for (const std::uint32_t i : summands) sum += is_tabulated(i) ? 0 : result_of(i);
    return sum;
  }

  // Pushes the values of the variable at that place, the most promising last.
  void expand(const MiniBuckets& buckets, std::size_t place, double bound,
              std::vector<Branch>& stack) {
    const std::uint32_t variable = buckets.order()[place];
    const std::size_t first = stack.size();
    bound -= loose_bound(readers_[variable]);
    for (std::uint32_t value = sizes_[variable]; value-- > 0;) {
      values_[variable] = value;
      stack.push_back(
          {place, value, bound + buckets.change(place, values_) + loose_bound(readers_[variable])});
    }
    values_[variable] = kFree;
    std::ranges::stable_sort(std::span(stack).subspan(first), {}, &Branch::bound);
  }

  void branch(Block& block, double seconds) {
    constexpr double kEntriesPerSecond = 3e6;
    const Stopwatch clock;
    std::vector<const ValueTable*> tables;
    for (const std::uint32_t i : block.summands) {
      if (is_tabulated(i)) tables.push_back(&tables_[i]);
    }
    const auto count = static_cast<double>(block.variables.size());
    const MiniBuckets buckets(block.variables, tables, sizes_,
                              std::clamp(seconds * kEntriesPerSecond / count, 0x1p10, 0x1p22),
                              values_, context_.budget);
    const std::span<const std::uint32_t> order = buckets.order();
    for (const std::uint32_t variable : order) values_[variable] = kFree;
    const double root = buckets.bound() + loose_bound(block.summands);
    block.upper = std::min(block.upper, root);
    std::vector<Branch> stack;
    if (block.may_gain(root)) expand(buckets, 0, root, stack);
    // With exact tables the first descent is the whole search, and it is always granted.
    std::size_t granted = tables.size() == block.summands.size() ? order.size() : 0;
    for (std::size_t assigned = 0; !stack.empty();) {
      const Branch next = stack.back();
      const bool is_open = block.may_gain(next.bound);
      if (is_open && granted == 0 && clock.seconds() > seconds) break;
      stack.pop_back();
      if (!is_open) continue;
      context_.budget.check();
      granted -= granted > 0 ? 1 : 0;
      while (assigned > next.place) values_[order[--assigned]] = kFree;
      values_[order[assigned++]] = next.value;
      if (assigned == order.size()) {
        keep_if_best(block);
      } else {
        expand(buckets, assigned, next.bound, stack);
      }
    }
    double upper = block.best.value();
    for (const Branch& open : stack) upper = std::max(upper, open.bound);
    block.upper = std::min(block.upper, upper);
  }

  const std::vector<Summand>& summands_;
  const std::vector<std::uint32_t>& sizes_;
  const Context& context_;
  std::vector<ValueTable> tables_;  // By summand; empty until it is tabulated.
  Grouped<std::uint32_t> readers_;  // The summands of each variable.
  std::vector<std::uint32_t> values_;
  std::vector<std::uint32_t> best_;
  std::vector<Block> blocks_;
  std::mt19937_64 random_;
};

}  // namespace

Maximum maximise(const Objective& objective, double effort, const Context& context) {
  Maximiser maximiser(objective, context);
  try {
    maximiser.search(effort);
  } catch (const Error& error) {
    if (!is_stop(error)) throw;
    Maximum maximum = maximiser.result();
    maximum.stopped = error;
    return maximum;
  }
  return maximiser.result();
}

}  // namespace oddslog

#include "property/property.h"

#include <gtest/gtest.h>

#include <algorithm>
#include <optional>

#include "oddslog/error.h"
#include "property/random_sketch.h"
#include "support/random_problem.h"

namespace oddslog::sketch {
namespace {

std::string fault_of(const Property& property, const Sketch& sketch,
                     const std::optional<Truth>& truth) {
  try {
    return truth ? property(sketch, *truth) : std::string();
  } catch (const Error& error) {
    return std::string("unexpected error: ") + error.what();
  }
}

std::string fault_of(const Property& property, const Sketch& sketch) {
  return fault_of(property, sketch, enumerate_worlds(sketch));
}

// Drops statements, and literals that bind nothing, while some fault remains.
Sketch shrink(const Property& property, Sketch sketch) {
  const auto try_without = [&](auto& items, std::size_t i) {
    auto item = std::move(items[i]);
    items.erase(items.begin() + static_cast<std::ptrdiff_t>(i));
    if (!fault_of(property, sketch).empty()) return;
    items.insert(items.begin() + static_cast<std::ptrdiff_t>(i), std::move(item));
  };
  for (std::string before; before != program_text(sketch);) {
    before = program_text(sketch);
    for (std::size_t i = sketch.statements.size(); i-- > 0;) try_without(sketch.statements, i);
    for (Statement& statement : sketch.statements) {
      for (std::size_t i = statement.body.size(); i-- > 0;) {
        if (!statement.body[i].binds) try_without(statement.body, i);
      }
    }
  }
  return sketch;
}

}  // namespace

void check_property(std::uint64_t first_seed, std::uint64_t usual_seeds, const Property& property) {
  const std::uint64_t seeds = test::seed_count(usual_seeds);
  std::uint64_t uncertain = 0;
  int faults = 0;
  for (std::uint64_t seed = first_seed; seed < first_seed + seeds && faults < 3; ++seed) {
    const Sketch sketch = random_sketch(seed);
    const std::optional<Truth> truth = enumerate_worlds(sketch);
    if (!truth) continue;
    const bool is_uncertain =
        std::any_of(truth->answers.begin(), truth->answers.end(),
                    [](const auto& answer) { return answer.second > 0 && answer.second < 1; });
    // The others are common, and teach less.
    if (!is_uncertain && seed % 4 != 0) continue;
    uncertain += is_uncertain ? 1 : 0;
    const std::string fault = fault_of(property, sketch, truth);
    if (fault.empty()) continue;
    ++faults;
    const Sketch small = shrink(property, sketch);
    ADD_FAILURE() << "seed " << seed << ": " << fault << "\nshrunk: " << fault_of(property, small)
                  << '\n'
                  << program_text(small);
  }
  if (faults == 0) {
    EXPECT_GT(uncertain, seeds / 3) << "too few programs have an uncertain answer";
  }
}

}  // namespace oddslog::sketch

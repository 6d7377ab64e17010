// The shares of a question against its whole.

#include <fmt/core.h>
#include <gtest/gtest.h>

#include <cmath>
#include <cstdint>
#include <map>
#include <string>

#include "oddslog/model.h"
#include "property/property.h"

namespace oddslog::sketch {
namespace {

std::string fault_of_shares(const std::string& text, const Query& query, Options options) {
  Model model;
  options.threads = 1;
  model.add_program(text, "sketch.pl", options);
  const Answers whole = model.query(query, options);
  std::map<std::string, double> missing;
  for (std::size_t i = 0; i < whole.size(); ++i) missing[whole[i].atom] = whole[i].probability;
  const auto count = static_cast<std::uint32_t>(2 + text.size() % 3);
  for (std::uint32_t index = 1; index <= count; ++index) {
    options.share = {index, count};
    const Answers share = model.query(query, options);
    for (std::size_t i = 0; i < share.size(); ++i) {
      const Answer answer = share[i];
      const auto expected = missing.extract(answer.atom);
      if (expected.empty() || std::abs(expected.mapped() - answer.probability) > 1e-13) {
        return fmt::format("share {}/{} has {} at {}", index, count, answer.atom,
                           answer.probability);
      }
    }
  }
  return missing.empty() ? "" : "no share has " + missing.begin()->first;
}

void check_shares(std::uint64_t first_seed, std::uint64_t seeds, const Query& query,
                  const Options& options) {
  check_property(first_seed, seeds, [&](const Sketch& sketch, const Truth& truth) {
    return truth.evidence == 0 ? "" : fault_of_shares(program_text(sketch), query, options);
  });
}

TEST(Shares, AreDisjointAndMakeTheWhole) { check_shares(17'000'000, 500, {}, {}); }

TEST(Shares, MakeTheWholeInTheWrittenOrder) {
  check_shares(17'100'000, 150, {}, {.join_order = JoinOrder::kWritten});
}

TEST(Shares, MakeTheWholeTopDown) {
  check_shares(17'200'000, 150, {.goals = {"call(true)"}, .with_program_queries = true}, {});
}

}  // namespace
}  // namespace oddslog::sketch

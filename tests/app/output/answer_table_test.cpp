#include "app/output/answer_table.h"

#include <gtest/gtest.h>

#include <deque>
#include <stdexcept>

#include "language/syntax/writer.h"

namespace oddslog {
namespace {

class Formats : public testing::Test {
 protected:
  void add(std::string_view name, std::vector<Term> arguments, const Estimate& estimate) {
    const auto& kept = arguments_.emplace_back(std::move(arguments));
    std::string& text = texts_.emplace_back();
    write_atom(text, terms, terms.atom(name), kept);
    solution.answers.entries.push_back(
        {.text = text.data(),
         .arguments = kept.data(),
         .text_size = static_cast<std::uint32_t>(text.size()),
         .predicate = {terms.atom(name), static_cast<std::uint32_t>(kept.size())}});
    solution.estimates.push_back(estimate);
  }

  std::string written(Format format, unsigned threads = 1) {
    std::string out;
    table.write(
        format, [&](std::string_view text) { out += text; }, Workers(threads));
    return out;
  }

  TermStore terms;
  Solution solution;
  AnswerTable table{solution, terms, 0.99};

 private:
  std::deque<std::string> texts_;
  std::deque<std::vector<Term>> arguments_;
};

TEST_F(Formats, Text) {
  add("a", {}, Estimate::exactly(1.234567891e-9));
  add("bcd", {}, Estimate::exactly(1));
  add("e", {}, {0.4531, 0.4279, 0.4621});
  EXPECT_EQ(written(Format::kText),
            "  a:\t1.2345679e-09\n"
            "bcd:\t1         \n"
            "  e:\t~0.453 in [0.427, 0.463]\n");
}

TEST_F(Formats, AnInexactAnswerIsMarkedEvenIfItsBoundsMeet) {
  add("a", {}, {0.5, 0.5, 0.5});
  EXPECT_EQ(written(Format::kText), "a:\t~0.5 in [0.5, 0.5]\n");
  EXPECT_EQ(written(Format::kProlog), "problog_result(a, bounded(0.5, 0.5, 0.5)).\n");
}

TEST_F(Formats, AChainClaimsNoConfidence) {
  table.prefers_sampled = true;
  add("a", {}, {0.4531, 0, 1, false, Basis::kChain, 4096, 0.4479, 0.4571});
  EXPECT_EQ(written(Format::kText), "a:\t~0.453 (chains: 0.447 to 0.458)\n");
  EXPECT_EQ(written(Format::kProlog), "problog_result(a, chain(0.4531, 0.4479, 0.4571)).\n");
}

TEST_F(Formats, SamplingShowsTheSampledInterval) {
  table.prefers_sampled = true;
  add("a", {}, {0.4531, 0, 1, false, Basis::kSampled, 4096, 0.4479, 0.4571});
  add("b", {}, {});
  EXPECT_EQ(written(Format::kText), "a:\t~0.453 (99%: 0.447 to 0.458)\nb:\t~0.5 in [0, 1]\n");
  EXPECT_EQ(written(Format::kProlog),
            "problog_result(a, sampled(0.4531, 0.4479, 0.4571, 0.99)).\n"
            "problog_result(b, bounded(0.5, 0.0, 1.0)).\n");
}

TEST_F(Formats, Json) {
  add("p", {terms.string("s")}, Estimate::exactly(1));
  add("q", {}, {0.45, 0.42, 0.46, false, Basis::kSampled, 4096, 0.44, 0.455});
  EXPECT_EQ(written(Format::kJson),
            R"json({"answers": [
  {"atom": "p(\"s\")", "probability": 1.0, "lower": 1.0, "upper": 1.0, "kind": "exact"},
  {"atom": "q", "probability": 0.45, "lower": 0.42, "upper": 0.46, "kind": "bounded", )json"
            R"("estimate": "sampled", )"
            R"("sampled": {"worlds": 4096, "confidence": 0.99, "low": 0.44, "high": 0.455}}],
 "complete": true}
)");
}

TEST_F(Formats, Csv) {
  add("path", {terms.atom("é"), terms.atom("New York")}, Estimate::exactly(0.8));
  add("up", {terms.integer(-1)}, {0.45, 0.42, 0.46, false, Basis::kSampled, 4096, 0.44, 0.455});
  EXPECT_EQ(written(Format::kCsv),
            "predicate,arg1,arg2,probability,lower,upper,kind,sampled_low,sampled_high\n"
            "path,é,New York,0.8,0.8,0.8,exact,,\n"
            "up,-1,,0.45,0.42,0.46,bounded,0.44,0.455\n");
}

TEST_F(Formats, NoAnswersAreStillWellFormed) {
  solution.complete = false;
  EXPECT_EQ(written(Format::kText), "");
  EXPECT_EQ(written(Format::kJson), "{\"answers\": [],\n \"complete\": false}\n");
  EXPECT_EQ(written(Format::kTsv),
            "predicate\tprobability\tlower\tupper\tkind\tsampled_low\tsampled_high\n");
}

TEST_F(Formats, ManyRowsKeepTheirOrderOnAnyThreads) {
  std::string expected;
  for (int i = 0; i < 40'001; ++i) {
    add("n", {terms.integer(i)}, Estimate::exactly(0.5));
    expected += "problog_result(n(" + std::to_string(i) + "), 0.5).\n";
  }
  for (const unsigned threads : {1, 4}) EXPECT_TRUE(written(Format::kProlog, threads) == expected);

  int pieces = 0;
  const auto full_disk = [&](std::string_view /*text*/) {
    if (++pieces == 3) throw std::length_error("full");
  };
  EXPECT_THROW(table.write(Format::kCsv, full_disk, Workers(4)), std::length_error);
  EXPECT_EQ(pieces, 3);
}

}  // namespace
}  // namespace oddslog

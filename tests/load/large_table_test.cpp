#include <fmt/core.h>

#include <algorithm>
#include <random>
#include <set>

#include "load/loader.h"

namespace oddslog {
namespace {

// A CSV file of many blocks, with everything in it that can straddle two of them.
struct RandomTable {
  struct Fact {
    std::string text;
    std::int64_t number;
    double probability;
    std::uint64_t line;
  };

  RandomTable(unsigned seed, std::string_view line_end) : bytes(fmt::format("x,n,p{}", line_end)) {
    std::mt19937 random(seed);
    while (bytes.size() < 1'200'000) {
      Fact fact{"t", static_cast<std::int64_t>(random() % 100), random() % 1001 / 1000.0, ++lines};
      std::string cell = "\"t";
      for (unsigned i = random() % 60; i > 0; --i) {
        const char c = "abc ,\"\n"[random() % 7];
        fact.text += c;
        cell += c == '\n' ? std::string(line_end) : std::string(c == '"' ? 2 : 1, c);
        lines += c == '\n' ? 1 : 0;
      }
      if (random() % 4 == 0) cell = fact.text = "plain\"" + std::to_string(random() % 50);
      if (cell.front() != '"') lines = fact.line;
      bytes += fmt::format("{}{},{},{}{}", cell, cell.front() == '"' ? "\"" : "", fact.number,
                           fact.probability, line_end);
      facts.push_back(fact);
      for (; random() % 20 == 0; ++lines) bytes += line_end;
    }
  }

  std::string bytes;
  std::vector<Fact> facts;
  std::uint64_t lines = 1;
};

void expect_facts(Loader& loader, const std::vector<RandomTable::Fact>& facts) {
  const FactTable& table = *loader.database.find(loader.signature("e", 2));
  const TermStore& terms = loader.database.terms();
  ASSERT_EQ(table.size(), facts.size());
  for (Row row = 0; row < table.size(); ++row) {
    ASSERT_EQ(terms.text(table.tuples()[row][0]), facts[row].text);
    ASSERT_EQ(terms.integer_value(table.tuples()[row][1]), facts[row].number);
    ASSERT_EQ(table.probability(row), facts[row].probability);
    ASSERT_EQ(table.origin(row).line, facts[row].line);
  }
}

TEST(LargeTable, KeepsOrderAndLinesWhateverTheThreads) {
  unsigned seed = 0;
  for (const char* line_end : {"\n", "\r\n", "\r"}) {
    for (const unsigned threads : {1, 4}) {
      const RandomTable table(++seed, line_end);
      Loader loader(threads);
      loader.table("e.csv", seed % 3 == 0 ? zstd_bytes(table.bytes) : table.bytes);
      expect_facts(loader, table.facts);
    }
  }
}

TEST(LargeTable, ReportsTheFirstFaultAndStaysUsable) {
  const RandomTable table(7, "\n");
  Loader loader;
  const Term given = loader.database.terms().atom("given");
  loader.database.table(loader.signature("e", 2)).append(1, {{given, given}}, {}, "program", 1);
  const std::string faulty = table.bytes + "a,1,2\n" + table.bytes;
  EXPECT_TRUE(has(error_of([&] { loader.table("e.csv", faulty); }),
                  fmt::format("e.csv:{}:5: the probability \"2\"", table.lines + 1)));
  EXPECT_EQ(loader.facts("e", 2), "e(given,given)");

  Loader::write("e.csv", "x,n,p\na,1,0.5\n");
  loader.catalog.load_all(loader.context);
  EXPECT_EQ(loader.facts("e", 2), "e(given,given) 0.5::e(a,1)");
  EXPECT_EQ(loader.database.find(loader.signature("e", 2))->origin(1).line, 2U);
}

TEST(LargeTable, StaysUnloadedAfterAStop) {
  const RandomTable table(8, "\n");
  Loader loader;
  Loader::write("e.csv", table.bytes);
  loader.catalog.add_facts("e.csv", {}, loader.context);
  ASSERT_TRUE(loader.catalog.supplies(loader.signature("e", 2), loader.context));
  const std::atomic<bool> interrupt = true;
  const Context stopped({.interrupt = &interrupt});
  EXPECT_TRUE(has(error_of([&] { loader.catalog.load({loader.signature("e", 2)}, stopped); }),
                  "interrupted"));
  EXPECT_EQ(loader.facts("e", 2), "no table");
  loader.catalog.load({loader.signature("e", 2)}, loader.context);
  expect_facts(loader, table.facts);
}

TEST(LargeTable, StoresOnlySelectedRows) {
  RandomTable table(9, "\n");
  Loader loader;
  Loader::write("e.csv", table.bytes);
  TermStore& terms = loader.database.terms();
  std::vector<Selection> selections = {{{0, terms.atom("plain\"7")}},
                                       {{0, terms.atom("plain\"8")}, {1, terms.integer(3)}},
                                       {{0, terms.string("plain\"9")}}};
  for (int number = 90; number < 97; ++number) selections.push_back({{1, terms.integer(number)}});
  loader.catalog.add_facts("e.csv", {}, loader.context);
  loader.catalog.load({loader.signature("e", 2), selections}, loader.context);
  std::erase_if(table.facts, [](const RandomTable::Fact& fact) {
    return fact.text != "plain\"7" && (fact.text != "plain\"8" || fact.number != 3) &&
           (fact.number < 90 || fact.number >= 97);
  });
  expect_facts(loader, table.facts);
}

TEST(LargeTable, CountsRepeatedRowsWhetherGroupedOrNot) {
  for (const bool is_grouped : {false, true}) {
    std::mt19937 random(1);
    std::vector<std::pair<unsigned, unsigned>> rows(20'000);
    for (auto& row : rows) row = {random() % 3000, random() % 50};
    if (is_grouped) std::sort(rows.begin(), rows.end());
    std::string bytes;
    for (const auto& [from, to] : rows) bytes += fmt::format("n{}\t{}\t0.5\n", from, to);
    Loader loader;
    loader.table("e.tsv", bytes);
    const std::size_t repeats = rows.size() - std::set(rows.begin(), rows.end()).size();
    EXPECT_TRUE(has(loader.warnings, fmt::format("({} such rows)", repeats)));
  }
}

TEST(LargeTable, FindsSpellingsThatLieFarApart) {
  std::string bytes = "a\t1.50\n";
  for (int i = 0; i < 100'000; ++i) bytes += "filler\t2.5\n";
  Loader loader;
  loader.table("e.tsv", bytes + "b\t1.500\n");
  EXPECT_TRUE(has(loader.warnings, "e.tsv:100002: column 2 has two spellings"));
}

}  // namespace
}  // namespace oddslog

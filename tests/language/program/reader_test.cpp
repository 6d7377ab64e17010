#include "language/program/reader.h"

#include <gtest/gtest.h>

#include <string>
#include <vector>

#include "language/syntax/reading.h"
#include "language/syntax/writer.h"

// What a program means is tested through its answers, in tests/programs.
namespace oddslog::test {
namespace {

class Reader : public testing::Test {
 protected:
  void read(std::string text) { read_program(program, database, "t.pl", std::move(text), context); }
  FactTable* table(const char* name, std::uint32_t arity) {
    return database.find({database.terms().atom(name), arity});
  }

  Program program;
  Database database;
  std::vector<Diagnostic> warnings;
  const Context context{{.threads = 1},
                        {.warning = [this](const Diagnostic& said) { warnings.push_back(said); }}};
};

TEST_F(Reader, PutsGroundFactsInTablesWithTheirLines) {
  read("e(1).\n0.5::e(2).\n1/4::e(f(3)). other.\n\ne(4). e(X).");
  const FactTable& edges = *table("e", 1);
  ASSERT_EQ(edges.size(), 4U);
  const std::vector<double> probabilities{kCertain, 0.5, 0.25, kCertain};
  const std::vector<std::uint64_t> lines{1, 2, 3, 5};
  for (Row row = 0; row < edges.size(); ++row) {
    EXPECT_EQ(edges.probability(row), probabilities[row]);
    EXPECT_EQ(edges.origin(row).line, lines[row]);
  }
  EXPECT_EQ(term_text(database.terms(), edges.tuples()[2][0]), "f(3)");
  EXPECT_EQ(program.rules.clauses().size(), 1U);
}

TEST_F(Reader, AddsNothingFromAFaultyText) {
  read("0.5::a.");
  const std::size_t sources = program.sources.size();
  EXPECT_THROW(read(":- prefix(ex,e), unknown(fail). 0.5::a. b. c :- a. query(c). 2::d."), Error);
  EXPECT_EQ(table("a", 0)->size(), 1U);
  EXPECT_EQ(table("b", 0), nullptr);
  EXPECT_TRUE(program.rules.clauses().empty() && program.queries.empty());
  EXPECT_TRUE(program.prefixes.empty() && !program.unknown_fails);
  EXPECT_EQ(program.sources.size(), sources);
}

TEST_F(Reader, ReadsAFileOnceByWhateverPath) {
  const std::string folder = ODDSLOG_SOURCE_DIR "/tests/programs/consulted/";
  read_program_file(program, database, folder + "weather.pl", context);
  read_program_file(program, database, folder + "../consulted/weather.pl", context);
  EXPECT_EQ(table("rain", 0)->size(), 1U);
}

TEST_F(Reader, ReadsTextAsPeopleSaveIt) {
  using namespace std::string_literals;
  read("\xEF\xBB\xBFp(a).\r\n% note\rp(b).");
  read("\xFF\xFEp\0(\0\xE9\0)\0.\0"s);
  EXPECT_TRUE(warnings.empty());
  read("p('caf\xE9').");
  EXPECT_EQ(warnings.size(), 1U);
  const FactTable& facts = *table("p", 1);
  ASSERT_EQ(facts.size(), 4U);
  EXPECT_EQ(facts.origin(1).line, 3U);
  EXPECT_EQ(database.terms().text(facts.tuples()[2][0]), "é");
  EXPECT_EQ(database.terms().text(facts.tuples()[3][0]), "café");
}

TEST_F(Reader, ResolvesDataFilesAgainstTheProgramsFolder) {
  read_program(program, database, "in/t.pl",
               ":- use_module(library(db)). :- csv_load('e.csv', e). :- sqlite_load('/d.db').",
               context);
  ASSERT_EQ(program.data.size(), 2U);
  EXPECT_EQ(program.data[0].path, "in/e.csv");
  EXPECT_EQ(program.data[0].predicate, database.terms().atom("e"));
  EXPECT_EQ(program.data[1].path, "/d.db");
}

TEST_F(Reader, WarnsOnceThatNothingIsPrinted) {
  read("a :- write(x), nl, b. b :- writeln(y).");
  ASSERT_EQ(warnings.size(), 1U);
  EXPECT_EQ(warnings[0].message, "write/1 succeeds without printing anything");
  EXPECT_EQ(program.rules.clauses().front().body.size(), 1U);
}

TEST_F(Reader, ReadsGoalsGivenAsText) {
  read(":- prefix(ex, 'e/').");
  TermStore& terms = database.terms();
  const Source query("-q", "ex:p(a,_).");
  EXPECT_EQ(read_query(program, terms, query).goal, read_pattern(terms, "'e/p'(a,_)"));
  const Source observation("-e", "p(a) = false");
  const Request request = read_evidence(program, terms, observation);
  EXPECT_EQ(request.goal, read_pattern(terms, "p(a)"));
  EXPECT_EQ(request.value, read_pattern(terms, "false"));
  for (const char* text : {"", "a. b", "X", "1", "a, b"}) {
    EXPECT_THROW(read_query(program, terms, Source("-q", text)), Error) << text;
  }
}

TEST_F(Reader, KeepsToTheLimits) {
  const auto error = [&](const std::string& text) { return error_of([&] { read(text); }); };
  EXPECT_EQ(error("p(" + repeated("a,", 254) + "a)."), "no error");
  EXPECT_PRED2(contains, error("p(" + repeated("a,", 255) + "a)."), "at most 255 arguments");
  EXPECT_EQ(error("a :- " + repeated("b,", 999) + "b."), "no error");
  EXPECT_PRED2(contains, error("a :- " + repeated("b,", 1000) + "b."), "at most 1000 goals");
  EXPECT_EQ(error("a :- " + repeated("b;", 50'000) + "b."), "no error");
  EXPECT_EQ(error(repeated("0.00001::a;", 50'000) + "0::b."), "no error");
  EXPECT_EQ(error("a :- " + repeated("(b,b;", 1000) + 'b' + repeated(")", 1000) + '.'), "no error");
}

}  // namespace
}  // namespace oddslog::test

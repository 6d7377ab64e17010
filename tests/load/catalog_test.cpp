#include <sys/stat.h>

#include <thread>

#include "language/program/reader.h"
#include "load/loader.h"

namespace oddslog {
namespace {

TEST(Catalog, ReadsOnlyWhatIsAskedFor) {
  Loader loader;
  Loader::write("d/e.tsv", "a\tb\t0.5\n");
  Loader::write("d/f.tsv", "a\t0.5\nb\tbroken\n");
  Loader::write("d/._e.tsv", "junk");
  loader.catalog.add_facts("d", {}, loader.context);
  loader.catalog.set_uses(
      {loader.signature("e", 2), loader.signature("e", 7), loader.signature("f", 1)});
  EXPECT_EQ(loader.catalog.names().size(), 2U);
  EXPECT_TRUE(loader.catalog.supplies(loader.signature("e", 2), loader.context));
  EXPECT_FALSE(loader.catalog.supplies(loader.signature("e", 7), loader.context));
  EXPECT_EQ(loader.facts("e", 2), "no table");
  for (int i = 0; i < 2; ++i) loader.catalog.load({loader.signature("e", 2)}, loader.context);
  EXPECT_EQ(loader.facts("e", 2), "0.5::e(a,b)");
  EXPECT_EQ(loader.notes, "e/2 from d/e.tsv: 1 row, tabs, no header, probability in column 3\n");
}

TEST(Catalog, NeedsAnArityWhenBothAreUsed) {
  Loader loader;
  Loader::write("d/e.tsv", "a\tb\t0.5\n");
  loader.catalog.add_facts("d", {}, loader.context);
  loader.catalog.set_uses({loader.signature("e", 2), loader.signature("e", 3)});
  const std::string error = error_of([&] { loader.catalog.load_all(loader.context); });
  EXPECT_TRUE(has(error, "d/e.tsv:1: the table has 3 columns, and the program uses both"));
  EXPECT_TRUE(has(error, "--facts e/3=d/e.tsv"));

  loader.catalog.add_facts("e/3=d/e.tsv", {}, loader.context);
  loader.catalog.load_all(loader.context);
  EXPECT_EQ(loader.facts("e", 3), "e(a,b,0.5)");
  EXPECT_EQ(loader.facts("e", 2), "no table");
}

TEST(Catalog, BindsAnyFileToAPredicate) {
  Loader loader;
  Loader::write("scores.txt", "a\t0.5\n");
  Loader::write("day=1/rain.tsv", "0.25\n");
  EXPECT_EQ(loader.load("good=scores.txt", "good", 1), "0.5::good(a)");
  EXPECT_EQ(loader.load("score/2=scores.txt", "score", 2), "score(a,0.5)");
  EXPECT_EQ(loader.load("day=1", "rain", 0), "0.25::rain");
  for (const auto& [argument, message] : {std::pair("scores.txt", "--facts PREDICATE=scores.txt"),
                                          {"none.tsv", "none.tsv: cannot read the file"},
                                          {"e=none", "none: cannot read the file"},
                                          {"e=.", "Is a directory"},
                                          {"e/x=scores.txt", "the arity is not a number"},
                                          {"=scores.txt", "the predicate is missing"},
                                          {"e/5=scores.txt", "e/5 needs 5"}}) {
    const std::string text = argument;
    EXPECT_TRUE(has(error_of([&] { loader.load(text, "e", 5); }), message));
  }
}

TEST(Catalog, ReadsAPipe) {
  Loader loader;
  ASSERT_EQ(mkfifo("pipe", 0600), 0);
  const std::jthread writer([] { Loader::write("pipe", "a\t0.5\n"); });
  EXPECT_EQ(loader.load("e=pipe", "e", 1), "0.5::e(a)");
}

TEST(Catalog, JoinsTablesButReadsAFileOnce) {
  Loader loader;
  Loader::write("d/e.csv", "x,p\na,0.5\n");
  Loader::write("d/e.tsv", "b\n");
  loader.catalog.add_facts("./d/e.csv", {}, loader.context);
  EXPECT_EQ(loader.load("d", "e", 1), "0.5::e(a) e(b)");
  EXPECT_TRUE(has(loader.warnings, "d/e.csv: the table is given twice"));
  Loader::write("d/e.tsv.gz", gzip_bytes("b\n"));
  loader.load("d/e.tsv.gz", "e", 1);
  EXPECT_TRUE(has(loader.warnings, "d/e.tsv holds facts of the same predicate"));
}

TEST(Catalog, WarnsOfUnusedTablesAndNearNames) {
  Loader loader;
  for (const char* path : {"d/Edges.tsv", "d/spare.tsv", "d/edge.csv.txt"})
    Loader::write(path, "a\n");
  EXPECT_EQ(loader.load("d", "edge", 1), "no table");
  EXPECT_TRUE(has(loader.warnings, "d/Edges.tsv: edge/1 has no facts, and its name is close"));
  EXPECT_TRUE(has(loader.warnings, "d/spare.tsv: the program never uses the table spare"));
  EXPECT_TRUE(
      has(loader.warnings, "d/edge.csv.txt: edge/1 has no facts, and this file is not read"));
  loader.warnings.clear();
  loader.catalog.review([](Signature) { return false; }, loader.context);
  EXPECT_EQ(loader.warnings, "");
}

TEST(Catalog, ChecksWhatItDoesNotStore) {
  Loader loader;
  const std::string bulk(1 << 20, '\n');  // A small table is stored whole.
  Loader::write("e.tsv", "a\tx\t0.5\nb\ty\t0.25\na\tz\t1\n" + bulk);
  Loader::write("f.tsv", "a\t0.5\nb\t2\n" + bulk);
  loader.catalog.add_facts(".", {}, loader.context);
  const std::vector<Selection> only_a = {{{0, loader.database.terms().atom("a")}}};
  loader.catalog.load({loader.signature("e", 2), only_a, {1}}, loader.context);
  EXPECT_EQ(loader.facts("e", 2), "0.5::e(a,[]) 1::e(a,[])");
  EXPECT_TRUE(has(error_of([&] {
                    loader.catalog.load({loader.signature("f", 1), only_a}, loader.context);
                  }),
                  "f.tsv:2:3: the probability"));
}

TEST(Catalog, CsvLoadMakesEveryColumnAnArgument) {
  Loader loader;
  Loader::write("d/friends.data", "\"a\",\"b\",\"prob\"\n\"ann\"  ,\"bob\" ,0.2\n");
  read_program(loader.program, loader.database, "d/model.pl",
               ":- use_module(library(db)).\n:- csv_load('friends.data', friend).\n"
               ":- csv_load('none.csv', foe).\n",
               loader.context);
  loader.catalog.add_directive(loader.program.data.at(0), {}, loader.context);
  loader.catalog.set_uses({loader.signature("friend", 2), loader.signature("friend", 3)});
  loader.catalog.load_all(loader.context);
  EXPECT_EQ(loader.facts("friend", 3), "friend(ann,bob,0.2)");
  EXPECT_EQ(loader.warnings, "");
  EXPECT_TRUE(has(error_of([&] {
                    loader.catalog.add_directive(loader.program.data.at(1), {}, loader.context);
                  }),
                  "d/model.pl:3:"));
}

}  // namespace
}  // namespace oddslog

#include <sqlite3.h>

#include "base/file_input.h"
#include "load/loader.h"

namespace oddslog {
namespace {

void make_database(const std::string& path, const std::string& sql) {
  sqlite3* connection = nullptr;
  ASSERT_EQ(sqlite3_open(path.c_str(), &connection), SQLITE_OK);
  EXPECT_EQ(sqlite3_exec(connection, ("PRAGMA synchronous = OFF;" + sql).c_str(), nullptr, nullptr,
                         nullptr),
            SQLITE_OK);
  sqlite3_close(connection);
}

TEST(SqliteTable, ReadsTablesAndViewsWithoutWriting) {
  Loader loader;
  make_database("g.db", R"(CREATE TABLE e(Prob, x, y);
      INSERT INTO e VALUES (0.5, 'New York', 1), ('25%', 'b', 2.5), (1, '007', 3);
      CREATE VIEW v AS SELECT x FROM e WHERE y > 1;)");
  const std::string before = read_file("g.db");
  EXPECT_EQ(loader.load("g.db", "e", 2), "0.5::e('New York',1) 0.25::e(b,2.5) 1::e('007',3)");
  EXPECT_EQ(loader.warnings, "g.db(v): the program never uses the table v\n");
  EXPECT_EQ(loader.load("v/1=g.db", "v", 1), "v(b) v('007')");
  EXPECT_EQ(read_file("g.db"), before);
}

TEST(SqliteTable, ReadsJsonAndFullTextSearch) {
  Loader loader;
  make_database("g.db", R"(CREATE VIRTUAL TABLE pages USING fts5(body);
      INSERT INTO pages VALUES ('{"n": 7, "on": "owls"}'), ('{"n": 8, "on": "cats"}');
      CREATE VIEW e AS SELECT body ->> 'n' FROM pages WHERE pages MATCH 'owls';)");
  EXPECT_EQ(loader.load("g.db", "e", 1), "e(7)");
  EXPECT_EQ(loader.warnings, "g.db(pages): the program never uses the table pages\n");
}

TEST(SqliteTable, WaitsForALockNoLongerThanTheTimeout) {
  Loader loader;
  make_database("g.db", "CREATE TABLE e(x);");
  sqlite3* writer = nullptr;
  ASSERT_EQ(sqlite3_open("g.db", &writer), SQLITE_OK);
  EXPECT_EQ(sqlite3_exec(writer, "BEGIN EXCLUSIVE", nullptr, nullptr, nullptr), SQLITE_OK);
  const Context brief({.timeout = 0.02});
  EXPECT_TRUE(has(error_of([&] { loader.catalog.add_facts("g.db", {}, brief); }), "time limit"));
  sqlite3_close(writer);
}

TEST(SqliteTable, QuotesNames) {
  Loader loader;
  make_database("g.db", R"(CREATE TABLE "a""; --"("select"); INSERT INTO "a""; --" VALUES (7);)");
  EXPECT_EQ(loader.load("g.db", "a\"; --", 1), "'a\"; --'(7)");
  EXPECT_EQ(loader.load("e=g.db", "e", 1), "e(7)");
}

TEST(SqliteTable, SqliteLoadMakesEveryColumnAnArgument) {
  Loader loader;
  make_database("g.db", R"(CREATE TABLE e(x, p); CREATE TABLE spare(x);
      WITH n(i) AS (SELECT 1 UNION SELECT i + 1 FROM n WHERE i < 10000)
      INSERT INTO e SELECT 'n' || i, 0.5 FROM n;)");
  loader.catalog.add_directive({DataDirective::Kind::kSqlite, "g.db"}, {}, loader.context);
  loader.catalog.set_uses({loader.signature("e", 2)});
  loader.catalog.review([](Signature) { return false; }, loader.context);
  loader.catalog.load_all(loader.context);
  EXPECT_TRUE(loader.facts("e", 2).ends_with("e(n9999,0.5) e(n10000,0.5)"));
  EXPECT_EQ(loader.database.find(loader.signature("e", 2))->origin(9999).line, 10'000U);
  EXPECT_EQ(loader.warnings, "");
}

TEST(SqliteTable, RetypesNothingInSilence) {
  Loader loader;
  make_database("g.db", "CREATE TABLE e(x, y, z); INSERT INTO e VALUES (NULL, '12', 5);");
  loader.options.text = {"e:z"};
  EXPECT_EQ(loader.load("g.db", "e", 3), "e('','12','5')");
  EXPECT_TRUE(has(loader.warnings, "g.db(e):1: NULL in column 1 (\"x\")"));
  EXPECT_TRUE(has(loader.warnings, "column 2 (\"y\") holds numbers as text"));
}

TEST(SqliteTable, LocatesFaults) {
  for (const auto& [row, message] : {std::pair("'b', NULL", "g.db(e):2: the probability is empty"),
                                     {"'b', 1.5", "outside [0,1] in column 2"},
                                     {"x'00', 1", "a BLOB in column 1"},
                                     {"CAST(x'FF' AS TEXT), 1", "not UTF-8"}}) {
    Loader loader;
    make_database(
        "g.db", std::string("CREATE TABLE e(x, p); INSERT INTO e VALUES ('a', 1), (") + row + ");");
    EXPECT_TRUE(has(error_of([&] { loader.load("g.db", "e", 1); }), message));
    Loader::write("cut.db", read_file("g.db").substr(0, 200));
    EXPECT_TRUE(has(error_of([&] { loader.load("cut.db", "e", 1); }), "cannot read the SQLite"));
  }
}

TEST(SqliteTable, StopsAnEndlessView) {
  Loader loader;
  make_database("g.db", R"(CREATE VIEW e AS
      WITH n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n) SELECT i FROM n WHERE i < 0;)");
  loader.catalog.add_facts("g.db", {}, loader.context);
  const Context brief({.timeout = 0.02});
  EXPECT_TRUE(
      has(error_of([&] { loader.catalog.load({loader.signature("e", 1)}, brief); }), "time limit"));
}

}  // namespace
}  // namespace oddslog

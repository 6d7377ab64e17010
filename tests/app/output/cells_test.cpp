#include "app/output/cells.h"

#include <gtest/gtest.h>

#include <array>

namespace oddslog {
namespace {

std::string json_of(std::string_view text) {
  std::string out;
  write_json_string(out, text);
  return out;
}

class Cells : public testing::Test {
 protected:
  std::string cell(Term term, char separator = ',') {
    std::string out;
    write_cell(out, terms, term, separator);
    return out;
  }
  std::string atom(std::string_view text, char separator = ',') {
    return cell(terms.atom(text), separator);
  }

  TermStore terms;
};

TEST(JsonStrings, EscapeQuotesAndControls) {
  EXPECT_EQ(json_of("a\"b\\c\n\x1F"), R"("a\"b\\c\u000a\u001f")");
  EXPECT_EQ(json_of(std::string_view("\0", 1)), R"("\u0000")");
  EXPECT_EQ(json_of("é€😀"), "\"é€😀\"");
}

TEST(JsonStrings, ReplaceWhatIsNotUtf8) {
  EXPECT_EQ(json_of("a\xE9z"), "\"a\uFFFDz\"");
  for (const char* bytes : {"\xED\xA0\x80", "\xE0\x80\x80", "\xC0\x80\x80", "\xF0\x9F\x98"}) {
    EXPECT_EQ(json_of(bytes), "\"\uFFFD\uFFFD\uFFFD\"");
  }
}

TEST_F(Cells, AtomsAreTheirText) {
  EXPECT_EQ(atom("New York"), "New York");
  EXPECT_EQ(atom("007"), "007");
  EXPECT_EQ(atom("a,b"), R"("a,b")");
  EXPECT_EQ(atom("a,b", '\t'), "a,b");
  EXPECT_EQ(atom("6\" nail"), R"("6"" nail")");
  EXPECT_EQ(atom("a\nb"), "\"a\nb\"");
}

TEST_F(Cells, AtomsThatWouldReadBackOtherwiseAreQuoted) {
  EXPECT_EQ(atom("12"), "'12'");
  EXPECT_EQ(atom(""), "''");
  EXPECT_EQ(atom(" a"), "' a'");
  EXPECT_EQ(atom("a\tb\n", '\t'), R"('a\tb\n')");
}

TEST_F(Cells, NothingIsAFormula) {
  EXPECT_EQ(atom("=SUM(A1)"), "'=SUM(A1)'");
  EXPECT_EQ(atom("@x"), "'@x'");
  EXPECT_EQ(atom("+"), "'+'");
  EXPECT_EQ(atom("-\\"), R"('-\\')");
  EXPECT_EQ(atom("a;=1"), R"("a;=1")");
  EXPECT_EQ(cell(terms.string("=1"), '\t'), R"("""=1""")");
  EXPECT_EQ(cell(terms.compound(terms.atom("-"), std::array{terms.atom("a")})).front(), '(');
}

TEST_F(Cells, NegativeNumbersStayNumbers) {
  EXPECT_EQ(cell(terms.integer(-3)), "-3");
  EXPECT_EQ(cell(terms.real(-0.5)), "-0.5");
}

}  // namespace
}  // namespace oddslog

#include <fmt/core.h>

#include "load/graph_files.h"

namespace oddslog {
namespace {

TEST(Graph, IsASetOfFacts) {
  GraphFiles loader;
  const std::string triples = "<a> <knows> <http://x.org/b> .\r\n_:n <knows> <a> .\r\n";
  loader.read({"\xEF\xBB\xBF" + triples + triples, gzip_bytes(triples + "<a> a <person> .")});
  EXPECT_EQ(loader.facts("knows", 2),
            "knows(a,'http://x.org/b') knows('_:g0_n',a) knows('_:g1_n',a)");
  EXPECT_EQ(loader.facts("person", 1), "person(a)");
  EXPECT_EQ(loader.database.find(loader.signature("knows", 2))->origin(1).line, 2U);
  loader.read({triples});
  const Tuples& rows = loader.database.find(loader.signature("knows", 2))->tuples();
  ASSERT_EQ(rows.size(), 4U);
  EXPECT_NE(rows[3][0], rows[1][0]);
  EXPECT_NE(rows[3][0], rows[2][0]);
}

TEST(Graph, CountsATripleOfAnEarlierCallOnce) {
  const auto scored = [](std::string_view object, std::string_view score) {
    return fmt::format("[] rdf:subject <a> ; rdf:predicate <p> ; rdf:object <{}> ; <score> {} .",
                       object, score);
  };
  GraphFiles loader;
  loader.confidence = "score";
  loader.turtle(scored("b", "0.5") + "<a> <p> <c> .")
      .turtle(scored("b", "0.5"))
      .turtle("<a> <p> <b>, <d> .");
  EXPECT_EQ(loader.facts("p", 2), "p(a,c) 0.5::p(a,b) p(a,d)");
  EXPECT_TRUE(has(error_of([&] { loader.turtle(scored("c", "0.5")); }), "was added earlier"));
  EXPECT_EQ(loader.facts("p", 2), "p(a,c) 0.5::p(a,b) p(a,d)");
}

TEST(Graph, GivesEqualValuesOneTerm) {
  for (const char* literals :
       {"7, 7.00, '+07'^^xsd:byte", "true, '1'^^xsd:boolean", "'a', 'a'^^xsd:token",
        "'a'@en, 'a@EN'^^rdf:PlainLiteral", "'0a'^^xsd:hexBinary, '0A'^^xsd:hexBinary",
        "'2020-01-01T10:00:00Z'^^xsd:dateTime, '2020-01-01T10:00:00.00+00:00'^^xsd:dateTime",
        "99999999999999999999, +099999999999999999999, 99999999999999999999.0"}) {
    GraphFiles loader;
    loader.turtle(fmt::format("<a> <v> {} .", literals));
    EXPECT_EQ(loader.database.find(loader.signature("v", 2))->size(), 1U) << literals;
  }
  EXPECT_EQ(GraphFiles().turtle("<a> <v> 7, 7e0 .").facts("v", 2), "v(a,7) v(a,7.0)");
  EXPECT_TRUE(
      has(GraphFiles().turtle("<a> <v> 0.12345678901234567891, 0.12345678901234567892 .").warnings,
          "round to one number"));
}

TEST(Graph, TakesConfidencesFromQuotedTriples) {
  const char* triples = R"(<< <a> <p> <b> >> <c> 0.1 . <a> <p> <d> {| <c> 0.2 |} .
      <r> rdf:reifies <<( <a> <p> <e> )>> ; <c> 0.3 . << <a> <p> <f> ~ <s> >> . <s> <c> 0.4 .
      << <a> <p> <unasserted> >> <said> <someone> .)";
  GraphFiles loader;
  loader.confidence = "c";
  EXPECT_EQ(loader.turtle(triples).facts("p", 2),
            "0.2::p(a,d) 0.1::p(a,b) 0.3::p(a,e) 0.4::p(a,f)");
  EXPECT_TRUE(has(GraphFiles().turtle(triples).warnings, "--confidence-property 'c'"));
}

TEST(Graph, KeepsTheKindsOfLiterals) {
  GraphFiles loader;
  loader.turtle(
      R"(<a> <v> 1, "+01"^^xsd:int, 2.50, 1e2, "1", "1"^^xsd:string, "1"@EN, "1"^^<t> .)");
  const FactTable& table = *loader.database.find(loader.signature("v", 2));
  TermStore& terms = loader.database.terms();
  const Term one = terms.string("1");
  const std::vector<Term> expected = {terms.integer(1),
                                      terms.real(2.5),
                                      terms.real(100),
                                      one,
                                      terms.compound(terms.atom("@"), {{one, terms.atom("en")}}),
                                      terms.compound(terms.atom("^^"), {{one, terms.atom("t")}})};
  ASSERT_EQ(table.size(), expected.size());
  for (Row row = 0; row < table.size(); ++row) EXPECT_EQ(table.tuples()[row][1], expected[row]);
}

TEST(Graph, TakesConfidencesFromStatements) {
  const auto statement = [](std::string_view object, std::string_view value) {
    return fmt::format("[] rdf:subject <a>; rdf:predicate <p>; rdf:object {}; <x:c> {} .\n", object,
                       value);
  };
  GraphFiles loader;
  loader.program.prefixes["ex"] = "x:";
  loader.confidence = "ex:c";
  loader.turtle("<a> <p> <b>, <c> ." + statement("<b>", "0.5") + statement("<b>", "'50%'") +
                statement("7", "1"));
  EXPECT_EQ(loader.facts("p", 2), "0.5::p(a,b) p(a,c) 1::p(a,7)");
  EXPECT_EQ(loader.warnings, "");
  EXPECT_TRUE(has(error_of([&] { loader.turtle(statement("<b>", "1.5")); }), "outside [0,1]"));
  EXPECT_TRUE(
      has(error_of([&] { loader.turtle(statement("<b>", "0.1") + statement("<b>", "0.2")); }),
          "g2:2: the triple <a> <p> <b> has two confidences"));
  EXPECT_TRUE(has(error_of([&] { loader.turtle(statement("<b>, <c>", "0.1")); }),
                  "2 values of rdf:object"));
  EXPECT_TRUE(has(loader.turtle("<a> <p> <b> .").warnings, "every triple is certain"));
}

}  // namespace
}  // namespace oddslog

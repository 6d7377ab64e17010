#include "load/rdf/graph.h"

#include <fmt/core.h>

#include "load/loader.h"
#include "load/rdf/xml_depth.h"

namespace oddslog {
namespace {

// Without a base, <name> is the atom `name`.
constexpr std::string_view kTurtlePrefixes =
    "@prefix rdf: <http://www.w3.org/1999/02/22-rdf-syntax-ns#> . "
    "@prefix rdfs: <http://www.w3.org/2000/01/rdf-schema#> . "
    "@prefix owl: <http://www.w3.org/2002/07/owl#> . "
    "@prefix xsd: <http://www.w3.org/2001/XMLSchema#> . ";

constexpr std::string_view kXmlStart =
    R"(<rdf:RDF xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#" xmlns="x:">)";

class GraphFiles : public Loader {
 public:
  GraphFiles& read(const std::vector<std::string>& files) {
    std::vector<std::string> paths;
    for (const std::string& bytes : files) {
      paths.push_back(fmt::format("g{}", files_written++));
      write(paths.back(), bytes);
    }
    graphs.load(paths, {.confidence_property = confidence, .list_skipped_axioms = true}, context);
    return *this;
  }
  GraphFiles& turtle(std::string_view text) {
    return read({std::string(kTurtlePrefixes).append(text)});
  }

  [[nodiscard]] std::string rules() const {
    std::string text;
    for (const Clause& clause : program.rules.clauses()) {
      const std::string line = clause.where.source->line_at(clause.where.offset);
      text += (text.empty() ? "" : " ") + line.substr(0, line.find("  %"));
    }
    return text;
  }

  std::string confidence;
  GraphLoader graphs{program, database};
  int files_written = 0;
};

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

TEST(Graph, ResolvesAgainstItsBase) {
  EXPECT_EQ(GraphFiles()
                .turtle("@base <http://x.org/d/> . @prefix : <n#> . <../a> <x:p> :b .")
                .facts("x:p", 2),
            "'x:p'('http://x.org/a','http://x.org/d/n#b')");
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

TEST(Graph, ReadsAValueThatTouchesThePeriod) {
  EXPECT_EQ(GraphFiles()
                .turtle(R"(<a> <v> 1. <a> <v> "2". <a> <v> "3.". <a> <v> 4.5. <a> <v> -6.)")
                .facts("v", 2),
            R"(v(a,1) v(a,"2") v(a,"3.") v(a,4.5) v(a,-6))");
}

TEST(Graph, ReadsRdfXml) {
  GraphFiles loader;
  loader.read({zstd_bytes(
      fmt::format("<?xml version='1.0' encoding='ISO-8859-1'?><!DOCTYPE r [<!ENTITY x 'x:'>]>{}\n"
                  "<C rdf:about='&x;a'><p>\xE9</p></C>\n<D/><D rdf:nodeID='genid1'/></rdf:RDF>",
                  kXmlStart))});
  EXPECT_EQ(loader.facts("x:p", 2), "'x:p'('x:a',\"\u00E9\")");
  EXPECT_EQ(loader.facts("x:C", 1), "'x:C'('x:a')");
  EXPECT_EQ(loader.database.find(loader.signature("x:D", 1))->size(), 2U);
  EXPECT_EQ(loader.warnings, "");
}

TEST(Graph, ReadsNoOtherFile) {
  GraphFiles loader;
  Loader::write("note.txt", "private");
  Loader::write("extra.dtd", "<!ENTITY d 'private'>");
  const auto read_with = [&](std::string_view doctype, std::string_view text) {
    return error_of([&] {
      loader.read({fmt::format("<!DOCTYPE r {}>{}<C rdf:about='x:a'><p>[{}]</p></C></rdf:RDF>",
                               doctype, kXmlStart, text)});
    });
  };
  EXPECT_EQ(read_with("[<!ENTITY n SYSTEM 'note.txt'>]", "&n;"), "no error");
  EXPECT_TRUE(has(loader.warnings, "external entities are not read"));
  EXPECT_NE(read_with("SYSTEM 'extra.dtd'", "&d;"), "no error");
  EXPECT_NE(read_with("[<!ENTITY % e SYSTEM 'extra.dtd'> %e;]", "&d;"), "no error");
  EXPECT_EQ(loader.facts("x:p", 2), "'x:p'('x:a',\"[]\")");

  loader.turtle("<o> owl:imports <note.txt> .");
  EXPECT_TRUE(has(loader.warnings, "owl:imports <note.txt> is not fetched"));
}

TEST(Graph, LocatesFaultsAndAddsNothing) {
  const std::string good = "<a> <p> <b> .\n";
  std::string nested;
  std::string nested_xml(kXmlStart);
  for (int i = 0; i < 100'000; ++i) {
    nested += "[ <p> ";
    nested_xml += "<C><p>";
  }
  for (const auto& [bytes, message] : std::vector<std::pair<std::string, std::string>>{
           {good + "<a> <p> .\n<a> <p> <c> .\n", "g1:2: "},
           {good + "<a> <p> <c>", "g1:2: "},
           {good + "<a> <p> \"open", "g1:2: "},
           {good + "<a> ex:p <b> .\n", "g1:2: the prefix of \"ex:p\" is not declared"},
           {"<a> <p> " + nested, "nested too deeply"},
           {nested_xml, "nested too deeply"},
           {"<a> <p> " + std::string(100'000, '('), "nested too deeply"},
           {std::string(100'000, '('), "nested too deeply"},
           {"_:B1 <p> _:b1 .", "_:b1 and _:B1"},
           {gzip_bytes(good).substr(0, 20), "archive is damaged"},
           {std::string(kXmlStart) + "\n<C>\n</D>", "g1:3: "},
           {std::string(kXmlStart) + "\n<C/>", "g1:2: "},
           {"{\"@id\": \"a\"}", "JSON-LD is not supported"}}) {
    GraphFiles loader;
    const std::vector<std::string> files = {good, bytes};
    EXPECT_TRUE(has(error_of([&] { loader.read(files); }), message)) << bytes.substr(0, 60);
    EXPECT_EQ(loader.facts("p", 2), "no table");
  }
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

TEST(Ontology, TurnsAxiomsIntoRules) {
  for (const auto& [axiom, rules] : std::vector<std::pair<std::string, std::string>>{
           {"<c> rdfs:subClassOf <d>, <c>, owl:Thing", "d(X) :- c(X)."},
           {"<c> owl:equivalentClass <d>", "d(X) :- c(X). c(X) :- d(X)."},
           {"<p> rdfs:subPropertyOf [owl:inverseOf <q>]", "q(Y,X) :- p(X,Y)."},
           {"<p> owl:equivalentProperty <q>", "q(X,Y) :- p(X,Y). p(X,Y) :- q(X,Y)."},
           {"<p> rdfs:domain <c>; rdfs:range <d>", "c(X) :- p(X,Y). d(Y) :- p(X,Y)."},
           {"<p> owl:inverseOf <q>", "q(Y,X) :- p(X,Y). p(Y,X) :- q(X,Y)."},
           {"<p> a owl:SymmetricProperty", "p(Y,X) :- p(X,Y)."},
           {"<p> a owl:TransitiveProperty", "p(X,Y) :- p(X,Y1), p(Y1,Y)."},
           {"<r> owl:propertyChainAxiom (<p> <q> <p>)", "r(X,Y) :- p(X,Y1), q(Y1,Y2), p(Y2,Y)."},
           {"<c> owl:intersectionOf (<d> <e>)", "d(X) :- c(X). e(X) :- c(X). c(X) :- d(X), e(X)."},
           {"[owl:unionOf (<c> [owl:oneOf (<a> <b>)])] rdfs:subClassOf <e>",
            "e(X) :- (c(X) ; (X = a ; X = b))."},
           {"[owl:onProperty <p>; owl:someValuesFrom <c>] rdfs:subClassOf <d>",
            "d(X) :- p(X,Y1), c(Y1)."},
           {"[owl:onProperty <p>; owl:someValuesFrom owl:Thing] rdfs:subClassOf <d>",
            "d(X) :- p(X,Y1)."},
           {"<c> rdfs:subClassOf [owl:onProperty <p>; owl:allValuesFrom <d>]",
            "d(Y1) :- c(X), p(X,Y1)."},
           {"<c> owl:equivalentClass [owl:onProperty <p>; owl:hasValue -3]",
            "p(X,-3) :- c(X). c(X) :- p(X,-3)."},
           {"<a> a [owl:onProperty <p>; owl:hasValue 'v']", "p(X,\"v\") :- '_:g0_b1'(X)."}}) {
    GraphFiles loader;
    EXPECT_EQ(loader.turtle(axiom + " .").rules(), rules);
    EXPECT_EQ(loader.warnings, "") << axiom;
  }
}

TEST(Ontology, CountsAndListsWhatItLeavesOut) {
  GraphFiles loader;
  loader.turtle(R"(<a> owl:sameAs <b> .
      <c> rdfs:subClassOf [owl:intersectionOf (<d> [owl:onProperty <p>; owl:someValuesFrom <e>])] .
      [owl:onProperty <p>; owl:allValuesFrom <c>] rdfs:subClassOf <d> .
      <p> a owl:FunctionalProperty; rdfs:subPropertyOf rdf:type; rdfs:domain [owl:unionOf (<f> <g>)] .
      _:loop owl:intersectionOf (_:loop _:loop); rdfs:subClassOf <d> . <d> rdfs:subClassOf _:loop .
      _:ring rdf:first <c>; rdf:rest _:ring . [owl:unionOf _:ring] rdfs:subClassOf <d> .
      owl:Thing rdfs:subClassOf <d> .)");
  EXPECT_EQ(loader.rules(), "d(X) :- c(X).");
  EXPECT_TRUE(has(loader.warnings, "10 axioms are left out"));
  EXPECT_TRUE(has(loader.warnings, "g0:1: left out for owl:sameAs: <a> owl:sameAs <b>"));
  EXPECT_TRUE(
      has(loader.warnings, "g0:2: left out in part for owl:someValuesFrom as a superclass"));
  EXPECT_TRUE(loader.program.declared.contains(loader.signature("g", 1)));
  EXPECT_TRUE(loader.program.declared.contains(loader.signature("p", 2)));
}

TEST(Ontology, ReadsAWideUnion) {
  std::string members;
  for (int i = 0; i < 3000; ++i) members += fmt::format("<c{}> ", i);
  GraphFiles loader;
  const std::string rules =
      loader.turtle("[owl:unionOf (" + members + ")] rdfs:subClassOf <d> .").rules();
  for (int i = 0; i < 3000; i += 7) EXPECT_TRUE(has(rules, fmt::format("c{}(X)", i)));
}

TEST(Ontology, AnUncertainAxiomHoldsOrFailsAsAWhole) {
  GraphFiles loader;
  loader.confidence = "c";
  loader.program.prefixes["rdfs"] = "http://www.w3.org/2000/01/rdf-schema#";
  const std::string prefixes(kTurtlePrefixes);
  loader.read({prefixes + "<bird> rdfs:subClassOf <flier> .",
               prefixes + "[] owl:annotatedSource <bird>; owl:annotatedProperty rdfs:subClassOf; "
                          "owl:annotatedTarget <flier>; <c> 0.9 ."});
  EXPECT_EQ(loader.rules(), "flier(X) :- bird(X), rdfs:subClassOf(bird,flier).");
  EXPECT_TRUE(loader.facts(loader.program.prefixes["rdfs"] + "subClassOf", 2).starts_with("0.9::"));
}

TEST(XmlDepth, CountsOnlyElements) {
  XmlDepth depth;
  EXPECT_EQ(depth.read("<?xml <a> ?><!DOCTYPE r [<!ENTITY e 'x'>]><r><!-- <a><a> --><a b='>'/"), 2);
  EXPECT_EQ(depth.read("><a><![CDATA[<br><br>]]></a><a b=\"/>\"></a>"), 2);
  EXPECT_EQ(depth.read("<a><a/></a></r>"), 3);
}

}  // namespace
}  // namespace oddslog

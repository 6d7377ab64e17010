#include "load/rdf/graph.h"

#include <fmt/core.h>

#include "language/syntax/writer.h"
#include "load/loader.h"
#include "load/rdf/iri.h"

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

TEST(Iri, ResolvesAsRfc3986Says) {
  for (const auto& [reference, iri] : {std::pair("", "s://h/d/e/f?q"),
                                       {"#x", "s://h/d/e/f?q#x"},
                                       {"?r", "s://h/d/e/f?r"},
                                       {"x/../y/.", "s://h/d/e/y/"},
                                       {"../../../x", "s://h/x"},
                                       {"/./x/..y?a/../b", "s://h/x/..y?a/../b"},
                                       {"//k/a/../b", "s://k/b"},
                                       {"t:a/../b", "t:a/../b"}}) {
    EXPECT_EQ(resolve_iri("s://h/d/e/f?q#z", reference), iri);
  }
  EXPECT_EQ(resolve_iri("s://h", "x"), "s://h/x");
}

TEST(Iri, IsShortenedOnlyWhereItIsAnAtom) {
  EXPECT_EQ(with_prefixed_names(R"('x:p'('x:a/B',"it's 'x:s'",'y:c','x:mod'))",
                                {{"e", "x:"}, {"f", "x:a/"}}),
            R"(e:p(f:'B',"it's 'x:s'",'y:c',e:'mod'))");
}

TEST(Graph, ReadsDatasetsAsTheirUnion) {
  GraphFiles loader;
  loader.read({"<a> <p> <b> <g> .\n<a> <p> <b> _:h .\n<a> <p> \"c\" .\n",
               "{ <a> <p> 1 } <g> { <a> <p> 2 . [ <p> 3 ] } GRAPH _:g { <a> <p> 4 ; }"});
  EXPECT_EQ(loader.facts("p", 2), "p(a,b) p(a,\"c\") p(a,1) p(a,2) p('_:g1_b1',3) p(a,4)");
}

TEST(Graph, KeepsBlankLabelsApart) {
  EXPECT_EQ(GraphFiles().turtle("<a> <p> _:b1, [], _:B1, _:b1, '_:B2'.").facts("p", 2),
            "p(a,'_:g0_B1') p(a,'_:g0_b1') p(a,'_:g0_-B1') p(a,\"_:B2\")");
}

TEST(Graph, ReadsAStringLongerThanAChunk) {
  std::string lines;
  for (int i = 0; i < 30'000; ++i) lines += "a 'b'\r\n";
  GraphFiles loader;
  loader.turtle("<a> <p> \"\"\"" + lines + "\"\"\" .\n<a> <p> <b> .");
  const FactTable& table = *loader.database.find(loader.signature("p", 2));
  EXPECT_EQ(loader.database.terms().text(table.tuples()[0][1]).size(), 6U * 30'000);
  EXPECT_EQ(table.origin(1).line, 30'002U);
}

TEST(Graph, GivesEqualValuesOneTerm) {
  for (const char* literals :
       {"7, 7.00, '+07'^^xsd:byte", "true, '1'^^xsd:boolean", "'a', 'a'^^xsd:token",
        "'a'@en, 'a@EN'^^rdf:PlainLiteral", "'0a'^^xsd:hexBinary, '0A'^^xsd:hexBinary",
        "'2020-01-01T10:00:00Z'^^xsd:dateTime, '2020-01-01T10:00:00.00+00:00'^^xsd:dateTime",
        "99999999999999999999, +099999999999999999999"}) {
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

TEST(Graph, FindsTheAxiomThatADisponteAnnotationCopies) {
  GraphFiles loader;
  loader.turtle(
      R"(<c> rdfs:subClassOf [owl:onProperty <p>; owl:hasValue 1], [owl:onProperty <p>; owl:hasValue 2] .
      [] owl:annotatedSource <c>; owl:annotatedProperty rdfs:subClassOf;
         owl:annotatedTarget [a owl:Restriction; owl:hasValue 2; owl:onProperty <p>];
         <http://ml.unife.it/disponte#probability> 0.6 .)");
  EXPECT_EQ(loader.rules(), "p(X,1) :- c(X). p(X,2) :- c(X), rdfs:subClassOf(c,'_:g0_b2').");
}

TEST(Graph, ReadsEachFormOfPropertyInRdfXml) {
  GraphFiles loader;
  loader.read({std::string(kXmlStart) + R"(
      <rdf:Description xml:base="x:/d/" rdf:about="a" xml:lang="fr" xmlns:e="x:" e:p="un">
        <p xml:lang="">two</p> <p rdf:resource="../b"/> <p> <C rdf:ID="c"/> </p>
        <p rdf:datatype="http://www.w3.org/2001/XMLSchema#int">5</p>
        <p rdf:parseType="Literal">1 &lt; <b k="v">2</b></p>
        <q rdf:parseType="Collection"><C rdf:about="x:i"/></q>
        <q rdf:parseType="Resource"><rdf:li>m</rdf:li></q>
      </rdf:Description></rdf:RDF>)"});
  const std::string rdf(kRdfNamespace);
  std::string values;
  for (const std::string& property : {std::string("x:p"), rdf + "first", rdf + "_1"}) {
    const Tuples& rows = loader.database.find(loader.signature(property, 2))->tuples();
    for (Row row = 0; row < rows.size(); ++row)
      values += term_text(loader.database.terms(), rows[row][1]) + ' ';
  }
  EXPECT_EQ(
      with_prefixed_names(values, {{"rdf", rdf}}),
      R"x('@'("un",fr) "two" 'x:/b' 'x:/d/#c' 5 )x"
      R"x('^^'("1 &lt; <b xmlns=\"x:\" k=\"v\">2</b>",rdf:'XMLLiteral') 'x:i' '@'("m",fr) )x");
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
           {good + "<a> <p> <b c> .", "g1:2: an IRI is not closed, or holds a space"},
           {good + "<a> <p> '\\uD800' .", "g1:2: an escape stands for no Unicode character"},
           {good + "PREFIX : <x:> :a :p :b :c .", "g1:2: expected `.`, found \":c\""},
           {std::string(kXmlStart) + "<C><p>a<D/></p></C>", "a property has more than one value"},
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
           {"<c> rdfs:subClassOf [owl:onProperty <p>; owl:someValuesFrom <d>]",
            "p(X,Y1) :- '$some'(p,d,X,Y1), c(X). d(Y1) :- '$some'(p,d,X,Y1), c(X)."},
           {"<c> rdfs:subClassOf [owl:onProperty <p>; owl:maxCardinality 1]",
            "'$sameAs'(Y1,Y2) :- c(X), p(X,Y1), p(X,Y2), Y1 \\== Y2."},
           {"<p> a owl:InverseFunctionalProperty", "'$sameAs'(Y,Z) :- p(Y,X), p(Z,X), Y \\== Z."},
           {"[owl:onProperty <p>; owl:someValuesFrom xsd:integer] rdfs:subClassOf <d>",
            "d(X) :- p(X,Y1), integer(Y1)."},
           {"owl:Thing rdfs:subClassOf <d>", "d(X) :- owl:'Thing'(X)."},
           {"<a> a [owl:onProperty <p>; owl:hasValue 'v']", "p(X,\"v\") :- '_:g0_b1'(X)."}}) {
    GraphFiles loader;
    EXPECT_EQ(loader.turtle(axiom + " .").rules(), rules);
    EXPECT_EQ(loader.warnings, "") << axiom;
  }
}

TEST(Ontology, CountsAndListsWhatItLeavesOut) {
  GraphFiles loader;
  loader.turtle(R"(<a> owl:differentFrom <b> .
      <c> rdfs:subClassOf [owl:intersectionOf (<d> [owl:complementOf <e>])] .
      [owl:onProperty <p>; owl:allValuesFrom <c>] rdfs:subClassOf <d> .
      <p> a owl:AsymmetricProperty; rdfs:subPropertyOf rdf:type; rdfs:domain [owl:unionOf (<f> <g>)] .
      _:loop owl:intersectionOf (_:loop _:loop); rdfs:subClassOf <d> . <d> rdfs:subClassOf _:loop .
      _:ring rdf:first <c>; rdf:rest _:ring . [owl:unionOf _:ring] rdfs:subClassOf <d> .
      xsd:integer rdfs:subClassOf <d> .)");
  EXPECT_EQ(loader.rules(), "d(X) :- c(X).");
  EXPECT_TRUE(has(loader.warnings, "10 axioms are left out"));
  EXPECT_TRUE(
      has(loader.warnings, "g0:1: left out for owl:differentFrom: <a> owl:differentFrom <b>"));
  EXPECT_TRUE(has(loader.warnings, "g0:2: left out in part for owl:complementOf as a superclass"));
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

}  // namespace
}  // namespace oddslog

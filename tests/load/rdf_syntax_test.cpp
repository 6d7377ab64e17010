#include <fmt/core.h>

#include "language/syntax/writer.h"
#include "load/graph_files.h"
#include "load/rdf/iri.h"

namespace oddslog {
namespace {

TEST(RdfSyntax, ResolvesAgainstItsBase) {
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

TEST(RdfSyntax, ReadsDatasetsAsTheirUnion) {
  GraphFiles loader;
  loader.read({"<a> <p> <b> <g> .\n<a> <p> <b> _:h .\n<a> <p> \"c\" .\n",
               "{ <a> <p> 1 } <g> { <a> <p> 2 . [ <p> 3 ] } GRAPH _:g { <a> <p> 4 ; }"});
  EXPECT_EQ(loader.facts("p", 2), "p(a,b) p(a,\"c\") p(a,1) p(a,2) p('_:g1_b1',3) p(a,4)");
}

TEST(RdfSyntax, KeepsBlankLabelsApart) {
  EXPECT_EQ(GraphFiles().turtle("<a> <p> _:b1, [], _:B1, _:b1, '_:B2'.").facts("p", 2),
            "p(a,'_:g0_B1') p(a,'_:g0_b1') p(a,'_:g0_-B1') p(a,\"_:B2\")");
}

TEST(RdfSyntax, ReadsAStringLongerThanAChunk) {
  std::string lines;
  for (int i = 0; i < 30'000; ++i) lines += "a 'b'\r\n";
  GraphFiles loader;
  loader.turtle("<a> <p> \"\"\"" + lines + "\"\"\" .\n<a> <p> <b> .");
  const FactTable& table = *loader.database.find(loader.signature("p", 2));
  EXPECT_EQ(loader.database.terms().text(table.tuples()[0][1]).size(), 6U * 30'000);
  EXPECT_EQ(table.origin(1).line, 30'002U);
}

TEST(RdfSyntax, ReadsEachFormOfPropertyInRdfXml) {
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

TEST(RdfSyntax, ReadsAValueThatTouchesThePeriod) {
  EXPECT_EQ(GraphFiles()
                .turtle(R"(<a> <v> 1. <a> <v> "2". <a> <v> "3.". <a> <v> 4.5. <a> <v> -6.)")
                .facts("v", 2),
            R"(v(a,1) v(a,"2") v(a,"3.") v(a,4.5) v(a,-6))");
}

TEST(RdfSyntax, ReadsRdfXml) {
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

TEST(RdfSyntax, ReadsNoOtherFile) {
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

TEST(RdfSyntax, LocatesFaultsAndAddsNothing) {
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

}  // namespace
}  // namespace oddslog

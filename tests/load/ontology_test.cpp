#include <fmt/core.h>

#include "load/graph_files.h"

namespace oddslog {
namespace {

TEST(Ontology, FindsTheAxiomThatADisponteAnnotationCopies) {
  GraphFiles loader;
  loader.turtle(
      R"(<c> rdfs:subClassOf [owl:onProperty <p>; owl:hasValue 1], [owl:onProperty <p>; owl:hasValue 2] .
      [] owl:annotatedSource <c>; owl:annotatedProperty rdfs:subClassOf;
         owl:annotatedTarget [a owl:Restriction; owl:hasValue 2; owl:onProperty <p>];
         <http://ml.unife.it/disponte#probability> 0.6 .)");
  EXPECT_EQ(loader.rules(), "p(X,1) :- c(X). p(X,2) :- c(X), rdfs:subClassOf(c,'_:g0_b2').");
}

TEST(Ontology, TurnsAxiomsIntoRules) {
  for (const auto& [axiom, rules] : std::vector<std::pair<std::string, std::string>>{
           {"<c> rdfs:subClassOf <d>, <c>, owl:Thing", "d(X) :- c(X)."},
           {"<c> owl:equivalentClass <d>", "d(X) :- c(X). c(X) :- d(X)."},
           {"<p> rdfs:subPropertyOf [owl:inverseOf <q>]", "q(Y,X) :- p(X,Y)."},
           {"<p> rdfs:subPropertyOf owl:topObjectProperty", ""},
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

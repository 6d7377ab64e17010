#pragma once

#include <algorithm>
#include <array>
#include <string>
#include <string_view>
#include <utility>

#include "store/term/term_store.h"

namespace oddslog {

inline constexpr std::string_view kRdfNamespace = "http://www.w3.org/1999/02/22-rdf-syntax-ns#";
inline constexpr std::string_view kRdfsNamespace = "http://www.w3.org/2000/01/rdf-schema#";
inline constexpr std::string_view kOwlNamespace = "http://www.w3.org/2002/07/owl#";
inline constexpr std::string_view kXsdNamespace = "http://www.w3.org/2001/XMLSchema#";
inline constexpr std::string_view kBlankPrefix = "_:";
inline constexpr std::array<std::pair<std::string_view, std::string_view>, 4> kStandardPrefixes = {
    {{"rdf", kRdfNamespace},
     {"rdfs", kRdfsNamespace},
     {"owl", kOwlNamespace},
     {"xsd", kXsdNamespace}}};

// The names of RDF, RDFS and OWL that have a part in more than one place.
class Vocabulary {
  TermStore& terms_;

 public:
  explicit Vocabulary(TermStore& terms) : terms_(terms) {}

  [[nodiscard]] Term rdf(std::string_view name) const { return in(kRdfNamespace, name); }
  [[nodiscard]] Term rdfs(std::string_view name) const { return in(kRdfsNamespace, name); }
  [[nodiscard]] Term owl(std::string_view name) const { return in(kOwlNamespace, name); }

  // An IRI or a blank node, not a literal.
  [[nodiscard]] bool is_resource(Term term) const { return terms_.kind(term) == TermKind::kAtom; }
  [[nodiscard]] bool is_blank(Term term) const { return is_in(kBlankPrefix, term); }
  [[nodiscard]] bool is_in(std::string_view space, Term term) const {
    return is_resource(term) && terms_.text(term).starts_with(space);
  }

  // Of RDF, RDFS, OWL or XSD.
  [[nodiscard]] bool is_standard(Term term) const {
    return std::ranges::any_of(kStandardPrefixes,
                               [&](const auto& prefix) { return is_in(prefix.second, term); });
  }

  const Term type = rdf("type");
  const Term first = rdf("first");
  const Term rest = rdf("rest");
  const Term nil = rdf("nil");
  const Term subject = rdf("subject");
  const Term predicate = rdf("predicate");
  const Term object = rdf("object");
  const Term sub_class_of = rdfs("subClassOf");
  const Term sub_property_of = rdfs("subPropertyOf");
  const Term domain = rdfs("domain");
  const Term range = rdfs("range");
  const Term equivalent_class = owl("equivalentClass");
  const Term equivalent_property = owl("equivalentProperty");
  const Term inverse_of = owl("inverseOf");
  const Term property_chain = owl("propertyChainAxiom");
  const Term symmetric_property = owl("SymmetricProperty");
  const Term transitive_property = owl("TransitiveProperty");
  const Term intersection_of = owl("intersectionOf");
  const Term union_of = owl("unionOf");
  const Term disjoint_union_of = owl("disjointUnionOf");
  const Term one_of = owl("oneOf");
  const Term on_property = owl("onProperty");
  const Term some_values_from = owl("someValuesFrom");
  const Term all_values_from = owl("allValuesFrom");
  const Term has_value = owl("hasValue");
  const Term has_key = owl("hasKey");
  const Term thing = owl("Thing");
  const Term same_as = owl("sameAs");

  // Our own. The equalities that are stated or that an axiom forces; owl:sameAs is their closure.
  const Term equated = terms_.atom("$sameAs");
  // Those of different names, both ways.
  const Term linked = terms_.atom("$linked");
  // some(Property, Class, X, Y): Y is the unnamed value of the property that X has in the class.
  const Term some = terms_.atom("$some");

 private:
  [[nodiscard]] Term in(std::string_view space, std::string_view name) const {
    return terms_.atom(std::string(space).append(name));
  }
};

}  // namespace oddslog

#include "load/rdf/axioms.h"

#include <fmt/core.h>

#include <utility>

#include "base/hash_map.h"

namespace oddslog {
namespace {

constexpr std::string_view kSwrlRule = "http://www.w3.org/2003/11/swrl#Imp";

// What a triple's predicate, or the class in an rdf:type triple, says about its two ends.
struct SchemaWord {
  std::uint32_t subject_arity = 0;  // 1 for a class, 2 for a property, 0 for anything else.
  std::uint32_t object_arity = 0;
  bool object_is_list = false;
  bool is_skipped = false;  // An axiom that is never a rule: a constraint.
};

HashMap<Term, SchemaWord> schema_predicates(const Vocabulary& names) {
  return {{names.sub_class_of, {1, 1}},
          {names.equivalent_class, {1, 1}},
          {names.sub_property_of, {2, 2}},
          {names.equivalent_property, {2, 2}},
          {names.inverse_of, {2, 2}},
          {names.domain, {2, 1}},
          {names.range, {2, 1}},
          {names.property_chain, {2, 2, true}},
          {names.intersection_of, {1, 1, true}},
          {names.union_of, {1, 1, true}},
          {names.disjoint_union_of, {1, 1, true}},
          {names.one_of, {1, 0}},
          {names.on_property, {1, 2}},
          {names.some_values_from, {1, 1}},
          {names.all_values_from, {1, 1}},
          {names.owl("onClass"), {1, 1}},
          {names.owl("complementOf"), {1, 1}},
          {names.owl("disjointWith"), {1, 1, false, true}},
          {names.owl("propertyDisjointWith"), {2, 2, false, true}},
          {names.has_key, {1, 2, true}},
          {names.owl("differentFrom"), {.is_skipped = true}}};
}

HashMap<Term, SchemaWord> schema_classes(const Vocabulary& names) {
  HashMap<Term, SchemaWord> words = {{names.rdfs("Class"), {1}},
                                     {names.owl("Class"), {1}},
                                     {names.rdf("Property"), {2}},
                                     {names.symmetric_property, {2}},
                                     {names.transitive_property, {2}}};
  for (const char* name :
       {"ObjectProperty", "DatatypeProperty", "AnnotationProperty", "FunctionalProperty",
        "InverseFunctionalProperty", "ReflexiveProperty"}) {
    words[names.owl(name)] = {2};
  }
  for (const char* name : {"IrreflexiveProperty", "AsymmetricProperty"}) {
    words[names.owl(name)] = {.subject_arity = 2, .is_skipped = true};
  }
  for (const char* name : {"AllDifferent", "AllDisjointClasses", "AllDisjointProperties",
                           "NegativePropertyAssertion"}) {
    words[names.owl(name)] = {.is_skipped = true};
  }
  return words;
}

class AxiomTranslator {
 public:
  AxiomTranslator(const TripleSet& graph, const TermStore& terms, const Prefixes& prefixes)
      : graph_(graph), names_(graph.names), terms_(terms), writer_(graph, terms, prefixes) {
    ontology_.programs.resize(graph.files().size());
  }

  void translate(Row row) {
    const Triple triple = graph_[row];
    const bool is_typing = triple.predicate == names_.type;
    const auto& words = is_typing ? classes_ : predicates_;
    const Term key = is_typing ? triple.object : triple.predicate;
    const auto word = words.find(key);
    if (word != words.end()) note_mentions(triple, word->second);

    if ((word != words.end() && word->second.is_skipped) ||
        (is_typing && names_.is_resource(key) && terms_.text(key) == kSwrlRule)) {
      writer_.omit(graph_.text(key));
    } else if (is_typing && names_.is_blank(key)) {
      // The membership is a fact of its own, so the rules depend on no one triple of this kind.
      if (!asserted_expressions_.insert(key).second) return;
      writer_.subclass({key}, writer_.class_of(key));
      return record(row, writer_.finish(kNoRow));
    } else if (is_typing ? !translate_characteristic(triple) : !translate_statement(row)) {
      return;
    }
    record(row, writer_.finish(row));
  }

  Ontology result() && {
    ontology_.individuals = std::move(writer_.individuals);
    return std::move(ontology_);
  }

 private:
  // These two return false if the triple is no axiom.
  bool translate_characteristic(Triple triple) {
    const Term property = triple.subject;
    if (triple.object == names_.symmetric_property) {
      writer_.subproperty({property}, property, true);
    } else if (triple.object == names_.transitive_property) {
      writer_.subproperty({property, property}, property);
    } else if (triple.object == functional_ || triple.object == inverse_functional_) {
      writer_.functional(property, triple.object == inverse_functional_);
    } else if (triple.object == reflexive_) {
      writer_.reflexive(property);
    } else {
      return false;
    }
    return true;
  }

  bool translate_statement(Row row) {
    const auto [subject, predicate, object] = graph_[row];
    if (predicate == names_.sub_class_of) {
      writer_.subclass(writer_.class_of(subject), writer_.class_of(object));
    } else if (predicate == names_.equivalent_class ||
               (predicate == names_.same_as && declared_arity(subject, object) == 1)) {
      equate(writer_.class_of(subject), writer_.class_of(object));
    } else if (predicate == names_.domain || predicate == names_.range) {
      writer_.typed_end(subject, predicate == names_.range, object);
    } else if (predicate == names_.sub_property_of) {
      writer_.subproperty({subject}, object);
    } else if (predicate == names_.property_chain) {
      if (const auto chain = writer_.list(object); !chain.empty()) {
        writer_.subproperty(chain, subject);
      }
    } else if (predicate == names_.has_key) {
      writer_.key(writer_.class_of(subject), writer_.list(object));
    } else if (predicate == names_.equivalent_property ||
               (predicate == names_.same_as && declared_arity(subject, object) == 2) ||
               (predicate == names_.inverse_of && !names_.is_blank(subject))) {
      writer_.subproperty({subject}, object, predicate == names_.inverse_of);
      writer_.subproperty({object}, subject, predicate == names_.inverse_of);
    } else if ((writer_.defines_class(predicate) || predicate == names_.disjoint_union_of) &&
               !names_.is_blank(subject)) {
      equate({subject}, {subject, row});  // OWL 1 defines a named class in this way.
    } else {
      return false;
    }
    return true;
  }

  // 1 if either is declared a class, 2 if a property, else 0.
  std::uint32_t declared_arity(Term a, Term b) const {
    for (const Term name : {a, b}) {
      for (const Row row : graph_.find(name, names_.type)) {
        const auto word = classes_.find(graph_[row].object);
        if (word != classes_.end()) return word->second.subject_arity;
      }
    }
    return 0;
  }

  void equate(RuleWriter::Class a, RuleWriter::Class b) {
    writer_.subclass(a, b);
    writer_.subclass(b, a);
  }

  void record(Row row, RuleWriter::Axiom axiom) {
    const TripleSet::Origin origin = graph_.origin(row);
    for (const std::string& rule : axiom.rules) {
      ontology_.programs[origin.file] += fmt::format("{}.  % line {}\n", rule, origin.line);
    }
    ontology_.rule_count += axiom.rules.size();
    if (axiom.omission.empty()) return;
    ontology_.skipped.push_back({row, std::move(axiom.omission), !axiom.rules.empty()});
  }

  void note_mentions(Triple triple, SchemaWord word) {
    const auto mention = [&](Term name, std::uint32_t arity) {
      if (arity != 0 && names_.is_resource(name)) ontology_.mentioned.push_back({name, arity});
    };
    mention(triple.subject, word.subject_arity);
    if (!word.object_is_list) return mention(triple.object, word.object_arity);
    std::vector<Row> cells;
    for (const Term item : graph_.list(triple.object, cells).value_or(std::vector<Term>())) {
      mention(item, word.object_arity);
    }
  }

  const TripleSet& graph_;
  const Vocabulary& names_;
  const TermStore& terms_;
  RuleWriter writer_;
  const HashMap<Term, SchemaWord> predicates_ = schema_predicates(names_);
  const HashMap<Term, SchemaWord> classes_ = schema_classes(names_);
  const Term functional_ = names_.owl("FunctionalProperty");
  const Term inverse_functional_ = names_.owl("InverseFunctionalProperty");
  const Term reflexive_ = names_.owl("ReflexiveProperty");
  HashSet<Term> asserted_expressions_;
  Ontology ontology_;
};

}  // namespace

Ontology translate_axioms(const TripleSet& graph, const TermStore& terms, const Prefixes& prefixes,
                          const Context& context) {
  AxiomTranslator translator(graph, terms, prefixes);
  for (Row row = 0; row < graph.size(); ++row) {
    context.budget.check();
    translator.translate(row);
  }
  return std::move(translator).result();
}

}  // namespace oddslog

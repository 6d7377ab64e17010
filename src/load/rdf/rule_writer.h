#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "base/hash_map.h"
#include "load/rdf/triple_set.h"

namespace oddslog {

// As a program would write it.
std::string constant_text(const TermStore& terms, Term term, const Prefixes& prefixes);

// Writes the rules of one axiom at a time as program text. Class expressions are translated as in
// Grosof et al., "Description Logic Programs" (WWW 2003): a subclass becomes a body, a superclass
// heads. An existential superclass gets the goal `$some`, to which unnamed.h gives its meaning.
// Whatever has no such form is left out, which loses consequences but adds no false one.
class RuleWriter {
 public:
  struct Axiom {
    std::vector<std::string> rules;  // Without their periods.
    std::string omission;            // Why some or all of it was left out; empty if none was.
  };

  // A class: a node, or the expression that one triple such as `C owl:unionOf (...)` gives it.
  struct Class {
    Term node;
    Row definition = kNoRow;
  };

  RuleWriter(const TripleSet& graph, const TermStore& terms, const Prefixes& prefixes);

  // Whether a triple with this predicate makes its subject a class expression.
  [[nodiscard]] bool defines_class(Term predicate) const;
  // A blank node stands for its expression, and an IRI for itself.
  [[nodiscard]] Class class_of(Term node);

  // These add to the present axiom.
  void subclass(Class sub, Class super);
  // The subjects, or the objects, of the property are in the class.
  void typed_end(Term property, bool of_objects, Term super);
  void subproperty(const std::vector<Term>& chain, Term super, bool inverted = false);
  void functional(Term property, bool of_inverse);
  void reflexive(Term property);
  void key(Class owner, const std::vector<Term>& properties);
  std::vector<Term> list(Term head);
  void omit(std::string reason);

  // Ends the axiom that `row` states, if one does. Each uncertain triple that was read becomes a
  // goal of each rule, so that the axiom holds or fails as a whole.
  Axiom finish(Row row);

  // Those that the rules so far name.
  std::vector<Term> individuals;

 private:
  using Goals = std::vector<std::string>;

  static constexpr const char* kMalformed = "a malformed expression";
  static constexpr const char* kTooLarge = "an expression that is cyclic or too large";
  static std::string join_texts(const Goals& parts, std::string_view between);

  // The goals that make `variable` a member; nothing if there are no such goals.
  std::optional<Goals> body_of(Class expression, const std::string& variable);
  std::optional<Goals> body_of_expression(Triple definition, const std::string& variable);
  std::optional<Goals> body_of_choice(Triple definition, const std::string& variable);
  std::optional<Goals> body_of_some(Term restriction, Term filler, const std::string& variable);
  std::optional<Goals> body_of_datatype(Term type, const std::string& variable);
  // Adds the rules that make `variable` a member whenever `body` holds.
  void derive(Class expression, const std::string& variable, const Goals& body);
  void derive_expression(Triple definition, const std::string& variable, const Goals& body);
  void derive_some(Term restriction, Term filler, const std::string& variable, Goals body);
  void derive_cardinality(Triple definition, const std::string& variable, const Goals& body);
  void add_rule(const std::optional<std::string>& head, const Goals& body);
  void add_equality(const std::string& a, const std::string& b, Goals body);
  // An empty body, which every X meets, becomes owl:Thing(X).
  [[nodiscard]] Goals binding(const Goals& body) const;

  // What a restriction on the number of values says; nothing if the triple is none.
  struct Cardinality {
    std::int64_t least = 0;
    std::optional<std::int64_t> most;
    Term filler;
  };
  std::optional<Cardinality> cardinality_of(Triple definition);
  // kNoTerm unless the restriction has exactly one value of the predicate.
  Term part_of(Term restriction, Term predicate);
  bool has_literal_values(Term property);
  std::string individual(Term name);

  std::optional<std::string> class_atom(Term name, const std::string& member);
  std::optional<std::string> property_atom(Term property, std::string from, std::string to);
  std::optional<std::string> restricted_atom(Term restriction, const std::string& from,
                                             const std::string& to);
  [[nodiscard]] std::string constant(Term term) const {
    return constant_text(terms_, term, prefixes_);
  }
  std::string fresh_variable() { return "Y" + std::to_string(++variables_); }
  // Counts one more expression of the axiom. False if it is too deep or too large, as a cycle is.
  bool may_descend();

  const TripleSet& graph_;
  const Vocabulary& names_;
  const TermStore& terms_;
  const Prefixes& prefixes_;
  std::vector<Term> class_definers_;
  HashSet<Term> universal_classes_;
  HashSet<Term> structural_properties_;
  std::optional<HashSet<Term>> data_properties_;  // Found when first needed.

  Axiom axiom_;
  std::vector<Row> used_;
  std::size_t variables_ = 0;
  std::size_t depth_ = 0;
  std::size_t expressions_ = 0;
};

}  // namespace oddslog

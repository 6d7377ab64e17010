#pragma once

#include <cstddef>
#include <string>
#include <vector>

#include "base/context.h"
#include "base/hash_map.h"
#include "language/program/program.h"
#include "load/rdf/unnamed.h"
#include "store/facts/database.h"

namespace oddslog {

// What OWL says of every graph without an axiom: the meanings of rdf:type, owl:Thing and
// owl:sameAs, and of unnamed individuals. Each is added only once something uses it, so that a
// graph without it pays nothing.
class ImplicitRules {
 public:
  ImplicitRules(Program& program, Database& database);

  // A class or a property of the graph.
  void add_predicate(Signature predicate);
  void add_individual(Term name) { unlisted_.push_back(name); }

  // Call before each question, with the predicates that it and the program use, and the names of
  // the tables that are not loaded yet. If it `may_use_any`, as through call/N, all is added.
  void supply(const HashSet<Signature>& uses, bool may_use_any, const std::vector<Term>& tables,
              const Context& context);

 private:
  struct Member {
    Signature predicate;
    bool has_type_rule = false;
    bool has_equality_rules = false;
    Row listed_rows = 0;  // Whose individuals are in owl:Thing.
  };

  std::string equality_rules(bool has_equalities, bool is_users_too, bool needs_closure);
  [[nodiscard]] bool is_about_individuals(Signature predicate) const;
  void list_individuals(const Context& context);
  [[nodiscard]] std::string text(Term name) const;

  Program& program_;
  Database& database_;
  const Vocabulary names_;
  std::vector<Member> members_;
  HashSet<Signature> known_;
  std::vector<Term> unlisted_;
  HashSet<Term> individuals_;
  // Of the standard vocabulary, only these follow equal names.
  const std::vector<Term> annotations_ = {names_.rdfs("label"), names_.rdfs("comment"),
                                          names_.rdfs("seeAlso"), names_.owl("NamedIndividual")};
  bool needs_things_ = false;
  bool has_links_ = false;
  bool has_closure_ = false;
  bool reads_users_equalities_ = false;
  UnnamedIndividuals unnamed_;
};

}  // namespace oddslog

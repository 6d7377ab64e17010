#pragma once

#include <array>
#include <cstdint>
#include <map>
#include <span>
#include <string>
#include <string_view>

#include "base/context.h"
#include "base/hash_map.h"
#include "load/rdf/triple_set.h"

namespace oddslog {

// Where the reader of one file puts what it finds, whatever the syntax.
class TripleSink {
 public:
  // Blank nodes are named after `scope`, which no other file may share.
  TripleSink(TripleSet& graph, TermStore& terms, const std::string& name, std::size_t scope,
             const Context& call);

  Term iri(std::string_view text) { return terms_.atom(checked(text)); }
  Term blank(std::string_view label);
  Term fresh_blank();
  Term literal(std::string_view text, std::string_view datatype, std::string_view language);
  // The head of a new RDF list.
  Term list(std::span<const Term> items);
  // The one node that stands for a quoted triple, which it does not assert.
  Term quoted(Triple triple);

  void add(Triple triple);
  // Makes `node` a statement that describes the triple. RDF-star is read as this reification.
  void reify(Term node, Triple triple);
  void declare_prefix(std::string_view name, std::string_view space);

  [[noreturn]] void fail_here(std::string message, std::string hint = {}) const;
  [[nodiscard]] Location here() const { return {graph_.files()[file_], line}; }

  const Vocabulary& names;
  const Context& context;
  std::uint64_t line = 1;  // The reader keeps it up to date.
  // If set, the first triple ends the reading, by throwing this.
  struct HeadEnds {};
  bool wants_only_head = false;

 private:
  [[nodiscard]] std::string_view checked(std::string_view text) const;
  void check_rounding(Term value, std::string_view text);

  TripleSet& graph_;
  TermStore& terms_;
  std::uint32_t file_;
  std::string blank_prefix_;
  std::uint64_t fresh_blanks_ = 0;
  std::map<std::array<Term, 3>, Term> quoted_;
  HashMap<Term, std::string> long_decimals_;
  bool warned_of_rounding_ = false;
};

}  // namespace oddslog

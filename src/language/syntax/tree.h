#pragma once

#include <cstddef>
#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "base/source.h"
#include "store/term/pattern.h"

namespace oddslog {

// One clause as written. The nodes lie in post-order, so that a subterm is a range of them and
// no traversal needs the call stack.
struct Tree {
  struct Node {
    Term term = kNoTerm;  // The constant or the compound's name; kNoTerm for a variable.
    std::uint32_t variable = 0;
    std::uint32_t arity = 0;
    bool ground = true;
    std::size_t size = 1;  // Nodes in the subterm, which ends with this one.
    std::size_t begin = 0;
    std::size_t end = 0;
  };

  TermStore& terms;
  const Source& source;
  std::vector<Node> nodes;
  std::vector<std::string> variables;  // Names by number; each `_` is a variable of its own.
};

// A subterm of a Tree, valid until the tree changes.
class Syntax {
 public:
  explicit Syntax(const Tree& tree) : tree_(&tree), node_(&tree.nodes.back()) {}

  [[nodiscard]] const Tree& tree() const { return *tree_; }
  [[nodiscard]] Span where() const {
    return {&tree_->source, node_->begin, node_->end - node_->begin};
  }
  [[nodiscard]] bool is_variable() const { return node_->term == kNoTerm; }
  [[nodiscard]] bool is_ground() const { return node_->ground; }
  // An atom or a compound.
  [[nodiscard]] bool is_callable() const {
    return !is_variable() && tree_->terms.kind(node_->term) == TermKind::kAtom;
  }
  // Empty unless callable.
  [[nodiscard]] std::string_view name() const {
    return is_callable() ? tree_->terms.text(node_->term) : std::string_view();
  }
  [[nodiscard]] std::uint32_t arity() const { return node_->arity; }
  [[nodiscard]] Signature signature() const { return {node_->term, node_->arity}; }
  [[nodiscard]] bool is(std::string_view functor, std::uint32_t count) const {
    return arity() == count && name() == functor;
  }
  [[nodiscard]] bool is_negation() const { return is("\\+", 1) || is("not", 1); }

  // Takes time in proportion to the arguments after it.
  Syntax operator[](std::uint32_t argument) const;
  // The leaves of a tree of one binary operator, from left to right.
  [[nodiscard]] std::vector<Syntax> operands(std::string_view binary) const;
  // The items of a proper list. Fails on anything else.
  [[nodiscard]] std::vector<Syntax> items() const;

  // Needs a ground subterm.
  [[nodiscard]] Term term() const { return arity() == 0 ? node_->term : pattern().term; }
  // Fails if a variable lies deeper than the nesting limit.
  [[nodiscard]] Pattern pattern() const;
  [[nodiscard]] std::vector<Pattern> argument_patterns() const;
  // Needs a ground subterm. Replaces the contents of `out`.
  void argument_terms(std::vector<Term>& out) const;

 private:
  Syntax(const Tree* tree, const Tree::Node* node) : tree_(tree), node_(node) {}

  const Tree* tree_;
  const Tree::Node* node_;
};

}  // namespace oddslog

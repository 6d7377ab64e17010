#include "language/syntax/tree.h"

#include <fmt/core.h>

#include <algorithm>
#include <cassert>
#include <iterator>
#include <span>
#include <utility>

#include "base/limits.h"

namespace oddslog {

Syntax Syntax::operator[](std::uint32_t argument) const {
  assert(argument < arity() && "no such argument");
  const Tree::Node* child = node_ - 1;
  for (std::uint32_t i = arity() - 1; i > argument; --i) child -= child->size;
  return {tree_, child};
}

std::vector<Syntax> Syntax::operands(std::string_view binary) const {
  std::vector<Syntax> leaves;
  std::vector<Syntax> pending{*this};
  while (!pending.empty()) {
    const Syntax next = pending.back();
    pending.pop_back();
    if (next.is(binary, 2)) {
      pending.push_back(next[1]);
      pending.push_back(next[0]);
    } else {
      leaves.push_back(next);
    }
  }
  return leaves;
}

std::vector<Syntax> Syntax::items() const {
  std::vector<Syntax> found;
  Syntax rest = *this;
  for (; rest.is(".", 2); rest = rest[1]) found.push_back(rest[0]);
  if (!rest.is("[]", 0)) fail(where(), "expected a list");
  return found;
}

Pattern Syntax::pattern() const {
  std::vector<Pattern> stack;
  std::vector<std::size_t> depths;
  for (const Tree::Node& node : std::span(node_ + 1 - node_->size, node_->size)) {
    if (node.arity == 0) {
      stack.push_back(node.term == kNoTerm ? Pattern::of_variable(node.variable)
                                           : Pattern::of_constant(node.term));
      depths.push_back(0);
      continue;
    }
    const std::size_t depth =
        node.ground ? 0 : 1 + *std::max_element(depths.end() - node.arity, depths.end());
    if (depth > limits::kNesting) {
      fail(where(), fmt::format("a variable may lie at most {} deep in a term", limits::kNesting),
           "each list item or operator before it counts as one level");
    }
    std::vector<Pattern> arguments(std::make_move_iterator(stack.end() - node.arity),
                                   std::make_move_iterator(stack.end()));
    stack.resize(stack.size() - node.arity);
    depths.resize(stack.size());
    stack.push_back(Pattern::of_compound(tree_->terms, node.term, std::move(arguments)));
    depths.push_back(depth);
  }
  return std::move(stack.back());
}

std::vector<Pattern> Syntax::argument_patterns() const {
  std::vector<Pattern> patterns;
  patterns.reserve(arity());
  for (std::uint32_t i = 0; i < arity(); ++i) patterns.push_back((*this)[i].pattern());
  return patterns;
}

void Syntax::argument_terms(std::vector<Term>& out) const {
  out.resize(arity());
  const Tree::Node* after = node_;
  for (std::uint32_t i = arity(); i-- > 0; after -= after[-1].size) {
    out[i] = Syntax(tree_, after - 1).term();
  }
}

}  // namespace oddslog

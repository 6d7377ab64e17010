#pragma once

#include <cstddef>
#include <cstdint>
#include <span>

#include "base/budget.h"
#include "base/buffer.h"
#include "base/id_table.h"
#include "solvers/diagram/node.h"
#include "solvers/diagram/vtree.h"

namespace oddslog {

// The nodes of compressed and trimmed SDDs (Darwiche 2011), each stored once.
class NodeStore {
 public:
  // A decision with two elements: (prime, high) and (not prime, low). All BDD nodes are such.
  struct Binary {
    Node prime;  // Never negated.
    Node high;
    Node low;
  };

  NodeStore();

  // Above every index_of().
  [[nodiscard]] std::size_t size() const { return records_.size(); }

  // These three and `vtree` need a node that is not constant.
  [[nodiscard]] bool is_literal(Node node) const { return record(node).prime == kLiteral; }
  [[nodiscard]] bool is_binary(Node node) const { return !is_constant(record(node).prime); }
  // 0 for a literal. The primes of a decision exclude each other and cover all worlds.
  [[nodiscard]] std::uint32_t element_count(Node node) const {
    return is_binary(node) ? 2 : record(node).second;
  }
  [[nodiscard]] VtreeId vtree(Node node) const { return record(node).vtree; }

  // Of a literal, which is negative if is_negated().
  [[nodiscard]] std::uint32_t variable(Node node) const { return record(node).first; }
  [[nodiscard]] Binary binary(Node node) const {
    const Record& stored = record(node);
    const std::uint32_t sign = raw(node) & 1;
    return {stored.prime, Node{stored.first ^ sign}, Node{stored.second ^ sign}};
  }
  // In ascending order of primes.
  [[nodiscard]] Element element(Node node, std::uint32_t i) const {
    if (is_binary(node)) {
      const auto [prime, high, low] = binary(node);
      return i == 0 ? Element{prime, high} : Element{~prime, low};
    }
    const Element stored = elements_[record(node).first + i];
    return {stored.prime, negate_if(is_negated(node), stored.sub)};
  }

  // Once for each variable.
  Node add_literal(VtreeId leaf, std::uint32_t variable);
  // The function "if `prime` then `high` else `low`", for a prime that is not constant.
  Node decide(VtreeId vtree, Node prime, Node high, Node low, const Budget& budget);
  // Needs a partition with two or more elements and distinct subs. Overwrites it.
  Node decide(VtreeId vtree, std::span<Element> partition, const Budget& budget);

  // Frees all that the roots do not reach and renumbers the rest, in place. Ranges do not overlap.
  // Returns the new index for each old one, or 0.
  Buffer<std::uint32_t> collect(std::span<const std::span<Node>> roots);

 private:
  static constexpr Node kLiteral = Node::kFalse;
  static constexpr Node kWide = Node::kTrue;

  // By `prime`: kLiteral, with the variable `first`; kWide, with `second` elements from `first`;
  // else a Binary. Of a node and its negation, the one whose last sub is not negated is stored.
  struct Record {
    VtreeId vtree;
    Node prime;
    std::uint32_t first;
    std::uint32_t second;
  };
  [[nodiscard]] const Record& record(Node node) const { return records_[index_of(node)]; }
  [[nodiscard]] std::uint32_t hash_of(const Record& decision) const;
  [[nodiscard]] bool same(const Record& one, const Record& other) const;
  Node intern(const Record& decision, const Budget& budget);
  Node append(const Record& added);
  void grow_table(const Budget& budget);

  Buffer<Record> records_;
  Buffer<Element> elements_;
  IdTable table_;  // Of the decisions.
};

}  // namespace oddslog

#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "problem/lineage/problem.h"
#include "solvers/portfolio/evidence_parts.h"

namespace oddslog {

// A cone without its probabilities, with atoms and choices numbered as they were reached. Many
// answers have one shape, and can share one diagram.
struct Shape {
  Problem problem;  // One query. Groups need not be consecutive, so `leaders` is empty.
  std::vector<std::uint32_t> groups;  // For each choice, the first that is in its group.
};

// Reads the shapes of queries, in time proportional to the cone. One for each thread.
class ShapeReader {
 public:
  ShapeReader(const Lineage& lineage, const EvidenceParts& evidence);

  // Takes in the query, and the evidence that bears on it. False if that is more than `max_size`
  // literals and rules.
  bool read(Literal query, std::size_t max_size);

  // Of the last query read. Equal codes mean equal shapes.
  [[nodiscard]] std::span<const std::uint32_t> code() const { return code_; }
  [[nodiscard]] std::span<const ChoiceId> choices() const { return choices_; }
  [[nodiscard]] Shape shape() const;

 private:
  struct Numbered {
    std::uint32_t epoch;
    std::uint32_t key;
    std::uint32_t number;
  };

  // The key's number, which is `next` if the key is new to this cone.
  std::uint32_t number(std::uint32_t key, std::size_t next);
  Literal rename(Literal literal);
  bool read_atoms(std::size_t max_size);
  bool read_evidence(std::size_t max_size);
  void grow_table();

  const Lineage& lineage_;
  const EvidenceParts& evidence_;
  std::vector<Numbered> table_;
  unsigned shift_;
  std::size_t keys_ = 0;
  std::uint32_t epoch_ = 0;
  Buffer<AtomId> atoms_;
  std::size_t atoms_read_ = 0;
  Buffer<ChoiceId> choices_;
  std::vector<Literal> roots_;  // The query, then the evidence.
  std::vector<std::uint32_t> groups_;
  // For each atom its number of rules, and for each rule its length and literals; then the roots,
  // the groups if the lineage has any, and the numbers of atoms and roots.
  Buffer<std::uint32_t> code_;
};

}  // namespace oddslog

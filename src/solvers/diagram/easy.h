#pragma once

#include <cstdint>
#include <deque>
#include <optional>
#include <span>
#include <vector>

#include "base/context.h"
#include "base/hash_map.h"
#include "problem/simplify/cone.h"
#include "solvers/arithmetic/double_double.h"
#include "solvers/arithmetic/tape.h"
#include "solvers/diagram/evidence_parts.h"

namespace oddslog {

// Solves a query exactly if its cone, with the evidence that bears on it, has a small BDD. Cones
// that differ only in their probabilities have one *shape*, and share one BDD, kept as a tape. It
// does not check that the rest of the evidence is possible.
//
// Sums are taken at twice the precision of a double, and rounded once. So an answer depends only on
// its Boolean function, and not on how the rules were rewritten or numbered: shares agree with the
// whole run bit for bit.
class EasySolver {
 public:
  // Cones are measured in atoms, rules and literals.
  static constexpr std::size_t kLargestCone = 32'768;

  enum class Outcome : std::uint8_t { kSolved, kTooLarge, kTooHard };

  EasySolver(const Problem& problem, const Context& context);

  Outcome solve(std::size_t query, std::size_t max_size, unsigned worker, Estimate& estimate);
  [[nodiscard]] std::size_t shapes_compiled() const;

 private:
  struct Shape {
    std::vector<std::uint32_t> code;
    bool is_easy = false;
    Tape tape;
    Slot joint{};
    Slot evidence{};
  };

  struct alignas(64) Worker {
    explicit Worker(const Lineage& lineage) : extractor(lineage) {}

    ConeExtractor extractor;
    HashMap<std::uint64_t, Shape> shapes;  // By the hash of the code.
    std::size_t cached_words = 0;
    std::size_t compiled = 0;
    std::vector<std::uint32_t> parts;
    Buffer<std::uint32_t> code;
    std::vector<DoubleDouble> inputs;
    std::vector<DoubleDouble> values;
  };

  bool add_evidence(Worker& own, std::size_t max_size) const;
  const Shape& shape_of(const Problem& cone, Worker& own) const;
  [[nodiscard]] Shape compile(const Problem& cone, std::span<const std::uint32_t> code) const;

  const Problem& problem_;
  const Budget& budget_;
  EvidenceParts evidence_;
  std::deque<Worker> workers_;
};

// Solves the easy queries in time linear in the problem. If the budget stops it, `estimates` has
// what was done.
void solve_easy(const Problem& problem, std::span<Estimate> estimates, const Context& context);

}  // namespace oddslog

#pragma once

#include <cstddef>
#include <cstdint>
#include <deque>
#include <optional>
#include <span>
#include <unordered_map>
#include <vector>

#include "base/context.h"
#include "problem/lineage/problem.h"
#include "solvers/portfolio/shape_diagram.h"

namespace oddslog {

// Solves a query exactly if its cone, with the evidence that bears on it, has a small BDD. An
// answer depends on the cone's shape and probabilities alone, never on the caches. It does not
// check that the rest of the evidence is possible.
class EasySolver {
 public:
  // Cones are measured in rules and literals.
  static constexpr std::size_t kLargestCone = 32'768;

  enum class Outcome : std::uint8_t { kSolved, kTooLarge, kTooHard };

  EasySolver(const Problem& problem, unsigned workers);

  Outcome solve(std::size_t query, std::size_t max_size, unsigned worker, Estimate& estimate);
  [[nodiscard]] std::size_t shapes_compiled() const;

 private:
  struct Known {
    std::vector<std::uint32_t> code;
    std::optional<ShapeDiagram> diagram;
  };
  struct alignas(64) Worker {
    ShapeReader reader;
    SmallBdd bdd;
    std::unordered_map<std::uint64_t, Known> cache;
    std::size_t cached_words = 0;
    std::size_t compiled = 0;
    std::vector<double> scratch;

    const std::optional<ShapeDiagram>& diagram_of_shape();
  };

  const Problem& problem_;
  EvidenceParts evidence_;
  std::deque<Worker> workers_;
};

// Solves the easy queries in time linear in the problem, and returns the positions of the others.
// If the budget stops it, `estimates` has what was done.
std::vector<std::uint32_t> solve_easy(const Problem& problem, std::span<Estimate> estimates,
                                      const Context& context);

}  // namespace oddslog

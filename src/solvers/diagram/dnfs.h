#pragma once

#include <cstddef>
#include <cstdint>
#include <span>

#include "base/buffer.h"
#include "solvers/diagram/diagrams.h"

namespace oddslog {

// Disjunctions of conjunctions of diagrams that are yet to be computed: for each of some atoms, a
// term for each of its rule instances. No factor is constant.
class Dnfs {
 public:
  [[nodiscard]] std::size_t size() const { return first_term_.size() - 1; }
  [[nodiscard]] std::uint32_t terms_begin(std::size_t dnf) const { return first_term_[dnf]; }
  [[nodiscard]] std::uint32_t terms_end(std::size_t dnf) const { return first_term_[dnf + 1]; }
  [[nodiscard]] std::span<const Node> term(std::uint32_t i) const { return factors_of(i, i + 1); }
  // Those of all its terms, end to end.
  [[nodiscard]] std::span<const Node> factors(std::size_t dnf) const {
    return factors_of(terms_begin(dnf), terms_end(dnf));
  }
  // Roots for garbage collection.
  std::span<Node> all_factors() { return factors_; }

  // Folds constants away.
  void add_term(std::span<const Node> factors);
  void close_dnf() { first_term_.push_back(static_cast<std::uint32_t>(first_factor_.size() - 1)); }
  void clear();

  Node compute(std::size_t dnf, Diagrams& diagrams);

 private:
  [[nodiscard]] std::span<const Node> factors_of(std::uint32_t begin, std::uint32_t end) const {
    return {factors_.data() + first_factor_[begin], factors_.data() + first_factor_[end]};
  }

  Buffer<std::uint32_t> first_term_{1, 0};
  Buffer<std::uint32_t> first_factor_{1, 0};
  Buffer<Node> factors_;
  Buffer<Node> operands_;
  Buffer<Node> products_;
};

}  // namespace oddslog

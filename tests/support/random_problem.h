#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <cstdlib>
#include <vector>

#include "support/dice.h"
#include "support/problem_builder.h"

namespace oddslog::test {

// How many seeds a property test tries: `usual` times ODDSLOG_TEST_SCALE.
inline std::uint64_t seed_count(std::uint64_t usual) {
  const char* scale = std::getenv("ODDSLOG_TEST_SCALE");
  return usual * std::max(1ULL, scale == nullptr ? 1 : std::strtoull(scale, nullptr, 10));
}

// The most that a random problem may have. Each seed uses its own mixture of these.
struct RandomShape {
  unsigned atoms = 8;
  unsigned worlds = 2048;  // Bounds the cost of enumeration.
  unsigned body = 3;       // Literals in a body, besides its own choice.
  unsigned evidence = 2;   // It may be impossible.
  bool cycles = true;
  bool negation = true;
  bool groups = true;    // Annotated disjunctions.
  bool extremes = true;  // Probabilities 0, 1, tiny and nearly 1.
};

class RandomProblem : Dice {
 public:
  RandomProblem(std::uint64_t seed, const RandomShape& shape) : Dice(seed), shape_(shape) {
    shape_.cycles = shape.cycles && percent(75);
    shape_.negation = shape.negation && percent(50);
    shape_.groups = shape.groups && percent(50);
    shape_.extremes = shape.extremes && percent(30);
    shape_.body = 1 + below(shape.body);
    sharing_ = percent(50) ? 0 : 25;
  }

  Problem make() {
    atoms_ = builder_.atoms(1 + std::max(below(shape_.atoms), below(shape_.atoms)));
    make_layers();
    for (std::size_t left = atoms_.size() + below(2 * atoms_.size() + 1); left > 0; --left) {
      const std::size_t head = below(atoms_.size());
      if (shape_.groups && percent(25)) {
        add_disjunction(head);
      } else if (shape_.cycles && percent(20)) {
        add_undirected_edge(head);
      } else {
        add_rule(head);
      }
    }
    std::vector<Literal> queries = percent(30) ? atoms_ : std::vector<Literal>{atoms_.back()};
    while (percent(30)) queries.push_back(any_literal());
    std::vector<Literal> evidence(percent(50) ? below(shape_.evidence + 1) : 0);
    for (Literal& seen : evidence) seen = any_literal();
    return builder_.build(queries, evidence);
  }

 private:
  Literal maybe_negated(Literal literal) {
    return shape_.negation && percent(30) ? ~literal : literal;
  }

  // Cycles stay within a layer, and negation reads earlier layers only.
  void make_layers() {
    const unsigned cut = shape_.cycles ? 25 * below(3) : 100;
    layer_begin_.assign(atoms_.size(), 0);
    layer_end_.assign(atoms_.size(), atoms_.size());
    for (std::size_t i = 1; i < atoms_.size(); ++i) {
      layer_begin_[i] = percent(cut) ? i : layer_begin_[i - 1];
    }
    for (std::size_t i = atoms_.size() - 1; i > 0; --i) {
      layer_end_[i - 1] = layer_begin_[i] == i ? i : layer_end_[i];
    }
  }

  double probability() {
    constexpr std::array kExtremes{0.0, 1.0, 1e-5, 1e-12, 1e-30, 1 - 1e-9};
    if (shape_.extremes && percent(40)) return pick(kExtremes);
    return static_cast<double>(1 + below(99)) / 100;
  }

  // A new choice while the worlds allow, or else an old one.
  Literal choice() {
    if (!choices_.empty() && (worlds_ * 2 > shape_.worlds || percent(sharing_))) {
      return pick(choices_);
    }
    worlds_ *= 2;
    return choices_.emplace_back(builder_.choice(probability()));
  }

  Literal any_literal() {
    const bool atom = choices_.empty() || percent(85);
    return maybe_negated(atom ? pick(atoms_) : pick(choices_));
  }

  std::vector<Literal> body(std::size_t head) {
    const std::size_t visible = shape_.cycles ? layer_end_[head] : head;
    std::vector<Literal> literals;
    for (std::size_t left = percent(25) ? 0 : 1 + below(shape_.body); left > 0; --left) {
      if (visible == 0 || percent(sharing_)) {
        literals.push_back(maybe_negated(choice()));
        continue;
      }
      const std::size_t atom = below(visible);
      literals.push_back(atom < layer_begin_[head] ? maybe_negated(atoms_[atom]) : atoms_[atom]);
    }
    return literals;
  }

  void add_rule(std::size_t head) {
    std::vector<Literal> literals = body(head);
    if (percent(literals.empty() ? 95 : 65)) literals.push_back(maybe_negated(choice()));
    builder_.rule(atoms_[head], literals);
  }

  void add_undirected_edge(std::size_t from) {
    const std::size_t to = layer_begin_[from] + below(layer_end_[from] - layer_begin_[from]);
    const Literal edge = choice();
    builder_.rule(atoms_[from], {atoms_[to], edge});
    builder_.rule(atoms_[to], {atoms_[from], edge});
  }

  void add_disjunction(std::size_t first_head) {
    const std::size_t size = 2 + below(3);
    if (worlds_ * (size + 1) > shape_.worlds) return add_rule(first_head);
    worlds_ *= size + 1;
    std::vector<double> weights(size);
    double total = percent(50) ? 0 : 0.5;
    for (double& weight : weights) total += weight = static_cast<double>(1 + below(9)) / 10;
    for (double& weight : weights) weight /= total;
    if (shape_.extremes && percent(40)) weights[below(size)] = percent(50) ? 0 : 1e-12;
    std::vector<Literal> literals = body(first_head);
    for (const Literal alternative : builder_.group(weights)) {
      choices_.push_back(alternative);
      literals.push_back(alternative);
      builder_.rule(atoms_[first_head + below(atoms_.size() - first_head)], literals);
      literals.pop_back();
    }
  }

  RandomShape shape_;
  unsigned sharing_;  // How often, in percent, a choice is used again.
  std::size_t worlds_ = 1;
  ProblemBuilder builder_;
  std::vector<Literal> atoms_;
  std::vector<Literal> choices_;
  std::vector<std::size_t> layer_begin_;
  std::vector<std::size_t> layer_end_;
};

// The same problem for the same seed and shape, on every platform.
inline Problem random_problem(std::uint64_t seed, const RandomShape& shape = {}) {
  return RandomProblem(seed, shape).make();
}

}  // namespace oddslog::test

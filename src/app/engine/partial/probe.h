#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include "grounding/top_down/extract.h"
#include "problem/lineage/problem.h"

namespace oddslog {

// A problem whose exact answers bound those of a query that is only partly grounded.
//
// It assumes what the evidence implies, and asks for each answer how likely it is that the answer
// surely holds and the evidence surely does too; and the same for the answer's negation. Each of
// the two is a lower bound on its conditional probability.
class Probe {
 public:
  // The part's first root is the query, and the others are the evidence. Only the answers for which
  // `is_wanted` holds are asked about.
  Probe(top_down::GroundPart part, FunctionRef<bool(Term)> is_wanted);

  struct Bounded {
    Term atom;
    Estimate estimate;
    bool is_whole;  // All that it depends on has been grounded.
  };
  // From the estimates of the problem's queries.
  [[nodiscard]] std::vector<Bounded> answers(std::span<const Estimate> found) const;
  // If the query has other answers, an upper bound on each.
  [[nodiscard]] std::optional<double> unlisted(std::span<const Estimate> found) const;

  // Whether the problem could show any answer to be less than certain.
  [[nodiscard]] bool bounds_above() const;

  Problem problem;
  std::vector<top_down::Instance> observed;  // By observation of the problem.

 private:
  static constexpr std::size_t kNever = SIZE_MAX;

  // Places among the problem's queries.
  struct Sides {
    Term atom;
    std::size_t holds;
    std::size_t possible;
    bool is_whole;
  };

  // These give kNever where there is no need to ask.
  std::size_t ask(Literal literal);
  std::size_t ask_for_upper(Literal literal);
  [[nodiscard]] double upper(std::span<const Estimate> found, std::size_t place) const;

  // What makes sure of the evidence, beyond what it implies.
  std::vector<Literal> unsure_evidence_;
  std::vector<Sides> sides_;
  std::size_t sure_evidence_ = kNever;
  std::optional<std::size_t> other_;
};

// Adds a problem that shares nothing with the whole, and so changes none of its answers.
void append_problem(Problem& whole, const Problem& part);

}  // namespace oddslog

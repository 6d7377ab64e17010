#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "base/context.h"
#include "grounding/bottom_up/matches.h"
#include "problem/lineage/problem.h"

namespace oddslog {

// The operator's rounds, run without formulas. They tell which atoms can reach an answer in the
// rounds that are left, and only those need one.
//
// The formula of an atom after round t is the disjunction of its instances so far, over the
// formulas after round t-1. Read as rules for pairs (atom, t), that is an acyclic ground program,
// and the cone of an answer in it is all that the answer's formula depends on.
class Unrolling {
 public:
  struct Cone {
    Problem problem;  // Its one query is the atom.
    bool is_cut;      // More rounds would add to it.
  };

  // Needs a program whose demand is not traced.
  Unrolling(const Datalog& program, TermStore& terms, std::uint32_t depth, const Context& context);

  [[nodiscard]] const Materialisation& model() const { return model_; }
  [[nodiscard]] const Buffer<Match>& matches() const { return matches_; }
  // The atom of the match at that position, without its target's negation.
  [[nodiscard]] Literal literal(std::size_t match) const { return literals_[match]; }

  // After `depth` rounds of each component, or as many as were run. What is negated, and the
  // evidence, are not cut off, since that would not give a lower bound: they must be complete.
  Cone cone(Literal atom, std::uint32_t depth, const std::vector<Literal>& evidence,
            const Budget& budget);

 private:
  class Builder;

  Materialisation model_;
  Buffer<Match> matches_;
  std::vector<Literal> literals_;
  Lineage lineage_;
  std::vector<std::uint32_t> rounds_;      // By rule: the depth at which it was first joined.
  std::vector<std::uint32_t> components_;  // By atom.
  std::vector<bool> is_recursive_;         // By atom: a round that reads it counts.
  Lineage unrolled_;                       // Scratch, which has all the choices.
};

}  // namespace oddslog

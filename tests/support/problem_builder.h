#pragma once

#include <cstddef>
#include <sstream>
#include <string>
#include <utility>
#include <vector>

#include "problem/lineage/problem.h"

namespace oddslog::test {

// Builds a Problem from rules given in any order.
class ProblemBuilder {
 public:
  Literal atom() {
    rules_.emplace_back();
    return Literal(make_id<AtomId>(rules_.size() - 1));
  }
  std::vector<Literal> atoms(std::size_t count) {
    std::vector<Literal> result;
    while (result.size() < count) result.push_back(atom());
    return result;
  }
  Literal choice(double probability) { return Literal(choices_.add_choice(probability)); }
  std::vector<Literal> group(const std::vector<double>& probabilities) {
    const ChoiceId first = choices_.add_group(probabilities);
    std::vector<Literal> result;
    while (result.size() < probabilities.size()) {
      result.emplace_back(make_id<ChoiceId>(raw(first) + result.size()));
    }
    return result;
  }
  void rule(Literal head, std::vector<Literal> body) {
    rules_[raw(head.atom())].push_back(std::move(body));
  }

  [[nodiscard]] Problem build(std::vector<Literal> queries,
                              std::vector<Literal> evidence = {}) const {
    Problem problem{choices_, std::move(queries), std::move(evidence)};
    for (const auto& bodies : rules_) {
      for (const auto& body : bodies) problem.lineage.add_rule(body);
      problem.lineage.close_atom();
    }
    return problem;
  }

 private:
  Lineage choices_;
  std::vector<std::vector<std::vector<Literal>>> rules_;
};

// The problem as a program, for the message of a failed test.
inline std::string describe(const Problem& problem) {
  const Lineage& lineage = problem.lineage;
  std::ostringstream out;
  out.precision(17);
  const auto name = [](Literal literal) {
    return std::string(literal.is_negative() ? "\\+" : "") + (literal.is_choice() ? "c" : "a") +
           std::to_string(raw(literal.atom()));
  };
  for (std::uint32_t choice = 0; choice < lineage.choice_count(); ++choice) {
    const bool last = choice + 1 == lineage.choice_count() ||
                      lineage.leader(ChoiceId{choice + 1}) != lineage.leader(ChoiceId{choice});
    out << lineage.probabilities[choice] << "::c" << choice << (last ? ".\n" : "; ");
  }
  for (std::uint32_t atom = 0; atom < lineage.atom_count(); ++atom) {
    for (auto rule = lineage.first_rule[atom]; rule < lineage.first_rule[atom + 1]; ++rule) {
      out << 'a' << atom;
      const char* separator = " :- ";
      for (const Literal literal : lineage.body(rule)) {
        out << std::exchange(separator, ", ") << name(literal);
      }
      out << ".\n";
    }
  }
  for (const Literal query : problem.queries) out << "query(" << name(query) << ").\n";
  for (const Literal seen : problem.evidence) out << "evidence(" << name(seen) << ").\n";
  return out.str();
}

}  // namespace oddslog::test

#include "problem/simplify/implied.h"

#include <algorithm>
#include <cstdint>
#include <limits>
#include <optional>
#include <utility>

#include "problem/lineage/structure.h"

namespace oddslog {
namespace {

constexpr double kUnusable = std::numeric_limits<double>::infinity();

class Implications {
 public:
  Implications(const Lineage& lineage, const Budget& budget)
      : lineage_(lineage),
        budget_(budget),
        required_(literal_codes(lineage), false),
        in_clause_(lineage.choice_count(), false),
        visited_(literal_codes(lineage), 0),
        steps_left_(8 * (lineage.literals.size() + lineage.rule_count())) {}

  Implied find(std::span<const Literal> evidence) {
    for (const Literal literal : evidence) require(literal);
    propagate();
    weigh_atoms();
    for (const Literal literal : atoms_) {
      if (literal.is_negative()) continue;
      while (add_clause(literal)) budget_.check();
    }
    return std::move(implied_);
  }

 private:
  [[nodiscard]] bool required(Literal literal) const { return required_[literal.code()]; }
  [[nodiscard]] bool blocked(std::span<const Literal> body) const {
    return std::any_of(body.begin(), body.end(), [&](Literal l) { return required(~l); });
  }

  // A contradiction is left for rejection to show: no world will pass.
  void require(Literal literal) {
    if (required(literal) || required(~literal)) return;
    required_[literal.code()] = true;
    (literal.is_choice() ? implied_.units : atoms_).push_back(literal);
  }

  // Unit propagation from heads to bodies. A few passes find nearly all there is.
  void propagate() {
    for (int pass = 0; pass < 4; ++pass) {
      for (std::size_t next = 0; next < atoms_.size();) {
        budget_.check();
        const Literal literal = atoms_[next++];
        literal.is_negative() ? refute_rules(literal.atom()) : support(literal.atom());
      }
    }
  }

  void support(AtomId atom) {
    std::optional<std::uint32_t> only;
    for (auto rule = lineage_.rules_begin(atom); rule < lineage_.rules_end(atom); ++rule) {
      if (blocked(lineage_.body(rule))) continue;
      if (only) return;
      only = rule;
    }
    if (!only) return;
    for (const Literal literal : lineage_.body(*only)) require(literal);
  }

  void refute_rules(AtomId atom) {
    const auto open = [&](Literal literal) { return !required(literal); };
    for (auto rule = lineage_.rules_begin(atom); rule < lineage_.rules_end(atom); ++rule) {
      const auto body = lineage_.body(rule);
      if (std::count_if(body.begin(), body.end(), open) != 1) continue;
      require(~*std::find_if(body.begin(), body.end(), open));
    }
  }

  // About the probability that a clause gains by taking in the literal.
  [[nodiscard]] double weight(Literal literal) const {
    if (required(~literal)) return 0;
    if (!literal.is_choice()) {
      return literal.is_negative() ? kUnusable : weights_[raw(literal.atom())];
    }
    const ChoiceId choice = literal.choice();
    if (required(literal) || in_clause_[raw(choice)] || !is_coin(lineage_, choice)) {
      return kUnusable;
    }
    return choice_probability(lineage_, literal);
  }

  [[nodiscard]] std::optional<Literal> lightest(std::span<const Literal> body) const {
    const auto best = std::min_element(body.begin(), body.end(),
                                       [&](Literal a, Literal b) { return weight(a) < weight(b); });
    if (best == body.end() || weight(*best) == kUnusable) return std::nullopt;
    return *best;
  }

  // The atoms of a cycle stand or fall together, so they share one weight.
  void weigh_atoms() {
    const AtomComponents components(lineage_);
    weights_.assign(lineage_.atom_count(), 0);
    for (std::uint32_t component = 0; component < components.count; ++component) {
      budget_.check();
      double total = 0;
      for (const AtomId atom : components.members[component]) {
        for (auto rule = lineage_.rules_begin(atom); rule < lineage_.rules_end(atom); ++rule) {
          const auto literal = lightest(lineage_.body(rule));
          total += literal ? weight(*literal) : kUnusable;
        }
      }
      for (const AtomId atom : components.members[component]) weights_[raw(atom)] = total;
    }
  }

  // Takes one literal from each rule, down to the choices. If those all fail, the atoms passed
  // are unfounded, and so false. Gives up on a clause that most worlds satisfy anyway.
  bool add_clause(Literal goal) {
    std::vector<Literal> clause;
    std::vector<Literal> open{goal};
    visited_[goal.code()] = ++visit_;
    double none = 1;
    while (!open.empty()) {
      const AtomId atom = open.back().atom();
      open.pop_back();
      for (auto rule = lineage_.rules_begin(atom); rule < lineage_.rules_end(atom); ++rule) {
        const auto literal = lightest(lineage_.body(rule));
        if (!literal || steps_left_ == 0) return false;
        --steps_left_;
        if (required(~*literal) || std::exchange(visited_[literal->code()], visit_) == visit_) {
          continue;
        }
        if (!literal->is_choice()) {
          open.push_back(*literal);
        } else if (weight(*literal) > 0) {
          clause.push_back(*literal);
          none *= 1 - weight(*literal);
          if (none < 0.3) return false;  // Also if a choice comes with both signs.
        }
      }
    }
    if (clause.empty()) return false;
    for (const Literal literal : clause) in_clause_[raw(literal.choice())] = true;
    implied_.clauses.push_back(std::move(clause));
    return true;
  }

  const Lineage& lineage_;
  const Budget& budget_;
  std::vector<bool> required_;  // By literal.
  std::vector<Literal> atoms_;  // The required literals that are not choices.
  std::vector<double> weights_;
  std::vector<bool> in_clause_;
  std::vector<std::uint32_t> visited_;
  std::uint32_t visit_ = 0;
  std::size_t steps_left_;
  Implied implied_;
};

}  // namespace

Implied implied_by(const Lineage& lineage, std::span<const Literal> evidence,
                   const Budget& budget) {
  if (evidence.empty()) return {};
  return Implications(lineage, budget).find(evidence);
}

}  // namespace oddslog

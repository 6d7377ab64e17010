#include "solvers/portfolio/shape_diagram.h"

#include <algorithm>
#include <numeric>
#include <utility>

#include "problem/lineage/remainder.h"

namespace oddslog {

class ShapeDiagram::Compiler {
 public:
  Compiler(const Shape& shape, SmallBdd& bdd)
      : shape_(shape),
        lineage_(shape.problem.lineage),
        bdd_(bdd),
        components_(atom_components(lineage_)),
        atoms_(lineage_.atom_count()),
        formulas_(lineage_.atom_count(), SmallBdd::kFalse) {
    std::iota(atoms_.begin(), atoms_.end(), 0);
    // Within a cycle, the atoms farthest from the query go first.
    std::sort(atoms_.begin(), atoms_.end(), [&](std::uint32_t a, std::uint32_t b) {
      return std::pair(components_.of[a], b) < std::pair(components_.of[b], a);
    });
  }

  std::optional<ShapeDiagram> compile() && {
    order_variables();
    for (auto begin = atoms_.begin(); begin != atoms_.end() && !bdd_.is_spent();) {
      const auto end = std::find_if(begin, atoms_.end(), [&](std::uint32_t atom) {
        return components_.of[atom] != components_.of[*begin];
      });
      solve_component({begin, end});
      begin = end;
    }
    const SmallBdd::Id query = formula(shape_.problem.queries[0]);
    const SmallBdd::Id evidence = conjunction(shape_.problem.evidence);
    result_.has_evidence_ = !shape_.problem.evidence.empty();
    result_.holds_ = bdd_.conjoin(query, evidence);
    if (result_.has_evidence_) result_.fails_ = bdd_.conjoin(bdd_.negate(query), evidence);
    if (bdd_.is_spent()) return {};
    keep_reachable_nodes();
    return std::move(result_);
  }

 private:
  void order_variables() {
    std::vector<double> sizes(lineage_.atom_count());
    const auto size_of = [&](Literal l) { return l.is_choice() ? 1 : sizes[raw(l.atom())]; };
    std::vector<double> rule_sizes(lineage_.rule_count());
    for (const std::uint32_t atom : atoms_) {
      for (auto rule = lineage_.first_rule[atom]; rule < lineage_.first_rule[atom + 1]; ++rule) {
        for (const Literal literal : lineage_.body(rule)) rule_sizes[rule] += size_of(literal);
        sizes[atom] = std::min(sizes[atom] + rule_sizes[rule], 1e100);
      }
    }
    std::vector<std::vector<std::uint32_t>> members(shape_.groups.size());
    for (std::uint32_t i = 0; i < members.size(); ++i) members[shape_.groups[i]].push_back(i);
    variables_.resize(members.size());

    std::vector<bool> seen(lineage_.atom_count());
    std::vector<Literal> pending = shape_.problem.evidence;
    pending.push_back(shape_.problem.queries[0]);
    std::vector<std::uint32_t> rules;
    while (!pending.empty()) {
      const Literal literal = pending.back();
      pending.pop_back();
      if (literal.is_choice()) {
        add_group(std::exchange(members[shape_.groups[raw(literal.choice())]], {}));
        continue;
      }
      const AtomId atom = literal.atom();
      if (seen[raw(atom)]) continue;
      seen[raw(atom)] = true;
      rules.resize(lineage_.rules_end(atom) - lineage_.rules_begin(atom));
      std::iota(rules.begin(), rules.end(), lineage_.rules_begin(atom));
      std::sort(rules.begin(), rules.end(), [&](std::uint32_t a, std::uint32_t b) {
        return std::pair(rule_sizes[a], a) > std::pair(rule_sizes[b], b);
      });
      for (const std::uint32_t rule : rules) {
        const std::span<const Literal> body = lineage_.body(rule);
        const auto first = pending.insert(pending.end(), body.begin(), body.end());
        std::sort(first, pending.end(), [&](Literal a, Literal b) {
          return std::pair(size_of(a), a) > std::pair(size_of(b), b);
        });
      }
    }
  }

  void add_group(const std::vector<std::uint32_t>& choices) {
    const auto first = static_cast<std::uint32_t>(result_.choice_at_.size());
    for (const std::uint32_t choice : choices) {
      auto level = static_cast<std::uint32_t>(result_.choice_at_.size());
      result_.choice_at_.push_back(choice);
      SmallBdd::Id made = bdd_.make(level, SmallBdd::kFalse, SmallBdd::kTrue);
      while (level-- > first && !bdd_.is_spent()) made = bdd_.make(level, made, SmallBdd::kFalse);
      variables_[choice] = made;
    }
    if (choices.size() > 1) result_.groups_.emplace_back(first, first + choices.size());
  }

  SmallBdd::Id formula(Literal literal) {
    const SmallBdd::Id positive =
        literal.is_choice() ? variables_[raw(literal.choice())] : formulas_[raw(literal.atom())];
    return literal.is_negative() ? bdd_.negate(positive) : positive;
  }

  // Combines from the bottom of the order upwards, which is linear for independent operands.
  SmallBdd::Id fold(std::vector<SmallBdd::Id>& operands, bool conjoins) {
    std::sort(operands.begin(), operands.end(), [&](SmallBdd::Id a, SmallBdd::Id b) {
      return std::pair(bdd_.nodes()[a].level, a) > std::pair(bdd_.nodes()[b].level, b);
    });
    SmallBdd::Id result = conjoins ? SmallBdd::kTrue : SmallBdd::kFalse;
    for (const SmallBdd::Id operand : operands) {
      result = conjoins ? bdd_.conjoin(operand, result) : bdd_.disjoin(operand, result);
    }
    return result;
  }

  SmallBdd::Id conjunction(std::span<const Literal> literals) {
    conjuncts_.clear();
    for (const Literal literal : literals) conjuncts_.push_back(formula(literal));
    return fold(conjuncts_, true);
  }

  void solve_component(std::span<const std::uint32_t> atoms) {
    for (bool changed = true; changed && !bdd_.is_spent();) {
      changed = false;
      for (const std::uint32_t atom : atoms) {
        disjuncts_.clear();
        for (auto rule = lineage_.first_rule[atom]; rule < lineage_.first_rule[atom + 1]; ++rule) {
          disjuncts_.push_back(conjunction(lineage_.body(rule)));
        }
        const SmallBdd::Id next = fold(disjuncts_, false);
        // An atom alone gains nothing from a rule that needs it.
        changed = (std::exchange(formulas_[atom], next) != next && atoms.size() > 1) || changed;
      }
    }
  }

  void keep_reachable_nodes() {
    const std::vector<SmallBdd::Node>& nodes = bdd_.nodes();
    std::vector<SmallBdd::Id> renamed(nodes.size(), 0);
    renamed[result_.holds_] = renamed[result_.fails_] = 1;
    for (std::size_t id = nodes.size(); id-- > 2;) {
      if (renamed[id] != 0) renamed[nodes[id].low] = renamed[nodes[id].high] = 1;
    }
    renamed[SmallBdd::kFalse] = SmallBdd::kFalse;
    renamed[SmallBdd::kTrue] = SmallBdd::kTrue;
    for (std::size_t id = 2; id < nodes.size(); ++id) {
      if (renamed[id] == 0) continue;
      renamed[id] = static_cast<SmallBdd::Id>(result_.nodes_.size() + 2);
      result_.nodes_.push_back({nodes[id].level, renamed[nodes[id].low], renamed[nodes[id].high]});
    }
    result_.holds_ = renamed[result_.holds_];
    result_.fails_ = renamed[result_.fails_];
  }

  const Shape& shape_;
  const Lineage& lineage_;
  SmallBdd& bdd_;
  Components components_;
  std::vector<std::uint32_t> atoms_;  // Component by component.
  std::vector<SmallBdd::Id> formulas_;
  std::vector<SmallBdd::Id> variables_;
  std::vector<SmallBdd::Id> conjuncts_;
  std::vector<SmallBdd::Id> disjuncts_;
  ShapeDiagram result_;
};

std::optional<ShapeDiagram> ShapeDiagram::compile(const Shape& shape, std::size_t max_steps,
                                                  SmallBdd& bdd) {
  constexpr std::size_t kDeepestRecursion = 5000;
  if (shape.groups.size() > kDeepestRecursion) return {};
  bdd.reset(max_steps);
  return Compiler(shape, bdd).compile();
}

std::optional<double> ShapeDiagram::probability(const Lineage& lineage,
                                                std::span<const ChoiceId> choices,
                                                std::vector<double>& scratch) const {
  const std::size_t levels = choice_at_.size();
  scratch.resize(std::max(scratch.size(), 2 * levels + nodes_.size() + 2));
  double* const high = scratch.data();
  double* const low = high + levels;
  double* const values = low + levels;
  for (std::size_t level = 0; level < levels; ++level) {
    high[level] = lineage.probability(choices[choice_at_[level]]);
    low[level] = 1 - high[level];
  }
  for (const auto& [begin, end] : groups_) {
    double later = std::max(0.0, group_remainder({high + begin, high + end}));
    for (std::uint32_t level = end; level-- > begin;) {
      const double left = later + high[level];
      low[level] = left > 0 ? later / left : 1;
      high[level] = left > 0 ? high[level] / left : 0;
      later = left;
    }
  }
  values[SmallBdd::kFalse] = 0;
  values[SmallBdd::kTrue] = 1;
  double* value = values + 2;
  for (const SmallBdd::Node& node : nodes_) {
    *value++ = low[node.level] * values[node.low] + high[node.level] * values[node.high];
  }
  if (!has_evidence_) return std::min(1.0, values[holds_]);
  constexpr double kFarFromUnderflow = 1e-100;
  const double evidence = values[holds_] + values[fails_];
  if (evidence < kFarFromUnderflow) return {};
  return values[holds_] / evidence;
}

}  // namespace oddslog

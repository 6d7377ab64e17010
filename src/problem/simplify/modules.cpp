#include <algorithm>
#include <array>
#include <cstdint>
#include <optional>
#include <vector>

#include "problem/simplify/dominators.h"
#include "problem/simplify/passes.h"

namespace oddslog::simplifier {
namespace {

// A module is an atom that dominates its whole cone. Those with at most six choices are solved
// from their truth table, which is one word. Larger ones are left to inference.
class ModuleSolver {
 public:
  ModuleSolver(const Problem& problem, const Usage& usage, ChoicePool& pool)
      : lineage_(problem.lineage),
        usage_(usage),
        pool_(pool),
        atoms_(lineage_.atom_count()),
        root_(atoms_ + pool.size()),
        dominators_(root_ + 1, reads(problem), root_),
        by_rank_(root_ + 2),
        spans_(atoms_) {
    for (std::uint32_t id = 0; id < root_; ++id) by_rank_[dominators_.rank(id)] = id;
  }

  // Call with dependencies first. A literal that the atom can be replaced by, if any.
  std::optional<Literal> solve(std::uint32_t atom) {
    const std::uint32_t rank = dominators_.rank(atom);
    Span& span = spans_[atom] = {usage_.in_cycle(atom) ? 0 : rank, rank};
    for (const Literal literal : lineage_.bodies(AtomId{atom})) {
      const std::uint32_t own = dominators_.rank(node(literal));
      const Span below = literal.is_choice() ? Span{pool_.is_grouped(literal) ? 0 : own, own}
                                             : spans_[node(literal)];
      span = {std::min(span.low, below.low), std::max(span.high, below.high)};
    }
    const std::uint32_t size = dominators_.size(atom);
    if (size < 2 || size > kMostNodes || span.low < rank || span.high >= rank + size) return {};
    return tabulate(rank, size);
  }

 private:
  static constexpr std::uint32_t kMostNodes = 24;
  static constexpr std::array<std::uint64_t, 6> kColumns{0xAAAAAAAAAAAAAAAA, 0xCCCCCCCCCCCCCCCC,
                                                         0xF0F0F0F0F0F0F0F0, 0xFF00FF00FF00FF00,
                                                         0xFFFF0000FFFF0000, 0xFFFFFFFF00000000};
  // The least and greatest rank in a cone. From 0 if it has cycles or groups.
  struct Span {
    std::uint32_t low = 0;
    std::uint32_t high = 0;
  };

  [[nodiscard]] std::uint32_t node(Literal literal) const {
    return literal.is_choice() ? atoms_ + raw(literal.choice()) : raw(literal.atom());
  }

  [[nodiscard]] std::vector<Arc> reads(const Problem& problem) const {
    std::vector<Arc> arcs;
    for (const Literal query : problem.queries) arcs.push_back({root_, node(query)});
    for (const Literal seen : problem.evidence) arcs.push_back({root_, node(seen)});
    for (std::uint32_t atom = 0; atom < atoms_; ++atom) {
      for (const Literal literal : lineage_.bodies(AtomId{atom})) {
        arcs.push_back({atom, node(literal)});
      }
    }
    return arcs;
  }

  std::optional<Literal> tabulate(std::uint32_t rank, std::uint32_t size) {
    std::array<std::uint64_t, kMostNodes> tables{};
    const auto table = [&](std::uint32_t id) -> auto& {
      return tables[dominators_.rank(id) - rank];
    };
    std::array<double, 64> weights{1};
    std::size_t choices = 0;
    members_.clear();
    for (const std::uint32_t id : std::span(by_rank_).subspan(rank, size)) {
      if (id < atoms_) {
        members_.push_back(id);
        continue;
      }
      if (choices == kColumns.size()) return {};
      const Literal choice(ChoiceId{id - atoms_});
      const std::size_t worlds = std::size_t{1} << choices;
      for (std::size_t world = 0; world < worlds; ++world) {
        weights[worlds + world] = weights[world] * pool_.probability(choice);
        weights[world] *= pool_.probability(~choice);
      }
      table(id) = kColumns[choices++];
    }
    std::ranges::sort(members_, {}, [&](std::uint32_t id) { return usage_.components.of[id]; });
    for (const std::uint32_t atom : members_) {
      for_each_rule(lineage_, atom, [&](std::uint32_t, std::span<const Literal> body) {
        std::uint64_t all = ~std::uint64_t{0};
        for (const Literal literal : body) {
          all &= literal.is_negative() ? ~table(node(literal)) : table(node(literal));
        }
        table(atom) |= all;
      });
    }
    if (tables[0] == 0 || ~tables[0] == 0) return tables[0] == 0 ? kFalse : kTrue;
    std::array<double, 2> chances{};
    for (std::size_t world = 0; world < weights.size(); ++world) {
      chances[tables[0] >> world & 1] += weights[world];
    }
    return pool_.add(chances[1], chances[0]);
  }

  const Lineage& lineage_;
  const Usage& usage_;
  ChoicePool& pool_;
  std::uint32_t atoms_;  // The nodes are the atoms, the choices and a root.
  std::uint32_t root_;
  Dominators dominators_;
  std::vector<std::uint32_t> by_rank_;
  std::vector<Span> spans_;
  std::vector<std::uint32_t> members_;
};

}  // namespace

bool solve_modules(Problem& problem, const Usage& usage, ChoicePool& pool) {
  const Lineage& lineage = problem.lineage;
  // Without a shared choice, `fold` has left no module.
  if (std::ranges::none_of(lineage.literals, [&](Literal literal) {
        return literal.is_choice() && !pool.is_grouped(literal) && pool.uses(literal) > 1;
      })) {
    return false;
  }
  ModuleSolver solver(problem, usage, pool);
  std::vector<std::optional<Literal>> solved(lineage.atom_count());
  bool changed = false;
  for (std::uint32_t component = 0; component < usage.components.count; ++component) {
    for (const std::uint32_t atom : usage.members[component]) {
      if (usage.uses[atom] > 0) solved[atom] = solver.solve(atom);
      changed = changed || solved[atom].has_value();
    }
  }
  if (!changed) return false;
  rewrite_rules(problem, [&](std::uint32_t atom, Lineage& out) {
    if (const auto& literal = solved[atom]) return out.add_rule({&*literal, 1});
    for_each_rule(lineage, atom, [&](std::uint32_t, auto body) { out.add_rule(body); });
  });
  return true;
}

}  // namespace oddslog::simplifier

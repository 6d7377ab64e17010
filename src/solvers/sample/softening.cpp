#include "solvers/sample/softening.h"

#include <algorithm>
#include <array>
#include <cassert>
#include <cmath>
#include <numeric>
#include <utility>

#include "base/sort_unique.h"
#include "problem/lineage/remainder.h"
#include "problem/lineage/structure.h"
#include "solvers/sample/worlds.h"

namespace oddslog::sampling {
namespace {

// The moves of splitting come upon what is as likely as this, without help.
constexpr double kFindable = 2e-3;

// Gives each alternative an atom, which `renamed` lists by choice.
void add_tosses(const Lineage& source, std::uint32_t first, Lineage& target,
                std::vector<Literal>& renamed) {
  std::vector<std::uint32_t> order(source.group_size(ChoiceId{first}));
  if (order.size() == 1) return;
  std::iota(order.begin(), order.end(), first);
  std::ranges::stable_sort(order, {}, [&](std::uint32_t i) { return source.probabilities[i]; });
  double rest = std::max(0.0, group_remainder({&source.probabilities[first], order.size()}));
  for (auto i = order.rbegin(); i != order.rend(); ++i) {
    rest += source.probabilities[*i];
    target.probabilities[*i] = rest > 0 ? source.probabilities[*i] / rest : 0;
  }
  target.add_rule({});
  for (const std::uint32_t choice : order) {
    const Literal none_yet(target.close_atom());
    target.add_rule(std::array{none_yet, Literal(ChoiceId{choice})});
    renamed[choice] = Literal(target.close_atom());
    target.add_rule(std::array{none_yet, ~Literal(ChoiceId{choice})});
  }
  target.close_atom();
}

// Splits the literals that are themselves conjunctions. The result is sorted.
std::vector<Literal> conjuncts_of(const Lineage& lineage, std::span<const Literal> conjunction) {
  std::vector<Literal> conjuncts;
  std::vector<bool> is_split(literal_codes(lineage), false);
  for (std::vector<Literal> open(conjunction.begin(), conjunction.end()); !open.empty();) {
    const Literal literal = open.back();
    open.pop_back();
    // One that comes again may be on a cycle, and must then stay.
    bool splits = !literal.is_choice() && !is_split[literal.code()];
    if (splits) {
      const auto [first, end] =
          std::pair(lineage.rules_begin(literal.atom()), lineage.rules_end(literal.atom()));
      splits = literal.is_negative() || end == first + 1;
      for (auto rule = first; rule < end && literal.is_negative(); ++rule) {
        splits = splits && lineage.body(rule).size() == 1;
      }
    }
    if (!splits) {
      conjuncts.push_back(literal);
      continue;
    }
    is_split[literal.code()] = true;
    for (const Literal read : lineage.bodies(literal.atom())) {
      open.push_back(literal.is_negative() ? ~read : read);
    }
  }
  sort_unique(conjuncts);
  return conjuncts;
}

// Those that hold in few worlds of a sample, in their order.
std::vector<Literal> rare_among(const Lineage& lineage, std::span<const Literal> literals,
                                const Budget& budget) {
  constexpr std::uint64_t kBatches = 4;
  const WorldProgram program(lineage, {}, budget);
  Worlds worlds(program);
  std::vector<double> hits(literals.size(), 0);
  for (std::uint64_t batch = 0; batch < kBatches; ++batch) {
    worlds.draw(0, batch, budget);
    for (std::size_t i = 0; i < hits.size(); ++i) hits[i] += worlds.where(literals[i]).count();
  }
  std::vector<Literal> rare;
  for (std::size_t i = 0; i < hits.size(); ++i) {
    if (hits[i] < kFindable * kBatches * kLanes) rare.push_back(literals[i]);
  }
  return rare;
}

// Atom 2a of the result says that a is granted, and atom 2a + 1 that its negation is not.
class Softener {
 public:
  Softener(const Lineage& source, Softening& result, const Budget& budget)
      : source_(source),
        result_(result),
        budget_(budget),
        is_needed_(literal_codes(source), false),
        granted_(literal_codes(source)) {}

  void run(std::span<const Literal> conjuncts) {
    const std::vector<Literal> rare = rare_among(source_, conjuncts, budget_);
    find_needed(rare);
    const std::vector<bool> for_rare = is_needed_;
    find_needed(conjuncts);
    result_.lineage.probabilities = source_.probabilities;
    bool is_all_soft = true;
    for (std::uint32_t choice = 0; choice < source_.choice_count(); ++choice) {
      const Literal coin(ChoiceId{choice});
      is_all_soft = soften(coin, for_rare[coin.code()] || for_rare[(~coin).code()]) && is_all_soft;
    }
    for (const Literal conjunct : conjuncts) {
      const bool is_excused = !is_all_soft && !std::ranges::binary_search(rare, conjunct);
      result_.goal.push_back(is_excused ? excused(granted(conjunct)) : granted(conjunct));
    }
    for (std::uint32_t atom = 0; atom < source_.atom_count(); ++atom) {
      add_atom(Literal(AtomId{atom}));
      add_atom(~Literal(AtomId{atom}));
    }
    for (const auto& [literal, coin, both] : widened_) {
      result_.lineage.add_rule({&literal, 1});
      result_.lineage.add_rule(std::array{coin, both});
      result_.lineage.close_atom();
    }
  }

 private:
  void find_needed(std::span<const Literal> goal) {
    for (std::vector<Literal> open(goal.begin(), goal.end()); !open.empty();) {
      budget_.check();
      const Literal literal = open.back();
      open.pop_back();
      if (is_needed_[literal.code()]) continue;
      is_needed_[literal.code()] = true;
      if (literal.is_choice()) continue;
      for (const Literal read : source_.bodies(literal.atom())) {
        open.push_back(literal.is_negative() ? ~read : read);
      }
    }
  }

  [[nodiscard]] Literal granted(Literal literal) const {
    if (literal.is_choice()) return granted_[literal.code()];
    return literal.with_id(2 * raw(literal.atom()) + (literal.is_negative() ? 1 : 0));
  }

  // Returns false if it leaves the coin as it is, though it matters.
  bool soften(Literal coin, bool is_for_rare) {
    assert(is_coin(source_, coin.choice()) && "groups have been taken apart");
    granted_[coin.code()] = coin;
    granted_[(~coin).code()] = ~coin;
    const Literal rare = source_.probability(coin.choice()) <= 0.5 ? coin : ~coin;
    const double probability = choice_probability(source_, rare);
    if (probability == 0) return true;
    if (is_needed_[rare.code()] && is_needed_[(~rare).code()]) {
      if (!is_for_rare && probability >= kFindable) return false;
      granted_[(~rare).code()] = widened(~rare, rare, probability);
      return true;
    }
    for (const Literal literal : {rare, ~rare}) {
      if (!is_needed_[literal.code()]) continue;
      result_.grants.push_back({literal, choice_probability(source_, literal), std::nullopt});
    }
    return true;
  }

  // An atom that holds with the literal, and where both sides of the coin are granted.
  Literal widened(Literal literal, Literal coin, double probability) {
    const Literal both(result_.lineage.add_choice(0));
    result_.grants.push_back({coin, probability, both});
    widened_.push_back({literal, coin, both});
    return Literal(make_id<AtomId>(2 * source_.atom_count() + widened_.size() - 1));
  }
  Literal excused(Literal literal) {
    return widened(literal, Literal(result_.lineage.add_choice(0.5)), 0.5);
  }

  void add_atom(Literal head) {
    budget_.check();
    const auto end = is_needed_[head.code()] ? source_.rules_end(head.atom()) : 0;
    for (auto rule = source_.rules_begin(head.atom()); rule < end; ++rule) {
      body_.clear();
      for (const Literal literal : source_.body(rule)) {
        body_.push_back(head.is_negative() ? ~granted(~literal) : granted(literal));
      }
      result_.lineage.add_rule(body_);
    }
    result_.lineage.close_atom();
  }

  const Lineage& source_;
  Softening& result_;
  const Budget& budget_;
  std::vector<bool> is_needed_;  // By literal code: whether it matters that it is granted.
  std::vector<Literal> granted_;
  std::vector<std::array<Literal, 3>> widened_;
  std::vector<Literal> body_;
};

}  // namespace

Problem with_coins_only(const Problem& problem, const Budget& budget) {
  Problem result = problem;
  result.lineage.leaders.clear();
  const Lineage& source = problem.lineage;
  std::vector<Literal> renamed;
  for (std::uint32_t choice = 0; choice < source.choice_count(); ++choice) {
    renamed.emplace_back(ChoiceId{choice});
  }
  for (std::uint32_t choice = 0; choice < source.choice_count(); ++choice) {
    budget.check();
    if (raw(source.leader(ChoiceId{choice})) != choice) continue;
    add_tosses(source, choice, result.lineage, renamed);
  }
  const std::span bodies(result.lineage.literals.data(), source.literals.size());
  for (const std::span literals : {bodies, std::span(result.queries), std::span(result.evidence)}) {
    for (Literal& literal : literals) {
      if (!literal.is_choice()) continue;
      const Literal plain = renamed[raw(literal.choice())];
      literal = literal.is_negative() ? ~plain : plain;
    }
  }
  return result;
}

double Softening::Grant::granted(double hardness) const { return std::pow(probability, hardness); }

// The coin's negation is denied late, when that is no longer rare among the worlds that grant the
// coin. Otherwise much of the probability would lie in worlds that no batch meets.
double Softening::Grant::overlap(double hardness) const {
  if (!both) return granted(hardness);
  if (hardness >= 1) return 0;
  return std::max(0.0, granted(hardness) - hardness * granted(2 - hardness));
}

Softening::Softening(const Lineage& source, std::span<const Literal> conjunction,
                     const Budget& budget) {
  Softener(source, *this, budget).run(conjuncts_of(source, conjunction));
}

}  // namespace oddslog::sampling

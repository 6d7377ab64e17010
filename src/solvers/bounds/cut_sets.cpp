#include "solvers/bounds/cut_sets.h"

#include <algorithm>
#include <iterator>
#include <tuple>
#include <utility>
#include <vector>

#include "base/sort_unique.h"
#include "problem/lineage/incidence.h"
#include "solvers/sample/worlds.h"

namespace oddslog::bounding {
namespace {

// Forward chaining that refuses any choice which would derive the goal.
class GuardedClosure {
 public:
  GuardedClosure(const Lineage& lineage, AtomId goal, const Budget& budget)
      : goal_(goal),
        budget_(budget),
        readers_(rule_readers(lineage)),
        holds_(literal_codes(lineage), false) {
    for (const AtomId head : rule_heads(lineage)) {
      rules_.push_back({head, static_cast<std::uint32_t>(lineage.body(rules_.size()).size())});
      if (rules_.back().missing == 0) given_.emplace_back(head);
    }
  }

  // Back to no choice at all. The goal must not be certain.
  void restart() {
    undo(0, trail_.size());
    for (const Literal literal : given_) admit(literal);
  }

  bool admit(Literal literal) {
    const std::size_t start = trail_.size();
    assume(literal);
    for (std::size_t next = start; next < trail_.size();) {
      budget_.check();
      for (const std::uint32_t rule : readers_[trail_[next++].code()]) {
        if (--rules_[rule].missing == 0) assume(Literal(rules_[rule].head));
      }
      if (holds_[Literal(goal_).code()]) {
        undo(start, next);
        return false;
      }
    }
    return true;
  }

 private:
  struct Rule {
    AtomId head;
    std::uint32_t missing;
  };

  void assume(Literal literal) {
    if (holds_[literal.code()]) return;
    holds_[literal.code()] = true;
    trail_.push_back(literal);
  }

  // The literals from `passed_on` have not reached their readers.
  void undo(std::size_t size, std::size_t passed_on) {
    for (; trail_.size() > size; trail_.pop_back()) {
      holds_[trail_.back().code()] = false;
      if (trail_.size() > passed_on) continue;
      for (const std::uint32_t rule : readers_[trail_.back().code()]) ++rules_[rule].missing;
    }
  }

  AtomId goal_;
  const Budget& budget_;
  const Adjacency readers_;  // By literal.
  std::vector<Rule> rules_;
  std::vector<Literal> given_;
  std::vector<bool> holds_;
  std::vector<Literal> trail_;
};

class CutSetSearch {
 public:
  CutSetSearch(const Lineage& lineage, AtomId atom, const Budget& budget)
      : lineage_(lineage), closure_(lineage, atom, budget), uses_(lineage.choice_count(), 0) {
    found_.probabilities = lineage.probabilities;
    found_.leaders = lineage.leaders;
    std::copy_if(lineage.literals.begin(), lineage.literals.end(), std::back_inserter(choices_),
                 [](Literal literal) { return literal.is_choice(); });
    sort_unique(choices_);
  }

  // The lanes where a known cut set holds.
  sampling::Bits explained(const sampling::Worlds& worlds) {
    sampling::Bits open = ~sampling::Bits{};
    for (std::uint32_t rule = 0; rule < found_.rule_count(); ++rule) {
      open = open & ~credit(found_.body(rule), open & worlds.where_all(found_.body(rule)));
    }
    return ~open;
  }

  // Finds a cut set in a lane where the atom fails, and returns the lanes where it holds. It lets
  // succeed what it can, first what other cut sets have had least use for.
  sampling::Bits add_cut_set(const sampling::Worlds& worlds, unsigned lane) {
    const auto need = [&](Literal literal) {
      return std::tuple(!worlds.holds(literal, lane), uses_[raw(literal.choice())],
                        choice_probability(lineage_, ~literal));
    };
    std::sort(choices_.begin(), choices_.end(), [&](auto a, auto b) { return need(a) < need(b); });
    closure_.restart();
    std::vector<Literal> cut_set;
    for (const Literal literal : choices_) {
      if (!closure_.admit(literal)) cut_set.push_back(~literal);
    }
    found_.add_rule(cut_set);
    return credit(cut_set, worlds.where_all(cut_set));
  }

  Lineage finish() {
    found_.close_atom();
    return std::move(found_);
  }

 private:
  sampling::Bits credit(std::span<const Literal> cut_set, const sampling::Bits& lanes) {
    const unsigned count = lanes.count();
    for (const Literal literal : cut_set) uses_[raw(literal.choice())] += count;
    return lanes;
  }

  const Lineage& lineage_;
  GuardedClosure closure_;
  std::vector<Literal> choices_;     // As the lineage reads them.
  std::vector<std::uint64_t> uses_;  // By choice: the worlds that its cut sets explained.
  Lineage found_;
};

}  // namespace

Lineage sampled_cut_sets(const Lineage& lineage, AtomId atom, double seconds, std::uint64_t seed,
                         const Budget& budget) {
  constexpr unsigned kMostSets = 3000;
  const Stopwatch clock;
  const sampling::WorldProgram program(lineage, {}, budget);
  sampling::Worlds worlds(program);
  CutSetSearch search(lineage, atom, budget);
  unsigned sets = 0;
  const auto go_on = [&] { return sets < kMostSets && clock.seconds() < seconds; };
  for (std::uint64_t batch = 0; batch == 0 || go_on(); ++batch) {
    worlds.draw(~seed, batch, budget);
    sampling::Bits open = ~worlds.where(Literal(atom)) & ~search.explained(worlds);
    for (unsigned lane = 0; lane < sampling::kLanes && (sets == 0 || go_on()); ++lane) {
      if (!open.test(lane)) continue;
      open = open & ~search.add_cut_set(worlds, lane);
      ++sets;
    }
  }
  return search.finish();
}

}  // namespace oddslog::bounding

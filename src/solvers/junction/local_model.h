#pragma once

#include <cstddef>
#include <cstdint>
#include <map>
#include <span>
#include <vector>

#include "base/budget.h"
#include "base/grouped.h"
#include "solvers/junction/factor_graph.h"

namespace oddslog::junction {

// What the evidence says of an atom or a choice. It may say both.
struct Seen {
  bool as_true = false;
  bool as_false = false;

  [[nodiscard]] bool at_all() const { return as_true || as_false; }
};

struct Effect {
  std::uint32_t head;
  Slot weight;
};

// Where all its guards hold, a cause makes one of its effects true or misses, independently.
struct Cause {
  std::uint32_t guards_begin;
  std::uint32_t guards_end;
  std::uint32_t effects_begin;
  std::uint32_t effects_end;
  Slot miss;
};

// Some heads and all that can make them true. No guard is a constant.
struct LocalModel {
  std::vector<Seen> heads;
  std::vector<Cause> causes;
  std::vector<Event> guards;
  std::vector<Effect> effects;

  void clear();
  void add(std::span<const Event> when, std::span<const Effect> then, Slot miss);
  [[nodiscard]] std::span<const Event> guards_of(const Cause& cause) const {
    return {guards.data() + cause.guards_begin, guards.data() + cause.guards_end};
  }
  [[nodiscard]] std::span<const Effect> effects_of(const Cause& cause) const {
    return {effects.data() + cause.effects_begin, effects.data() + cause.effects_end};
  }
};

// Turns a local model into one variable and its conditional probability table. The variable's
// values are the sets of heads that can hold together and agree with the evidence. So the atoms for
// the states of a node in a Bayesian network become one variable with that many values.
class Tabulator {
 public:
  struct Limits {
    std::size_t values = SIZE_MAX;
    bool exclusive = false;  // No two unobserved heads may hold together.
  };

  Tabulator(FactorGraph& graph, std::size_t most_entries, const Budget& budget)
      : graph_(graph), most_entries_(most_entries), budget_(budget) {}

  // The variables of the guards, and the number of their joint values: the rows of the table.
  double find_parents(const LocalModel& model);
  [[nodiscard]] std::span<const Variable> parents() const { return parents_; }

  // These two need `find_parents` first.
  // Pairs of a row and a cause whose guards hold in it.
  std::span<const Arc> find_active(const LocalModel& model);
  // False, and the graph as it was, if the limits are passed. Else `events` has one for each head.
  bool define(const LocalModel& model, const Limits& limits, std::vector<Event>& events);

 private:
  // A set of heads: 0 is empty, h + 1 holds only h, and the others are in `larger_`.
  using Set = std::uint32_t;
  struct Share {
    Set set;
    Slot weight;
  };
  struct Cell {
    std::uint32_t row;
    std::uint32_t value;
    Slot weight;
  };
  struct SetState {
    std::uint32_t position = UINT32_MAX;  // In `next_`.
    std::uint32_t value = UINT32_MAX;
  };

  void find_allowed(std::span<const Event> guards, Variable parent);
  bool tabulate(const LocalModel& model, const Limits& limits);
  bool distribute(const LocalModel& model, std::span<const Arc> active, const Limits& limits);
  void apply(const LocalModel& model, const Cause& cause);
  void emit(Set set, Slot weight);
  Set intern(const LocalModel& model);
  Set with_head(const LocalModel& model, Set set, std::uint32_t head);
  [[nodiscard]] std::span<const std::uint32_t> heads_in(Set set) const;
  Variable add_table();
  void describe_heads(Variable variable, std::vector<Event>& events);

  FactorGraph& graph_;
  std::size_t most_entries_;
  const Budget& budget_;
  std::vector<Variable> parents_;
  std::size_t rows_ = 0;
  std::size_t head_count_ = 0;
  bool overlapping_ = false;  // Some set has two unobserved heads.
  std::vector<Arc> active_;
  std::vector<std::uint32_t> allowed_;
  std::vector<std::uint32_t> members_;
  std::vector<std::uint32_t> identity_;
  std::map<std::vector<std::uint32_t>, Set> interned_;  // `larger_` points to its keys.
  std::vector<const std::vector<std::uint32_t>*> larger_;
  HashMap<std::uint64_t, Set> unions_;
  std::vector<SetState> states_;
  std::vector<Share> shares_;  // The distribution in the row at hand.
  std::vector<Share> next_;
  std::vector<Set> set_of_value_;
  std::vector<Cell> cells_;
};

}  // namespace oddslog::junction

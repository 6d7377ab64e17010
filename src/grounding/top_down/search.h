#pragma once

#include <cstdint>
#include <functional>
#include <optional>
#include <span>
#include <vector>

#include "base/budget.h"
#include "grounding/bottom_up/draws.h"
#include "grounding/top_down/chart.h"
#include "grounding/top_down/frame.h"
#include "grounding/top_down/rulebook.h"
#include "problem/lineage/problem.h"

namespace oddslog::top_down {

struct SearchSettings {
  // On the calls and answers of one predicate that computes, and on what one goal collects.
  std::uint64_t limit = UINT64_MAX;
  bool keeps_certain = false;  // Atoms that hold in every world keep their derivations.
  // For subquery/2,3: the probabilities of the problem's queries, if they can be had exactly.
  std::function<std::optional<std::vector<double>>(const Problem&)> solve;
};

// Grounds what the roots depend on: top-down, tabled, with full unification, and the likeliest
// derivations first. It can stop at any time; see `extract` for what it has found.
class Search {
 public:
  Search(Rulebook& book, std::vector<RootCall> roots, const SearchSettings& settings,
         const Budget& budget);

  // Takes about this many more steps, and returns whether it has finished. After an exception it
  // is of no more use.
  bool run(std::uint64_t steps);
  // Ends an unfinished search. A negation that still waits for its goal goes on without it, so
  // that bounds on the goal can give bounds on what follows.
  void wind_up(std::uint64_t steps);

  [[nodiscard]] std::uint64_t steps() const { return steps_; }
  // The probability of the likeliest derivation that is left to try, roughly.
  [[nodiscard]] double frontier() const { return probability_of(chart_.least_cost()); }
  // The computing predicate of the program that has grown most among those that are unfinished.
  [[nodiscard]] const Predicate* endless_predicate() const;
  // Some answers may rest on items that cannot be collected together.
  [[nodiscard]] bool has_split_on_items() const { return has_split_on_items_; }
  std::optional<Diagnostic> take_warning() { return draws_.take_warning(); }

  // What it has found.
  [[nodiscard]] const Chart& chart() const { return chart_; }
  [[nodiscard]] const Draws& draws() const { return draws_; }
  [[nodiscard]] const std::vector<RootCall>& roots() const { return roots_; }
  [[nodiscard]] Id root_table(std::size_t root) const { return root_tables_[root]; }
  [[nodiscard]] bool is_finished() const;
  // An error has cut a derivation short, so the agenda does not tell all that is missing.
  [[nodiscard]] bool has_lost_work() const { return has_lost_work_; }

  [[nodiscard]] TermStore& terms() const { return terms_; }
  [[nodiscard]] const SearchSettings& settings() const { return settings_; }
  [[nodiscard]] const Budget& budget() const { return budget_; }

 private:
  using Bind = FunctionRef<bool(std::size_t, Item&)>;

  void perform(Task task);
  void check_growth(const TabledCall& table) const;
  // Finds or makes the table of the call in `arguments_`, and puts its work on the agenda.
  Id open(const TabledCall& table);

  // In resolution.cpp.
  void start(Id table_id, const RulePlan& plan);
  void pass_on(Id table_id, Row row);
  void resume(Id waiter_id);

  // The members that take an item work on `frame_`. Those that return a bool say whether it has
  // moved on to its next step; if not, it has failed or been put aside.
  void advance(Item item);
  bool take_step(Item& item);
  void conclude(Item& item);
  void draw(Item& item);
  // Goes on from each of `count` solutions for which `bind` succeeds.
  bool fork(Item& item, std::size_t count, Bind bind);
  // With the `variables` of `arguments_`.
  void call(const Item& item, const Procedure& callee, std::uint32_t variables, ProofOrder order,
            bool is_awaited);
  void require_list(const Item& item, Term term) const;
  void enclose(const Item& item);
  bool take_answer(Item& item, Id answer_id);
  bool take_negation(Item& item, Id callee);
  void require(Item& item, Id atom);
  [[nodiscard]] const Span& blame(const Item& item) const;
  [[nodiscard]] std::string unbound_name(const Item& item, std::span<const Pattern> patterns);

  // In computing.cpp.
  std::size_t solve_builtin(const Item& item);
  bool take_solution(const Goal& goal, std::size_t solution);
  bool compute(Item& item);
  bool refute(Item& item);
  // In meta.cpp.
  bool take_meta(Item& item);
  Signature goal_signature(const Item& item, Term goal, std::size_t added) const;
  bool call_term(Item& item, Term goal);
  bool list_keys(Item& item, Term goal);
  bool subquery(Item& item, Term goal);
  bool take_first(Item& item, Id callee);
  bool take_collection(Item& item, Id callee);

  Rulebook& book_;
  TermStore& terms_;
  const SearchSettings& settings_;
  const Budget& budget_;
  std::vector<RootCall> roots_;
  std::vector<Id> root_tables_;
  Chart chart_;
  Draws draws_;
  Frame frame_;
  HashMap<std::tuple<const Procedure*, GroundColumns, bool>, const Access*> accesses_;
  std::uint64_t steps_ = 0;
  std::uint64_t next_sweep_ = 0;
  mutable std::size_t complete_roots_ =
      0;                   // Of `root_tables_` and then of the tables negated early.
  std::size_t depth_ = 0;  // Of subqueries.
  bool has_split_on_items_ = false;
  bool has_lost_work_ = false;
  // Scratch space.
  std::vector<Term> arguments_;
  std::vector<Term> bindings_;
  std::vector<Term> solutions_;
  std::vector<Term> saved_slots_;
  std::vector<Row> rows_;
};

}  // namespace oddslog::top_down

#pragma once

#include <cstdint>
#include <map>
#include <memory>
#include <optional>
#include <span>
#include <vector>

#include "base/buffer.h"
#include "base/function_ref.h"
#include "grounding/top_down/procedure.h"
#include "store/facts/tuple_set.h"

namespace oddslog::top_down {

// Indexes one of the chart's arrays.
using Id = std::uint32_t;
inline constexpr Id kNone = UINT32_MAX;

// Something that a derivation has used or decided. Events link backwards, so a trail is known by
// its last, and derivations share their common beginnings.
struct TrailEntry {
  enum class Kind : std::uint8_t {
    kAnswer,    // `value` is the answer of a call.
    kAtom,      // It is an atom that holds,
    kNotAtom,   // or one that does not.
    kRow,       // It is a probabilistic row of the facts.
    kDraw,      // It is a choice of the Draws.
    kDecision,  // It is the rank of a clause, branch or solution. Only where order is kept.
  };

  Id before;
  std::uint32_t value;
  Kind kind;
  std::uint16_t place;  // As in GoalStep.
};

// A use of a rule, some way through its body.
struct Item {
  const GoalStep* step;
  Id table;
  Id trail = kNone;
  Cost cost = 0;        // Of the trail, and of the rule's probability.
  bool is_sure = true;  // The trail holds in every world.
};

// An item that is put aside, with its frame.
struct Waiter {
  Item item;
  std::size_t first_slot;
  std::uint32_t slot_count;
  Id callee;            // The table that it waits for. If none, it only waits for its turn.
  Id consumed = kNone;  // The last of the callee's answers that it has gone on with.
  Id next_asleep = kNone;
};

// A call, up to the names of its variables.
struct TabledCall {
  const Procedure* procedure;
  const Span* where;  // Of the first caller that is not in a library.
  Row call;
  std::uint32_t variables;
  Cost context;  // Of the likeliest way to come to this call.
  ProofOrder order;
  bool is_awaited;  // Its callers wait until it is complete. Otherwise they take each answer.
  bool is_complete = false;
  std::uint32_t pending = 1;  // Its tasks and waiters.
  Id first_answer = kNone;
  Id last_answer = kNone;
  Id first_asleep = kNone;  // Of the waiters for it that are not on the agenda.
  Id atom = kNone;          // Of an awaited table without outputs: that it has a solution.

  // There can be no other answer than the first.
  [[nodiscard]] bool has_one_answer() const {
    return order != ProofOrder::kProofs && (variables == 0 || procedure->answer_width() == 0);
  }
};

struct TabledAnswer {
  Id table;
  Row values;
  std::uint32_t variables;
  Id atom;
  Id trail;  // Of its first derivation.
  Cost cost;
  bool is_sure;
  // An earlier answer has turned out sure, and comes again so that its consequences do too.
  bool is_repeat;
  Id next = kNone;
};

// What the lineage will have an atom for.
struct Atom {
  Id table;    // The first that it was made for. None for a state of a collection.
  Row values;  // Among the answers of that table's procedure.
  Id first_derivation = kNone;
  bool is_sure = false;
};

struct Justification {
  const RulePlan* plan;  // Null for a fact, and for a step of a collection.
  Id trail;
  Id next;
};

// What the agenda holds: a plan to start or a row to pass on, for a table; or else a waiter.
struct Task {
  const RulePlan* plan;
  Id subject;
  Row row;

  [[nodiscard]] bool is_waiter() const { return plan == nullptr && row == kNoRow; }
};

// The state of Earley deduction: tables of calls and answers, and an agenda of work, cheapest
// first. As in Knuth's generalisation of Dijkstra's algorithm, the first derivation of a call or
// an answer is then its likeliest, so no cost is ever revised. A waiter goes through its callee's
// answers one at a time, and thus has one task however many they are.
//
// ProofSearch and tree_costs order proofs too, but of a lineage that exists. This decides which
// part of it is ever made.
class Chart {
 public:
  // The calls and answers of one procedure.
  struct Relation {
    explicit Relation(const Procedure& own)
        : procedure(own), calls(own.arity() + 1), answers(own.answer_width()) {}

    const Procedure& procedure;
    TupleSet calls;  // With one more column, for the kind of table.
    TupleSet answers;
    Buffer<Id> tables;        // By call.
    Buffer<Id> shared_atoms;  // By answer, if the procedure is pure.
    Buffer<Id> first_proofs;  // By answer, where each proof counts.
    std::uint64_t growth = 0;
  };

  // With `keeps_certain`, an atom that is sure still gets all its derivations.
  explicit Chart(bool keeps_certain) : keeps_certain_(keeps_certain) {}

  // Finds or makes the table. A new one has one pending task, for whoever fills the agenda.
  struct Opened {
    Id table;
    bool is_new;
  };
  Opened open(TabledCall table, std::vector<Term>& arguments);
  // Records that the item, at its end, has derived the values.
  void conclude(const Item& item, const RulePlan* plan, std::span<const Term> values,
                std::uint32_t variables);
  // An atom that stands for no answer.
  Id add_atom(Id table = kNone, Row values = kNoRow);
  void add_derivation(Id atom, const RulePlan* plan, Id trail);
  void extend(Item& item, TrailEntry::Kind kind, std::uint32_t value);
  Id add_event(Id before, TrailEntry::Kind kind, std::uint32_t value, std::uint16_t place = 0);

  // Each of these is pending for its table until `finish` is called for it.
  void schedule(Task task, Cost cost);
  void suspend(const Item& item, std::span<const Term> slots, Id callee);
  void finish(Id table);

  // Nothing if the agenda is empty.
  std::optional<Task> take();
  // The answer that a waiter is to go on with, which it is then put aside for the next of.
  Id consume(Id waiter_id);
  [[nodiscard]] Id next_answer(const Waiter& waiter) const {
    return waiter.consumed == kNone ? tables[waiter.callee].first_answer
                                    : answers[waiter.consumed].next;
  }

  // Completes the tables that only wait for each other. Where they wait through a negation, that
  // is woken instead. Returns the work done. Takes time linear in the incomplete tables and their
  // waiters; counting pending tasks completes all tables outside cycles.
  std::size_t sweep();
  // Wakes the negations that wait for incomplete tables.
  void wake_negations();
  [[nodiscard]] bool has_awaited_tables() const { return awaited_ > 0; }

  // Of the next task, roughly.
  [[nodiscard]] Cost least_cost() const { return agenda_.empty() ? 0 : agenda_.begin()->first; }
  void for_each_task(FunctionRef<void(Task, Cost)> visit) const;
  void for_each_asleep(FunctionRef<void(Id)> visit) const;

  [[nodiscard]] const Relation& relation(const TabledCall& table) const {
    return *relations[table.procedure->number];
  }
  [[nodiscard]] std::span<const Term> arguments(const TabledCall& table) const {
    return relation(table).calls.tuples()[table.call].first(table.procedure->arity());
  }
  [[nodiscard]] std::span<const Term> values(const TabledAnswer& answer) const {
    return relation(tables[answer.table]).answers.tuples()[answer.values];
  }
  [[nodiscard]] std::span<const Term> slots(const Waiter& waiter) const {
    return {slots_.data() + waiter.first_slot, waiter.slot_count};
  }
  // Without repeats; and in Prolog's order, if the table keeps it.
  [[nodiscard]] std::vector<Id> listed_answers(Id table) const;

  Buffer<TabledCall> tables;
  Buffer<TabledAnswer> answers;
  Buffer<Atom> atoms;
  Buffer<Justification> derivations;
  Buffer<TrailEntry> events;
  Buffer<Waiter> waiters;
  std::vector<std::unique_ptr<Relation>> relations;  // By procedure; null if never called.
  // Tables whose negation was used before they were complete.
  std::vector<Id> negated_early;

 private:
  [[nodiscard]] Id atom_for(Id table, Row values);
  void add_answer(const TabledAnswer& answer);
  [[nodiscard]] bool is_circular(const Item& item, Row values);
  [[nodiscard]] bool precedes(Id first, Id second) const;
  void push(Task task, Cost cost) { agenda_[cost].push_back(task); }
  // Puts a waiter on the agenda or to sleep. Returns false if it has nothing more to wait for.
  bool place(Id waiter_id);
  void complete(Id first);
  // Wakes the negations among the sleepers of the table for which `is_due` holds.
  bool wake_negations(Id table, FunctionRef<bool(const Waiter&)> is_due);
  void settle(std::span<const Id> cycle, FunctionRef<bool(Id)> is_member);

  bool keeps_certain_;
  // Among equal costs the last comes first, which is Prolog's order.
  std::map<Cost, std::vector<Task>> agenda_;
  Buffer<Term> slots_;
  HashMap<std::pair<Id, Row>, Id> answer_of_;  // By table and values.
  std::vector<Id> live_;  // All incomplete tables, and some that no longer are.
  std::vector<Id> completing_;
  std::size_t awaited_ = 0;  // Incomplete.
};

}  // namespace oddslog::top_down

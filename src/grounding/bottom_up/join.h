#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

#include "base/buffer.h"
#include "base/context.h"
#include "grounding/bottom_up/plan.h"

namespace oddslog {

// Candidates for a plan's first step: `list[begin]` to `list[end]`, or without a list, the rows
// `begin` to `end` themselves.
struct RowRange {
  const Row* list = nullptr;
  std::size_t begin = 0;
  std::size_t end = 0;

  [[nodiscard]] std::size_t size() const { return end - begin; }
  Row operator[](std::size_t i) const { return list != nullptr ? list[i] : static_cast<Row>(i); }
};

// Runs a plan on some rows of its first step. It changes no relation, so many run at once.
class alignas(64) Join {
 public:
  Join(const Datalog& program, TermStore& terms) : program_(program), terms_(terms) {}

  // With `heads_are_new`, it takes every head to be lacking and saves looking them up.
  void run(const Plan& plan, RowRange rows, bool heads_are_new, const Context& context);
  // All the candidates for the first step of a plan that does not start at a delta.
  RowRange first_rows(const Plan& plan, Buffer<Row>& list);

  // What the last run found. A traced rule gives the words of Instances, but with kNoRow for a head
  // that the relation lacked, and no choice yet. Those heads' values, and each instance's draw key
  // after its head's, are in `cells`. Any other rule gives only the lacking heads.
  Buffer<Row> words;
  Buffer<Term> cells;
  std::size_t found = 0;
  std::size_t lacking = 0;
  std::uint64_t work = 0;  // Rows and solutions looked at.

 private:
  // These return true when they have found a solution and the plan wants no other from that step.
  bool descend(std::size_t depth);
  bool visit(const JoinStep& step, std::size_t depth, Row row, bool& enough);
  bool look_up(const JoinStep& step, std::size_t depth);
  bool take_shortcut(const JoinStep& step, std::size_t depth);
  bool compute(const JoinStep& step, std::size_t depth);
  void emit();

  const Term* gather(const Gather& gather);
  bool match_arguments(const JoinStep& step, const Term* values);
  void count_work();

  const Datalog& program_;
  TermStore& terms_;
  const Context* context_ = nullptr;
  const Plan* plan_ = nullptr;
  bool heads_are_new_ = false;
  std::vector<Term> registers_;
  std::vector<Row> traced_;
};

struct EndlessGrounding : Error {
  using Error::Error;
};

// The error for a relation that has outgrown the grounding limit.
EndlessGrounding grounding_limit_error(const Relation& relation, Span where, const TermStore& terms,
                                       std::uint64_t limit);

}  // namespace oddslog

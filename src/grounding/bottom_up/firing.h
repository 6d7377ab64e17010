#pragma once

#include <cstdint>
#include <deque>
#include <map>
#include <tuple>
#include <vector>

#include "base/context.h"
#include "grounding/bottom_up/consumer.h"
#include "grounding/bottom_up/join.h"

namespace oddslog {

// Fires rules. The rows of a plan's first step are cut into chunks; a wave of chunks is joined in
// parallel, and their results are then stored in order. So atoms, choices and instances are
// numbered as one thread would number them.
class Firing {
 public:
  Firing(Materialisation& model, TermStore& terms, Consumer& consumer);

  // `delta` has the rows of the delta atom, if the plan starts there.
  void fire(const Plan& plan, RowRange delta, const Context& context);

  TermStore& terms() { return terms_; }
  [[nodiscard]] std::uint64_t instances() const { return instances_; }

 private:
  void update_indexes(const Plan& plan, const Context& context);
  // Returns the work done.
  std::uint64_t fire_wave(const Plan& plan, RowRange rows, std::size_t grain,
                          const Context& context);
  void store(const Plan& plan, Join& join, const Budget& budget);
  void deliver(const Plan& plan);
  void count_growth(const Rule& rule, std::size_t atoms);
  void report_progress(const Relation& head, std::uint64_t work, const Context& context);
  void mark_sure_heads(const Instances& instances);

  Materialisation& model_;
  TermStore& terms_;
  Consumer& consumer_;
  std::deque<Join> joins_;  // One for each chunk of a wave.
  // The instances of the last wave, which the consumer gets while the next one is joined.
  std::vector<Buffer<Row>> outbox_;
  std::size_t undelivered_ = 0;
  double waves_to_come_ = 0;
  bool heads_are_new_ = false;  // Most were, in the last wave.
  Buffer<Row> first_rows_;
  std::vector<bool> feeds_negation_;  // By relation.
  // New atoms of growing relations, by predicate name, arity, role and `is_body_part`.
  std::map<std::tuple<Term, std::uint32_t, Relation::Role, bool>, std::uint64_t> growth_;
  std::uint64_t instances_ = 0;
  std::uint64_t work_ = 0;
};

}  // namespace oddslog

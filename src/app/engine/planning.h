#pragma once

#include <cstddef>
#include <deque>
#include <vector>

#include "app/engine/session.h"
#include "grounding/rewrite/analysis.h"
#include "grounding/rewrite/specialise.h"

namespace oddslog {

// Takes a question to the program that answers it, and loads the tables that this reads.
class Planning {
 public:
  Planning(Session& session, const Query& query, bool is_last, const Call& context);

  // Its first `query_count()` targets are the queries, and the others the evidence. It points into
  // this object.
  Datalog rewrite(Tracing tracing);
  [[nodiscard]] std::size_t query_count() const { return query_count_; }
  [[nodiscard]] bool is_last() const { return is_last_; }
  // The queries that are known so far, for a run that is cut short.
  [[nodiscard]] const std::vector<Ask>& asks() const { return asks_; }

 private:
  struct Wanted {
    const Request* request;
    bool is_query;
  };

  void add_instance(const Wanted& wanted, std::span<const Term> values);
  void expand_rules();
  Datalog compile(std::span<const Ask> asks, Tracing tracing, bool is_last);
  // Returns the seconds that it took.
  double load(Datalog& datalog, bool is_last);

  Session& session_;
  const Call& context_;
  TermStore& terms_;
  bool is_last_;
  std::deque<Source> sources_;
  std::deque<Request> requests_;  // Those of the question.
  std::vector<Wanted> by_rules_;
  std::vector<Ask> asks_;
  std::vector<Ask> observations_;
  std::size_t query_count_ = 0;
  std::unordered_set<Signature> uses_;
};

}  // namespace oddslog

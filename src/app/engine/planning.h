#pragma once

#include <cstddef>
#include <deque>
#include <optional>
#include <span>
#include <vector>

#include "app/engine/session.h"
#include "base/hash_map.h"
#include "grounding/rewrite/analysis.h"
#include "grounding/rewrite/share.h"
#include "grounding/rewrite/specialise.h"
#include "grounding/top_down/search.h"

namespace oddslog {

// Takes a question to the program that answers it, and loads the tables that this reads.
class Planning {
 public:
  Planning(Session& session, const Query& query, bool is_last, const Call& context);

  // Finds the instances of the requests that have bodies. Call it first.
  void expand();

  // Until `expand` has returned, those that are known so far.
  [[nodiscard]] const std::vector<Ask>& queries() const { return asks_; }
  [[nodiscard]] const std::vector<Ask>& observations() const { return observations_; }
  [[nodiscard]] std::vector<std::uint32_t> all_queries() const;
  // Whether the answer belongs to the share that is asked for. If `expand` was cut short, no
  // answer is known to.
  [[nodiscard]] bool is_in_share(const AnswerList::Entry& answer) const {
    return sharing_ ? sharing_->has(answer.predicate, {answer.arguments, answer.predicate.arity})
                    : context_.options.share.count == 1;
  }
  [[nodiscard]] bool is_last() const { return is_last_; }
  [[nodiscard]] TermStore& terms() const { return terms_; }

  // For the bottom-up grounder. Its targets are the queries of these numbers, and then the
  // evidence. It points into this object.
  Datalog rewrite(std::span<const std::uint32_t> queries, Tracing tracing);
  // Whether the error of that grounder is a reason to try the other.
  [[nodiscard]] bool turns_top_down(const Error& error) const;

  // For the top-down grounder, with roots like those targets.
  top_down::Rulebook& rulebook();
  std::vector<top_down::RootCall> roots(std::span<const std::uint32_t> queries);
  [[nodiscard]] top_down::SearchSettings searching(bool keeps_certain) const;

 private:
  struct Wanted {
    const Request* request;
    bool is_query;
  };

  void add_instance(const Wanted& wanted, std::span<const Term> values);
  void expand_bottom_up(std::span<const Ask> asks);
  void expand_top_down(std::span<const Ask> asks);
  [[nodiscard]] std::vector<Ask> with_evidence(std::span<const std::uint32_t> queries) const;
  [[nodiscard]] bool may_go_top_down() const;
  FactSupply supply();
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
  HashSet<Signature> uses_;
  std::optional<Sharing> sharing_;
  std::optional<top_down::Rulebook> rulebook_;
  bool has_checked_evidence_ = false;
};

}  // namespace oddslog

#pragma once

#include <vector>

#include "base/budget.h"
#include "base/function_ref.h"
#include "grounding/bottom_up/consumer.h"
#include "grounding/bottom_up/extension.h"

namespace oddslog {

// Decides the negations and aggregates of one component. Magic sets can put a relation in one
// component with its complement, so a negation waits until nothing else can be derived and no lower
// stratum has one waiting (Tekle and Liu's extended demand transformation): its atom is then
// complete. An atom that is sure has no complement, which prunes the search. Any other has one.
class DeferredRelations {
 public:
  DeferredRelations(Materialisation& model, TermStore& terms, Consumer& consumer)
      : model_(model), terms_(terms), consumer_(consumer) {}

  void add(RelationId deferred);
  // Notes the demands that the present delta of `relation` revises, to be decided again.
  void note_revisions(RelationId relation);
  // Decides the waiting negations of the lowest stratum, if any, and names the relations touched.
  bool decide_next(FunctionRef<void(RelationId)> touched, const Budget& budget);

 private:
  struct Backlog {
    RelationId relation;
    Row decided = 0;  // Rows of the demand.
    Row folded = 0;   // Rows of an aggregate's source.
    std::vector<Row> again;
  };

  [[nodiscard]] bool is_waiting(const Backlog& backlog) const;
  void decide(RelationId complement, Row demand_row);

  Materialisation& model_;
  TermStore& terms_;
  Consumer& consumer_;
  std::vector<Backlog> backlogs_;
};

}  // namespace oddslog

#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <span>
#include <vector>

#include "base/hash_map.h"
#include "grounding/bottom_up/deferred.h"
#include "grounding/bottom_up/evaluator.h"
#include "grounding/bottom_up/firing.h"
#include "grounding/bottom_up/readers.h"

namespace oddslog {

// Relations that depend on one another, and their rules.
struct RelationComponent {
  std::vector<RelationId> relations;
  std::vector<const Rule*> rules;
};

// Takes one component to its fixpoint, or as far as the schedule lets it.
class ComponentRun {
 public:
  ComponentRun(const RelationComponent& component, Materialisation& model, Firing& firing,
               Consumer& consumer, const Context& context);
  ~ComponentRun();

  // Counts its rounds into `rounds`.
  void run(const RoundSchedule& schedule, std::uint64_t& rounds);

 private:
  struct Member {
    Readers readers;
    bool is_touched = false;
  };
  struct PlannedRule {
    const Rule* rule;
    bool is_recursive = false;
    std::vector<std::unique_ptr<Plan>> plans;  // For each delta position, and last for none.
  };

  [[nodiscard]] bool has_complete_inputs() const;
  void fire(PlannedRule& planned, std::optional<std::size_t> delta, RowRange rows);
  void fire_round(bool naive);
  void end_round();
  void touch(RelationId relation);

  const RelationComponent& component_;
  Materialisation& model_;
  Firing& firing_;
  Consumer& consumer_;
  const Context& context_;
  HashMap<RelationId, Member> members_;
  std::vector<PlannedRule> rules_;
  DeferredRelations deferred_;
  std::vector<RelationId> with_delta_;
  std::vector<RelationId> touched_;  // In this round.
  bool is_recursive_ = false;
};

}  // namespace oddslog

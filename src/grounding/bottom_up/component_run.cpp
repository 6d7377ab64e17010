#include "grounding/bottom_up/component_run.h"

#include <algorithm>
#include <utility>

namespace oddslog {

ComponentRun::ComponentRun(const RelationComponent& component, Materialisation& model,
                           Firing& firing, Consumer& consumer, const Context& context)
    : component_(component),
      model_(model),
      firing_(firing),
      consumer_(consumer),
      context_(context),
      deferred_(model, firing.terms(), consumer) {
  for (const RelationId relation : component.relations) members_.try_emplace(relation);
  for (const Rule* rule : component.rules) {
    PlannedRule planned{rule};
    planned.plans.resize(rule->body.size() + 1);
    for (std::uint32_t position = 0; position < rule->body.size(); ++position) {
      const Subgoal& subgoal = rule->body[position];
      const auto member = subgoal.is_atom() ? members_.find(subgoal.relation) : members_.end();
      if (member == members_.end()) continue;
      member->second.readers.add({static_cast<std::uint32_t>(rules_.size()), position},
                                 subgoal.arguments);
      planned.is_recursive = is_recursive_ = true;
    }
    rules_.push_back(std::move(planned));
  }
}

ComponentRun::~ComponentRun() {
  for (const RelationId relation : component_.relations) model_[relation].close();
}

bool ComponentRun::has_complete_inputs() const {
  const auto is_complete = [&](RelationId id) {
    return model_[id].complete || members_.contains(id);
  };
  const auto reads_complete = [&](const Rule* rule) {
    return std::all_of(rule->body.begin(), rule->body.end(), [&](const Subgoal& subgoal) {
      return !subgoal.is_atom() || is_complete(subgoal.relation);
    });
  };
  const auto has_complete_source = [&](RelationId id) {
    const Relation& relation = model_.program[id];
    return !relation.is_deferred() ||
           (is_complete(relation.source) && is_complete(relation.demand));
  };
  return std::all_of(component_.rules.begin(), component_.rules.end(), reads_complete) &&
         std::all_of(component_.relations.begin(), component_.relations.end(), has_complete_source);
}

void ComponentRun::run(const RoundSchedule& schedule, std::uint64_t& rounds) {
  const bool complete_inputs = has_complete_inputs();
  for (const RelationId id : component_.relations) {
    touch(id);  // It may have seeds.
    const Relation& relation = model_.program[id];
    if (relation.is_deferred() && (complete_inputs || model_[relation.source].complete)) {
      deferred_.add(id);
    }
  }
  consumer_.reach_depth(0);
  for (PlannedRule& planned : rules_) {
    if (!planned.is_recursive) fire(planned, {}, {});
  }
  end_round();
  for (std::uint32_t depth = 0;; end_round()) {
    context_.budget.check();
    if (is_recursive_ && !with_delta_.empty()) {
      // Rounds that only pass demand to a non-recursive predicate, and its atoms back, are free.
      const bool counts = std::any_of(with_delta_.begin(), with_delta_.end(),
                                      [&](RelationId id) { return model_.program[id].recursive; });
      if (counts && depth == schedule.depth) return;
      if (counts) consumer_.reach_depth(++depth);
      fire_round(schedule.naive);
      ++rounds;
    } else if (!deferred_.decide_next([&](RelationId id) { touch(id); }, context_.budget)) {
      break;
    }
  }
  for (const RelationId id : component_.relations) model_[id].complete = complete_inputs;
}

void ComponentRun::fire_round(bool naive) {
  if (naive) {
    for (PlannedRule& planned : rules_) fire(planned, {}, {});
    return;
  }
  for (const RelationId relation : with_delta_) {
    members_[relation].readers.dispatch(model_[relation], [&](BodyPlace reader, RowRange rows) {
      fire(rules_[reader.rule], reader.position, rows);
    });
  }
}

void ComponentRun::fire(PlannedRule& planned, std::optional<std::size_t> delta, RowRange rows) {
  const Rule& rule = *planned.rule;
  for (std::size_t position = 0; position < rule.body.size(); ++position) {
    const Subgoal& subgoal = rule.body[position];
    if (!subgoal.is_atom()) continue;
    const Extension& extension = model_[subgoal.relation];
    const bool old_only = delta && position < *delta;
    if ((old_only ? extension.old_end - extension.revised.size() : extension.visible_end) == 0) {
      return;
    }
  }
  std::unique_ptr<Plan>& plan = planned.plans[delta.value_or(rule.body.size())];
  if (!plan || plan->is_stale(model_)) {
    plan = std::make_unique<Plan>(make_plan(rule, delta, model_, firing_.terms()));
  }
  touch(rule.head);
  firing_.fire(*plan, rows, context_);
  if (!is_recursive_) plan.reset();
}

void ComponentRun::touch(RelationId relation) {
  if (!std::exchange(members_[relation].is_touched, true)) touched_.push_back(relation);
}

void ComponentRun::end_round() {
  consumer_.end_round([&](GroundAtom atom) {
    touch(atom.relation);
    model_[atom.relation].revise(atom.row);
  });
  for (const RelationId relation : with_delta_) touch(relation);
  with_delta_.clear();
  for (const RelationId relation : touched_) {
    members_[relation].is_touched = false;
    model_[relation].advance();
    if (model_[relation].has_delta()) with_delta_.push_back(relation);
    deferred_.note_revisions(relation);
  }
  touched_.clear();
}

}  // namespace oddslog

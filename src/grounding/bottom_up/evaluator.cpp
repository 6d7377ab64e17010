#include "grounding/bottom_up/evaluator.h"

#include <algorithm>

#include "base/components.h"
#include "base/grouped.h"
#include "grounding/bottom_up/component_run.h"

namespace oddslog {

class Evaluator::State {
 public:
  State(Materialisation& evaluated, TermStore& terms, Consumer& receiver)
      : model(evaluated), consumer(receiver), firing(evaluated, terms, receiver) {}

  Materialisation& model;
  Consumer& consumer;
  Firing firing;
  std::vector<RelationComponent> components;
  Grouped<RelationId> read_last_by;  // By component.
  std::size_t next = 0;
  std::uint64_t rounds = 0;
};

Evaluator::Evaluator(Materialisation& model, TermStore& terms, Consumer& consumer)
    : state_(std::make_unique<State>(model, terms, consumer)) {
  const Datalog& program = model.program;
  const auto dependencies = program.dependencies();
  const Components numbering = strong_components(dependencies);
  std::vector<RelationComponent>& components = state_->components;
  components.resize(numbering.count);
  for (std::size_t i = 0; i < program.relations.size(); ++i) {
    components[numbering.of[i]].relations.push_back(make_id<RelationId>(i));
  }
  for (const Rule& rule : program.rules) {
    components[numbering.of[raw(rule.head)]].rules.push_back(&rule);
  }
  std::vector<std::uint32_t> last_reader = numbering.of;
  for (std::size_t i = 0; i < dependencies.size(); ++i) {
    for (const std::uint32_t read : dependencies[i]) {
      last_reader[read] = std::max(last_reader[read], numbering.of[i]);
    }
  }
  state_->read_last_by = group_by<RelationId>(numbering.count, last_reader);
  for (const Datalog::Seed& seed : program.seeds) {
    model[seed.relation].atoms.insert(seed.values.data());
  }
}

Evaluator::~Evaluator() = default;

void Evaluator::run(const RoundSchedule& schedule, const Context& context) {
  State& state = *state_;
  while (state.next < state.components.size()) {
    const RelationComponent& component = state.components[state.next++];
    if (state.model.program[component.relations[0]].role == Relation::Role::kFacts) continue;
    ComponentRun(component, state.model, state.firing, state.consumer, context)
        .run(schedule, state.rounds);
    for (const RelationId relation : state.read_last_by[state.next - 1])
      state.consumer.retire(relation);
  }
}

std::uint64_t Evaluator::rounds() const { return state_->rounds; }

std::uint64_t Evaluator::instances() const { return state_->firing.instances(); }

}  // namespace oddslog

#pragma once

#include <deque>
#include <functional>
#include <mutex>
#include <optional>
#include <tuple>
#include <unordered_map>

#include "grounding/rewrite/specialise.h"
#include "grounding/rewrite/variable_set.h"
#include "grounding/top_down/procedure.h"

namespace oddslog::top_down {

// The call that a query or an observation makes.
struct RootCall {
  const Procedure* procedure;
  std::vector<Term> arguments;  // Their variables are numbered from 0.
  std::uint32_t variables;
  bool negated;
  Span where;

  // Its predicate with these arguments.
  [[nodiscard]] Term atom(TermStore& terms, std::span<const Term> values) const {
    const Term name = procedure->predicate->signature.name;
    return values.empty() ? name : terms.compound(name, values);
  }
};

// Makes procedures and plans as searches ask for them. Several searches may share one, unless it
// `has_meta_calls`: those load tables.
class Rulebook {
 public:
  using Load = std::function<FactTable&(Signature)>;

  Rulebook(const Program& program, TermStore& terms, FactSupply facts, Load load);

  // These make sure of all that the procedure can reach without meta-calls: its tables are loaded,
  // and an unknown predicate or a refused goal in it is an error.
  RootCall root(const Ask& ask);
  const Procedure& library_procedure(std::string_view name, std::uint32_t arity);
  // What call/N finds under the name, when it is called from `where`. Null for a control construct
  // that is not a predicate, and for a goal that only prints.
  const Procedure* callable(Signature signature, const Span& where);

  const Access& access(const Procedure& procedure, GroundColumns adornment, bool keeps_order);

  [[nodiscard]] TermStore& terms() const { return terms_; }
  [[nodiscard]] bool has_meta_calls() const { return has_meta_calls_; }

 private:
  class Planner;

  const Procedure& reach(const Predicate& predicate);
  void add_reachable(const Predicate& predicate, std::vector<Procedure*>& made);
  Procedure& add(Procedure procedure);
  const Procedure& part(const Goal& goal, const RulePlan& owner, const VariableSet& read_outside);

  TermStore& terms_;
  FactSupply facts_;
  Load load_;
  Predicates predicates_;
  bool has_meta_calls_ = false;
  std::mutex mutex_;  // Of `access`.
  std::deque<Procedure> procedures_;
  std::deque<RulePlan> plans_;
  std::deque<GoalStep> steps_;
  HashMap<const Predicate*, Procedure*> of_predicates_;
  HashMap<const Goal*, const Procedure*> parts_;
  using AccessKey = std::tuple<const Procedure*, GroundColumns, bool>;
  // Searches keep pointers to the values, which a HashMap would move.
  std::unordered_map<AccessKey, Access, boost::hash<AccessKey>> accesses_;
};

}  // namespace oddslog::top_down

#pragma once

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <span>
#include <vector>

#include "base/hash_map.h"
#include "grounding/rewrite/predicates.h"
#include "store/facts/fact_table.h"

// A program as the top-down grounder runs it.
namespace oddslog::top_down {

// Minus the logarithm of a probability, in steps of 1/64. It only orders the work.
using Cost = std::uint32_t;
inline constexpr double kCostsPerNat = 64;

// What each rule costs beyond its probability, so that no endless recursion keeps the agenda to
// itself.
inline constexpr Cost kRuleCost = 1;

inline Cost cost_of(double probability) {
  return static_cast<Cost>(std::lround(-std::log(std::max(probability, 1e-300)) * kCostsPerNat));
}
inline double probability_of(Cost cost) { return std::exp(cost / -kCostsPerNat); }
inline Cost add_costs(Cost a, Cost b) { return std::min<Cost>(a + b, 1U << 30); }

// What the caller of a table must learn of the order of its solutions.
enum class ProofOrder : std::uint8_t {
  kNone,
  kAnswers,  // Each answer comes once, with its first proof.
  kProofs,   // Each proof is an answer of its own.
};

// A predicate, or a part of a body: what a negation, once/1 or a collection encloses.
struct Procedure {
  std::uint32_t number = 0;
  const Predicate* predicate = nullptr;  // Of a part, that of its clause.
  std::vector<Definition> definitions;
  FactTable* facts = nullptr;
  // Its calls raise no error, end, and give ground atoms that mean the same under any call. So all
  // its tables share their atoms, and a body may call it earlier or later than written.
  bool is_pure = false;
  // Of a part, in the variables of its clause: the arguments of a call, and those of an answer.
  bool is_part = false;
  std::vector<Pattern> inputs;
  std::vector<Pattern> outputs;

  [[nodiscard]] std::uint32_t arity() const {
    return is_part ? static_cast<std::uint32_t>(inputs.size()) : predicate->signature.arity;
  }
  [[nodiscard]] std::uint32_t answer_width() const {
    return is_part ? static_cast<std::uint32_t>(outputs.size()) : arity();
  }
};

struct RulePlan;

// A goal, with what follows it. The branches of a disjunction all lead on to the same step.
struct GoalStep {
  enum class Kind : std::uint8_t {
    kCall,     // Of `callee`.
    kCompute,  // A built-in or a unification.
    kRefute,   // The negation of one.
    kOr,       // One of `branches`.
    kNot,      // These three enclose `callee`.
    kOnce,
    kCollect,
    kMeta,
    kEnd,
  };

  Kind kind = Kind::kEnd;
  const Goal* goal = nullptr;
  const RulePlan* plan = nullptr;
  const GoalStep* next = nullptr;
  const Procedure* callee = nullptr;
  std::vector<const GoalStep*> branches;
  std::uint16_t place = 0;  // In the body as written.
};

// One definition, with its goals in the order that suits one adornment.
struct RulePlan {
  const Procedure* procedure = nullptr;
  const Definition* definition = nullptr;
  const GoalStep* first = nullptr;
  const RulePlan* next = nullptr;  // The one to try after it, which is no cheaper.
  Cost cost = 0;                   // Of its probability, if that is a constant.
  std::uint32_t rank = 0;          // Among the procedure's clauses and facts as written.
  // Of a probabilistic clause: see grounded_variables and branch_variables.
  std::vector<std::uint32_t> key;
  std::vector<std::uint32_t> optional_in_key;
};

// How to answer the calls of a procedure in which certain arguments are ground.
struct Access {
  const Index* index = nullptr;  // Of the facts, on those arguments. Null if there are none.
  // Plans whose head has a constant in `column` are listed under it, and the others in `general`.
  std::uint32_t column = 0;
  HashMap<Term, const RulePlan*> by_constant;
  const RulePlan* general = nullptr;
};

// The ground arguments of a call, a bit for each of the first 64.
using GroundColumns = std::uint64_t;

inline bool is_adorned(GroundColumns adornment, std::size_t argument) {
  return argument < 64 && (adornment >> argument & 1) != 0;
}

}  // namespace oddslog::top_down

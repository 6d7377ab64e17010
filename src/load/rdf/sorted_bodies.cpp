#include "load/rdf/sorted_bodies.h"

#include <algorithm>
#include <utility>

namespace oddslog {
namespace {

// A body of which the `waiting` goals, the next one last, have no sorts yet.
struct PartlySorted {
  SortedBody body;
  std::vector<const Goal*> waiting;

  void await(const Conjunction& goals) {
    for (auto goal = goals.rbegin(); goal != goals.rend(); ++goal) waiting.push_back(&*goal);
  }

  // These return false if a variable has the other sort already.
  bool give(std::uint32_t variable, Sort sort) {
    const Sort before = std::exchange(body.sorts[variable], sort);
    return before == Sort::kUnknown || before == sort;
  }
  bool give(const std::vector<Pattern>& arguments, ArgumentMask unnamed) {
    bool fits = true;
    for (std::size_t i = 0; i < arguments.size(); ++i) {
      const Sort sort = has_bit(unnamed, i) ? Sort::kUnnamed : Sort::kNamed;
      fits = fits && (sort == Sort::kNamed || arguments[i].is_variable());
      for_each_variable(arguments[i],
                        [&](std::uint32_t variable) { fits = give(variable, sort) && fits; });
    }
    return fits;
  }
  bool name_all(const Goal& goal) {
    return give(goal.arguments, 0) &&
           std::ranges::all_of(goal.branches, [&](const Conjunction& part) {
             return std::ranges::all_of(part, [&](const Goal& inner) { return name_all(inner); });
           });
  }
};

}  // namespace

ArgumentMask SortedBody::mask_of(const std::vector<Pattern>& arguments) const {
  ArgumentMask mask = 0;
  for (std::size_t i = 0; i < std::min(arguments.size(), kMaskBits); ++i) {
    if (arguments[i].is_variable() && sorts[arguments[i].variable] == Sort::kUnnamed)
      mask |= 1U << i;
  }
  return mask;
}

std::vector<SortedBody> sorted_bodies(const Clause& clause, const KnownSorts& known,
                                      const Vocabulary& names, const Context& context) {
  constexpr std::size_t kMostSteps = 200'000;
  const Head& head = clause.heads.front();
  // Our own rules of equality compare names as terms, to skip what is trivial.
  const bool compares_terms =
      head.predicate.name == names.equated || head.predicate.name == names.linked;
  std::vector<PartlySorted> open(1);
  open[0].body.sorts.resize(clause.variables.size());
  open[0].await(clause.body);
  for (std::size_t i = 0; i < head.arguments.size(); ++i) {
    if (head.arguments[i].is_compound() || i >= kMaskBits) open[0].give({head.arguments[i]}, 0);
  }
  std::vector<SortedBody> bodies;
  for (std::size_t steps = 0; !open.empty(); ++steps) {
    context.budget.check();
    if (steps == kMostSteps) {
      refuse(clause.where, "this clause can hold of unnamed individuals in too many ways",
             "split it into shorter ones; a variable in `atom(X)` is never unnamed");
    }
    PartlySorted state = std::move(open.back());
    open.pop_back();
    if (state.waiting.empty()) {
      if (std::ranges::count(state.body.sorts, Sort::kUnnamed) > 0)
        bodies.push_back(std::move(state.body));
      continue;
    }
    const Goal& goal = *state.waiting.back();
    state.waiting.pop_back();
    if (goal.kind == Goal::Kind::kOr) {
      for (const Conjunction& branch : goal.branches) open.emplace_back(state).await(branch);
      continue;
    }
    state.body.goals.push_back(&goal);
    const bool is_call = goal.kind == Goal::Kind::kCall;
    if (const auto masks = known.find(goal.predicate); is_call && masks != known.end()) {
      for (const ArgumentMask mask : masks->second) {
        if (!open.emplace_back(state).give(goal.arguments, mask)) open.pop_back();
      }
    }
    const bool is_exempt = compares_terms && goal.kind == Goal::Kind::kBuiltin;
    if (goal.predicate.name != names.some && (is_exempt || state.name_all(goal))) {
      open.push_back(std::move(state));
    }
  }
  return bodies;
}

void for_each_call(const Conjunction& goals, FunctionRef<void(const Goal&)> visit) {
  for (const Goal& goal : goals) {
    if (goal.kind == Goal::Kind::kCall) visit(goal);
    if (goal.kind != Goal::Kind::kOr) continue;
    for (const Conjunction& branch : goal.branches) for_each_call(branch, visit);
  }
}

}  // namespace oddslog

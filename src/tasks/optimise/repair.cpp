#include "tasks/optimise/repair.h"

#include <algorithm>
#include <cmath>
#include <deque>
#include <utility>

namespace oddslog {

RepairSearch::RepairSearch(const Problem& problem)
    : problem_(problem),
      lineage_(problem.lineage),
      outcomes_(lineage_),
      model_(lineage_),
      runner_up_(outcomes_.groups(), kNever),
      reads_(outcomes_.groups()),
      world_(outcomes_.likeliest_world()),
      is_fixed_(outcomes_.groups()) {
  for (std::uint32_t group = 0; group < outcomes_.groups(); ++group) {
    likeliest_.push_back(outcomes_.likeliest(group));
    for (std::uint32_t outcome = 0; outcome < outcomes_.chances(group).size(); ++outcome) {
      if (outcome == likeliest_[group]) continue;
      runner_up_[group] = std::min(runner_up_[group], regret(group, outcome));
    }
  }
  for (const auto literals : {std::span<const Literal>(lineage_.literals), {problem.evidence}}) {
    for (const Literal literal : literals) {
      if (literal.is_choice()) ++reads_[outcomes_.group_of(literal.choice())];
    }
  }
}

bool RepairSearch::Repair::improve(const Repair& other) {
  const bool is_better = other.least < least || other.guess < guess;
  if (other.guess < guess) choice = other.choice;
  least = std::min(least, other.least);
  guess = std::min(guess, other.guess);
  return is_better;
}

double RepairSearch::regret(std::uint32_t group, std::uint32_t outcome) const {
  const std::span<const double> chances = outcomes_.chances(group);
  return std::log(chances[likeliest_[group]]) - std::log(chances[outcome]);
}

RepairSearch::Repair RepairSearch::repair(Literal literal) const {
  if (!literal.is_choice()) return repairs_[raw(literal.atom())];
  const ChoiceId choice = literal.choice();
  const std::uint32_t group = outcomes_.group_of(choice);
  if (is_fixed_[group]) return {};
  const double cost = world_[raw(choice)] ? runner_up_[group]
                                          : regret(group, raw(choice) - outcomes_.leader(group));
  return {cost, cost, choice};
}

// Of those that fail. A group that nothing else reads is in no other repair, so its cost adds.
RepairSearch::Repair RepairSearch::repair_all(std::span<const Literal> literals) const {
  constexpr double kHuge = 1e300;  // Guesses can double at each step, and must stay finite.
  Repair all{0, 0};
  double own = 0;
  double dearest = -1;
  for (const Literal literal : literals) {
    if (model_.holds(literal)) continue;
    const Repair one = repair(literal);
    if (one.least == kNever) return {};
    if (literal.is_choice() && reads_[outcomes_.group_of(literal.choice())] == 1) {
      own += one.least;
    } else {
      all.least = std::max(all.least, one.least);
    }
    all.guess = std::min(all.guess + one.guess, kHuge);
    if (one.guess > dearest) all.choice = one.choice;
    dearest = std::max(dearest, one.guess);
  }
  all.least += own;
  return all;
}

// A true atom must lose the derivation that it has, and a false one must gain some rule.
void RepairSearch::price_atoms() {
  repairs_.assign(lineage_.atom_count(), {});
  const AtomComponents& components = model_.components();
  std::span<const LeastModel::Step> steps = model_.steps();
  std::deque<AtomId> changed;
  const auto offer = [&](AtomId head, std::uint32_t rule) {
    if (model_.holds(Literal(head))) return;
    if (repairs_[raw(head)].improve(repair_all(lineage_.body(rule)))) changed.push_back(head);
  };
  for (std::uint32_t component = 0; component < components.count; ++component) {
    for (; !steps.empty() && components.of[raw(steps[0].head)] == component;
         steps = steps.subspan(1)) {
      for (const Literal literal : lineage_.body(steps[0].rule)) {
        repairs_[raw(steps[0].head)].improve(repair(literal));
      }
    }
    for (const AtomId head : components.members[component]) {
      for (auto rule = lineage_.rules_begin(head); rule < lineage_.rules_end(head); ++rule) {
        offer(head, rule);
      }
    }
    for (; !changed.empty(); changed.pop_front()) {
      for (const auto [head, rule] : model_.readers(changed.front())) offer(head, rule);
    }
  }
}

void RepairSearch::enter(const Node& node) {
  if (node.depth == 0) return;
  for (; path_.size() >= node.depth; path_.pop_back()) {
    is_fixed_[path_.back()] = false;
    outcomes_.set(world_, path_.back(), likeliest_[path_.back()]);
  }
  path_.push_back(node.group);
  is_fixed_[node.group] = true;
  outcomes_.set(world_, node.group, node.outcome);
}

void RepairSearch::expand(const Node& node) {
  model_.derive(world_);
  if (std::ranges::all_of(problem_.evidence, [&](Literal seen) { return model_.holds(seen); })) {
    best_ = world_;
    best_regret_ = node.regret;
    return;
  }
  price_atoms();
  const Repair needed = repair_all(problem_.evidence);
  if (needed.least == kNever) return;
  const std::uint32_t group = outcomes_.group_of(needed.choice);
  const std::size_t first = stack_.size();
  for (std::uint32_t outcome = 0; outcome < outcomes_.chances(group).size(); ++outcome) {
    const double total = node.regret + regret(group, outcome);
    stack_.push_back({node.depth + 1, group, outcome, total,
                      std::max({node.bound, total, node.regret + needed.least})});
  }
  // The outcomes that change the choice come off the stack first, and of those the likeliest.
  const auto priority = [&](const Node& child) {
    const bool is_chosen = outcomes_.leader(group) + child.outcome == raw(needed.choice);
    return std::pair(is_chosen != world_[raw(needed.choice)], -child.regret);
  };
  std::ranges::stable_sort(std::span(stack_).subspan(first), {}, priority);
}

void RepairSearch::run(double seconds, const Budget& budget) {
  constexpr double kRounding = 1e-12;
  constexpr std::size_t kFreeLiterals = 200'000;
  const std::size_t free_nodes = std::min<std::size_t>(
      kFreeLiterals / (lineage_.literals.size() + 1), 4 * std::size_t{outcomes_.groups()});
  const Stopwatch clock;
  for (std::size_t nodes = 0; !stack_.empty(); ++nodes) {
    if (nodes > free_nodes && clock.seconds() >= seconds) break;
    budget.check();
    const Node node = stack_.back();
    stack_.pop_back();
    if (node.bound >= best_regret_ * (1 - kRounding)) continue;
    enter(node);
    expand(node);
  }
}

double RepairSearch::gap() const {
  double least = best_regret_;
  for (const Node& node : stack_) least = std::min(least, node.bound);
  return best_regret_ - least;
}

}  // namespace oddslog

#include "solvers/frontier/layers.h"

#include <algorithm>
#include <cassert>

namespace oddslog::frontier {

Layers::Layers(std::span<const Crossing> sweep, std::size_t nodes,
               std::span<const Literal> conjunction)
    : sweep_(sweep), marks_(nodes) {
  for (const Literal literal : conjunction) {
    if (literal.is_choice()) {
      if (required_.insert(literal.code()).second) loose_.push_back(literal);
      if (required_.contains((~literal).code())) root_ = kFails;
    } else {
      marks_[raw(literal.atom())] |=
          literal.is_negative() ? Partition::kBarred : Partition::kWanted;
    }
  }
  HashSet<std::uint32_t> on_edges;
  for (const Crossing& crossing : sweep) {
    if (crossing.choice) on_edges.insert(raw(crossing.choice->choice()));
    conditions_to_come_ += is_required(crossing, false) || is_required(crossing, true) ? 1 : 0;
    for (const Endpoint& end : crossing.ends) {
      sources_to_come_ += end.node == kSource ? 1 : 0;
      conditions_to_come_ += end.enters && marks_[end.node] != 0 ? 1 : 0;
      wanted_to_come_ += end.enters && marks_[end.node] == Partition::kWanted ? 1 : 0;
    }
  }
  std::erase_if(loose_, [&](Literal choice) { return on_edges.contains(raw(choice.choice())); });
  // A wanted node that is barred too, or has no edges, is not counted as one to come.
  const std::size_t wanted = std::ranges::count_if(
      marks_, [](Partition::Label mark) { return (mark & Partition::kWanted) != 0; });
  if (wanted > wanted_to_come_) root_ = kFails;
  if (root_ != kFails && conditions_to_come_ == 0) root_ = kHolds;
  if (root_ == kFirstInner) states_.push_back(Partition());
}

bool Layers::is_required(const Crossing& crossing, bool present) const {
  return crossing.choice &&
         required_.contains((present ? *crossing.choice : ~*crossing.choice).code());
}

// The next layer may be twice as wide, and its hash table less than half full.
std::size_t Layers::bytes() const {
  return (size() + width()) * sizeof(children_[0]) +
         std::max(widest_, 2 * width()) * 5 * sizeof(Partition);
}

void Layers::add_layer(const Budget& budget) {
  assert(first_.size() <= sweep_.size() && "the last edge leaves no node, and so settles all");
  const Crossing& crossing = sweep_[first_.size() - 1];
  const bool may_fail = crossing.choice && !is_required(crossing, true);
  const bool may_hold = !is_required(crossing, false);
  conditions_to_come_ -= crossing.choice && !(may_fail && may_hold) ? 1 : 0;
  for (const Endpoint& end : crossing.ends) {
    sources_to_come_ -= end.node == kSource ? 1 : 0;
    if (!end.enters || marks_[end.node] == 0) continue;
    --conditions_to_come_;
    wanted_to_come_ -= marks_[end.node] == Partition::kWanted ? 1 : 0;
    for (Partition& state : states_) state.enter(end.seat, marks_[end.node]);
  }
  numbers_.clear();
  next_states_.clear();
  for (const Partition& state : states_) {
    budget.check();
    Partition without = state;
    Partition with = state;
    const bool is_absent = may_fail && (!crossing.is_guard || without.fail(crossing.ends[0].seat));
    const bool is_present =
        may_hold && with.join(state.at(crossing.ends[0]), state.at(crossing.ends[1]));
    std::array<std::uint32_t, 2> children{is_absent ? child(without, crossing) : kFails, kFails};
    if (is_present)
      children[1] = is_absent && with == without ? children[0] : child(with, crossing);
    children_.push_back(children);
  }
  first_.push_back(size());
  states_.swap(next_states_);
  widest_ = std::max(widest_, width());
}

std::uint32_t Layers::child(Partition state, const Crossing& crossing) {
  for (const Endpoint& end : crossing.ends) {
    if (end.leaves && !state.leave(end.seat)) return kFails;
  }
  const Partition::Label marks = state.marks();
  const bool wants = wanted_to_come_ > 0 || (marks & Partition::kWanted) != 0;
  if (wants && sources_to_come_ == 0 && (marks & Partition::kReached) == 0) return kFails;
  if (conditions_to_come_ == 0 && (marks & ~Partition::kReached) == 0) return kHolds;
  const auto [found, is_new] = numbers_.try_emplace(state, kFirstInner + next_states_.size());
  if (is_new) next_states_.push_back(state);
  return found->second;
}

}  // namespace oddslog::frontier

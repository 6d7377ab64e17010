#include "solvers/portfolio/small_bdd.h"

#include <algorithm>
#include <bit>
#include <utility>

#include "base/ids.h"

namespace oddslog {

void SmallBdd::reset(std::size_t max_steps) {
  // A step makes one node at most, so the table never fills.
  const std::size_t slots = std::bit_ceil(max_steps + max_steps / 4 + 16);
  if (slots > unique_.size() || ++epoch_ >= 1U << 29) {
    unique_.assign(std::max(slots, unique_.size()), {});
    computed_.assign(unique_.size() / 4, {});
    epoch_ = 1;
  }
  shift_ = 64 - std::countr_zero(slots);
  nodes_.assign({{UINT32_MAX, kFalse, kFalse}, {UINT32_MAX, kTrue, kTrue}});
  steps_left_ = max_steps;
}

bool SmallBdd::take_step() { return steps_left_ != 0 && --steps_left_ != 0; }

SmallBdd::Id SmallBdd::make(std::uint32_t level, Id low, Id high) {
  if (!take_step() || low == high) return low;
  const std::size_t mask = UINT64_MAX >> shift_;
  for (std::size_t i = mix_hash(mix_hash(0, level), std::uint64_t{low} << 32 | high) >> shift_;;
       i = (i + 1) & mask) {
    Unique& slot = unique_[i];
    if (slot.epoch != epoch_) {
      slot = {epoch_, static_cast<Id>(nodes_.size())};
      nodes_.push_back({level, low, high});
      return slot.node;
    }
    const Node& node = nodes_[slot.node];
    if (node.level == level && node.low == low && node.high == high) return slot.node;
  }
}

SmallBdd::Id SmallBdd::apply(Operation operation, Id a, Id b) {
  if (a > b) std::swap(a, b);
  if (a == b) return operation == kXor ? kFalse : a;
  if (a == kFalse) return operation == kAnd ? kFalse : b;
  if (a == kTrue && operation != kXor) return operation == kAnd ? b : kTrue;
  if (is_spent()) return kFalse;
  const std::uint32_t tag = epoch_ << 2 | operation;
  Computed& entry =
      computed_[mix_hash(mix_hash(0, operation), std::uint64_t{a} << 32 | b) >> (shift_ + 2)];
  if (entry.epoch_and_operation == tag && entry.a == a && entry.b == b) return entry.result;
  const Node x = nodes_[a];
  const Node y = nodes_[b];
  const std::uint32_t level = std::min(x.level, y.level);
  const Id low = apply(operation, x.level == level ? x.low : a, y.level == level ? y.low : b);
  const Id high = apply(operation, x.level == level ? x.high : a, y.level == level ? y.high : b);
  const Id result = make(level, low, high);
  entry = {tag, a, b, result};
  return result;
}

}  // namespace oddslog

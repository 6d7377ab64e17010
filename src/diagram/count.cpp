#include "diagram/count.h"

#include <algorithm>
#include <cmath>
#include <utility>

namespace oddslog {
namespace {

constexpr int kShiftBits = 256;
constexpr double kShift = 0x1p-256;

}  // namespace

Mass::Mass(double mantissa, std::int64_t shifts) : mantissa_(mantissa), shifts_(shifts) {
  for (; mantissa_ < kShift && mantissa_ > 0; ++shifts_) mantissa_ /= kShift;
  for (; mantissa_ > 1 && shifts_ > 0; --shifts_) mantissa_ *= kShift;
}

Mass operator+(Mass one, Mass other) {
  if (one.mantissa_ == 0) return other;
  if (other.mantissa_ == 0) return one;
  if (one.shifts_ > other.shifts_) std::swap(one, other);
  const std::int64_t gap = other.shifts_ - one.shifts_;
  if (gap > 1) return one;
  return {one.mantissa_ + (gap == 0 ? other.mantissa_ : other.mantissa_ * kShift), one.shifts_};
}

double Mass::share_of(Mass whole) const {
  constexpr std::int64_t kPastAnyDouble = 8;
  const auto gap = std::clamp(whole.shifts_ - shifts_, -kPastAnyDouble, kPastAnyDouble);
  return std::min(1.0, std::ldexp(mantissa_ / whole.mantissa_, static_cast<int>(gap) * kShiftBits));
}

// Needs the counts of the node's parts.
void Counter::settle(Node node) {
  const NodeStore& nodes = diagrams_.nodes();
  node = negate_if(is_negated(node), node);
  Counts counts;
  if (nodes.is_literal(node)) {
    const Diagrams::Variable& variable = diagrams_.variable(nodes.variable(node));
    counts = {Mass(variable.if_true), Mass(variable.if_false)};
  }
  for (std::uint32_t i = 0; i < nodes.element_count(node); ++i) {
    const auto [prime, sub] = nodes.element(node, i);
    counts.of_node = counts.of_node + known(prime) * known(sub);
    counts.of_negation = counts.of_negation + known(prime) * known(~sub);
  }
  counts_.push_back(counts);
  place_[index_of(node)] = static_cast<std::uint32_t>(counts_.size() - 1);
}

Mass Counter::count(Node root) {
  const NodeStore& nodes = diagrams_.nodes();
  if (std::exchange(collections_, diagrams_.collections()) != diagrams_.collections()) {
    place_.clear();
    counts_.truncate(1);
  }
  place_.resize(nodes.size(), 0);
  pending_.clear();
  pending_.push_back(root);
  while (!pending_.empty()) {
    const Node node = pending_.back();
    const std::size_t waiting = pending_.size();
    if (!is_known(node)) {
      diagrams_.budget().check();
      for (std::uint32_t i = 0; i < nodes.element_count(node); ++i) {
        const auto [prime, sub] = nodes.element(node, i);
        if (!is_known(prime)) pending_.push_back(prime);
        if (!is_known(sub)) pending_.push_back(sub);
      }
      if (pending_.size() > waiting) continue;
      settle(node);
    }
    pending_.pop_back();
  }
  return known(root);
}

}  // namespace oddslog

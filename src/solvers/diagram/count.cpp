#include "solvers/diagram/count.h"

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
  node = positive(node);
  Counts counts;
  if (nodes_.is_literal(node)) {
    const RandomVariable& variable = variables_[nodes_.variable(node)];
    counts = {Mass(variable.if_true), Mass(variable.if_false)};
  }
  for (std::uint32_t i = 0; i < nodes_.element_count(node); ++i) {
    const auto [prime, sub] = nodes_.element(node, i);
    counts.of_node = counts.of_node + known(prime) * known(sub);
    counts.of_negation = counts.of_negation + known(prime) * known(~sub);
  }
  counts_.push_back(counts);
  place_[index_of(node)] = static_cast<std::uint32_t>(counts_.size() - 1);
}

Mass Counter::count(Node root, const Budget& budget) {
  place_.resize(nodes_.size(), 0);
  pending_.clear();
  pending_.push_back(root);
  while (!pending_.empty()) {
    const Node node = pending_.back();
    const std::size_t waiting = pending_.size();
    if (!is_known(node)) {
      budget.check();
      for (std::uint32_t i = 0; i < nodes_.element_count(node); ++i) {
        const auto [prime, sub] = nodes_.element(node, i);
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

void Counter::renumber(std::span<const std::uint32_t> moved_to) {
  Buffer<std::uint32_t> place(nodes_.size(), 0);
  Buffer<Counts> counts(1, counts_[0]);
  for (std::size_t index = 1; index < place_.size(); ++index) {
    if (moved_to[index] == 0 || place_[index] == 0) continue;
    place[moved_to[index]] = static_cast<std::uint32_t>(counts.size());
    counts.push_back(counts_[place_[index]]);
  }
  place_.swap(place);
  counts_.swap(counts);
}

}  // namespace oddslog

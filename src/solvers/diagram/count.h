#pragma once

#include <cstdint>
#include <span>
#include <utility>

#include "base/budget.h"
#include "base/buffer.h"
#include "solvers/arithmetic/semiring.h"
#include "solvers/diagram/node_store.h"

namespace oddslog {

// Weighted model counting in any semiring. It visits only the nodes of the diagram, since the
// weights of a variable that a path skips add up to 1, and visits them once for all calls. A node
// and its negation are counted apart, so nothing is subtracted and both keep their precision.
template <Semiring S>
class Counter {
 public:
  using Value = typename S::Value;

  explicit Counter(const NodeStore& nodes) : nodes_(nodes) {
    values_.push_back(Value{});
    values_.push_back(S::one());
  }

  // `weight(literal)` is the same in every call. An element for which `sub_has_prime(element)`
  // counts as its sub alone.
  template <typename Weight, typename SubHasPrime>
  Value count(Node root, S& semiring, Weight weight, SubHasPrime sub_has_prime,
              const Budget& budget) {
    places_.resize(2 * nodes_.size(), kUnknown);
    places_[raw(Node::kFalse)] = 0;
    places_[raw(Node::kTrue)] = 1;
    pending_.clear();
    for (pending_.push_back(root); !pending_.empty();) {
      budget.check();
      const Node node = pending_.back();
      if (!is_known(node) && push_unknown_parts(node)) continue;
      pending_.pop_back();
      if (is_known(node)) continue;
      Value sum = nodes_.is_literal(node) ? weight(node) : Value{};
      for (std::uint32_t i = 0; i < nodes_.element_count(node); ++i) {
        const Element element = nodes_.element(node, i);
        if (element.sub == Node::kFalse) continue;
        const Value prime = sub_has_prime(element) ? S::one() : known(element.prime);
        sum = semiring.add(sum, semiring.multiply(prime, known(element.sub)));
      }
      places_[raw(node)] = static_cast<std::uint32_t>(values_.size());
      values_.push_back(sum);
    }
    return known(root);
  }

  // Takes what NodeStore::collect returned.
  void renumber(std::span<const std::uint32_t> moved_to) {
    Buffer<std::uint32_t> places(2 * nodes_.size(), kUnknown);
    Buffer<Value> values;
    values.append({values_.data(), 2});
    for (std::size_t node = 2; node < places_.size(); ++node) {
      if (moved_to[node / 2] == 0 || places_[node] == kUnknown) continue;
      places[2 * moved_to[node / 2] + node % 2] = static_cast<std::uint32_t>(values.size());
      values.push_back(values_[places_[node]]);
    }
    places_.swap(places);
    values_.swap(values);
  }

 private:
  static constexpr std::uint32_t kUnknown = UINT32_MAX;

  [[nodiscard]] bool is_known(Node node) const { return places_[raw(node)] != kUnknown; }
  [[nodiscard]] Value known(Node node) const { return values_[places_[raw(node)]]; }

  bool push_unknown_parts(Node node) {
    const std::size_t before = pending_.size();
    for (std::uint32_t i = 0; i < nodes_.element_count(node); ++i) {
      const auto [prime, sub] = nodes_.element(node, i);
      if (sub != Node::kFalse && !is_known(prime)) pending_.push_back(prime);
      if (!is_known(sub)) pending_.push_back(sub);
    }
    return pending_.size() > before;
  }

  const NodeStore& nodes_;
  Buffer<std::uint32_t> places_;  // In `values_`, by node.
  Buffer<Value> values_;
  Buffer<Node> pending_;
};

}  // namespace oddslog

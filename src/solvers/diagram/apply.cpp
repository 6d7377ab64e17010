#include "solvers/diagram/apply.h"

#include <algorithm>
#include <utility>

namespace oddslog {
namespace {

constexpr std::size_t kSmallestCache = 256;
constexpr std::uint64_t kStepsBetweenChecks = 256;

}  // namespace

Apply::Apply(NodeStore& nodes, const Vtree& vtree)
    : nodes_(nodes), vtree_(vtree), cache_(kSmallestCache, {}) {}

void Apply::clear_cache() {
  cache_ = Buffer<Memo>(kSmallestCache, {});
  misses_ = 0;
}

inline Apply::Memo& Apply::memo(Pair operands) {
  const std::uint64_t hash = mix_hash(mix_hash(0, raw(operands.one)), raw(operands.other));
  return cache_[(hash >> 32) * cache_.size() >> 32];
}

// Gives the conjunction of operands that are in order, if that takes no work.
inline Node Apply::look_up(Pair operands) {
  const auto [one, other] = operands;
  if (one == Node::kFalse || one == ~other) return Node::kFalse;
  if (one == Node::kTrue || one == other) return other;
  if (++steps_ % kStepsBetweenChecks == 0) check_limits();
  const Memo& known = memo(operands);
  return known.operands.one == one && known.operands.other == other ? known.result : kUnknown;
}

// The cache forgets. It keeps up with the nodes, and with the work when that makes few nodes.
void Apply::check_limits() {
  budget_->check();
  if (steps_ > step_limit_) throw OutOfSteps();
  const std::size_t size = cache_.size();
  const bool thrashing = misses_ > 4 * size && frames_.size() > 1 && size < 16 * nodes_.size();
  if (size >= nodes_.size() / 2 && !thrashing) return;
  budget_->reserve(2 * size * sizeof(Memo));
  const Buffer<Memo> old = std::exchange(cache_, Buffer<Memo>(2 * size, {}));
  for (const Memo& known : old) memo(known.operands) = known;
  misses_ = 0;
}

// Pushes a frame, and returns the first conjunction that it needs. An operand below the frame's
// vtree node is a prime if it is on the left, and else a sub.
[[gnu::always_inline]] inline Apply::Pair Apply::open(Pair operands) {
  ++misses_;
  auto [left, right] = operands;
  VtreeId vtree = nodes_.vtree(left);
  if (vtree != nodes_.vtree(right)) {
    if (vtree_.rank(vtree) < vtree_.rank(nodes_.vtree(right))) std::swap(left, right);
    vtree = vtree_.common_ancestor(nodes_.vtree(left), nodes_.vtree(right));
  }
  const bool left_decides = nodes_.vtree(left) == vtree;
  const bool right_decides = nodes_.vtree(right) == vtree;
  if ((!left_decides || nodes_.is_binary(left)) && (!right_decides || nodes_.is_binary(right))) {
    const Node high = negate_if(is_negated(left), Node::kTrue);
    const NodeStore::Binary one =
        left_decides ? nodes_.binary(left) : NodeStore::Binary{positive(left), high, ~high};
    const NodeStore::Binary other =
        right_decides ? nodes_.binary(right) : NodeStore::Binary{one.prime, right, right};
    if (one.prime == other.prime) {
      const Pair lows = in_order({one.low, other.low});
      // Apply mostly waits for memory; this lets the waits overlap.
      if (!is_constant(lows.one)) __builtin_prefetch(&memo(lows));
      frames_.push_back({operands, vtree, Stage::kHigh, one.prime, kUnknown, lows});
      return {one.high, other.high};
    }
  }
  frames_.push_back({operands, vtree, Stage::kPrime});
  return open_product(left, right, vtree);
}

// Pushes the elements that can hold, and returns the prime of the one that cannot, or false.
Node Apply::push_elements(Node decision) {
  Node failing = Node::kFalse;
  for (std::uint32_t i = 0; i < nodes_.element_count(decision); ++i) {
    const Element element = nodes_.element(decision, i);
    if (element.sub == Node::kFalse) {
      failing = element.prime;
    } else {
      scratch_.push_back(element);
    }
  }
  return failing;
}

// An element with a false sub goes to the result as it is. Two such may overlap, which does no
// harm, as compression unites them.
Apply::Pair Apply::open_product(Node left, Node right, VtreeId vtree) {
  Product product{.rows = scratch_.size(), .row = scratch_.size()};
  Pair failing{~left, Node::kFalse};
  if (nodes_.vtree(left) == vtree) {
    failing.one = push_elements(left);
  } else {
    scratch_.push_back({left, Node::kTrue});
  }
  product.columns = scratch_.size();
  if (nodes_.vtree(right) == vtree) {
    failing.other = push_elements(right);
  } else {
    scratch_.push_back({Node::kTrue, right});
  }
  product.results = scratch_.size();
  for (const Node prime : {failing.one, failing.other}) {
    if (prime != Node::kFalse) scratch_.push_back({prime, Node::kFalse});
  }
  start_row(product);
  products_.push_back(product);
  return {scratch_[product.row].prime, scratch_[product.column].prime};
}

// A prime that is also a column's meets no other column.
void Apply::start_row(Product& product) {
  const Node prime = scratch_[product.row].prime;
  const Element* end = scratch_.data() + product.results;
  const Element* twin =
      std::lower_bound(std::as_const(scratch_).data() + product.columns, end, prime,
                       [](const Element& element, Node wanted) { return element.prime < wanted; });
  product.column = twin != end && twin->prime == prime ? twin - scratch_.data() : product.columns;
}

Node Apply::resume_product(Frame& frame, Node result) {
  Product& product = products_.back();
  if (frame.stage == Stage::kUnion) {
    scratch_[product.row].prime = ~result;
    return compress(frame);
  }
  if (frame.stage == Stage::kSub) {
    scratch_.push_back({frame.prime, result});
  } else if (frame.prime = result; result != Node::kFalse) {
    frame.stage = Stage::kSub;
    frame.next = {scratch_[product.row].sub, scratch_[product.column].sub};
    return kUnknown;
  }
  if (frame.prime == scratch_[product.row].prime || ++product.column == product.results) {
    if (++product.row == product.columns) {
      sort_results(product);
      return compress(frame);
    }
    start_row(product);
  }
  frame.stage = Stage::kPrime;
  frame.next = {scratch_[product.row].prime, scratch_[product.column].prime};
  return kUnknown;
}

// Brings equal subs together. With only two subs, one's prime is the negation of the other's, so
// the longer run is put last and cut to one element, whose prime `decide` does not read.
void Apply::sort_results(Product& product) {
  Element* begin = scratch_.data() + product.results;
  Element* end = scratch_.end();
  std::sort(begin, end, [](Element one, Element other) {
    return std::pair(one.sub, one.prime) < std::pair(other.sub, other.prime);
  });
  Element* second = std::find_if(begin, end, [&](Element each) { return each.sub != begin->sub; });
  if (second == end) {
    scratch_.truncate(product.results + 1);
  } else if (second->sub == scratch_.back().sub) {
    if (second - begin > end - second) second = std::rotate(begin, second, end);
    scratch_.truncate(second + 1 - scratch_.data());
  }
  product.row = product.results;
  product.column = product.results + 1;
}

Node Apply::compress(Frame& frame) {
  Product& product = products_.back();
  while (product.column < scratch_.size()) {
    const Element element = scratch_[product.column++];
    if (element.sub == scratch_[product.row].sub) {
      frame.stage = Stage::kUnion;
      frame.next = {~scratch_[product.row].prime, ~element.prime};
      return kUnknown;
    }
    scratch_[++product.row] = element;
  }
  const std::span<Element> partition(&scratch_[product.results], product.row + 1 - product.results);
  const Node result =
      partition.size() == 1 ? partition[0].sub : nodes_.decide(frame.vtree, partition, *budget_);
  scratch_.truncate(product.rows);
  products_.pop_back();
  return result;
}

Node Apply::conjoin(Node one, Node other, const Budget& budget) {
  budget_ = &budget;
  frames_.clear();
  products_.clear();
  scratch_.clear();
  for (Pair next{one, other};; next = frames_.back().next) {
    Node result = kUnknown;
    while ((result = look_up(next = in_order(next))) == kUnknown) next = open(next);
    while (true) {
      if (frames_.empty()) return result;
      Frame& frame = frames_.back();
      if (frame.stage == Stage::kHigh) {
        frame.stage = Stage::kLow;
        frame.high = result;
        break;
      }
      result = frame.stage == Stage::kLow
                   ? nodes_.decide(frame.vtree, frame.prime, frame.high, result, budget)
                   : resume_product(frame, result);
      if (result == kUnknown) break;
      memo(frame.operands) = {frame.operands, result};
      frames_.pop_back();
    }
  }
}

}  // namespace oddslog

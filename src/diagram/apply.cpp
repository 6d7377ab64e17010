#include "diagram/apply.h"

#include <algorithm>
#include <utility>

namespace oddslog {
namespace {

constexpr std::size_t kSmallestCache = 256;
constexpr std::uint64_t kStepsBetweenChecks = 256;

}  // namespace

Apply::Apply(NodeStore& nodes, const Vtree& vtree)
    : nodes_(nodes), vtree_(vtree), cache_(kSmallestCache, {}) {}

void Apply::clear_cache() { std::fill(cache_.begin(), cache_.end(), Memo{}); }

inline Apply::Memo& Apply::memo(Pair operands) {
  const std::uint64_t hash = mix_hash(mix_hash(0, raw(operands.one)), raw(operands.other));
  return cache_[(hash >> 32) * cache_.size() >> 32];
}

// Puts the operands in order, and gives their conjunction if that takes no work.
inline Node Apply::look_up(Pair& operands) {
  if (++steps_ % kStepsBetweenChecks == 0) check_limits();
  auto& [one, other] = operands;
  if (one > other) std::swap(one, other);
  if (one == Node::kFalse || one == ~other) return Node::kFalse;
  if (one == Node::kTrue || one == other) return other;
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

inline void Apply::open(Pair operands) {
  ++misses_;
  auto [left, right] = operands;
  if (vtree_.rank(nodes_.vtree(left)) < vtree_.rank(nodes_.vtree(right))) std::swap(left, right);
  const VtreeId vtree = vtree_.common_ancestor(nodes_.vtree(left), nodes_.vtree(right));
  Frame& frame = *frames_.extend(1);
  frame.operands = operands;
  frame.vtree = vtree;

  // An operand below `vtree` is a prime if it is on the left, and else a sub.
  const bool left_decides = nodes_.vtree(left) == vtree;
  const bool right_decides = nodes_.vtree(right) == vtree;
  if ((!left_decides || nodes_.is_binary(left)) && (!right_decides || nodes_.is_binary(right))) {
    const Node high = is_negated(left) ? Node::kFalse : Node::kTrue;
    const NodeStore::Binary one =
        left_decides ? nodes_.binary(left)
                     : NodeStore::Binary{negate_if(is_negated(left), left), high, ~high};
    const NodeStore::Binary other =
        right_decides ? nodes_.binary(right) : NodeStore::Binary{one.prime, right, right};
    if (one.prime == other.prime) {
      frame.stage = Stage::kStart;
      frame.prime = one.prime;
      frame.highs = {one.high, other.high};
      frame.lows = {one.low, other.low};
      return;
    }
  }
  frame.stage = Stage::kWideStart;
  open_product(left, right, vtree);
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
void Apply::open_product(Node left, Node right, VtreeId vtree) {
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

inline Node Apply::resume(Frame& frame, Node result, Pair& next) {
  switch (frame.stage) {
    case Stage::kStart:
      frame.stage = Stage::kHigh;
      next = frame.highs;
      return kUnknown;
    case Stage::kHigh:
      frame.stage = Stage::kLow;
      frame.highs.one = result;
      next = frame.lows;
      return kUnknown;
    case Stage::kLow:
      return nodes_.decide(frame.vtree, frame.prime, frame.highs.one, result, *budget_);
    case Stage::kUnion:
      scratch_[products_.back().row].prime = ~result;
      return compress(frame, next);
    default:
      return resume_product(frame, result, next);
  }
}

Node Apply::resume_product(Frame& frame, Node result, Pair& next) {
  Product& product = products_.back();
  if (frame.stage == Stage::kPrime) {
    frame.prime = result;
    if (result != Node::kFalse) {
      frame.stage = Stage::kSub;
      next = {scratch_[product.row].sub, scratch_[product.column].sub};
      return kUnknown;
    }
  } else if (frame.stage == Stage::kSub) {
    scratch_.push_back({frame.prime, result});
  }
  if (frame.stage != Stage::kWideStart &&
      (frame.prime == scratch_[product.row].prime || ++product.column == product.results)) {
    if (++product.row == product.columns) {
      sort_results(product);
      return compress(frame, next);
    }
    start_row(product);
  }
  frame.stage = Stage::kPrime;
  next = {scratch_[product.row].prime, scratch_[product.column].prime};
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

Node Apply::compress(Frame& frame, Pair& next) {
  Product& product = products_.back();
  while (product.column < scratch_.size()) {
    const Element element = scratch_[product.column++];
    if (element.sub == scratch_[product.row].sub) {
      frame.stage = Stage::kUnion;
      next = {~scratch_[product.row].prime, ~element.prime};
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
  Pair next{one, other};
  while (true) {
    Node result = look_up(next);
    if (result == kUnknown) open(next);
    while (true) {
      if (frames_.empty()) return result;
      result = resume(frames_.back(), result, next);
      if (result == kUnknown) break;
      memo(frames_.back().operands) = {frames_.back().operands, result};
      frames_.pop_back();
    }
  }
}

}  // namespace oddslog

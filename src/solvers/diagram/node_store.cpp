#include "solvers/diagram/node_store.h"

#include <algorithm>
#include <bit>
#include <cassert>
#include <utility>

namespace oddslog {
namespace {

constexpr std::size_t kSmallestTable = 256;

[[noreturn]] void refuse_diagram_size() {
  throw Error(ErrorKind::kLimit, {"the decision diagrams have grown past 2^31 nodes or elements"});
}

}  // namespace

NodeStore::NodeStore() : records_(1, {}), table_(kSmallestTable, {}) {}

Node NodeStore::add_literal(VtreeId leaf, std::uint32_t variable) {
  return append({leaf, kLiteral, variable, 0});
}

Node NodeStore::decide(VtreeId vtree, Node prime, Node high, Node low, const Budget& budget) {
  if (high == low) return high;
  if (is_constant(high) && is_constant(low)) return negate_if(high == Node::kFalse, prime);
  if (is_negated(prime)) {
    prime = ~prime;
    std::swap(high, low);
  }
  const std::uint32_t sign = raw(low) & 1;
  return negate_if(sign != 0, intern({vtree, prime, raw(high) ^ sign, raw(low) ^ sign}, budget));
}

Node NodeStore::decide(VtreeId vtree, std::span<Element> partition, const Budget& budget) {
  assert(partition.size() >= 2 && "a single element is trimmed to its sub");
  if (partition.size() == 2) {
    return decide(vtree, partition[0].prime, partition[0].sub, partition[1].sub, budget);
  }
  std::sort(partition.begin(), partition.end(),
            [](Element one, Element other) { return one.prime < other.prime; });
  const bool negated = is_negated(partition.back().sub);
  for (Element& element : partition) element.sub = negate_if(negated, element.sub);

  const std::size_t begin = elements_.size();
  if (begin + partition.size() > INT32_MAX) refuse_diagram_size();
  elements_.append(partition);
  const std::size_t known = size();
  const Node node = intern({vtree, kWide, static_cast<std::uint32_t>(begin),
                            static_cast<std::uint32_t>(partition.size())},
                           budget);
  if (size() == known) elements_.truncate(begin);
  return negate_if(negated, node);
}

inline std::uint32_t NodeStore::hash_of(const Record& decision) const {
  std::uint64_t hash = mix_hash(0, raw(decision.prime));
  if (decision.prime != kWide) {
    hash = mix_hash(hash, std::uint64_t{decision.first} << 32 | decision.second);
  } else {
    for (const auto [prime, sub] : std::span(&elements_[decision.first], decision.second)) {
      hash = mix_hash(hash, std::uint64_t{raw(prime)} << 32 | raw(sub));
    }
  }
  return static_cast<std::uint32_t>(mix_hash(hash, 0) >> 32);
}

// The elements determine the vtree node.
inline bool NodeStore::same(const Record& one, const Record& other) const {
  if (one.prime != other.prime || one.second != other.second) return false;
  if (one.prime != kWide) return one.first == other.first;
  const Element* elements = &elements_[one.first];
  return std::equal(elements, elements + one.second, &elements_[other.first]);
}

[[gnu::always_inline]] inline Node NodeStore::intern(const Record& decision, const Budget& budget) {
  if (size() * 3 >= table_.capacity() * 2) grow_table(budget);
  std::uint32_t& index = table_.place(
      hash_of(decision), [&](std::uint32_t other) { return same(records_[other], decision); });
  if (index == IdTable::kNone) index = index_of(append(decision));
  return Node{index << 1};
}

inline Node NodeStore::append(const Record& added) {
  if (size() >= INT32_MAX) refuse_diagram_size();
  records_.push_back(added);
  return make_id<Node>((size() - 1) << 1);
}

void NodeStore::grow_table(const Budget& budget) {
  const std::size_t slots = std::max(2 * table_.capacity(), std::bit_ceil(size() * 3 / 2 + 1));
  budget.reserve(slots * sizeof(IdTable::Slot));
  table_ = IdTable(slots, table_);
}

// Parts come before the nodes they make up, so one pass down marks and one pass up compacts. The
// numbering keeps its order, and with it the order of the elements.
Buffer<std::uint32_t> NodeStore::collect(std::span<const std::span<Node>> roots) {
  Buffer<std::uint32_t> moved_to(size(), 0);
  const auto mark = [&](Node node) { moved_to[index_of(node)] = 1; };
  for (const std::span<Node> range : roots) std::for_each(range.begin(), range.end(), mark);
  for (std::size_t index = size() - 1; index > 0; --index) {
    if (moved_to[index] == 0) continue;
    const auto node = make_id<Node>(index << 1);
    for (std::uint32_t i = 0; i < element_count(node); ++i) {
      mark(element(node, i).prime);
      mark(element(node, i).sub);
    }
  }

  moved_to[0] = 0;
  const auto moved = [&](Node node) {
    return Node{moved_to[index_of(node)] << 1 | (raw(node) & 1)};
  };
  const std::size_t slots = std::exchange(table_, {}).capacity();
  table_ = IdTable(slots, {});
  std::uint32_t kept = 1;
  std::uint32_t kept_elements = 0;
  for (std::size_t index = 1; index < size(); ++index) {
    if (moved_to[index] == 0) continue;
    Record live = records_[index];
    if (live.prime == kWide) {
      for (std::uint32_t i = 0; i < live.second; ++i) {
        const auto [prime, sub] = elements_[live.first + i];
        elements_[kept_elements + i] = {moved(prime), moved(sub)};
      }
      live.first = kept_elements;
      kept_elements += live.second;
    } else if (live.prime != kLiteral) {
      live = {live.vtree, moved(live.prime), raw(moved(Node{live.first})),
              raw(moved(Node{live.second}))};
    }
    if (live.prime != kLiteral) table_.add_new({hash_of(live), kept});
    records_[kept] = live;
    moved_to[index] = kept++;
  }
  records_.truncate(kept);
  elements_.truncate(kept_elements);
  for (const std::span<Node> range : roots) {
    std::transform(range.begin(), range.end(), range.begin(), moved);
  }
  return moved_to;
}

}  // namespace oddslog

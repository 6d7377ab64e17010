#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <exception>

#include "base/budget.h"
#include "base/buffer.h"
#include "solvers/diagram/node_store.h"
#include "solvers/diagram/vtree.h"

namespace oddslog {

// The caller's cap on the work was reached. The diagrams made before stay valid.
struct OutOfSteps : std::exception {};

// Darwiche's Apply, for conjunction alone, as negation is free. It keeps its own stack, so the
// depth of a diagram is no limit. A step is one look into its cache.
class Apply {
 public:
  Apply(NodeStore& nodes, const Vtree& vtree);

  // Operands that are not constant must be in one tree of the vtree.
  Node conjoin(Node one, Node other, const Budget& budget);

  [[nodiscard]] std::uint64_t steps() const { return steps_; }
  void limit_steps(std::uint64_t limit) { step_limit_ = limit; }
  // Needed when the nodes are renumbered. Frees its memory.
  void clear_cache();

 private:
  static constexpr Node kUnknown{UINT32_MAX};

  struct Pair {
    Node one;
    Node other;
  };
  struct Memo {
    Pair operands;
    Node result;
  };
  // What a frame does with the result it waits for.
  enum class Stage : std::uint32_t { kHigh, kLow, kPrime, kSub, kUnion };
  // A conjunction under way. If both operands split on `prime`, it needs one conjunction for the
  // high side and one for the low, as in a BDD; else it has a Product.
  struct Frame {
    Pair operands;
    VtreeId vtree;
    Stage stage;
    Node prime;
    Node high;
    Pair next;  // The conjunction to start when the frame is resumed and not yet done.
  };
  // Positions in `scratch_`, which holds the rows, the columns and then the result's elements.
  // While compressing, `row` is the last element kept and `column` the next to look at.
  struct Product {
    std::size_t rows;
    std::size_t columns;
    std::size_t results;
    std::size_t row;
    std::size_t column;
  };

  static Pair in_order(Pair pair) {
    return {std::min(pair.one, pair.other), std::max(pair.one, pair.other)};
  }
  Node look_up(Pair operands);
  Memo& memo(Pair operands);
  Pair open(Pair operands);
  Pair open_product(Node left, Node right, VtreeId vtree);
  Node push_elements(Node decision);
  // These two return the frame's result, or kUnknown if it needs `next` first.
  Node resume_product(Frame& frame, Node result);
  Node compress(Frame& frame);
  void start_row(Product& product);
  void sort_results(Product& product);
  void check_limits();

  NodeStore& nodes_;
  const Vtree& vtree_;
  const Budget* budget_ = nullptr;
  Buffer<Memo> cache_;
  std::uint64_t misses_ = 0;  // Since the cache last grew.
  Buffer<Frame> frames_;
  Buffer<Product> products_;
  Buffer<Element> scratch_;
  std::uint64_t steps_ = 0;
  std::uint64_t step_limit_ = UINT64_MAX;
};

}  // namespace oddslog

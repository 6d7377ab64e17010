#pragma once

#include <cstddef>
#include <cstdint>
#include <span>

#include "base/function_ref.h"
#include "grounding/rewrite/datalog.h"
#include "store/facts/tuples.h"

namespace oddslog {

struct GroundAtom {
  RelationId relation{};
  Row row = kNoRow;  // kNoRow: the atom was not derived.
};

// Ground instances of one rule whose head is traced. Of the body, only atoms of traced relations
// are given: the others hold in every world. So does a traced fact that is kCertain.
struct Instances {
  const Rule& rule;
  std::span<const RelationId> body;  // The traced atoms' relations, in the rule's order.
  std::span<const Row> words;        // `width()` for each instance.
  std::size_t words_to_come = 0;     // An estimate of those that follow for this rule.

  [[nodiscard]] std::size_t width() const { return 1 + body.size() + (rule.draw ? 1 : 0); }
  [[nodiscard]] std::size_t size() const { return words.size() / width(); }
  [[nodiscard]] Row head(std::size_t i) const { return words[i * width()]; }
  [[nodiscard]] GroundAtom atom(std::size_t i, std::size_t j) const {
    return {body[j], words[i * width() + 1 + j]};
  }
  // If the rule has a draw: the choice, by its number in the Draws, that the instance also needs.
  [[nodiscard]] std::uint32_t choice(std::size_t i) const { return words[(i + 1) * width() - 1]; }
};

// Receives what the evaluator derives. It is called by one thread at a time, and in an order
// that does not depend on the number of threads.
//
// An atom exists for the joins from the round after its first instance, whether or not that
// instance can hold. Semi-naive rounds give the instances with a body atom that is new or was
// reported changed, now and then one twice; naive rounds give all instances.
class Consumer {
 public:
  virtual ~Consumer() = default;

  virtual void consume(const Instances& instances) = 0;

  // `atom`, of a traced kComplement, holds where `demand` does and `negated` does not. The negated
  // atom is final if the complement is stratified. Given once, also under naive evaluation, and
  // again if a traced `demand` has changed. A round that gives these gives nothing else.
  virtual void complement(GroundAtom /*atom*/, GroundAtom /*demand*/, GroundAtom /*negated*/) {}

  // The instances that follow are joined after this many counted rounds of their component.
  virtual void reach_depth(std::uint32_t /*depth*/) {}

  // No join is under way, so the consumer may do other work with the same facts.
  virtual void pause() {}

  // No rule that is still to fire reads the relation.
  virtual void retire(RelationId /*relation*/) {}

  // Ends a round. The consumer reports each atom of the present component that has changed for
  // it; new atoms need no report. A round cut short by an exception does not end.
  virtual void end_round(FunctionRef<void(GroundAtom)> /*changed*/) {}
};

}  // namespace oddslog

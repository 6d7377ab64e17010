#include "sample/kernel.h"

#include <cstddef>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "sample/kernel.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace oddslog::sampling::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;
using Tag = hn::CappedTag<std::uint64_t, Bits::kWords>;
using Vector = hn::Vec<Tag>;

HWY_INLINE Vector load(const Bits& bits, std::size_t i) { return hn::Load(Tag(), &bits.words[i]); }
HWY_INLINE void store(Vector value, Bits& bits, std::size_t i) {
  hn::Store(value, Tag(), &bits.words[i]);
}
HWY_INLINE Vector all_or_none(bool all) { return hn::Set(Tag(), -std::uint64_t{all}); }
HWY_INLINE bool any(Vector value) { return !hn::AllTrue(Tag(), hn::Eq(value, hn::Zero(Tag()))); }

HWY_INLINE Vector next_random(RandomState& state, std::size_t i) {
  const Vector s0 = load(state[0], i);
  const Vector s1 = load(state[1], i);
  const Vector s2 = hn::Xor(load(state[2], i), s0);
  const Vector s3 = hn::Xor(load(state[3], i), s1);
  const Vector result = hn::Add(hn::RotateRight<64 - 23>(hn::Add(s0, load(state[3], i))), s0);
  store(hn::Xor(s0, s3), state[0], i);
  store(hn::Xor(s1, s2), state[1], i);
  store(hn::Xor(s2, hn::ShiftLeft<17>(s1)), state[2], i);
  store(hn::RotateRight<64 - 45>(s3), state[3], i);
  return result;
}

// Sets each of the `lanes` of `result` with exactly the given probability. A lane's random bits
// are the digits of a uniform number; the first that differs from the probability's decides.
HWY_INLINE void toss(double probability, const Bits& lanes, RandomState& random, Bits& result) {
  Bits undecided = lanes;
  for (double rest = probability; rest > 0;) {
    const bool digit = rest >= 0.5;
    rest = 2 * rest - static_cast<double>(digit);
    Vector left = hn::Zero(Tag());
    for (std::size_t i = 0; i < Bits::kWords; i += hn::Lanes(Tag())) {
      const Vector decided = hn::And(load(undecided, i), next_random(random, i));
      const Vector still = hn::Xor(load(undecided, i), decided);
      store(hn::Or(load(result, i), hn::And(decided, all_or_none(digit))), result, i);
      store(still, undecided, i);
      left = hn::Or(left, still);
    }
    if (!any(left)) return;
  }
}

HWY_INLINE void draw_choices(const WorldProgram& program, RandomState& random, Bits* values,
                             const Budget& budget) {
  Bits open;  // Where no literal of the run holds yet.
  for (const Draw& draw : program.draws) {
    budget.check();
    if (draw.starts_run) open = ~Bits{};
    Bits holds;
    toss(draw.first, open, random, holds);
    if (draw.later > 0) toss(draw.later, ~open, random, holds);
    open = open & ~holds;
    values[program.slot(draw.literal)] = draw.literal.is_negative() ? ~holds : holds;
  }
}

// Returns whether the head gained a world.
HWY_INLINE bool fire(const std::uint32_t* rule, Bits* values) {
  Bits& head = values[rule[0]];
  Vector gained = hn::Zero(Tag());
  for (std::size_t i = 0; i < Bits::kWords; i += hn::Lanes(Tag())) {
    Vector fresh = hn::Not(load(head, i));
    for (std::uint32_t k = 0; k < rule[1]; ++k) {
      const std::uint32_t operand = rule[2 + k];
      fresh = hn::And(fresh, hn::Xor(load(values[operand / 2], i), all_or_none(operand % 2 != 0)));
    }
    store(hn::Or(load(head, i), fresh), head, i);
    gained = hn::Or(gained, fresh);
  }
  return any(gained);
}

// The atoms that have gained worlds since their dependents last fired, first in, first out.
class Agenda {
 public:
  Agenda(const BatchMemory& memory, std::uint32_t atoms) : memory_(memory), last_(atoms) {}

  [[nodiscard]] bool empty() const { return front_ == back_; }
  // Without a branch, which would be unpredictable.
  void push_if(bool wanted, std::uint32_t atom) {
    const unsigned added = static_cast<unsigned>(wanted) & (memory_.queued[atom] ^ 1U);
    memory_.queue[back_] = atom;
    memory_.queued[atom] |= added;
    back_ = wrapped(back_ + added);
  }
  std::uint32_t pop() {
    const std::uint32_t atom = memory_.queue[front_];
    memory_.queued[atom] = 0;
    front_ = wrapped(front_ + 1);
    return atom;
  }

 private:
  [[nodiscard]] std::uint32_t wrapped(std::uint32_t i) const { return i > last_ ? 0 : i; }

  BatchMemory memory_;
  std::uint32_t last_;
  std::uint32_t front_ = 0;
  std::uint32_t back_ = 0;
};

void fill(const WorldProgram& program, RandomState& random, const BatchMemory& memory,
          const Budget& budget) {
  draw_choices(program, random, memory.values, budget);
  Agenda agenda(memory, program.atoms);
  const std::uint32_t* entry = program.entries.data();
  for (const std::size_t end : program.cycle_ends) {
    for (; entry < program.entries.data() + end; entry += 2 + entry[1]) {
      budget.check();
      agenda.push_if(fire(entry, memory.values) && !program.dependents[*entry].empty(), *entry);
    }
    while (!agenda.empty()) {
      budget.check();
      for (const std::uint32_t position : program.dependents[agenda.pop()]) {
        const std::uint32_t* rule = &program.recursive_rules[position];
        agenda.push_if(fire(rule, memory.values), *rule);
      }
    }
  }
}

}  // namespace oddslog::sampling::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace oddslog::sampling {

HWY_EXPORT(fill);

void fill_batch(const WorldProgram& program, RandomState& random, const BatchMemory& memory,
                const Budget& budget) {
  HWY_DYNAMIC_DISPATCH(fill)(program, random, memory, budget);
}

}  // namespace oddslog::sampling
#endif

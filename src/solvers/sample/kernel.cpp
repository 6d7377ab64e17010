#include "solvers/sample/kernel.h"

#include <algorithm>
#include <bit>
#include <cstddef>
#include <span>
#include <utility>

#include "solvers/sample/worlds.h"

#undef HWY_DISABLED_TARGETS
#define HWY_DISABLED_TARGETS (HWY_SSSE3 | HWY_SSE4)
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "solvers/sample/kernel.cpp"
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
  if (probability >= 1) {
    result = result | lanes;
    return;
  }
  Bits undecided = lanes;
  for (double rest = probability; rest > 0;) {
    const auto digits = static_cast<std::uint32_t>(rest * 0x1p32);
    rest = rest * 0x1p32 - digits;
    const int last = rest > 0 ? 0 : std::countr_zero(digits);
    for (int place = 31; place >= last; --place) {
      const Vector digit = all_or_none((digits >> place & 1) != 0);
      Vector left = hn::Zero(Tag());
      for (std::size_t i = 0; i < Bits::kWords; i += hn::Lanes(Tag())) {
        const Vector decided = hn::And(load(undecided, i), next_random(random, i));
        const Vector still = hn::Xor(load(undecided, i), decided);
        store(hn::Or(load(result, i), hn::And(decided, digit)), result, i);
        store(still, undecided, i);
        left = hn::Or(left, still);
      }
      if (!any(left)) return;
    }
  }
}

HWY_INLINE void draw_choices(const WorldProgram& program, std::span<const ChoiceDraw> draws,
                             const RandomState& seed, Bits* values, const Budget& budget) {
  RandomState random = seed;  // A local can stay in registers.
  Bits open;                  // Where no literal of the run holds yet.
  for (const ChoiceDraw& draw : draws) {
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

// The atoms that have gained worlds since their dependents last fired. They are served in rounds.
class Agenda {
 public:
  Agenda(const BatchMemory& memory, std::uint32_t atoms)
      : queued_(memory.queued), coming_(memory.queue), serving_(memory.queue + atoms + 1) {}

  // Without a branch, which would be unpredictable.
  void push_if(bool wanted, std::uint32_t atom) {
    const unsigned added = static_cast<unsigned>(wanted) & (queued_[atom] ^ 1U);
    coming_[size_] = atom;
    queued_[atom] |= added;
    size_ += added;
  }
  void served(std::uint32_t atom) { queued_[atom] = 0; }

  // A round that is too large for the cache goes through memory in order.
  std::span<const std::uint32_t> next_round() {
    constexpr std::size_t kCachedAtoms = 4096;
    if (size_ > kCachedAtoms) std::sort(coming_, coming_ + size_);
    std::swap(coming_, serving_);
    return {serving_, std::exchange(size_, 0)};
  }

 private:
  std::uint8_t* queued_;
  std::uint32_t* coming_;
  std::uint32_t* serving_;
  std::size_t size_ = 0;
};

void fill(const WorldProgram& program, std::span<const ChoiceDraw> draws, const RandomState& random,
          const BatchMemory& memory, const Budget& budget) {
  draw_choices(program, draws, random, memory.values, budget);
  std::fill_n(memory.values, program.atoms, Bits{});
  Agenda agenda(memory, program.atoms);
  const std::uint32_t* entry = program.entries.data();
  for (const std::size_t end : program.cycle_ends) {
    for (; entry < program.entries.data() + end; entry += 2 + entry[1]) {
      budget.check();
      agenda.push_if(fire(entry, memory.values) && !program.dependents[*entry].empty(), *entry);
    }
    for (auto round = agenda.next_round(); !round.empty(); round = agenda.next_round()) {
      for (const std::uint32_t atom : round) {
        budget.check();
        agenda.served(atom);
        for (const std::uint32_t position : program.dependents[atom]) {
          const std::uint32_t* rule = &program.recursive_rules[position];
          agenda.push_if(fire(rule, memory.values), *rule);
        }
      }
    }
  }
}

}  // namespace oddslog::sampling::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace oddslog::sampling {

// Highway's own dispatch needs its library, whose start-up takes longer than a small query.
std::vector<Kernel> supported_kernels() {
  std::vector<Kernel> kernels;
#if HWY_ARCH_X86
  const bool avx2 = __builtin_cpu_supports("avx2") && __builtin_cpu_supports("bmi") &&
                    __builtin_cpu_supports("bmi2") && __builtin_cpu_supports("fma");
  const bool avx3 = __builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512vl") &&
                    __builtin_cpu_supports("avx512dq") && __builtin_cpu_supports("avx512bw");
  if (avx2 && avx3) kernels.push_back(HWY_CHOOSE_AVX3(fill));
  if (avx2) kernels.push_back(HWY_CHOOSE_AVX2(fill));
  std::erase(kernels, nullptr);  // Those that the compiler could not build.
#endif
  kernels.push_back(&HWY_STATIC_DISPATCH(fill));
  return kernels;
}

}  // namespace oddslog::sampling
#endif

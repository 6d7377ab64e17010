#include "solvers/diagram/easy.h"

#include <fmt/format.h>

#include <algorithm>
#include <cstring>

#include "solvers/arithmetic/inputs.h"
#include "solvers/diagram/compile.h"
#include "solvers/diagram/variable_order.h"

#define XXH_INLINE_ALL
#include <xxhash.h>

namespace oddslog {

namespace {

// Those of a group add up to 1 in full precision. Else it would matter whether a path reads it.
void weigh_group(std::span<const double> group, DoubleDouble* inputs) {
  DoubleDouble taken;
  for (const double probability : group) taken = taken + DoubleDouble(probability);
  const bool is_whole = !(group_remainder(group) > 0);
  for (std::uint32_t i = 0; i < group.size(); ++i) {
    const DoubleDouble given(group[i]);
    inputs[probability_input(ChoiceId{i})] = is_whole ? given / taken : given;
  }
  inputs[remainder_input(ChoiceId{0})] = is_whole ? DoubleDouble() : DoubleDouble(1) - taken;
}

inline void run_easy_tape(const Tape& tape, const Lineage& lineage, DoubleDouble* inputs,
                          DoubleDouble* values) {
  for (std::uint32_t first = 0, size = 1; first < lineage.choice_count(); first += size) {
    const ChoiceId leader{first};
    if (!lineage.leaders.empty()) size = lineage.group_size(leader);
    if (size > 1) {
      weigh_group({&lineage.probabilities[first], size}, inputs + probability_input(leader));
      continue;
    }
    inputs[probability_input(leader)] = DoubleDouble(lineage.probability(leader));
    inputs[remainder_input(leader)] = DoubleDouble::complement(lineage.probability(leader));
  }
  Arithmetic<DoubleDouble> arithmetic;
  run_gates(
      tape, 0, tape.size(), arithmetic, [&](std::uint32_t i) { return inputs[i]; }, values);
}

// The first x86-64 processors had no fused multiply-add, so elsewhere each is a library call.
#ifdef __x86_64__
[[gnu::target("fma"), gnu::flatten]] void run_fused(const Tape& tape, const Lineage& lineage,
                                                    DoubleDouble* inputs, DoubleDouble* values) {
  run_easy_tape(tape, lineage, inputs, values);
}
auto tape_runner() { return __builtin_cpu_supports("fma") ? run_fused : run_easy_tape; }
#else
auto tape_runner() { return run_easy_tape; }
#endif

}  // namespace

EasySolver::EasySolver(const Problem& problem, const Context& context)
    : problem_(problem), budget_(context.budget), evidence_(problem) {
  while (workers_.size() < context.workers.size()) workers_.emplace_back(problem.lineage);
}

// Choices that the evidence brings in belong to parts that are in already.
bool EasySolver::add_evidence(Worker& own, std::size_t max_size) const {
  if (evidence_.empty()) return true;
  own.parts.clear();
  for (const ChoiceId choice : own.extractor.choices()) {
    const std::uint32_t part = evidence_.part_of(problem_.lineage.leader(choice));
    if (part != EvidenceParts::kNone) own.parts.push_back(part);
  }
  std::ranges::sort(own.parts);
  own.parts.erase(std::unique(own.parts.begin(), own.parts.end()), own.parts.end());
  return std::ranges::all_of(own.parts, [&](std::uint32_t part) {
    const auto& [literals, cone_size] = evidence_[part];
    return literals.size() + cone_size <= max_size && own.extractor.observe(literals, max_size);
  });
}

EasySolver::Shape EasySolver::compile(const Problem& cone,
                                      std::span<const std::uint32_t> code) const {
  constexpr std::size_t kStepsPerWord = 8;
  constexpr std::size_t kFreeSteps = 2000;
  const AtomComponents components(cone.lineage);
  const std::vector<ChoiceId> order = depth_first_order(cone, components);
  Compilation compilation(cone, components, {.stacked = order, .symbolic = true}, budget_);
  compilation.allow_steps(kFreeSteps + kStepsPerWord * code.size());

  Shape shape;
  shape.code.assign(code.begin(), code.end());
  const auto input = [&](std::uint32_t number) { return shape.tape.input(number); };
  try {
    const Transcript transcript = compilation.transcribe({shape.tape, input, SIZE_MAX});
    shape.joint = transcript.joints[0];
    shape.evidence = transcript.evidence;
    shape.is_easy = true;
  } catch (const OutOfSteps&) {
    shape.is_easy = false;
  }
  return shape;
}

const EasySolver::Shape& EasySolver::shape_of(const Problem& cone, Worker& own) const {
  constexpr std::size_t kCachedWords = 1 << 22;
  if (own.cached_words > kCachedWords) {
    own.shapes.clear();
    own.cached_words = 0;
  }
  const Lineage& lineage = cone.lineage;
  own.code.clear();
  const auto append = [&](const auto& words) {
    static_assert(sizeof(words[0]) == sizeof(std::uint32_t));
    std::uint32_t* out = own.code.extend(words.size() + 1);
    *out = words.size();
    if (!words.empty()) std::memcpy(out + 1, words.data(), words.size() * sizeof(words[0]));
  };
  append(lineage.first_rule);
  append(lineage.first_literal);
  append(lineage.literals);
  append(lineage.leaders);
  append(cone.evidence);
  own.code.push_back(cone.queries[0].code());

  const std::span<const std::uint32_t> code = own.code;
  Shape& shape = own.shapes[XXH3_64bits(code.data(), code.size_bytes())];
  if (!std::equal(code.begin(), code.end(), shape.code.begin(), shape.code.end())) {
    shape = compile(cone, code);
    own.cached_words += code.size() + 8 * shape.tape.size() + 50;
    ++own.compiled;
  }
  return shape;
}

EasySolver::Outcome EasySolver::solve(std::size_t query, std::size_t max_size, unsigned worker,
                                      Estimate& estimate) {
  constexpr double kFarFromUnderflow = 1e-100;
  Worker& own = workers_[worker];
  if (!own.extractor.begin({&problem_.queries[query], 1}, max_size) ||
      !add_evidence(own, max_size)) {
    return Outcome::kTooLarge;
  }
  const Problem& cone = own.extractor.finish();
  const Shape& shape = shape_of(cone, own);
  if (!shape.is_easy) return Outcome::kTooHard;

  // Nothing is subtracted, so a tiny result keeps its digits.
  if (own.values.size() < shape.tape.size()) own.values.resize(shape.tape.size());
  own.inputs.resize(std::max(own.inputs.size(), 2 * cone.lineage.choice_count()));
  tape_runner()(shape.tape, cone.lineage, own.inputs.data(), own.values.data());
  const DoubleDouble evidence = own.values[raw(shape.evidence)];
  if (evidence.rounded() < kFarFromUnderflow) return Outcome::kTooHard;
  estimate = Estimate::exactly(std::min(1.0, (own.values[raw(shape.joint)] / evidence).rounded()));
  return Outcome::kSolved;
}

std::size_t EasySolver::shapes_compiled() const {
  std::size_t compiled = 0;
  for (const Worker& worker : workers_) compiled += worker.compiled;
  return compiled;
}

void solve_easy(const Problem& problem, std::span<Estimate> estimates, const Context& context) {
  const Stopwatch clock;
  using Outcome = EasySolver::Outcome;
  constexpr std::size_t kSmallCone = 512;
  EasySolver solver(problem, context);
  const std::size_t count = problem.queries.size();
  Buffer<Outcome> outcomes(count, Outcome::kTooLarge);
  const auto attempt = [&](std::size_t query, std::size_t max_size, unsigned worker) {
    context.budget.check();
    outcomes[query] = solver.solve(query, max_size, worker, estimates[query]);
  };
  context.workers.for_ranges(count, 512, [&](std::size_t begin, std::size_t end, unsigned worker) {
    for (std::size_t query = begin; query < end; ++query) attempt(query, kSmallCone, worker);
  });

  // Large cones mostly overlap, and reading each alone could be quadratic: they share an allowance.
  std::vector<std::uint32_t> large;
  for (std::uint32_t query = 0; query < count; ++query) {
    if (outcomes[query] == Outcome::kTooLarge) large.push_back(query);
  }
  const std::size_t allowance =
      4 * (problem.lineage.literals.size() + problem.lineage.rule_count());
  const std::size_t max_size = std::min(EasySolver::kLargestCone, allowance / (large.size() + 1));
  if (max_size > kSmallCone) {
    context.workers.for_each(
        large.size(), [&](std::size_t i, unsigned worker) { attempt(large[i], max_size, worker); });
  }
  context.phase(
      "easy", clock.seconds(),
      fmt::format("{} of {} answers have a small BDD of their own; {} shapes compiled",
                  std::ranges::count(outcomes, Outcome::kSolved), count, solver.shapes_compiled()));
}

}  // namespace oddslog

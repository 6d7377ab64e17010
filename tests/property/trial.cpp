#include "property/trial.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <set>

#include "base/system_memory.h"
#include "language/program/reader.h"

namespace {

thread_local const oddslog::Budget* doomed_budget = nullptr;
thread_local std::size_t allocations_until_stop = 0;

void count_allocation() {
  if (doomed_budget != nullptr && allocations_until_stop-- == 0) doomed_budget->time_out();
}

}  // namespace

extern "C" {
void* __real__Znwm(std::size_t bytes);
void* __real_realloc(void* block, std::size_t bytes);

void* __wrap__Znwm(std::size_t bytes) {
  count_allocation();
  return __real__Znwm(bytes);
}
void* __wrap_realloc(void* block, std::size_t bytes) {
  count_allocation();
  return __real_realloc(block, bytes);
}
}

namespace oddslog::sketch {

bool is_at_most(double a, double b) { return a <= b + 1e-9 * std::abs(b); }

bool is_near(double mean, double truth, std::size_t worlds) {
  return std::abs(mean - truth) <= 3.5 / std::sqrt(static_cast<double>(worlds));
}

void Trial::set(std::string_view name, const std::string& value) {
  set_option(options, name, value);
  setting += fmt::format(" --{} {}", name, value);
}

void Trial::draw_strategy() {
  if (dice.percent(10)) set("threads", "2");
  if (dice.percent(15)) set("magic", "off");
  if (dice.percent(25)) set("join-order", "written");
  if (dice.percent(30)) set("knowledge", dice.percent(50) ? "bdd" : "sdd");
}

void Trial::draw_sampling() {
  set("method", "sample");
  set("epsilon", "0.05");
  set("effort", "0.01");  // Or a rare answer would be given long to find its digits.
  set("seed", std::to_string(dice.below(1000)));
}

void Trial::draw_limit() {
  is_limited = true;
  switch (dice.below(4)) {
    case 0:
      return set("effort", dice.percent(50) ? "0" : "0.001");
    case 1:
      return set("timeout", fmt::format("{}e-6", 1 + dice.below(2000)));
    case 2:
      return set("grounding-limit", std::to_string(1 + dice.below(8)));
    default:
      const std::size_t room = dice.below(std::size_t{1} << dice.below(25));
      options.memory = resident_memory() + room;
      setting += fmt::format(" with {} bytes to spare", room);
  }
}

void Trial::draw_stop() {
  is_limited = true;
  stop_at = dice.below(std::size_t{256} << dice.below(5));
  setting += fmt::format(" stopped at allocation {}", *stop_at);
}

bool Trial::revise() {
  std::optional<Truth> revised = enumerate_worlds(sketch);
  if (revised) truth = std::move(*revised);
  return revised.has_value();
}

Model Trial::model() const {
  Model model;
  model.add_program(program_text(sketch), "sketch.pl", {.threads = 1});
  return model;
}

void Trial::check(const std::string& answer, const Estimate& estimate) {
  require(truth.answers.contains(answer), "{} was not asked for", answer);
  const double p = truth.answers.at(answer);
  const bool is_ordered = 0 <= estimate.lower && estimate.lower <= estimate.probability &&
                          estimate.probability <= estimate.upper && estimate.upper <= 1 &&
                          (!estimate.exact || estimate.lower == estimate.upper);
  require(is_ordered && is_at_most(estimate.lower, p) && is_at_most(p, estimate.upper),
          "{} is {} in [{}, {}], not {}", answer, estimate.probability, estimate.lower,
          estimate.upper, p);
  // A chain's worlds are only estimated, so it must lie near its own interval.
  const bool is_credible =
      estimate.basis == Basis::kChain
          ? std::abs(estimate.probability - p) <= 2 * (estimate.sampled_high - estimate.sampled_low)
          : is_near(estimate.probability, p, estimate.worlds);
  require(estimate.exact || estimate.worlds == 0 || is_credible,
          "{} is {} by {} worlds ({}: {} to {}), not {}", answer, estimate.probability,
          estimate.worlds, basis_name(estimate.basis), estimate.sampled_low, estimate.sampled_high,
          p);
  is_telling = is_telling ||
               (p > 0 && p < 1 && (estimate.worlds > 1 || estimate.upper - estimate.lower < 1));
}

void Trial::check(const Answers& answers) {
  Listed listed;
  for (std::size_t i = 0; i < answers.size(); ++i) {
    const Answer answer = answers[i];
    const Sampled sampled = answer.sampled.value_or(Sampled());
    const Estimate estimate{answer.probability,
                            answer.lower,
                            answer.upper,
                            answer.exact,
                            answer.estimate.value_or(Basis::kNone),
                            sampled.worlds,
                            sampled.low,
                            sampled.high};
    listed.emplace_back(answer.atom, estimate);
  }
  check(listed, answers.complete(), answers.stopped());
}

void Trial::check(const Solution& solution) {
  Listed listed;
  for (std::size_t i = 0; i < solution.answers.size(); ++i) {
    listed.emplace_back(solution.answers.text(i), solution.estimates[i]);
  }
  check(listed, solution.complete, solution.cut_short);
}

void Trial::check(const Listed& listed, bool is_complete, const std::optional<Error>& stopped) {
  if (stopped && !is_limited) throw Fault(stopped->what());
  if (truth.evidence == 0) return require(stopped || options.depth, "the evidence was accepted");
  const bool may_be_bounded = is_limited || options.method == Method::kSample;
  require(is_complete || may_be_bounded, "the list is not complete");
  std::set<std::string> seen;
  for (const auto& [answer, estimate] : listed) {
    check(answer, estimate);
    require(seen.insert(answer).second, "{} is listed twice", answer);
    require(estimate.exact || may_be_bounded, "{} is not exact", answer);
    require(estimate.probability >= options.above.value_or(0), "{} is too unlikely", answer);
  }
  if (is_complete) check_selection(listed);
}

// Ties may fall either way.
void Trial::check_selection(const Listed& listed) const {
  const std::map<std::string, Estimate> found(listed.begin(), listed.end());
  const auto is_due = [&](const std::string& answer) {
    return !found.contains(answer) &&
           !(options.above && is_at_most(truth.answers.at(answer), *options.above));
  };
  for (const std::string& answer : truth.required) {
    require(!is_due(answer), "{} is missing", answer);
  }
  const std::uint64_t places = options.best.value_or(UINT64_MAX);
  std::set<std::string> deserving = truth.required;
  for (const std::vector<std::string>& instances : truth.open_queries) {
    for (const std::string& answer : instances) {
      const double p = truth.answers.at(answer);
      if (p == 0 && !found.contains(answer)) continue;
      std::uint64_t better = 0;
      std::uint64_t listed_as_good = 0;
      for (std::size_t i = 0; options.best && i < instances.size(); ++i) {
        const double other = truth.answers.at(instances[i]);
        better += is_at_most(other, p) ? 0 : 1;
        listed_as_good += found.contains(instances[i]) && is_at_most(p, other) ? 1 : 0;
      }
      require(!is_due(answer) || listed_as_good >= places, "{} is missing", answer);
      if (better < places) deserving.insert(answer);
    }
  }
  for (const auto& [answer, estimate] : listed) {
    require(deserving.contains(answer), "{} is not among the best", answer);
  }
}

Run::Run(const Trial& trial) : call(trial.options) {
  read_program(session.program, session.database, "sketch.pl", program_text(trial.sketch), call);
  if (!trial.stop_at) return;
  doomed_budget = &call.budget;
  allocations_until_stop = *trial.stop_at;
}

Run::~Run() { doomed_budget = nullptr; }

}  // namespace oddslog::sketch

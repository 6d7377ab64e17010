// Each seed draws a whole program, a check and its setting. The engine must agree with enumeration.
// ODDSLOG_SEEDS=FIRST-LAST chooses the seeds; a single one prints its setting and its program.

#include <gtest/gtest.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <csignal>
#include <cstdlib>
#include <ctime>
#include <iterator>

#include "property/random_sketch.h"
#include "property/trial.h"
#include "support/random_problem.h"

namespace oddslog::sketch {
namespace {

constexpr std::uint64_t kUsualSeeds = 4000;
constexpr int kMostFaults = 10;

enum Outcome { kTelling, kIdle, kImpossible, kRefused, kStopped, kFault, kOutcomes };

struct Verdict {
  Outcome outcome;
  std::string report;  // The setting, any fault, and the program.
};

bool may_be_refused(const Trial& trial) {
  const Sketch& sketch = trial.sketch;
  return (trial.options.magic == Magic::kOff &&
          (sketch.may_need_callers || sketch.may_exceed_datalog)) ||
         (is_tcp(trial.options.method) && (sketch.may_negate_itself || sketch.may_exceed_datalog));
}

Outcome outcome_of(const Error& error, const Trial& trial) {
  if (error.kind() == ErrorKind::kEvidence && trial.truth.evidence == 0) return kImpossible;
  if (error.kind() == ErrorKind::kUnsupported && may_be_refused(trial)) return kRefused;
  return is_stop(error) && trial.is_limited ? kStopped : kFault;
}

Verdict judge(const Check& check, Trial trial) {
  Outcome outcome = kFault;
  std::string said;
  try {
    check.run(trial);
    outcome = trial.is_telling ? kTelling : kIdle;
  } catch (const Error& error) {
    outcome = outcome_of(error, trial);
    said = fmt::format("line {}: {}", error.diagnostic().where.line, error.what());
  } catch (const std::exception& error) {
    said = error.what();
  }
  return {outcome,
          fmt::format("{}{}: {}\n{}", check.name, trial.setting, said, program_text(trial.sketch))};
}

// Programs without an uncertain answer are common and teach less, so most are drawn again.
Trial draw_trial(std::uint64_t seed) {
  for (Dice dice(seed);;) {
    Sketch sketch = random_sketch(dice);
    std::optional<Truth> truth = enumerate_worlds(sketch);
    if (truth && (dice.percent(15) || !truth->uncertain().empty())) {
      return {std::move(sketch), std::move(*truth), dice};
    }
  }
}

// Drops statements, and literals that bind nothing, while some fault remains.
std::string shrunk_report(const Check& check, Trial trial, std::string report) {
  bool has_shrunk = true;
  const auto try_without = [&](auto& items, std::size_t i) {
    const auto place = static_cast<std::ptrdiff_t>(i);
    auto item = std::move(items[i]);
    items.erase(items.begin() + place);
    if (trial.revise() && !trial.truth.answers.empty()) {
      if (Verdict verdict = judge(check, trial); verdict.outcome == kFault) {
        report = std::move(verdict.report);
        has_shrunk = true;
        return;
      }
    }
    items.insert(items.begin() + place, std::move(item));
  };
  std::vector<Statement>& statements = trial.sketch.statements;
  while (std::exchange(has_shrunk, false)) {
    for (std::size_t i = statements.size(); i-- > 0;) try_without(statements, i);
    for (Statement& statement : statements) {
      for (std::size_t i = statement.body.size(); i-- > 0;) {
        if (!statement.body[i].binds) try_without(statement.body, i);
      }
    }
  }
  return report;
}

// A crash names its seed, and then goes on to the handler that was there before.
std::string last_words;
std::array<struct sigaction, NSIG> former_actions;

void report_crashes() {
  struct sigaction action {};
  action.sa_handler = [](int signal) {
    sigaction(signal, &former_actions[signal], nullptr);
    if (write(STDERR_FILENO, last_words.data(), last_words.size()) < 0) std::abort();
  };
  for (const int signal : {SIGABRT, SIGSEGV, SIGFPE}) {
    sigaction(signal, &action, &former_actions[signal]);
  }
}

std::pair<std::uint64_t, std::uint64_t> chosen_seeds() {
  const char* range = std::getenv("ODDSLOG_SEEDS");
  if (range == nullptr) return {0, test::seed_count(kUsualSeeds) - 1};
  char* rest = nullptr;
  const std::uint64_t first = std::strtoull(range, &rest, 10);
  return {first, *rest == '-' ? std::strtoull(rest + 1, nullptr, 10) : first};
}

struct Tally {
  Check check;
  std::array<std::uint64_t, kOutcomes> outcomes{};
  std::clock_t time = 0;
  std::pair<std::clock_t, std::uint64_t> slowest;  // A time and its seed.
};

void print_tallies(const std::vector<Tally>& tallies) {
  fmt::print("{:24} telling    idle  imposs refused stopped   fault seconds slowest seed\n", "");
  for (const Tally& tally : tallies) {
    fmt::print("{:24}", tally.check.name);
    for (const std::uint64_t count : tally.outcomes) fmt::print("{:8}", count);
    fmt::print("{:8.2f} {}\n", static_cast<double>(tally.time) / CLOCKS_PER_SEC,
               tally.slowest.second);
  }
}

TEST(RandomPrograms, AgreeWithEnumeration) {
  std::vector<Tally> tallies;
  std::vector<std::size_t> turns;
  for (const auto checks : {answer_checks, solver_checks, task_checks}) {
    for (Check& check : checks()) {
      turns.insert(turns.end(), check.weight, tallies.size());
      tallies.push_back({std::move(check)});
    }
  }
  report_crashes();
  const auto [first, last] = chosen_seeds();
  int faults = 0;
  for (std::uint64_t seed = first; seed <= last && faults < kMostFaults; ++seed) {
    Tally& tally = tallies[turns[seed % turns.size()]];
    last_words = fmt::format("crash at seed {}: {}\n", seed, tally.check.name);
    const std::clock_t start = std::clock();
    Trial trial = draw_trial(seed);
    const Verdict verdict = judge(tally.check, std::move(trial));
    const std::clock_t time = std::clock() - start;
    tally.time += time;
    tally.slowest = std::max(tally.slowest, {time, seed});
    ++tally.outcomes[verdict.outcome];
    if (first == last) fmt::print("{}", verdict.report);
    if (verdict.outcome != kFault) continue;
    ++faults;
    ADD_FAILURE() << "seed " << seed << ": "
                  << shrunk_report(tally.check, draw_trial(seed), verdict.report);
  }
  if (first != last) print_tallies(tallies);
  if (faults > 0 || last - first + 1 < kUsualSeeds) return;
  for (const Tally& tally : tallies) {
    EXPECT_GT(tally.outcomes[kTelling], 0) << tally.check.name << " has tested nothing";
  }
}

}  // namespace
}  // namespace oddslog::sketch

// The top-down grounder against enumeration and against the bottom-up one, whole and cut off.

#include <gtest/gtest.h>

#include <cmath>
#include <map>
#include <string>

#include "app/engine/listing.h"
#include "app/engine/partial/probe.h"
#include "app/engine/planning.h"
#include "language/program/reader.h"
#include "oddslog/model.h"
#include "property/property.h"
#include "solvers/portfolio/infer.h"

namespace oddslog::sketch {
namespace {

constexpr double kSlack = 1e-9;
// One goal that is not Datalog takes the whole question top-down.
const Query kTopDown{.goals = {"call(true)"}, .with_program_queries = true};

// Only those that can hold: the grounders may differ in which impossible instances they list.
std::map<std::string, double> possible_answers(const std::string& text, const Query& query) {
  Model model;
  model.add_program(text, "sketch.pl", {.threads = 1});
  const Answers answers = model.query(query, {.threads = 1});
  std::map<std::string, double> found;
  for (std::size_t i = 0; i < answers.size(); ++i) {
    const Answer answer = answers[i];
    if (answer.atom == "call(true)" || answer.upper == 0) continue;
    found[answer.atom] = answer.exact ? answer.probability : -1;
  }
  return found;
}

std::string difference(const std::map<std::string, double>& found,
                       const std::map<std::string, double>& expected) {
  for (const auto& [atom, probability] : found) {
    if (!expected.contains(atom)) return atom + " is not an answer";
  }
  for (const auto& [atom, probability] : expected) {
    const double own = found.contains(atom) ? found.at(atom) : 0;
    if (std::abs(own - probability) > kSlack) return atom + " is " + std::to_string(own);
  }
  return {};
}

TEST(Grounders, AgreeWithEachOtherAndWithEnumeration) {
  check_property(6'000'000, 500, [](const Sketch& sketch, const Truth& truth) {
    if (truth.evidence == 0) return std::string();
    const auto top_down = possible_answers(program_text(sketch), kTopDown);
    return difference(top_down, truth.answers) +
           difference(top_down, possible_answers(program_text(sketch), {}));
  });
}

TEST(Grounders, TopDownWritesAGroundProgramWithTheSameAnswers) {
  check_property(7'000'000, 150, [](const Sketch& sketch, const Truth& truth) {
    if (truth.evidence == 0) return std::string();
    Model model;
    model.add_program(program_text(sketch), "sketch.pl", {.threads = 1});
    const std::string ground = model.ground(kTopDown, {.threads = 1});
    return difference(possible_answers(ground, {}), truth.answers);
  });
}

struct Tally {
  std::size_t partial = 0;
  std::size_t lower_bounds = 0;  // Of partial answers, above 0.
  std::size_t upper_bounds = 0;
};

// Checks each bound of a search that is cut off. Adds the answers that it lists to `listed`, and
// returns the bound on all others in `unlisted`.
std::string check_cut_off(Planning& planning, std::uint32_t query, std::uint64_t steps,
                          const Truth& truth, const Call& call,
                          std::map<std::string, Estimate>& listed, double& unlisted, Tally& tally) {
  const top_down::SearchSettings settings = planning.searching(false);
  top_down::Search search(planning.rulebook(), planning.roots({&query, 1}), settings, call.budget);
  if (!search.run(steps)) search.wind_up(steps / 2);
  const Probe probe(extract(search, false), [](Term) { return true; });
  const Inference inference = infer(probe.problem, call.solving(), call);
  unlisted = std::max(unlisted, probe.unlisted(inference.estimates).value_or(0));
  for (const Probe::Bounded& answer : probe.answers(inference.estimates)) {
    const SignedAtom atom{answer.atom, planning.queries()[query].negated};
    const std::string text(list_atoms({&atom, 1}, planning.terms(), call).text(0));
    const Estimate& estimate = listed[text] = answer.estimate;
    const double p = truth.answers.contains(text) ? truth.answers.at(text) : 0;
    if (!(estimate.lower - kSlack <= p && p <= estimate.upper + kSlack)) {
      return text + " is not within " + std::to_string(estimate.lower) + " and " +
             std::to_string(estimate.upper) + " after " + std::to_string(steps) + " steps";
    }
    tally.partial += answer.is_whole ? 0 : 1;
    tally.lower_bounds += !answer.is_whole && estimate.lower > 0 ? 1 : 0;
    tally.upper_bounds += !answer.is_whole && estimate.upper < 1 ? 1 : 0;
  }
  return {};
}

TEST(Grounders, BoundsHoldWhereverASearchIsCutOff) {
  Tally tally;
  check_property(8'000'000, 400, [&](const Sketch& sketch, const Truth& truth) {
    if (truth.evidence == 0) return std::string();
    const std::string text = program_text(sketch);
    const Call call({.threads = 1});
    Session session;
    read_program(session.program, session.database, "sketch.pl", text, call);
    Planning planning(session, {}, false, call);
    planning.expand();
    for (std::uint64_t steps = 1 + text.size() % 3; steps < 200; steps += 1 + steps / 2) {
      std::map<std::string, Estimate> listed;
      double unlisted = 0;
      for (const std::uint32_t query : planning.all_queries()) {
        std::string fault =
            check_cut_off(planning, query, steps, truth, call, listed, unlisted, tally);
        if (!fault.empty()) return fault;
      }
      for (const auto& [atom, p] : truth.answers) {
        if (listed.contains(atom) || p <= unlisted + kSlack) continue;
        return atom + " is missing after " + std::to_string(steps) + " steps";
      }
    }
    return std::string();
  });
  EXPECT_GT(tally.lower_bounds, tally.partial / 20);
  EXPECT_GT(tally.upper_bounds, tally.partial / 100);
}

}  // namespace
}  // namespace oddslog::sketch

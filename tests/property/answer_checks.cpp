// The probabilities of answers, by each method and each grounder, whole and in part.

#include <algorithm>
#include <array>
#include <cmath>
#include <map>
#include <set>

#include "app/engine/listing.h"
#include "app/engine/partial/best_first.h"
#include "app/engine/partial/probe.h"
#include "app/engine/ranking.h"
#include "property/trial.h"
#include "solvers/portfolio/infer.h"

namespace oddslog::sketch {
namespace {

// One goal that is not Datalog takes the whole question top-down.
void go_top_down(Trial& trial) {
  trial.sketch.appendix.emplace_back("query(call(true))");
  trial.sketch.may_exceed_datalog = true;
  trial.truth.answers["call(true)"] = 1;
  trial.truth.required.insert("call(true)");
}

void draw_tcp(Trial& trial, const std::string& method) {
  trial.draw_strategy();
  trial.set("method", method);
  if (trial.dice.percent(35)) trial.set("magic", "plain");
}

void draw_selection(Trial& trial) {
  const std::size_t roll = trial.dice.below(4);
  if (roll > 0) trial.set("best", std::to_string(1 + trial.dice.below(3)));
  if (roll < 2) trial.set("above", trial.dice.pick(std::array{"1e-9", "0.25", "0.6", "1"}));
}

// Any method, on either grounder.
void draw_any(Trial& trial) {
  const std::size_t roll = trial.dice.below(20);
  if (roll < 3) return draw_tcp(trial, roll == 0 ? "tcp-naive" : "tcp");
  if (roll == 3) trial.draw_sampling();
  if (roll == 4) trial.set("method", "exact");
  if (trial.dice.percent(25)) return go_top_down(trial);
  trial.draw_strategy();
}

// Sampling would spend all its effort on looking for such evidence.
bool is_hopeless(const Trial& trial) {
  return trial.options.method == Method::kSample && trial.truth.evidence > 0 &&
         trial.truth.evidence < 1e-3;
}

// A check of one query through the API, under what `draw` sets.
auto asking(void (*draw)(Trial&)) {
  return [draw](Trial& trial) {
    draw(trial);
    if (is_hopeless(trial)) return;
    Model model = trial.model();
    trial.check(trial.dice.percent(50) ? model.query({}, trial.options)
                                       : std::move(model).query({}, trial.options));
  };
}

// Whatever became of one question, the next gets its exact answers.
void check_stop(Trial& trial) {
  draw_any(trial);
  if (trial.dice.percent(20)) draw_selection(trial);
  if (is_hopeless(trial)) return;
  trial.draw_stop();
  Run run(trial);
  const Solution first = run.session.answer({}, run.call);
  trial.check(first);
  if (first.cut_short) {
    trial.setting += ", and asked again";
    trial.options = {.threads = 1};
    trial.is_limited = false;
    trial.check(run.session.answer({}, Call(trial.options)));
  }
  trial.is_telling = trial.is_telling && first.cut_short;
}

void check_second_question(Trial& trial) {
  Model model = trial.model();
  trial.check(model.query({}, trial.options));
  trial.draw_strategy();
  if (trial.dice.percent(30)) draw_tcp(trial, "tcp");
  trial.check(model.query({}, trial.options));
}

void check_threads(Trial& trial) {
  const Answers one = trial.model().query({}, {.threads = 1});
  const Answers two = trial.model().query({}, {.threads = 2});
  trial.check(two);
  require(one.size() == two.size(), "the lists differ");
  for (std::size_t i = 0; i < one.size(); ++i) {
    require(one[i].atom == two[i].atom && one[i].probability == two[i].probability,
            "{} differs in some bit", one[i].atom);
  }
}

// The shares are disjoint, and together they are the whole.
void check_shares(Trial& trial) {
  draw_any(trial);
  if (is_hopeless(trial)) return;
  Model model = trial.model();
  const Answers whole = model.query({}, trial.options);
  trial.check(whole);
  std::map<std::string, Answer> missing;
  for (std::size_t i = 0; i < whole.size(); ++i) missing[whole[i].atom] = whole[i];
  for (std::size_t index = 1, count = 2 + trial.dice.below(3); index <= count; ++index) {
    trial.set("share", fmt::format("{}/{}", index, count));
    const Answers share = model.query({}, trial.options);
    for (std::size_t i = 0; i < share.size(); ++i) {
      const Answer answer = share[i];
      const auto expected = missing.extract(answer.atom);
      require(!expected.empty(), "{} is one too many", answer.atom);
      require(!answer.exact || !expected.mapped().exact ||
                  std::abs(expected.mapped().probability - answer.probability) <= 1e-13,
              "{} is {}", answer.atom, answer.probability);
    }
  }
  if (!missing.empty()) throw Fault("no share has " + missing.begin()->first);
}

void check_ground_text(Trial& trial) {
  trial.dice.percent(35) ? go_top_down(trial) : trial.draw_strategy();
  Model model;
  model.add_program(trial.model().ground({}, trial.options), "ground.pl", {.threads = 1});
  trial.check(model.query({}, {.threads = 1}));
}

// What the engine turns to when it gives up on the whole.
void check_best_first(Trial& trial) {
  if (trial.dice.percent(25)) draw_selection(trial);
  if (trial.dice.percent(35)) trial.draw_stop();
  Run run(trial);
  Planning planning(run.session, {}, false, run.call);
  planning.expand();
  Solution solution = answer_best_first(planning, planning.all_queries(), run.call, nullptr);
  select_answers(solution, false, trial.options, without_limits(run.call));
  trial.check(solution);
}

// The bounds of a search that is cut off hold, also that on the answers that it has not found.
void check_cut_off(Trial& trial) {
  if (trial.truth.evidence == 0) return;
  const std::uint64_t steps = 1 + trial.dice.below(std::size_t{8} << trial.dice.below(4));
  trial.setting += fmt::format(" after {} steps", steps);
  Run run(trial);
  Planning planning(run.session, {}, false, run.call);
  planning.expand();
  const top_down::SearchSettings settings = planning.searching(false);
  std::set<std::string> listed;
  double unlisted = 0;
  bool is_partial = false;
  for (const std::uint32_t query : planning.all_queries()) {
    top_down::Search search(planning.rulebook(), planning.roots({&query, 1}), settings,
                            run.call.budget);
    if (!search.run(steps)) search.wind_up(steps / 2);
    const Probe probe(extract(search, false), [](Term) { return true; });
    const Inference inference = infer(probe.problem, run.call.solving(), run.call);
    unlisted = std::max(unlisted, probe.unlisted(inference.estimates).value_or(0));
    for (const Probe::Bounded& answer : probe.answers(inference.estimates)) {
      const SignedAtom atom{answer.atom, planning.queries()[query].negated};
      const std::string text(list_atoms({&atom, 1}, planning.terms(), run.call).text(0));
      trial.check(text, answer.estimate);
      listed.insert(text);
      is_partial |= !answer.is_whole && (answer.estimate.lower > 0 || answer.estimate.upper < 1);
    }
  }
  for (const auto& [answer, p] : trial.truth.answers) {
    require(listed.contains(answer) || is_at_most(p, unlisted), "{} is missing", answer);
  }
  trial.is_telling = is_partial;
}

}  // namespace

std::vector<Check> answer_checks() {
  return {
      {"auto", 24, asking([](Trial& trial) { trial.draw_strategy(); })},
      {"exact", 6, asking([](Trial& trial) {
         trial.draw_strategy();
         trial.set("method", "exact");
       })},
      {"tcp", 8, asking([](Trial& trial) { draw_tcp(trial, "tcp"); })},
      {"tcp-naive", 4, asking([](Trial& trial) { draw_tcp(trial, "tcp-naive"); })},
      {"sampling", 4, asking([](Trial& trial) {
         trial.draw_strategy();
         trial.draw_sampling();
       })},
      {"top-down", 16, asking(go_top_down)},
      {"best, above", 8, asking([](Trial& trial) {
         draw_any(trial);
         draw_selection(trial);
       })},
      {"depth", 4, asking([](Trial& trial) {
         draw_tcp(trial, trial.dice.percent(30) ? "tcp-naive" : "tcp");
         trial.set("depth", std::to_string(1 + trial.dice.below(3)));
         trial.is_limited = true;
       })},
      {"limits", 6, asking([](Trial& trial) {
         draw_any(trial);
         trial.draw_limit();
       })},
      {"stop", 12, check_stop},
      {"second question", 2, check_second_question},
      {"threads", 2, check_threads},
      {"shares", 5, check_shares},
      {"ground text", 5, check_ground_text},
      {"best first", 5, check_best_first},
      {"cut-off search", 10, check_cut_off},
  };
}

}  // namespace oddslog::sketch

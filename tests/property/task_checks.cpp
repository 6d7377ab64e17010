// What else is asked of a program: circuits, explanations and the modes.

#include <algorithm>
#include <cmath>
#include <map>
#include <set>

#include "app/engine/modes/modes.h"
#include "problem/simplify/cone.h"
#include "property/random_body.h"
#include "property/trial.h"
#include "support/enumerate.h"

namespace oddslog::sketch {
namespace {

void draw_task_setting(Trial& trial) {
  trial.draw_strategy();
  if (trial.dice.percent(20)) trial.draw_stop();
  // Without room for a circuit, `sample` would spend all its effort on rare evidence.
  if (trial.dice.percent(10) && trial.truth.evidence > 0.01) trial.draw_limit();
}

Statement& statement_at(Trial& trial, const Location& where) {
  return trial.sketch.statements.at(where.line - kFirstLine);
}

// Changes one probability, which the circuit must follow, and so must its derivative.
void check_circuit(Trial& trial) {
  trial.draw_strategy();
  const Circuit circuit = trial.model().compile({}, trial.options);
  const std::vector<std::string>& answers = circuit.answers();
  std::vector<double> weights;
  for (const Parameter& parameter : circuit.parameters()) weights.push_back(parameter.value);
  const auto compare = [&] {
    const std::vector<double> values = circuit.evaluate(1, weights, trial.options);
    require(trial.truth.evidence > 0 || answers.empty(), "the evidence was accepted");
    for (std::size_t i = 0; i < answers.size(); ++i) {
      trial.check(answers[i], Estimate::exactly(values[i]));
    }
    for (const auto& [answer, p] : trial.truth.answers) {
      require(p == 0 || std::ranges::count(answers, answer) == 1, "{} is missing", answer);
    }
  };
  compare();
  if (weights.empty() || answers.empty()) return;

  const std::size_t changed = trial.dice.below(weights.size());
  Statement& statement = statement_at(trial, circuit.parameters()[changed].where);
  if (statement.heads.size() > 1 || !statement.has_constant_labels()) return;
  const std::size_t watched = trial.dice.below(answers.size());
  const auto answer_at = [&](double probability) {
    statement.heads[0].probability = weights[changed] = probability;
    trial.revise();
    return trial.truth.answers.at(answers[watched]);
  };
  trial.setting += fmt::format(" with {} at 0.4", circuit.parameters()[changed].text);
  const double slope = (answer_at(0.4 + 1e-5) - answer_at(0.4 - 1e-5)) / 2e-5;
  answer_at(0.4);
  compare();
  std::vector<double> upstream(answers.size());
  upstream[watched] = 1;
  const double derivative = circuit.gradient(1, weights, upstream, trial.options)[changed];
  require(std::abs(derivative - slope) < 1e-6, "the derivative of {} is {}, not {}",
          answers[watched], derivative, slope);
}

void check_explanation(Trial& trial) {
  trial.draw_strategy();
  const Explanation explanation = trial.model().explain({}, 2, trial.options);
  trial.check(explanation.answers());
  if (trial.truth.evidence != 1) return;
  for (std::size_t i = 0; i < explanation.reasons().size(); ++i) {
    const std::string answer = explanation.answers()[i].atom;
    const double p = trial.truth.answers.at(answer);
    const std::vector<Proof>& proofs = explanation.reasons()[i].proofs;
    require(p == 0 || !proofs.empty(), "{} has no proof", answer);
    for (const Proof& proof : proofs) {
      require(proof.assumes_negation || is_at_most(proof.probability, p),
              "a proof of {} has probability {}, above its own {}", answer, proof.probability, p);
    }
  }
}

double joint_of(const Truth& truth, const Assignment& assignment) {
  for (const auto& [answer, value] : assignment) {
    require(truth.models.contains(answer), "{} was not asked for", answer);
  }
  return truth.joint(assignment);
}

// `own` is the true score of its assignment. Sums of utilities are known only within `slack`.
void check_optimum(Trial& trial, const Optimum& optimum, double own, double best,
                   double slack = 0) {
  require(trial.truth.evidence > 0 || trial.is_limited, "the evidence was accepted");
  if (trial.truth.evidence == 0) return;
  require(optimum.exact || trial.is_limited, "the optimum is not proved");
  require(is_at_most(optimum.lower - slack, own) && is_at_most(best, optimum.upper + slack) &&
              (!optimum.exact || optimum.lower == optimum.upper),
          "the score is {} in [{}, {}], but the assignment has {} and the best {}", optimum.score,
          optimum.lower, optimum.upper, own, best);
  trial.is_telling = !trial.truth.uncertain().empty();
}

// Which choices count depends on what grounding keeps, so the worlds are those of the lineage.
void check_mpe(Trial& trial) {
  Run whole(trial);
  const GroundProgram ground = whole.session.ground({}, false, whole.call);
  const Problem cone = ConeExtractor(ground.problem.lineage)
                           .extract(ground.problem.queries, ground.problem.evidence);
  if (cone.lineage.choice_count() > 12) return;
  if (trial.dice.percent(20)) trial.draw_stop();
  Run run(trial);
  const Optimum optimum = solve_mpe(run.session, {}, run.call);
  require(optimum.assignment.size() == cone.queries.size(), "some query has no value");
  double own = 0;
  double best = 0;
  test::for_each_world(cone.lineage, [&](const test::World& world, long double weight) {
    if (!world.holds(cone.evidence)) return;
    best = std::max(best, static_cast<double>(weight));
    for (std::size_t i = 0; i < cone.queries.size(); ++i) {
      if (world.holds(cone.queries[i]) != optimum.assignment[i].second) return;
    }
    own = std::max(own, static_cast<double>(weight));
  });
  check_optimum(trial, optimum, own, best);
  // A probabilistic clause that collects has a choice for each list, but only one in enumeration.
  const bool has_more_choices = trial.sketch.may_exceed_datalog;
  require((has_more_choices || is_at_most(std::ranges::max(trial.truth.weights), best)) &&
              is_at_most(own, joint_of(trial.truth, optimum.assignment)),
          "the program's worlds do not allow a score of {}", own);
}

void check_map(Trial& trial) {
  const Truth& truth = trial.truth;
  const std::vector<std::string> uncertain = truth.uncertain();
  if (uncertain.size() > 10) return;
  draw_task_setting(trial);
  Run run(trial);
  const Optimum optimum = solve_map(run.session, {}, run.call);
  std::vector<double> by_values(std::size_t{1} << uncertain.size());
  for (std::size_t world = 0; world < truth.weights.size(); ++world) {
    std::size_t values = 0;
    for (const std::string& answer : uncertain) values = 2 * values + truth.holds(answer, world);
    by_values[values] += truth.weights[world];
  }
  check_optimum(trial, optimum, joint_of(truth, optimum.assignment) / truth.evidence,
                std::ranges::max(by_values) / truth.evidence);
}

// Makes some rules wait for the decisions d0, d1 and d2, which enumeration takes for fair coins.
void add_decisions(Trial& trial) {
  std::vector<Statement>& statements = trial.sketch.statements;
  for (Statement& statement : statements) {
    if (statement.kind != Statement::Kind::kRule || !trial.dice.percent(30)) continue;
    const Literal decision{.text = fmt::format("d{}", trial.dice.below(3))};
    statement.body.push_back(trial.dice.percent(70) ? decision : negation_of(decision));
  }
  for (const std::string_view name : {"d0", "d1", "d2"}) {
    if (name == "d0" || statements.back().heads.size() > 1 || trial.dice.percent(75)) {
      statements.emplace_back();
    }
    statements.back().heads.push_back({std::string(name), false, "?", 0.5});
  }
  for (const std::string_view name : {"d0", "d1", "d2"}) {
    statements.push_back({.kind = Statement::Kind::kQuery});
    statements.back().heads.push_back({std::string(name)});
  }
}

void check_decisions(Trial& trial) {
  add_decisions(trial);
  if (!trial.revise()) return;
  const Truth& truth = trial.truth;
  std::vector<std::pair<std::string, double>> utilities;
  for (const auto& [answer, p] : truth.answers) {
    if (!utilities.empty() && !trial.dice.percent(p > 0 ? 60 : 3)) continue;
    utilities.emplace_back(answer, static_cast<double>(trial.dice.below(21)) - 10);
    trial.sketch.appendix.push_back(fmt::format("utility({},{})", answer, utilities.back().second));
  }
  const auto expected_utility = [&](Assignment decided) {
    const double possible = joint_of(truth, decided);
    double sum = 0;
    for (const auto& [answer, utility] : utilities) {
      decided.emplace_back(answer, true);
      sum += utility * truth.joint(decided);
      decided.pop_back();
    }
    return possible > 0 ? sum / possible : -HUGE_VAL;
  };
  double best = -HUGE_VAL;
  for (unsigned bits = 0; bits < 8; ++bits) {
    best = std::max(best, expected_utility({{"d0", bits & 1}, {"d1", bits & 2}, {"d2", bits & 4}}));
  }
  draw_task_setting(trial);
  Run run(trial);
  const Optimum optimum = solve_decisions(run.session, {}, run.call);
  check_optimum(trial, optimum, expected_utility(optimum.assignment), best, 1e-9);
}

void check_samples(Trial& trial) {
  draw_task_setting(trial);
  trial.set("seed", std::to_string(trial.dice.below(1000)));
  Run run(trial);
  const Samples samples = draw_samples(run.session, {}, {.n = 256}, run.call);
  require(samples.size == 256 || trial.is_limited, "there are {} worlds", samples.size);
  std::vector<std::size_t> hits(samples.queries);
  std::set<std::vector<bool>> seen;
  for (std::size_t world = 0; world < samples.size; ++world) {
    std::vector<bool> values;
    for (std::size_t i = 0; i < samples.queries; ++i) {
      values.push_back(samples.holds(world, i));
      hits[i] += values[i] ? 1 : 0;
    }
    if (!seen.insert(values).second) continue;
    Assignment drawn;
    for (std::size_t i = 0; i < values.size(); ++i) drawn.emplace_back(samples.atoms[i], values[i]);
    require(joint_of(trial.truth, drawn) > 0, "world {} is impossible", world);
  }
  for (std::size_t i = 0; i < samples.queries; ++i) {
    const double mean = static_cast<double>(hits[i]) / static_cast<double>(samples.size);
    trial.check(samples.atoms[i], {.probability = mean, .worlds = samples.size});
  }
}

// Parts of possible worlds.
std::vector<Assignment> draw_examples(Trial& trial, const std::vector<std::string>& atoms) {
  const Truth& truth = trial.truth;
  std::vector<Assignment> examples(1 + trial.dice.below(6));
  for (Assignment& example : examples) {
    std::size_t world = trial.dice.below(truth.weights.size());
    while (truth.weights[world] == 0) world = (world + 1) % truth.weights.size();
    for (const std::string& atom : atoms) {
      if (trial.dice.percent(60)) example.emplace_back(atom, truth.holds(atom, world));
    }
  }
  return examples;
}

// The scores of the start and of the result are their log-likelihoods, which never fall.
void check_learning(Trial& trial) {
  std::erase_if(trial.sketch.statements,
                [](const Statement& s) { return s.kind == Statement::Kind::kEvidence; });
  bool can_learn = false;
  for (Statement& statement : trial.sketch.statements) {
    if (!statement.has_constant_labels() || (can_learn && trial.dice.percent(40))) continue;
    for (Alternative& head : statement.heads) head.label = "t(" + head.label + ')';
    can_learn = true;
  }
  if (!can_learn || !trial.revise()) return;
  Examples given{.atoms = trial.truth.uncertain()};
  std::erase_if(given.atoms, [](const std::string& atom) { return atom.starts_with("\\+"); });
  const std::vector<Assignment> examples = draw_examples(trial, given.atoms);
  for (const Assignment& example : examples) {
    auto& row = given.rows.emplace_back();
    trial.setting += " |";
    for (const auto& [atom, value] : example) {
      const auto position = std::ranges::find(given.atoms, atom) - given.atoms.begin();
      row.push_back({static_cast<std::uint32_t>(position), value});
      trial.setting += (value ? " " : " \\+") + atom;
    }
  }
  const auto require_score = [&](double score, const char* which) {
    double expected = 0;
    for (const Assignment& example : examples) expected += std::log(trial.truth.joint(example));
    require(std::abs(score - expected) < 1e-6, "the {} score is {}, not {}", which, score,
            expected);
  };
  draw_task_setting(trial);
  Run run(trial);
  const LearnOptions how{.max_iter = 1 + trial.dice.below(6), .normalize = false};
  const Learned learned = learn_from(run.session, given, how, run.call);
  require_score(learned.history.front(), "first");
  require(learned.score > learned.history.front() - 1e-9, "the score fell");
  std::map<std::uint64_t, std::size_t> heads_done;  // By line.
  for (const Parameter& parameter : learned.parameters) {
    const std::size_t head = heads_done[parameter.where.line]++;
    statement_at(trial, parameter.where).heads.at(head).probability = parameter.value;
  }
  trial.revise();
  require_score(learned.score, "last");
  trial.is_telling = learned.score > learned.history.front() + 1e-6;
}

}  // namespace

std::vector<Check> task_checks() {
  return {{"circuit", 5, check_circuit}, {"explain", 3, check_explanation},
          {"mpe", 4, check_mpe},         {"map", 5, check_map},
          {"dt", 4, check_decisions},    {"sample", 4, check_samples},
          {"lfi", 4, check_learning}};
}

}  // namespace oddslog::sketch

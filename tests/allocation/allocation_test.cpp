#include <gtest/gtest.h>

#include <fstream>
#include <string>

#include "allocation/failure.h"
#include "app/api/guard.h"
#include "oddslog/model.h"
#include "solvers/portfolio/infer.h"
#include "support/enumerate.h"
#include "support/problem_builder.h"

// Whichever allocation fails, a run ends in the memory error or in answers that are true.
namespace oddslog::test {
namespace {

constexpr Options kAlone{.threads = 1};

// A cycle, a disjunction, negation, arithmetic and evidence.
constexpr const char* kProgram = R"(
  0.5::edge(1,2). 0.5::edge(2,1).
  0.25::start(1) ; 0.5::start(2).
  on(X) :- start(X).
  on(Y) :- on(X), edge(X,Y).
  off(Z) :- between(1,2,X), \+ on(X), Z is X * 10.
  evidence(on(2)).
  query(off(10)).)";
constexpr double kOff = 0.4;

void expect_true(const Answers& answers, double truth) {
  const Exempt exempt;
  if (answers.stopped()) {
    EXPECT_EQ(answers.stopped()->diagnostic().message, "out of memory");
  } else {
    EXPECT_EQ(answers.size(), 1);
  }
  for (std::size_t i = 0; i < answers.size(); ++i) {
    EXPECT_LE(answers[i].lower, truth + 1e-9);
    EXPECT_GE(answers[i].upper, truth - 1e-9);
  }
}

// For arguments, whose allocations are the caller's.
template <typename Make>
auto exempt(Make make) {
  const Exempt exempt;
  return make();
}

class Allocation : public testing::Test {
 protected:
  Allocation() { model.add_program(kProgram, "test.pl", kAlone); }

  // The model must also answer as before once memory is back.
  void fail_each(const std::function<void()>& work) {
    EXPECT_GT(fail_each_allocation(work), 20);
    const Answers answers = model.query({}, kAlone);
    ASSERT_FALSE(answers.stopped());
    expect_true(answers, kOff);
  }

  Model model;
};

TEST_F(Allocation, InReadingAProgram) {
  fail_each([] {
    Model fresh;
    fresh.add_program(exempt([] { return std::string(kProgram); }), "test.pl", kAlone);
  });
}

TEST_F(Allocation, InAQuery) {
  fail_each([&] { expect_true(model.query({}, kAlone), kOff); });
}

TEST_F(Allocation, InGroundingTopDown) {
  model.add_program("count(N) :- findall(X, call(on, X), L), length(L, N).", "more.pl", kAlone);
  const Query both{{"count(2)"}};
  fail_each([&] { expect_true(model.query(both, kAlone), 1 - kOff); });
}

TEST_F(Allocation, InOptimising) {
  fail_each([&] { EXPECT_NEAR(model.map({}, kAlone).score, 1 - kOff, 1e-9); });
  fail_each([&] { EXPECT_TRUE(model.mpe({}, kAlone).exact); });
}

TEST_F(Allocation, InDrawingWorlds) {
  fail_each([&] { EXPECT_EQ(model.sample({}, {.n = 2}, kAlone).size, 2); });
}

TEST_F(Allocation, InLearning) {
  Model learner;
  learner.add_program("t(0.5)::a. b :- a.", "test.pl", kAlone);
  Examples examples;
  examples.atoms = {"b"};
  examples.rows = {{{0, true}}, {{0, false}}, {{0, false}}, {{0, false}}};
  fail_each(
      [&] { EXPECT_NEAR(learner.learn(examples, {}, kAlone).parameters[0].value, 0.25, 1e-6); });
}

TEST_F(Allocation, InTheOperatorOfThePaper) {
  fail_each([&] { expect_true(model.query({}, {.method = Method::kTcp, .threads = 1}), kOff); });
}

TEST_F(Allocation, InExplaining) {
  fail_each([&] {
    const Explanation explanation = model.explain({}, 2, kAlone);
    expect_true(explanation.answers(), kOff);
    EXPECT_TRUE(explanation.stopped() || !explanation.text().empty());
  });
}

TEST_F(Allocation, InWritingAnswers) {
  const Answers answers = model.query({}, kAlone);
  const TextSink sink = [](std::string_view) {};
  fail_each([&] {
    for (const Format format : {Format::kText, Format::kProlog, Format::kJson, Format::kCsv}) {
      answers.write(format, sink, 1);
    }
    EXPECT_EQ(answers.find("off( 10 )"), 0);
    EXPECT_EQ(answers[0].atom, "off(10)");
  });
}

TEST_F(Allocation, InACircuit) {
  const Circuit circuit = model.compile({}, kAlone);
  std::vector<double> weights;
  for (const Parameter& parameter : circuit.parameters()) weights.push_back(parameter.value);
  fail_each(
      [&] { EXPECT_NEAR(model.compile({}, kAlone).evaluate(1, weights, kAlone)[0], kOff, 1e-9); });
}

TEST_F(Allocation, InLoadingATableAndAGraph) {
  const std::vector<std::string> tables{testing::TempDir() + "allocation_road.csv"};
  const std::vector<std::string> graphs{testing::TempDir() + "allocation.ttl"};
  std::ofstream(tables[0]) << "from,to,probability\na,b,0.5\n";
  std::ofstream(graphs[0])
      << "<x:a> a <x:C> . <x:C> <http://www.w3.org/2000/01/rdf-schema#subClassOf> <x:D> .\n";
  fail_each([&] {
    Model loaded = exempt([] {
      Model fresh;
      fresh.add_program("q :- allocation_road(a,b), 'x:D'(_). query(q).", "test.pl", kAlone);
      return fresh;
    });
    loaded.add_tables(tables, {}, kAlone);
    loaded.add_graph(graphs, {}, kAlone);
    expect_true(loaded.query({}, kAlone), 0.5);
  });
}

// Three people who may infect each other, one of whom is seen to be ill.
Problem outbreak() {
  ProblemBuilder builder;
  const std::vector<Literal> ill = builder.atoms(3);
  for (std::size_t i = 0; i < ill.size(); ++i) {
    builder.rule(ill[i], {builder.choice(0.2)});
    builder.rule(ill[i], {ill[(i + 1) % 3], builder.choice(0.3)});
  }
  return builder.build({ill[0]}, {ill[1]});
}

void fail_each_in(const Roster& roster) {
  const Problem problem = outbreak();
  const double truth = enumerate(problem).value_or(std::vector<double>()).at(0);
  const Context context({.threads = 1});
  const SolverSettings settings{.effort = 100, .convergence = 0.05, .epsilon = 0.2};
  const auto work = [&] {
    const Inference found =
        guarded([&] { return infer(problem, settings, context, nullptr, roster); });
    EXPECT_LE(found.estimates[0].lower, truth + 1e-9);
    EXPECT_GE(found.estimates[0].upper, truth - 1e-9);
  };
  EXPECT_GT(fail_each_allocation(work), 20);
}

TEST(AllocationInSolvers, OfEachExactOne) {
  for (const Entrant& entrant : full_roster().exact) {
    SCOPED_TRACE(entrant.kind->name);
    fail_each_in({false, {entrant}});
  }
}

TEST(AllocationInSolvers, OfTheAnytimeOnes) { fail_each_in({false, {}, full_roster().anytime}); }

}  // namespace
}  // namespace oddslog::test

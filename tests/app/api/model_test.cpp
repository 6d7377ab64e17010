#include "oddslog/model.h"

#include <gtest/gtest.h>

#include <cmath>
#include <stdexcept>

#include "app/api/guard.h"
#include "support/thrown.h"

namespace oddslog {
namespace {

constexpr const char* kPaths = "path(X,Y) :- edge(X,Y). path(X,Y) :- edge(X,Z), path(Z,Y).\n";

Model triangle() {
  Model model;
  model.add_program(kPaths);
  model.add_program("0.5::edge(a,b). 0.6::edge(b,c). 0.2::edge(a,c). query(path(a,b)).");
  return model;
}

double probability_of(const Answers& answers, std::string_view atom) {
  const auto position = answers.find(atom);
  return position ? answers[*position].probability : NAN;
}

template <typename Work>
std::optional<ErrorKind> error_of(const Work& work) {
  const std::optional<Error> error = test::thrown_by(work);
  return error ? std::optional(error->kind()) : std::nullopt;
}

TEST(Model, GoalsReplaceOrJoinTheProgramsQueries) {
  Model model = triangle();
  EXPECT_EQ(model.query()[0].atom, "path(a,b)");
  EXPECT_EQ(model.query({.goals = {"path(a,c)"}}).size(), 1);
  EXPECT_EQ(model.query({.goals = {"path(a,c)"}, .with_program_queries = true}).size(), 2);
}

TEST(Model, EvidenceLastsForOneQuery) {
  Model model = triangle();
  EXPECT_NEAR(model.query({{"path(a,c)"}, {"\\+edge(a,b)"}})[0].probability, 0.2, 1e-15);
  EXPECT_NEAR(model.query({{"path(a,c)"}})[0].probability, 0.44, 1e-15);
}

TEST(Model, AnswersHaveTheirPartsAndOutliveTheModel) {
  const Answers answers = [] {
    Model model;
    model.add_program(R"(0.5::p('New York', -3, 1.5, "s", f(x)).)");
    return model.query({{"p(_,_,_,_,_)"}});
  }();
  ASSERT_EQ(answers.size(), 1);
  EXPECT_EQ(answers[0].predicate, "p");
  EXPECT_EQ(answers[0].arguments, (std::vector<Value>{"New York", -3, 1.5, "s", "f(x)"}));
  EXPECT_TRUE(answers[0].exact && answers.complete() && !answers.stopped());
  EXPECT_THROW(answers[1], std::out_of_range);
}

TEST(Model, AnswersAreFoundInAnySpelling) {
  Model model;
  model.add_program("0.1::p(z). 0.2::p('é'). 0.3::p([1,2]). 0.4::p('A b').");
  const Answers answers = model.query({{"p(_)", "\\+p(z)"}});
  for (std::size_t i = 0; i < answers.size(); ++i) EXPECT_EQ(answers.find(answers[i].atom), i);
  EXPECT_DOUBLE_EQ(probability_of(answers, "p( 'z' )"), 0.1);
  EXPECT_DOUBLE_EQ(probability_of(answers, "p([1,2])"), 0.3);
  EXPECT_DOUBLE_EQ(probability_of(answers, "\\+ p(z)"), 0.9);
  for (const char* absent : {"p(y)", "p(_)", "p(", ""}) EXPECT_FALSE(answers.find(absent));
}

TEST(Model, FactsCanBeAddedBetweenQueries) {
  Model model = triangle();
  EXPECT_EQ(model.query({{"path(a,_)"}}).size(), 2);
  model.add_facts("edge", {{"p", std::vector{0.5, 0.25}},
                           {"from", std::vector<Value>{"c", "c"}},
                           {"to", std::vector<Value>{7, "7"}}});
  const Answers answers = model.query({{"path(a,_)"}});
  EXPECT_NEAR(probability_of(answers, "path(a,7)"), 0.22, 1e-15);
  EXPECT_NEAR(probability_of(answers, "path(a,'7')"), 0.11, 1e-15);
}

TEST(Model, BadFactsAddNothing) {
  Model model = triangle();
  const FactColumn from{"from", std::vector<Value>{"a", "a"}};
  const FactColumn to{"to", std::vector<std::int64_t>{1, 2}};
  for (const FactColumn& bad : {FactColumn{"p", std::vector{0.5, 1.5}},
                                {"p", std::vector{0.5}},
                                {"p", std::vector<Value>{0.5, "high"}}}) {
    EXPECT_EQ(error_of([&] { model.add_facts("edge", {from, to, bad}, 2); }), ErrorKind::kInput);
  }
  EXPECT_EQ(error_of([&] { model.add_facts("edge", {from, to}, 2); }), ErrorKind::kUsage);
  EXPECT_EQ(model.query({{"edge(a,_)"}}).size(), 2);
}

TEST(Model, StaysUsableAfterErrors) {
  Model model = triangle();
  EXPECT_EQ(error_of([&] { model.add_program("oops :- ."); }), ErrorKind::kInput);
  EXPECT_EQ(error_of([&] { model.query({{"pth(a,_)"}}); }), ErrorKind::kInput);
  EXPECT_EQ(error_of([&] { model.query({}, {.epsilon = 0}); }), ErrorKind::kUsage);
  const Query impossible{.evidence = {"edge(a,b)", "\\+path(a,b)"}};
  EXPECT_EQ(error_of([&] { model.query(impossible); }), ErrorKind::kEvidence);
  EXPECT_EQ(error_of([&] { (void)model.compile(impossible).evaluate(1, std::vector{0.5}); }),
            ErrorKind::kEvidence);
  EXPECT_EQ(model.query()[0].probability, 0.5);
}

TEST(Model, AStopIsReportedWithTheAnswers) {
  Model model = triangle();
  const std::atomic<bool> interrupt = true;
  const Answers answers = model.query({}, {.interrupt = &interrupt});
  EXPECT_FALSE(answers.complete());
  EXPECT_TRUE(answers.stopped() && answers.stopped()->kind() == ErrorKind::kInterrupted);
  EXPECT_EQ(error_of([&] { model.ground({}, {.timeout = 0}); }), ErrorKind::kLimit);
  EXPECT_TRUE(model.query().complete());
}

TEST(Model, RefusesCallsAfterItsLastQuery) {
  Model model = triangle();
  const auto last_query = [&] { return std::move(model).query(); };
  EXPECT_EQ(last_query()[0].probability, 0.5);
  EXPECT_EQ(error_of(last_query), ErrorKind::kUsage);
}

TEST(Model, RunningOutOfMemoryIsALimit) {
  EXPECT_EQ(error_of([] { guarded([] { throw std::bad_alloc(); }); }), ErrorKind::kLimit);
}

TEST(Model, CircuitsEvaluateBatches) {
  const Circuit circuit = triangle().compile({{"path(a,c)"}});
  ASSERT_EQ(circuit.parameters().size(), 3);
  EXPECT_EQ(circuit.answers(), std::vector<std::string>{"path(a,c)"});
  std::vector<double> weights = {0.5, 0.5, 0.5};
  for (const Parameter& parameter : circuit.parameters()) weights.push_back(parameter.value);
  const std::vector<double> values = circuit.evaluate(2, weights);
  EXPECT_NEAR(values[0], 0.625, 1e-15);
  EXPECT_NEAR(values[1], 0.44, 1e-15);
  const std::vector<double> gradient = circuit.gradient(2, weights, std::vector{2.0, 0.0});
  EXPECT_NEAR(gradient[0] + gradient[1] + gradient[2], 2 * (0.75 + 0.25 + 0.25), 1e-14);
  EXPECT_EQ(error_of([&] { (void)circuit.evaluate(3, weights); }), ErrorKind::kUsage);
}

TEST(Model, ExplanationsHaveTheBestProofsFirst) {
  const Explanation explanation = triangle().explain({{"path(a,c)"}});
  ASSERT_EQ(explanation.reasons().size(), 1);
  const std::vector<Proof>& proofs = explanation.reasons()[0].proofs;
  ASSERT_EQ(proofs.size(), 2);
  EXPECT_NEAR(proofs[0].probability, 0.3, 1e-15);
  EXPECT_TRUE(explanation.text().starts_with("path(a,c):\t0.44\n"));
  EXPECT_TRUE(explanation.dot().starts_with("digraph"));
}

}  // namespace
}  // namespace oddslog

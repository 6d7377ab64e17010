#include "tasks/circuit/circuit.h"

#include <gtest/gtest.h>

#include <cmath>
#include <numeric>

#include "support/enumerate.h"
#include "support/example_problems.h"
#include "support/random_problem.h"
#include "support/thrown.h"

namespace oddslog::test {
namespace {

// A circuit, and the problem that it must agree with.
class Subject {
 public:
  // Without `parameter_of`, each choice has its own parameter.
  explicit Subject(Problem problem, std::vector<std::uint32_t> parameter_of = {})
      : problem_(std::move(problem)),
        parameter_of_(parameter_of.empty() ? identity() : std::move(parameter_of)),
        circuit_(problem_, parameter_of_, parameter_count(), 0, context()) {}

  [[nodiscard]] std::size_t parameter_count() const {
    return parameter_of_.empty() ? 0 : std::ranges::max(parameter_of_) + 1;
  }
  [[nodiscard]] std::size_t answer_count() const { return problem_.queries.size(); }
  [[nodiscard]] std::vector<double> own_weights() const {
    std::vector<double> weights(parameter_count());
    for (std::size_t choice = 0; choice < parameter_of_.size(); ++choice) {
      weights[parameter_of_[choice]] = problem_.lineage.probabilities[choice];
    }
    return weights;
  }

  [[nodiscard]] std::vector<double> evaluate(const std::vector<double>& weights,
                                             std::size_t rows = 1) const {
    std::vector<double> answers(rows * answer_count(), -1);
    circuit_.evaluate(rows, weights, answers, context());
    return answers;
  }
  [[nodiscard]] std::vector<double> gradient(const std::vector<double>& weights,
                                             const std::vector<double>& upstream,
                                             std::size_t rows = 1) const {
    std::vector<double> gradients(weights.size(), -1);
    circuit_.gradient(rows, weights, upstream, gradients, context());
    return gradients;
  }
  [[nodiscard]] std::optional<std::vector<double>> enumerated(
      const std::vector<double>& weights) const {
    Problem weighted = problem_;
    for (std::size_t choice = 0; choice < parameter_of_.size(); ++choice) {
      weighted.lineage.probabilities[choice] = weights[parameter_of_[choice]];
    }
    return enumerate(weighted);
  }

 private:
  static const Context& context() {
    static const Context kContext;
    return kContext;
  }
  [[nodiscard]] std::vector<std::uint32_t> identity() const {
    std::vector<std::uint32_t> parameters(problem_.lineage.choice_count());
    std::iota(parameters.begin(), parameters.end(), 0U);
    return parameters;
  }

  Problem problem_;
  std::vector<std::uint32_t> parameter_of_;
  ArithmeticCircuit circuit_;
};

template <typename Call>
Error error_of(Call call) {
  return test::thrown_by(call).value();
}

void expect_close(const std::vector<double>& actual, const std::vector<double>& expected) {
  ASSERT_EQ(actual.size(), expected.size());
  for (std::size_t i = 0; i < actual.size(); ++i) {
    ASSERT_NEAR(actual[i], expected[i], 1e-9 * std::abs(expected[i])) << "column " << i;
  }
}

// The differences are one-sided and of second order, so that they also serve at 0 and 1.
void expect_finite_differences(const Subject& subject, const std::vector<double>& weights) {
  std::vector<double> upstream(subject.answer_count());
  std::iota(upstream.begin(), upstream.end(), -1.5);
  const std::vector<double> gradient = subject.gradient(weights, upstream);
  for (std::size_t parameter = 0; parameter < weights.size(); ++parameter) {
    const double step = weights[parameter] > 0.005 ? -1e-6 : 1e-6;
    const auto objective = [&](double steps) {
      std::vector<double> moved = weights;
      moved[parameter] += steps * step;
      const std::vector<double> answers = subject.enumerated(moved).value();
      return std::inner_product(answers.begin(), answers.end(), upstream.begin(), 0.0);
    };
    const double slope = (4 * objective(1) - objective(2) - 3 * objective(0)) / (2 * step);
    ASSERT_NEAR(gradient[parameter], slope, 1e-4 * (1 + std::abs(slope))) << parameter;
  }
}

TEST(ArithmeticCircuit, AgreesWithEnumeration) {
  for (std::uint64_t seed = 0; seed < seed_count(800) && !HasFailure(); ++seed) {
    const Problem problem = random_problem(seed, {.atoms = 7, .worlds = 256});
    SCOPED_TRACE(describe(problem));
    const Subject subject(problem);
    std::vector<double> weights = subject.own_weights();
    for (int variation = 0; variation < 2; ++variation) {
      if (const auto expected = subject.enumerated(weights)) {
        expect_close(subject.evaluate(weights), *expected);
      } else {
        EXPECT_EQ(error_of([&] { return subject.evaluate(weights); }).kind(), ErrorKind::kEvidence);
      }
      for (double& weight : weights) weight = weight == 0 ? 1e-17 : weight / 2;
    }
  }
}

TEST(ArithmeticCircuit, GradientsAgreeWithFiniteDifferences) {
  for (std::uint64_t seed = 0; seed < seed_count(400) && !HasFailure(); ++seed) {
    const Problem problem = random_problem(seed, {.atoms = 6, .worlds = 128, .extremes = false});
    SCOPED_TRACE(describe(problem));
    // Of the lone choices, some share a parameter, and some are certain or impossible.
    const Lineage& lineage = problem.lineage;
    std::mt19937_64 random(seed);
    std::vector<std::uint32_t> parameter_of;
    std::vector<double> weights{0.3, 0.0, 1.0};
    for (std::uint32_t choice = 0; choice < lineage.choice_count(); ++choice) {
      const bool is_lone = lineage.group_size(lineage.leader(ChoiceId{choice})) == 1;
      parameter_of.push_back(is_lone && random() % 2 == 0 ? random() % 3 : weights.size());
      weights.push_back(lineage.probabilities[choice]);
    }
    const Subject subject(problem, parameter_of);
    weights.resize(subject.parameter_count());
    if (subject.enumerated(weights)) expect_finite_differences(subject, weights);
  }
}

TEST(ArithmeticCircuit, RowsOfABatchAreAsIfAlone) {
  constexpr std::size_t kRows = 21;
  Problem problem = contagion_problem(10, 1, 0.1, 0.2);
  problem.evidence = {problem.queries[3]};
  const Subject subject(problem);
  std::vector<double> weights;
  std::vector<double> answers;
  std::vector<double> gradients;
  for (std::size_t row = 0; row < kRows; ++row) {
    std::vector<double> own = subject.own_weights();
    for (double& weight : own) weight *= std::pow(0.1, row);
    weights.insert(weights.end(), own.begin(), own.end());
    std::ranges::copy(subject.evaluate(own), std::back_inserter(answers));
    std::ranges::copy(subject.gradient(own, std::vector(10, 1.0)), std::back_inserter(gradients));
  }
  expect_close(subject.evaluate(weights, kRows), answers);
  expect_close(subject.gradient(weights, std::vector(10 * kRows, 1.0), kRows), gradients);
}

TEST(ArithmeticCircuit, LongEvidenceDoesNotUnderflow) {
  ProblemBuilder builder;
  const Literal cause = builder.choice(0.25);
  const auto signs = builder.atoms(3000);
  std::vector<std::uint32_t> parameter_of{0};
  for (const Literal sign : signs) {
    builder.rule(sign, {cause, builder.choice(0.01)});
    builder.rule(sign, {~cause, builder.choice(0.01)});
    parameter_of.insert(parameter_of.end(), {1, 2});
  }
  const Subject subject(builder.build({cause}, signs), parameter_of);
  expect_close(subject.evaluate(subject.own_weights()), {0.25});
  const double slope = 0.25 * 0.75 * 3000 / 0.01;
  expect_close(subject.gradient(subject.own_weights(), {1}), {1, slope, -slope});
}

// Together the queries have a treewidth of 60.
TEST(ArithmeticCircuit, SmallConesAreCompiledOneByOne) {
  ProblemBuilder builder;
  std::vector<Literal> facts;
  std::vector<Literal> pairs;
  while (facts.size() < 61) {
    const Literal fact = builder.choice(0.5);
    for (const Literal other : facts)
      builder.rule(pairs.emplace_back(builder.atom()), {fact, other});
    facts.push_back(fact);
  }
  const Subject subject(builder.build(pairs));
  expect_close(subject.evaluate(subject.own_weights()), std::vector(pairs.size(), 0.25));
  expect_close(subject.gradient(subject.own_weights(), std::vector(pairs.size(), 1.0)),
               std::vector(facts.size(), 30.0));
}

// Some a and some b, written pair by pair: the treewidth is 30.
TEST(ArithmeticCircuit, SmallDiagramServesWhereTheTreewidthIsLarge) {
  ProblemBuilder builder;
  const Literal both = builder.atom();
  std::vector<Literal> left = builder.group(std::vector(3, 0.25));
  while (left.size() < 33) left.push_back(builder.choice(0.01));
  for (int i = 0; i < 30; ++i) {
    const Literal b = builder.choice(0.02);
    for (const Literal a : left) builder.rule(both, {a, b});
  }
  const Subject subject(builder.build({both}));
  const double some_b = 1 - std::pow(0.98, 30);
  expect_close(subject.evaluate(subject.own_weights()), {(1 - 0.25 * std::pow(0.99, 30)) * some_b});
  EXPECT_NEAR(subject.gradient(subject.own_weights(), {1})[0], std::pow(0.99, 30) * some_b, 1e-12);
}

TEST(ArithmeticCircuit, SaysWhenNoneIsAffordable) {
  const Error error = error_of([] { return Subject(contagion_problem(300, 1, 0.1, 0.2)); });
  EXPECT_EQ(error.kind(), ErrorKind::kLimit);
  EXPECT_TRUE(std::string(error.what()).starts_with("no exact circuit is affordable"));
}

TEST(ArithmeticCircuit, RefusesBadRowsByNumber) {
  ProblemBuilder builder;
  const auto coin = builder.group({0.5, 0.5});
  const Subject subject(builder.build({coin[0]}, {~coin[1]}));
  const auto message = [&](double first, double second) {
    return std::string(error_of([&] {
                         return subject.evaluate({0.5, 0.5, first, second}, 2);
                       }).what());
  };
  EXPECT_EQ(message(0.5, -1), "in row 1, the weight in column 1 is -1, which is not a probability");
  EXPECT_EQ(message(NAN, 0), "in row 1, the weight in column 0 is nan, which is not a probability");
  EXPECT_EQ(message(0.5, 1),
            "in row 1, the weights of the disjunction with column 0 add up to 1.5, more than 1");
  EXPECT_EQ(message(0, 1), "with the weights of row 1, the evidence has probability 0");
  expect_close(subject.evaluate({0.5, 0.5000001}), {1});
}

}  // namespace
}  // namespace oddslog::test

// The results of the paper, as properties of random programs.

#include <gtest/gtest.h>

#include <bitset>
#include <cmath>

#include "grounding/bottom_up/evaluator.h"
#include "support/random_problem.h"
#include "tasks/tcp/estimator.h"
#include "tasks/tcp/interpretation.h"
#include "tasks/tcp/random_rules.h"
#include "tasks/tcp/single_answers.h"

namespace oddslog::test {
namespace {

constexpr std::array kMagicSettings{Magic::kOff, Magic::kPlain, Magic::kOpt};

Options varied_options(std::uint64_t seed, Magic magic) {
  return {.method = seed % 2 == 0 ? Method::kTcp : Method::kTcpNaive,
          .magic = magic,
          .join_order = seed % 3 == 0 ? JoinOrder::kWritten : JoinOrder::kCost,
          .knowledge = seed % 5 < 3 ? Knowledge::kSdd : Knowledge::kBdd,
          .threads = 1};
}

// Notes, after each round, the worlds in which each atom's formula holds.
class RoundRecorder final : public Consumer {
 public:
  using Worlds = std::bitset<1 << RandomRules::kFacts>;
  using Snapshot = std::map<std::pair<RelationId, std::vector<Term>>, Worlds>;

  RoundRecorder(Rewritten& program, bool naive)
      : model_(program.datalog),
        diagrams_(Knowledge::kSdd, program.context.budget),
        interpretation_(model_, diagrams_, naive) {
    Evaluator evaluator(model_, program.terms(), *this);
    evaluator.run({naive}, program.context);
    instances = evaluator.instances();
  }

  void consume(const Instances& given) override { interpretation_.consume(given); }
  void complement(GroundAtom atom, GroundAtom demand, GroundAtom negated) override {
    interpretation_.complement(atom, demand, negated);
  }
  void end_round(FunctionRef<void(GroundAtom)> changed) override {
    interpretation_.end_round(changed);
    Snapshot& snapshot = rounds.emplace_back();
    for (std::size_t i = 0; i < model_.extensions.size(); ++i) {
      const auto relation = make_id<RelationId>(i);
      for (Row row = 0; row < model_[relation].atoms.size(); ++row) {
        const std::span<const Term> cells = model_[relation].tuples()[row];
        snapshot[{relation, {cells.begin(), cells.end()}}] =
            worlds(interpretation_.formula({relation, row}));
      }
    }
  }

  std::vector<Snapshot> rounds;
  std::uint64_t instances = 0;

 private:
  // Two runs number their variables differently; a fact is known by its probability.
  Worlds worlds(Node node) {
    if (is_negated(node)) return ~worlds(~node);
    const auto [entry, is_new] = worlds_.try_emplace(node);
    if (!is_new || node == Node::kFalse) return entry->second;
    const NodeStore& nodes = diagrams_.nodes();
    if (nodes.is_literal(node)) {
      const long fact = std::lround(diagrams_.variable(nodes.variable(node)).if_true * 10) - 2;
      for (std::size_t i = 0; i < Worlds().size(); ++i) entry->second[i] = (i >> fact & 1) != 0;
    }
    for (std::uint32_t i = 0; i < nodes.element_count(node); ++i) {
      entry->second |= worlds(nodes.element(node, i).prime) & worlds(nodes.element(node, i).sub);
    }
    return entry->second;
  }

  Materialisation model_;
  Diagrams diagrams_;
  Interpretation interpretation_;
  std::map<Node, Worlds> worlds_;
};

TEST(TcpProperties, NaiveAndSemiNaiveFormulasAreEquivalentAfterEveryRound) {
  std::uint64_t naive_instances = 0;
  std::uint64_t semi_naive_instances = 0;
  for (std::uint64_t seed = 0; seed < seed_count(300); ++seed) {
    const RandomRules rules(seed, false);
    SCOPED_TRACE("seed " + std::to_string(seed) + "\n" + rules.text);
    Rewritten program(rules.text, rules.queries, {},
                      varied_options(seed, kMagicSettings[seed / 3 % 3]));
    const RoundRecorder naive(program, true);
    const RoundRecorder semi_naive(program, false);
    ASSERT_TRUE(naive.rounds == semi_naive.rounds);
    naive_instances += naive.instances;
    semi_naive_instances += semi_naive.instances;
  }
  EXPECT_LT(semi_naive_instances * 2, naive_instances);
}

// An answer that is not listed has the lower bound 0.
void expect_within_bounds(Rewritten& program, const std::map<std::string, double>& truth,
                          std::map<std::string, Estimate>& before) {
  constexpr double kRounding = 1e-12;
  std::map<std::string, Estimate> answers = program.solve();
  const bool is_cut = program.options.depth.has_value();
  ASSERT_TRUE(is_cut || program.result.complete);
  for (const auto& [atom, probability] : truth) {
    SCOPED_TRACE(atom);
    const Estimate missing = program.result.complete ? Estimate::exactly(0) : Estimate();
    const Estimate found = answers.try_emplace(atom, missing).first->second;
    ASSERT_TRUE(found.lower <= found.probability && found.probability <= found.upper);
    ASSERT_TRUE(found.exact ? found.lower == found.upper : is_cut);
    ASSERT_LE(found.lower, probability + kRounding);
    ASSERT_GE(found.upper, probability - kRounding);
    ASSERT_GE(found.lower, before[atom].lower - kRounding);
    before[atom] = found;
  }
  ASSERT_EQ(answers.size(), truth.size());
}

TEST(TcpProperties, BoundsRiseWithTheDepthAndEndAtTheTruthUnderEveryMagicSetting) {
  constexpr std::array<std::optional<std::uint32_t>, 6> kDepths{0, 1, 2, 3, 5, std::nullopt};
  std::size_t proper_bounds = 0;
  for (std::uint64_t seed = 0; seed < seed_count(150); ++seed) {
    RandomRules rules(seed, true);
    SCOPED_TRACE("seed " + std::to_string(seed) + "\n" + rules.text);
    const auto truth = rules.probabilities();
    for (const Magic magic : kMagicSettings) {
      Options options = varied_options(seed, magic);
      if (!truth) {
        Rewritten program(rules.text, rules.queries, rules.evidence, options);
        ASSERT_THROW(program.solve(), ImpossibleEvidence);
        continue;
      }
      std::map<std::string, Estimate> bounds;
      for (const auto depth : kDepths) {
        options.depth = depth;
        Rewritten program(rules.text, rules.queries, rules.evidence, options);
        ASSERT_NO_FATAL_FAILURE(expect_within_bounds(program, *truth, bounds));
        for (const auto& [atom, found] : bounds) {
          proper_bounds += found.lower > 0 && found.lower < truth->at(atom) - 1e-9 ? 1 : 0;
        }
      }
    }
  }
  EXPECT_GT(proper_bounds, 50);
}

// The bounds of the answers taken one by one.
std::map<std::string, Estimate> deepen(Rewritten& program, std::size_t queries) {
  SingleAnswers deepening(program.datalog, program.terms(), queries,
                          {{false, program.options.depth}}, program.context);
  while (deepening.advance() > 0) {
  }
  std::map<std::string, Estimate> bounds;
  for (const auto& [instance, found] : deepening.answers()) {
    const std::string atom = program.atom_text(
        instance.first, instance.second.empty() ? nullptr : instance.second.data());
    raise_bound(bounds[atom], found.lower, found.is_exact,
                program.datalog.targets[instance.first].negated);
  }
  return bounds;
}

TEST(SingleAnswers, GivesTheFormulasOfTheOperatorAtEachDepth) {
  std::size_t uncertain = 0;
  for (std::uint64_t seed = 0; seed < seed_count(600); ++seed) {
    const RandomRules rules(seed, false);
    SCOPED_TRACE("seed " + std::to_string(seed) + "\n" + rules.text);
    if (rules.text.find("\\+") != std::string::npos) continue;  // That is not cut off.
    Options options = varied_options(seed, seed % 4 == 0 ? Magic::kOff : Magic::kOpt);
    for (options.depth = 0; options.depth < 5; ++*options.depth) {
      Rewritten program(rules.text, rules.queries, {}, options);
      auto deepened = deepen(program, rules.queries.size());
      for (const auto& [atom, expected] : program.solve()) {
        ASSERT_NEAR(deepened[atom].lower, expected.lower, 1e-12)
            << atom << " at " << *options.depth;
        uncertain += expected.lower > 0 && !expected.exact ? 1 : 0;
      }
    }
  }
  EXPECT_GT(uncertain, 100);
}

TEST(SingleAnswers, NeverPassesTheTruthUnderNegationAndEvidence) {
  std::size_t reached = 0;
  for (std::uint64_t seed = 0; seed < seed_count(150); ++seed) {
    RandomRules rules(seed, true);
    SCOPED_TRACE("seed " + std::to_string(seed) + "\n" + rules.text);
    const auto truth = rules.probabilities();
    if (!truth) continue;
    Rewritten program(rules.text, rules.queries, rules.evidence,
                      varied_options(seed, kMagicSettings[seed % 3]));
    program.options.depth = 7;
    for (const auto& [atom, found] : deepen(program, rules.queries.size())) {
      ASSERT_LE(found.lower, truth->at(atom) + 1e-12) << atom;
      ASSERT_GE(found.upper, truth->at(atom) - 1e-12) << atom;
      reached += found.lower > 0 && found.lower < 1 && found.lower > truth->at(atom) - 1e-9 ? 1 : 0;
    }
  }
  EXPECT_GT(reached, 50);
}

}  // namespace
}  // namespace oddslog::test

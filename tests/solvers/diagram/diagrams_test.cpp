#include "solvers/diagram/diagrams.h"

#include <gtest/gtest.h>

#include <array>
#include <bitset>
#include <cmath>
#include <numeric>
#include <random>
#include <set>
#include <unordered_map>

#include "support/random_problem.h"

namespace oddslog {
namespace {

constexpr unsigned kVariables = 8;
using TruthTable = std::bitset<1 << kVariables>;

TruthTable table_of_variable(unsigned variable) {
  TruthTable table;
  for (std::size_t world = 0; world < table.size(); ++world) table[world] = world >> variable & 1;
  return table;
}

// Random formulas beside their truth tables.
class RandomFormulas {
 public:
  // The first `grafts` shape the vtree at random, and the operations do the rest.
  RandomFormulas(std::uint64_t seed, Knowledge knowledge, unsigned grafts)
      : diagrams(knowledge, budget()), random_(seed) {
    for (unsigned i = 0; i < kVariables; ++i) {
      nodes.push_back(diagrams.add_choice(static_cast<double>(1 + random_() % 99) / 100));
      tables.push_back(table_of_variable(i));
    }
    Vtree& vtree = diagrams.vtree();
    for (unsigned done = 0; done < grafts;) {
      const auto member = make_id<VtreeId>(random_() % (kVariables + done));
      const auto anchor = make_id<VtreeId>(random_() % (kVariables + done));
      if (vtree.tree(member) == vtree.tree(anchor)) continue;
      if (random_() % 4 == 0) {
        vtree.extend(member, anchor);
      } else {
        vtree.graft(member, random_() % 2 == 0 ? anchor : vtree.root(anchor));
      }
      ++done;
    }
  }

  void add(unsigned count) {
    for (; count > 0; --count) {
      std::vector<Node> operands(random_() % 8 == 0 ? 3 + random_() % 9 : 2);
      TruthTable table;
      for (Node& operand : operands) {
        const std::size_t i = random_() % nodes.size();
        const bool negate = operands.size() > 2 ? tables[i].count() > 128 : random_() % 2 == 0;
        operand = negate_if(negate, nodes[i]);
        table |= negate ? ~tables[i] : tables[i];
      }
      nodes.push_back(operands.size() == 2 ? diagrams.disjoin(operands[0], operands[1])
                                           : diagrams.disjoin_all(operands));
      tables.push_back(table);
    }
  }

  // Reads the function off the diagram, and checks on the way that it is a canonical SDD.
  TruthTable walk(Node node) {
    if (is_constant(node)) return node == Node::kTrue ? ~TruthTable() : TruthTable();
    const NodeStore& store = diagrams.nodes();
    if (store.is_literal(node)) {
      const TruthTable table = table_of_variable(store.variable(node));
      return is_negated(node) ? ~table : table;
    }
    TruthTable table;
    TruthTable covered;
    std::set<Node> subs;
    for (std::uint32_t i = 0; i < store.element_count(node); ++i) {
      const auto [prime, sub] = store.element(node, i);
      const TruthTable where = walk(prime);
      EXPECT_TRUE(where.any() && (where & covered).none()) << "the primes are no partition";
      EXPECT_TRUE(subs.insert(sub).second) << "not compressed";
      expect_on_their_sides(store.vtree(node), prime, sub);
      covered |= where;
      table |= where & walk(sub);
    }
    EXPECT_TRUE(covered.all());
    EXPECT_TRUE(subs.size() > 1 && !is_constant(*subs.rbegin())) << "not trimmed";
    return table;
  }

  void expect_canonical() {
    std::unordered_map<TruthTable, Node> node_of;
    for (std::size_t i = 0; i < nodes.size(); ++i) {
      ASSERT_EQ(walk(nodes[i]), tables[i]);
      ASSERT_EQ(node_of.try_emplace(tables[i], nodes[i]).first->second, nodes[i]);
      ASSERT_EQ(node_of.try_emplace(~tables[i], ~nodes[i]).first->second, ~nodes[i]);
    }
  }

  // The same function by another route: as the disjunction of its models.
  Node rebuild(const TruthTable& table) {
    std::vector<Node> models;
    for (std::size_t world = 0; world < table.size(); ++world) {
      if (!table[world]) continue;
      std::array<Node, kVariables> literals{};
      for (unsigned i = 0; i < kVariables; ++i)
        literals[i] = negate_if(!(world >> i & 1), nodes[i]);
      models.push_back(diagrams.conjoin_all(literals));
    }
    return diagrams.disjoin_all(models);
  }

  [[nodiscard]] double weigh(const TruthTable& table) const {
    double sum = 0;
    for (std::size_t world = 0; world < table.size(); ++world) {
      double weight = table[world] ? 1 : 0;
      for (unsigned i = 0; i < kVariables; ++i) {
        weight *= world >> i & 1 ? diagrams.variable(i).if_true : diagrams.variable(i).if_false;
      }
      sum += weight;
    }
    return sum;
  }

  static const Budget& budget() {
    static const Budget unlimited;
    return unlimited;
  }

  Diagrams diagrams;
  std::vector<Node> nodes;
  std::vector<TruthTable> tables;

 private:
  void expect_on_their_sides(VtreeId place, Node prime, Node sub) const {
    const Vtree& vtree = diagrams.vtree();
    const VtreeId left = diagrams.nodes().vtree(prime);
    EXPECT_TRUE(vtree.rank(left) > vtree.rank(place) &&
                vtree.common_ancestor(left, place) == place);
    if (is_constant(sub)) return;
    const VtreeId right = diagrams.nodes().vtree(sub);
    EXPECT_TRUE(vtree.rank(right) < vtree.rank(place) &&
                vtree.common_ancestor(left, right) == place);
  }

  std::mt19937_64 random_;
};

class DiagramsTest : public testing::TestWithParam<Knowledge> {
 protected:
  Diagrams diagrams_{GetParam(), RandomFormulas::budget()};
};

INSTANTIATE_TEST_SUITE_P(Both, DiagramsTest, testing::Values(Knowledge::kSdd, Knowledge::kBdd));

TEST_P(DiagramsTest, EquivalentFormulasAreOneNodeUnderRandomVtrees) {
  std::uint32_t most_elements = 0;
  bool has_compound_prime = false;
  for (std::uint64_t seed = 0; seed < test::seed_count(150); ++seed) {
    SCOPED_TRACE(seed);
    RandomFormulas formulas(seed, GetParam(), seed % kVariables);
    formulas.add(80);
    ASSERT_NO_FATAL_FAILURE(formulas.expect_canonical());
    const NodeStore& store = formulas.diagrams.nodes();
    for (std::size_t i = formulas.nodes.size() - 4; i < formulas.nodes.size(); ++i) {
      const Node node = formulas.nodes[i];
      ASSERT_EQ(formulas.rebuild(formulas.tables[i]), node);
      ASSERT_NEAR(formulas.diagrams.probability(node), formulas.weigh(formulas.tables[i]), 1e-14);
      if (is_constant(node) || store.is_literal(node)) continue;
      most_elements = std::max(most_elements, store.element_count(node));
      has_compound_prime |= !store.is_literal(store.element(node, 0).prime);
    }
  }
  EXPECT_EQ(most_elements > 2, GetParam() == Knowledge::kSdd);
  EXPECT_EQ(has_compound_prime, GetParam() == Knowledge::kSdd);
}

TEST_P(DiagramsTest, CollectionKeepsTheRootsAndFreesTheRest) {
  for (std::uint64_t seed = 0; seed < test::seed_count(40); ++seed) {
    SCOPED_TRACE(seed);
    RandomFormulas formulas(seed, GetParam(), seed % kVariables);
    formulas.add(80);
    for (const Node node : formulas.nodes) formulas.diagrams.count(node);
    formulas.nodes.erase(formulas.nodes.begin() + kVariables, formulas.nodes.end() - 10);
    formulas.tables.erase(formulas.tables.begin() + kVariables, formulas.tables.end() - 10);
    const std::size_t before = formulas.diagrams.nodes().size();
    formulas.diagrams.collect_garbage(std::array<std::span<Node>, 1>{formulas.nodes});
    EXPECT_LT(formulas.diagrams.nodes().size(), before);

    formulas.add(20);
    ASSERT_NO_FATAL_FAILURE(formulas.expect_canonical());
    for (std::size_t i = 0; i < formulas.nodes.size(); i += 3) {
      ASSERT_NEAR(formulas.diagrams.probability(formulas.nodes[i]),
                  formulas.weigh(formulas.tables[i]), 1e-14);
    }
    ASSERT_EQ(formulas.rebuild(formulas.tables[kVariables]), formulas.nodes[kVariables]);
    formulas.diagrams.collect_garbage({});
    EXPECT_EQ(formulas.diagrams.nodes().size(), 1);
  }
}

TEST_P(DiagramsTest, WideDisjunctionsAreLinearAndDeepDiagramsNeedNoStack) {
  constexpr std::size_t kCauses = 200'000;
  std::vector<Node> causes(kCauses);
  for (Node& cause : causes) cause = diagrams_.add_choice(1e-5);
  const Node first = causes.front();
  const Node last = causes.back();
  const Node any = diagrams_.disjoin_all(causes);
  EXPECT_LT(diagrams_.steps(), 5 * kCauses);
  EXPECT_NEAR(diagrams_.probability(any), -std::expm1(kCauses * std::log1p(-1e-5)), 1e-10);
  EXPECT_EQ(diagrams_.conjoin(any, first), first);
  EXPECT_EQ(diagrams_.conjoin(any, last), last);
}

TEST_P(DiagramsTest, ChainsAreLinear) {
  constexpr std::size_t kLinks = 100'000;
  Node alive = Node::kTrue;
  for (std::size_t i = 0; i < kLinks; ++i) {
    alive = diagrams_.conjoin(alive, diagrams_.add_choice(0.99999));
  }
  EXPECT_LT(diagrams_.steps(), 5 * kLinks);
  EXPECT_NEAR(diagrams_.probability(alive), std::pow(0.99999, kLinks), 1e-10);
}

TEST_P(DiagramsTest, CountsKeepTheirRelativePrecision) {
  const Node rare = diagrams_.conjoin(diagrams_.add_choice(1e-30), diagrams_.add_choice(1e-200));
  EXPECT_NEAR(diagrams_.probability(rare) / 1e-230, 1, 1e-14);

  std::vector<Node> coins(3000);
  for (Node& coin : coins) coin = diagrams_.add_choice(0.5);
  const Node some_of_100 = diagrams_.disjoin_all(std::span(coins).first(100));
  EXPECT_DOUBLE_EQ(diagrams_.probability(~some_of_100), 0x1p-100);

  const Node all = diagrams_.conjoin_all(std::span(coins).subspan(100));
  EXPECT_EQ(diagrams_.probability(all), 0);
  const Node also = diagrams_.conjoin(all, diagrams_.add_choice(0.3));
  EXPECT_DOUBLE_EQ(share_of(diagrams_.count(also), diagrams_.count(all)), 0.3);
}

TEST_P(DiagramsTest, AlternativesExcludeEachOther) {
  const std::vector<double> probabilities{3e-8, 0, 0.1, 0.2, 0.69999997};
  std::vector<Node> events = diagrams_.add_alternatives(probabilities);
  for (std::size_t i = 0; i < events.size(); ++i) {
    EXPECT_NEAR(diagrams_.probability(events[i]), probabilities[i], probabilities[i] * 1e-14);
    for (std::size_t j = 0; j < i; ++j) {
      EXPECT_EQ(diagrams_.conjoin(events[i], events[j]), Node::kFalse);
    }
  }
  EXPECT_EQ(diagrams_.disjoin_all(events), Node::kTrue);
}

TEST_P(DiagramsTest, LimitsStopAnOperationAndSpoilNothing) {
  RandomFormulas formulas(1, GetParam(), kVariables - 1);
  formulas.diagrams.limit_steps(1000);
  EXPECT_THROW(formulas.add(10'000), OutOfSteps);
  formulas.diagrams.limit_steps(UINT64_MAX);

  const std::atomic<bool> interrupt = true;
  const Budget stopped(Resources{.interrupt = &interrupt});
  formulas.diagrams.set_budget(stopped);
  EXPECT_THROW(formulas.add(10'000), Error);
  formulas.diagrams.set_budget(RandomFormulas::budget());
  formulas.add(50);
  formulas.expect_canonical();
}

TEST(Vtree, RanksStayInOrderWhenOneSpotIsCrowded) {
  Vtree vtree(true);
  const VtreeId last = vtree.add_leaf();
  std::vector<VtreeId> leaves;
  for (int i = 0; i < 20'000; ++i) {
    leaves.push_back(vtree.add_leaf());
    vtree.graft(leaves.back(), last);
  }
  leaves.push_back(last);
  for (std::size_t i = 1; i < leaves.size(); ++i) {
    const VtreeId parent = vtree.common_ancestor(leaves[i - 1], leaves[i]);
    ASSERT_EQ(vtree.left_child(parent), leaves[i - 1]);
    ASSERT_GT(vtree.rank(leaves[i - 1]), vtree.rank(parent));
    ASSERT_GT(vtree.rank(parent), vtree.rank(leaves[i]));
  }
}

}  // namespace
}  // namespace oddslog

#include <fmt/core.h>
#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>
#include <random>
#include <set>

#include "app/engine/run.h"
#include "support/thrown.h"

namespace oddslog::test {
namespace {

Diagnostic fault_of(const std::string& program) {
  return thrown_by([&] { return Loaded(program).solve(); }).value().diagnostic();
}

TEST(Session, GivesTheSameBitsOnAnyNumberOfThreads) {
  std::mt19937 random(3);
  std::string program =
      "0.7::hop(X,Z) :- e(X,Y), e(Y,Z). near(X) :- hop(X,_), \\+e(X,X). query(near(_)).\n";
  for (int i = 0; i < 12'000; ++i) {
    const auto to = random() % 4000;
    program += fmt::format("0.{}::e(n{},n{}).\n", 11 + random() % 80, i % 4000, to);
  }
  const auto alone = Loaded(program, {.threads = 1}).answers();
  EXPECT_EQ(alone.size(), 4000);
  EXPECT_EQ(Loaded(program).answers(), alone);
}

TEST(Session, GivesTheSameBitsOnAnyNumberOfThreadsInARecursion) {
  std::mt19937 random(4);
  std::string program =
      "up(0). 0.9::up(Y) :- up(X), feeds(X,Y), \\+broken(Y). broken(Y) :- fault(Y), feeds(Y,_).\n"
      "twins(Y,Z) :- up(Y), up(Z), feeds(X,Y), feeds(X,Z), Y < Z. query(twins(_,_)).\n";
  for (int i = 1; i < 20'000; ++i) {
    program += fmt::format("0.{}::feeds({},{}).\n", 50 + random() % 50, (i - 1) / 3, i);
    if (random() % 4 == 0) program += fmt::format("0.1::fault({}).\n", i);
  }
  const auto alone = Loaded(program, {.threads = 1}).answers();
  EXPECT_GT(alone.size(), 19'000);
  EXPECT_EQ(Loaded(program).answers(), alone);
}

TEST(Session, FiresEachInstanceOfARecursiveRuleOnce) {
  std::string program = "p(X,Y) :- e(X,Y). p(X,Z) :- p(X,Y), p(Y,Z). query(p(_,_)).\n";
  constexpr int kNodes = 12;
  for (int i = 1; i < kNodes; ++i) program += fmt::format("0.5::e({},{}).\n", i, i + 1);
  Loaded loaded(program, {.magic = Magic::kOff});
  loaded.solve();
  const int triples = kNodes * (kNodes - 1) * (kNodes - 2) / 6;
  EXPECT_EQ(loaded.count("ground", "rule instances"), kNodes - 1 + triples);
}

TEST(Session, JoinsRepeatedFactsOnce) {
  constexpr int kCopies = 400;
  std::string program = "q(X,Y) :- a(X), b(X,Y), c(Y). query(q(_,_)).\n";
  for (int i = 0; i < kCopies; ++i) program += "0.001::a(x). 0.002::b(x,y). c(y).\n";
  Loaded loaded(program);
  EXPECT_NEAR(loaded.answers().at("q(x,y)"),
              (1 - std::pow(0.999, kCopies)) * (1 - std::pow(0.998, kCopies)), 1e-12);
  EXPECT_EQ(loaded.count("ground", "rule instances"), 2 * kCopies + 1);
}

TEST(Session, DoesNotMultiplyOutIndependentComputedAtoms) {
  Loaded loaded(
      "0.01::h(X) :- between(1,300,X). 0.02::g(X) :- between(1,300,X). q :- h(_), g(_). query(q).");
  EXPECT_NEAR(loaded.answers().at("q"), (1 - std::pow(0.99, 300)) * (1 - std::pow(0.98, 300)),
              1e-12);
  EXPECT_LT(loaded.count("ground", "rule instances"), 10 * 300);
}

TEST(Session, FollowsAChainOfGroundRules) {
  std::string program = "0.5::p(0). query(p(3000)).\n";
  for (int i = 0; i < 3000; ++i) program += fmt::format("p({}) :- p({}).\n", i + 1, i);
  EXPECT_DOUBLE_EQ(Loaded(program).answers().at("p(3000)"), 0.5);
}

TEST(Session, SortsAnswersByTheirTextsAndListsEachOnce) {
  std::mt19937 random(5);
  std::string program = "query(p(_)). query(p(abababab)).\n";
  std::set<std::string> expected{"p(abababab)"};
  for (int i = 0; i < 30'000; ++i) {
    std::string name(1 + random() % 24, 'a');
    for (char& letter : name) letter = random() % 4 == 0 ? 'b' : 'a';
    program += *expected.insert("p(" + name + ")").first + ".\n";
  }
  const Solution solution = Loaded(program).solve();
  std::vector<std::string> texts;
  for (std::size_t i = 0; i < solution.answers.size(); ++i)
    texts.emplace_back(solution.answers.text(i));
  EXPECT_EQ(texts, std::vector<std::string>(expected.begin(), expected.end()));
}

TEST(Session, PrunesByANegatedAtomThatTurnsOutSureLate) {
  // stop(3) is first derived from a choice, and only later for certain.
  const std::string program =
      "0.5::stop(3). stop(X) :- wall(X). wall(X) :- end(X). end(3). wall(X) :- stop(X). "
      "n(0). n(Y) :- n(X), \\+stop(X), Y is X+1. query(n(_)).";
  EXPECT_EQ(Loaded(program, {.grounding_limit = 100}).answers().size(), 4);
}

TEST(Session, CountsAllShapesOfAPredicateAgainstOneGroundingLimit) {
  const std::string program =
      "n(f(0)). n(g(0)). n(f(Y)) :- n(f(X)), X < 600, Y is X+1. "
      "n(g(Y)) :- n(g(X)), X < 600, Y is X+1. query(n(f(_))). ";
  EXPECT_FALSE(Loaded(program, {.grounding_limit = 1000}).solve().cut_short);
  EXPECT_TRUE(Loaded(program + "query(n(g(_))).", {.grounding_limit = 1000}).solve().cut_short);
}

TEST(Session, NamesThePredicateWhoseGroundingDoesNotEnd) {
  const Solution solution =
      Loaded("n(0). n(s(X)) :- n(X). q :- n(X), X = a(_). query(q). query(n(_)).",
             {.grounding_limit = 1000})
          .solve();
  ASSERT_TRUE(solution.cut_short);
  EXPECT_NE(std::string(solution.cut_short->what()).find("n/1"), std::string::npos);
  EXPECT_FALSE(solution.complete);
  ASSERT_EQ(solution.answers.size(), 1);
  EXPECT_FALSE(solution.estimates[0].exact);
}

TEST(Session, PrintsANegativeCycle) {
  EXPECT_EQ(fault_of("0.5::c. a :- c, \\+b. b :- d. d :- a. query(a).").message,
            "negative cycle: a -> \\+b -> d -> a");
}

TEST(Session, AcceptsANegativeCycleThatCertainFactsBreak) {
  const auto answers = Loaded(
                           "move(a,b). move(b,a). move(b,c). 0.4::move(d,a). win(X) :- move(X,Y), "
                           "\\+win(Y). query(win(_)).")
                           .answers();
  EXPECT_EQ(answers, (std::map<std::string, double>{{"win(b)", 1}, {"win(d)", 0.4}}));
}

TEST(Session, NamesOnlyTheObservationsThatConflict) {
  EXPECT_EQ(
      fault_of("0.5::a. 0.5::c. b :- a. evidence(c). evidence(a). evidence(b,false). query(c).")
          .message,
      "inconsistent evidence: a and \\+b cannot hold together");
}

TEST(Session, SuggestsANearName) {
  EXPECT_EQ(fault_of("edge(a,b). p(X) :- egde(X,_). query(p(_)).").hint, "did you mean edge/2?");
}

}  // namespace
}  // namespace oddslog::test

#include <fmt/core.h>
#include <gtest/gtest.h>

#include <cmath>
#include <random>

#include "app/engine/run.h"

namespace oddslog::test {
namespace {

constexpr Options kAsWritten{.magic = Magic::kOff, .join_order = JoinOrder::kWritten};

std::string random_edges(unsigned seed, unsigned nodes, unsigned edges) {
  std::mt19937 random(seed);
  std::string text;
  for (unsigned i = 0; i < edges; ++i) {
    const auto from = random() % nodes;
    const auto to = random() % nodes;
    text += fmt::format("0.{}::e({},{}).\n", 1 + random() % 9, from, to);
  }
  return text;
}

void expect_same_answers_as_written(const std::string& program) {
  const auto expected = Loaded(program, kAsWritten).answers();
  const auto found = Loaded(program).answers();
  ASSERT_EQ(found.size(), expected.size()) << program;
  for (const auto& [atom, probability] : expected) {
    EXPECT_NEAR(found.at(atom), probability, 1e-12) << atom << " in\n" << program;
  }
}

TEST(MagicSets, AreAlgorithmFiveWithASeed) {
  const std::string program = "e(a,b). p(X,Y) :- e(X,Y). p(X,Y) :- e(X,Z), p(Z,Y). query(p(a,_)).";
  EXPECT_EQ(Loaded(program, {.join_order = JoinOrder::kWritten}).rewritten(),
            "% asked: p(a,X1)\n"
            "mgc_p_bf(a).\n"
            "p(X,Y) :- mgc_p_bf(X), e(X,Y).\n"
            "mgc_p_bf(Z) :- mgc_p_bf(X), e(X,Z).\n"
            "p(X,Y) :- mgc_p_bf(X), e(X,Z), p(Z,Y).\n");
}

TEST(MagicSets, LetAGeneralAdornmentServeASpecialOne) {
  const std::string program = "e(a,b). p(X,Y) :- e(X,Y). q(Y) :- p(a,Y), p(Y,Y). query(q(_)).";
  const std::string text = Loaded(program, {.join_order = JoinOrder::kWritten}).rewritten();
  EXPECT_NE(text.find("mgc_p_bf(Y) :-"), std::string::npos) << text;
  EXPECT_EQ(text.find("mgc_p_bb"), std::string::npos) << text;
}

TEST(MagicSets, PassBindingsFromTheSelectiveEndOfABody) {
  std::string program = "wide(X) :- item(X). q(X) :- wide(X), tag(X,t7). query(q(_)).\n";
  for (int i = 0; i < 1000; ++i) program += fmt::format("0.5::item({0}). tag({0},t{0}).\n", i);
  Loaded by_cost(program);
  Loaded written(program, {.join_order = JoinOrder::kWritten});
  EXPECT_EQ(by_cost.answers(), written.answers());
  EXPECT_EQ(by_cost.count("ground", "atoms"), 2);
  EXPECT_EQ(written.count("ground", "atoms"), 1001);
}

TEST(MagicSets, PassTheBoundPartOfATerm) {
  const auto answers =
      Loaded(
          "0.5::value(num(1)). value(sym(a)). next(T,Y) :- value(T), arg(1,T,X), Y is X+1. "
          "0.25::holds(at(home,0)). holds(at(P,s(T))) :- holds(at(P,T)). "
          "query(next(num(_),_)). query(holds(at(_,s(s(0))))).")
          .answers();
  EXPECT_EQ(answers, (std::map<std::string, double>{{"holds(at(home,s(s(0))))", 0.25},
                                                    {"next(num(1),2)", 0.5}}));
}

TEST(Linearise, KeepsTheAnswers) {
  for (unsigned seed = 0; seed < 20; ++seed) {
    for (const char* rest :
         {"query(p(_,_)).", "query(p(0,_)).", "query(p(_,1)).", "p(X,Y) :- p(Y,X). query(p(0,_)).",
          "0.5::p(X,X) :- p(X,1). query(p(_,_))."}) {
      expect_same_answers_as_written(random_edges(seed, 4, 5) +
                                     "p(X,Y) :- e(X,Y). p(X,Z) :- p(Y,Z), p(X,Y). " + rest);
    }
  }
}

TEST(Linearise, GroundsOnlyThePathsFromTheSource) {
  std::string program = "p(X,Y) :- e(X,Y). p(X,Z) :- p(X,Y), p(Y,Z). query(p(0,200)).\n";
  for (int i = 0; i < 200; ++i) program += fmt::format("0.99::e({},{}).\n", i, i + 1);
  Loaded loaded(program);
  EXPECT_NEAR(loaded.answers().at("p(0,200)"), std::pow(0.99, 200), 1e-12);
  EXPECT_LT(loaded.count("ground", "rule instances"), 1000);
}

TEST(Factorise, KeepsTheAnswers) {
  for (unsigned seed = 0; seed < 20; ++seed) {
    for (const char* rule :
         {"q(A) :- e(A,B), e(B,C), e(C,D), e(D,_).", "q(A) :- e(A,_), e(_,A), e(B,B).",
          "q(A) :- e(A,B), e(B,C), \\+e(C,A), e(C,D), e(D,E), A < E.",
          "q(A) :- e(A,0). q(A) :- e(A,B), e(B,C), q(C), e(C,D), e(D,A)."}) {
      expect_same_answers_as_written(random_edges(seed, 4, 8) + rule + " query(q(_)).");
    }
  }
}

TEST(Factorise, MakesALongChainLinearInItsLength) {
  std::string program = "0.5::f(1). q :- f(X0)";
  for (int i = 0; i < 12; ++i) program += fmt::format(", g(X{},X{})", i, i + 1);
  program += ". query(q).\n";
  for (int i = 0; i < 25; ++i) program += fmt::format("1.0::g({},{}).\n", i / 5, i % 5);
  Loaded loaded(program);
  EXPECT_DOUBLE_EQ(loaded.answers().at("q"), 0.5);
  EXPECT_LT(loaded.count("ground", "rule instances"), 12 * 25 + 10);
}

}  // namespace
}  // namespace oddslog::test

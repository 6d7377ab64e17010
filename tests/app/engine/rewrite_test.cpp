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
  std::string program = "0.5::wide(X) :- item(X). q(X) :- wide(X), tag(X,t7). query(q(_)).\n";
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

// Short rules over few predicates, so that they often imply one another.
std::string random_rules(unsigned seed) {
  std::mt19937 random(seed);
  const auto pick = [&](std::string_view letters) { return letters[random() % letters.size()]; };
  const auto atom = [&](std::string_view names, std::string_view values, std::string& used) {
    const char name = pick(names);
    std::string text = {name, '(', used.append(1, pick(values)).back()};
    if (name != 'u' && name != 'v') text += {',', used.append(1, pick(values)).back()};
    return text + ')';
  };
  std::string text = "p(X,Y) :- e(X,Y). 0.5::u(0). 0.5::v(1). r(X,Y) :- p(Y,X).\n";
  for (int rule = 0; rule < 6; ++rule) {
    std::string bound;
    std::string body = atom("epruv", "XYZ", bound);
    for (auto more = random() % 3; more > 0; --more) body += ", " + atom("epruv", "XXYYZ0", bound);
    const std::string values = bound;
    if (random() % 8 == 0) body += ", \\+" + atom("e", values, bound);
    if (random() % 4 == 0) body += ", " + atom("pruv", values, bound);
    text += random() % 6 == 0 ? "0.7::" : "";
    text += atom("ppruv", values, bound) + " :- " + body + ".\n";
  }
  return text + "query(p(_,_)). query(r(0,_)). query(u(_)). query(v(_)).\n";
}

TEST(Minimise, KeepsTheAnswers) {
  for (unsigned seed = 0; seed < 300; ++seed) {
    expect_same_answers_as_written(random_edges(seed, 3, 3) + random_rules(seed));
  }
}

TEST(Minimise, RemovesWhatIsImpliedAndUnfoldsRenamings) {
  const std::string program =
      "0.5::teaches(a,c). 0.5::hired(b). 0.5::likes(a,c).\n"
      "taught(C,T) :- teaches(T,C). course(C) :- taught(C,_).\n"
      "staff(X) :- teaches(X,_). staff(X) :- hired(X). staff(X) :- taught(C,X), likes(X,C).\n"
      "q(X) :- staff(X), course(C), taught(C,X), likes(X,C). s(X) :- staff(X).\n"
      "query(q(_)). query(s(_)).";
  EXPECT_EQ(Loaded(program).rewritten(),
            "% asked: q(X1)\n"
            "% asked: staff(X1)\n"
            "mgc_q_f.\n"
            "mgc_staff_f.\n"
            "q(X) :- mgc_q_f, teaches(X,C), likes(X,C).\n"
            "staff(X) :- mgc_staff_f, teaches(X,_V2).\n"
            "staff(X) :- mgc_staff_f, hired(X).\n");
}

TEST(Minimise, TakesNoUncertainRuleForAReason) {
  const auto answers =
      Loaded("0.5::e(1). 0.5::f(X) :- e(X). q(X) :- e(X), f(X). query(q(_)).").answers();
  EXPECT_EQ(answers.at("q(1)"), 0.25);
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

TEST(Cases, KeepTheAnswers) {
  const std::string triples =
      "t(X,a,Y) :- e(X,Y). 0.5::t(1,c,0). 0.4::t(X,b,Y) :- t(Y,a,X). "
      "0.7::t(X,a,Z) :- t(X,b,Y), t(Y,c,Z). t(X,c,Y) :- t(X,b,Y), \\+t(X,d,Y). 0.5::t(0,d,1). ";
  for (unsigned seed = 0; seed < 10; ++seed) {
    for (const char* rest :
         {"query(t(_,a,_)).", "query(t(_,_,_)).", "query(t(_,d,_)). query(t(0,z,_)).",
          "r(b). r(d). q(X) :- r(P), t(X,P,_). query(q(_)).",
          ("s(a). s(z). t(0,z,1). 0.5::u(X,a,Y) :- t(X,a,Y). 0.5::u(X,b,Y) :- u(Y,a,X). "
           "u(X,z,Y) :- t(X,z,Y). 0.5::u(X,P,Y) :- u(Y,P,X), s(P). query(u(_,a,1)). "
           "query(u(1,b,_)). "
           "query(u(0,_,_)).")}) {
      expect_same_answers_as_written(random_edges(seed, 2, 3) + triples + rest);
    }
  }
}

TEST(Cases, LeaveOtherRelationsOfATripleTableAlone) {
  std::string rules =
      "0.5::t(X,next,Z) :- t(X,next,Y), t(Y,next,Z). 0.9::t(X,wife,Y) :- t(Y,husband,X).\n"
      "t(ann,husband,bo). wanted(wife). q(X) :- wanted(P), t(X,P,_).\n";
  for (int i = 0; i < 50; ++i) rules += fmt::format("t({},next,{}).\n", i, i + 1);
  for (const char* query : {"query(t(_,wife,_)).", "query(q(_))."}) {
    Loaded loaded(rules + query);
    EXPECT_EQ(loaded.answers().begin()->second, 0.9);
    EXPECT_LT(loaded.count("ground", "atoms"), 10) << query;
  }
}

TEST(Statistics, TellARareConstantFromACommonOne) {
  std::string program =
      "1.0::w(X) :- item(X). q(X) :- w(X), kind(X,rare). query(q(_)). kind(0,rare).\n";
  for (int i = 0; i < 100; ++i) program += fmt::format("0.5::item({}).\n", i);
  for (int i = 1; i < 1000; ++i) program += fmt::format("kind({},common).\n", i);
  Loaded loaded(program);
  EXPECT_EQ(loaded.answers().at("q(0)"), 0.5);
  EXPECT_EQ(loaded.count("ground", "atoms"), 2);
}

// A rule that throws `count` dice of three sides, whose values are D0, D1 and so on.
std::string dice_rule(int count, const std::string& head, const std::string& rest = {}) {
  std::string text = "0.5::die(I,1); 0.25::die(I,2); 0.25::die(I,3) :- between(0,20,I).\n" + head;
  for (int i = 0; i < count; ++i) text += fmt::format("{0} die({1},D{1})", i == 0 ? " :-" : ",", i);
  return text + rest + ".\n";
}

TEST(Project, GroundsOnlyTheColumnsThatEachReaderNeeds) {
  Loaded loaded(dice_rule(8, "t(D0,D1,D2,D3,D4,D5,D6,D7)") +
                "a :- t(X,X,_,_,_,_,_,_). b(Y) :- t(_,_,_,_,_,_,3,Y). query(a). query(b(1)).");
  EXPECT_EQ(loaded.answers(), (std::map<std::string, double>{{"a", 0.375}, {"b(1)", 0.125}}));
  EXPECT_LT(loaded.count("ground", "rule instances"), 200);
}

TEST(PartialResults, KeepTheAnswers) {
  for (const char* arithmetic :
       {", S is D0+D1+D2+D3", ", S is D0/10+D1*0.1-(D2-D3)/3", ", D0+D1 > D2*D3, S = D4",
        ", S is max(D0,D1)*D2+D3+D4+D0", ", D4 > 5, S is D0/(D1-1)+D2+D3"}) {
    expect_same_answers_as_written(dice_rule(5, "s(S)", arithmetic) + "query(s(_)).");
  }
  EXPECT_THROW(Loaded(dice_rule(4, "s", ", _ is D0/(D1-1)+D2+D3") + "query(s).").solve(), Error);
}

TEST(PartialResults, MakeALongSumAChainOfConvolutions) {
  const std::string sum = ", S is D0+D1+D2+D3+D4+D5+D6+D7+D8+D9+D10+D11";
  Loaded loaded(dice_rule(12, "s(S)", sum) + "query(s(_)).");
  EXPECT_NEAR(loaded.answers().at("s(13)"), 12 * 0.25 * std::pow(0.5, 11), 1e-12);
  EXPECT_LT(loaded.count("ground", "rule instances"), 1000);
}

TEST(Equations, AreSolvedOnlyWhereThatMissesNoRow) {
  for (const std::string odd : {"7", "1+2", "3.0", "5000000000"}) {
    const std::string program = "a(1). a(2). a(0.5). z(10). z(7). b(4). b(3). b(" + odd + "). ";
    const auto answers = [&](const std::string& test) {
      return Loaded(
                 fmt::format("{}q(Z,X,Y) :- z(Z), a(X), b(Y), {}. query(q(_,_,_)).", program, test))
          .answers();
    };
    for (const std::string test : {"Z is X+2*Y", "Z-X =:= Y*2", "X is Z-Y-Y", "Z is (X-1)*Y+7"}) {
      EXPECT_EQ(answers(test), answers("\\+ \\+ " + test)) << test << " with " << odd;
      EXPECT_FALSE(answers(test).empty());
    }
  }
}

}  // namespace
}  // namespace oddslog::test

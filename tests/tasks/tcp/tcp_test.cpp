#include <gtest/gtest.h>

#include <cmath>

#include "tasks/tcp/rewritten.h"

namespace oddslog::test {
namespace {

const std::string kRing = R"(
    0.5::edge(0,1). 0.5::edge(1,2). 0.5::edge(2,3). 0.5::edge(3,0). 0.5::edge(0,3).
    reach(0).
    reach(Y) :- reach(X), edge(X,Y).
    cut_off :- \+reach(3).
)";

Estimate solve_one(const std::string& text, const Call& query, Options options = {}) {
  options.method = Method::kTcp;
  return Rewritten(text, {query}, {}, options).solve().at(query.text());
}

TEST(Tcp, ADepthLimitsTheLengthOfPaths) {
  const auto at_depth = [](std::uint32_t depth) {
    return solve_one(kRing, {"reach", {3}}, {.magic = Magic::kOff, .depth = depth});
  };
  EXPECT_EQ(at_depth(0).lower, 0);
  EXPECT_EQ(at_depth(2).lower, 0.5);
  EXPECT_EQ(at_depth(3).lower, 0.5625);
  EXPECT_EQ(at_depth(3).upper, 1);
  EXPECT_FALSE(at_depth(3).exact);
  EXPECT_TRUE(at_depth(4).exact);
}

TEST(Tcp, ANegatedQueryThatIsCutOffHasAnUpperBound) {
  const Estimate found = solve_one(kRing, {"reach", {3}, true}, {.magic = Magic::kOff, .depth = 1});
  EXPECT_EQ(found.lower, 0);
  EXPECT_EQ(found.upper, 0.5);
}

TEST(Tcp, TheNegationOfACutOffAtomIsNoLowerBound) {
  EXPECT_EQ(solve_one(kRing, {"cut_off"}).probability, 0.4375);
  EXPECT_LE(solve_one(kRing, {"cut_off"}, {.magic = Magic::kOff, .depth = 1}).lower, 0.4375);
}

TEST(Tcp, RefusesAPredicateThatDependsOnItsOwnNegation) {
  try {
    solve_one("0.3::on(0).\n0.6::on(T) :- between(1,3,T), S is T-1, \\+on(S).", {"on", {3}});
    FAIL();
  } catch (const Error& error) {
    EXPECT_EQ(error.kind(), ErrorKind::kUnsupported);
    EXPECT_EQ(error.diagnostic().where.line, 2);
    EXPECT_NE(error.diagnostic().message.find("on/1"), std::string::npos);
  }
}

TEST(Tcp, TheLastFinishedRoundReachesTheQueriesAfterALimit) {
  Rewritten program("n(0). 0.5::n(M) :- n(N), M is N+1. large :- n(N), N > 2.", {{"large"}}, {},
                    {.method = Method::kTcp, .grounding_limit = 100});
  const Estimate found = program.solve().at("large");
  EXPECT_TRUE(program.result.cut_short);
  EXPECT_FALSE(found.exact);
  EXPECT_EQ(found.lower, 0.125);
}

TEST(Tcp, ATimeoutLeavesTrueBounds) {
  constexpr int kPeople = 30;
  Rewritten program(R"(0.1::ill(X) :- between(1,30,X).
                       0.1::ill(X) :- ill(Y), between(1,30,X).
                       0.5::coughs(X) :- ill(X).)",
                    {{"coughs", {-1}}}, {}, {.method = Method::kTcp, .timeout = 1});
  const auto answers = program.solve();
  ASSERT_TRUE(program.result.cut_short);
  // Nobody is ill unless someone falls ill by themselves.
  const double most = 0.5 * (1 - std::pow(0.9, kPeople));
  EXPECT_EQ(answers.size(), kPeople);
  for (const auto& [atom, found] : answers)
    EXPECT_TRUE(!found.exact && found.lower <= most) << atom;
}

// The formulas of a dense cluster explode in the third round, but it leads to no answer in time.
TEST(Tcp, ADepthNeedsNoFormulasForAtomsThatCannotReachTheAnswer) {
  const std::string text = R"(
      0.5::edge(X,Y) :- between(0,40,X), between(0,40,Y).
      0.5::edge(X,Y) :- between(100,104,X), Y is X+1.
      0.5::edge(0,100).
      reach(0).
      reach(Y) :- reach(X), edge(X,Y).)";
  const Estimate found = solve_one(text, {"reach", {105}}, {.magic = Magic::kOff, .depth = 6});
  EXPECT_NEAR(found.lower, std::pow(0.5, 6), 1e-15);
}

// Each of these would take for ever with a vtree that ignored the program's structure.
TEST(Tcp, TablesThatAreLinedUpApartAreStillJoinedByConstant) {
  const std::string text = R"(
      0.1::p(X) :- between(1,300,X).
      0.2::q(X) :- between(1,300,X).
      some_p :- p(_).
      some_q :- q(_).
      both :- some_p, some_q, p(X), q(X).)";
  for (const Knowledge knowledge : {Knowledge::kSdd, Knowledge::kBdd}) {
    EXPECT_NEAR(solve_one(text, {"both"}, {.knowledge = knowledge}).probability,
                1 - std::pow(0.98, 300), 1e-12);
  }
}

TEST(Tcp, ATreeOfFriendsReachesItsFixpoint) {
  constexpr int kLeaves = 40;
  const std::string text = R"(
      0.5::edge(0,X) :- between(1,40,X).
      0.5::edge(X,0) :- between(1,40,X).
      0.1::smokes(X) :- between(0,40,X).
      smokes(Y) :- smokes(X), edge(X,Y).)";
  const auto answers = Rewritten(text, {{"smokes", {-1}}}, {}, {.method = Method::kTcp}).solve();
  EXPECT_NEAR(answers.at("smokes(0)").probability, 1 - 0.9 * std::pow(0.95, kLeaves), 1e-13);
}

// Each node reads two earlier ones. By symmetry, they all have probability one half.
TEST(Tcp, ANetworkOfTablesIsNotDoublyExponential) {
  std::string text = "0.5::x0. 0.5::x1. 0.5::x2. 0.5::x3. 0.5::x4. 0.5::x5.\n";
  for (int i = 6; i < 30; ++i) {
    for (int row = 0; row < 4; ++row) {
      const std::string near = (row % 2 == 0 ? "x" : "\\+x") + std::to_string(i - 1);
      const std::string far = (row / 2 == 0 ? "x" : "\\+x") + std::to_string(i - 6);
      text += std::to_string(0.2 * (4 - row)) + "::x" + std::to_string(i);
      text.append(" :- ").append(near).append(", ").append(far).append(".\n");
    }
  }
  EXPECT_NEAR(solve_one(text, {"x29"}).probability, 0.5, 1e-13);
}

TEST(Tcp, LongEvidenceIsInterleavedWithItsChain) {
  std::vector<Call> evidence;
  double belief = 0.5;
  for (int step = 1; step <= 90; ++step) {
    evidence.push_back({"wet", {step}, step % 3 == 0});
    const double prior = 0.7 * belief + 0.3 * (1 - belief);
    const double joint = prior * (step % 3 == 0 ? 0.1 : 0.9);
    belief = joint / (joint + (1 - prior) * (step % 3 == 0 ? 0.8 : 0.2));
  }
  Rewritten program(R"(0.5::sky(0,0); 0.5::sky(0,1).
                       0.7::sky(T,X); 0.3::sky(T,Y) :- T > 0, S is T-1, sky(S,X), Y is 1-X.
                       0.9::wet(T) :- sky(T,1).
                       0.2::wet(T) :- sky(T,0).)",
                    {{"wet", {91}}}, evidence, {.method = Method::kTcp});
  const double rain = 0.7 * belief + 0.3 * (1 - belief);
  EXPECT_NEAR(program.solve().at("wet(91)").probability, 0.2 + 0.7 * rain, 1e-12);
}

TEST(Tcp, LongChainsAndWideDisjunctionsNeedNoStack) {
  EXPECT_NEAR(
      solve_one("up(0). 0.99999::up(N) :- N > 0, M is N-1, up(M).", {"up", {100'000}}).probability,
      std::pow(0.99999, 100'000), 1e-10);
  EXPECT_NEAR(solve_one("0.00001::hit :- between(1,200000,_).", {"hit"}).probability,
              1 - std::pow(0.99999, 200'000), 1e-10);
}

}  // namespace
}  // namespace oddslog::test

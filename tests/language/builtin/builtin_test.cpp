#include "language/builtin/builtin.h"

#include <gtest/gtest.h>

#include <array>
#include <string>
#include <vector>

#include "language/builtin/arithmetic.h"
#include "language/builtin/order.h"
#include "language/builtin/probability.h"
#include "language/syntax/reading.h"
#include "language/syntax/writer.h"

namespace oddslog::test {
namespace {

using Cases = std::vector<std::pair<std::string, std::string>>;

// For each solution, the values of the arguments that are not ground (or `yes`); else the error.
std::string solutions_of(const std::string& text) {
  TermStore terms;
  const Source source("t.pl", text);
  const Prefixes none;
  Parser parser(source, terms, none);
  const Syntax goal = parser.only_term();
  const std::vector<Pattern> arguments = goal.argument_patterns();
  const Builtin& builtin = *find_builtin(goal.name(), goal.arity());
  ArgumentSet bound = 0;
  for (std::size_t i = 0; i < arguments.size(); ++i) {
    if (arguments[i].is_constant() || builtin.nature == Builtin::Nature::kTest) bound |= 1U << i;
  }
  const std::array unbound{terms.variable(0), terms.variable(1)};
  std::string found;
  try {
    builtin.solve({terms, arguments, unbound, bound, goal.where()}, [&](auto values) {
      std::string solution;
      for (std::size_t i = 0; i < arguments.size(); ++i) {
        if ((bound >> i & 1) == 0) solution += ' ' + term_text(terms, values[i]);
      }
      found += solution.empty() ? " yes" : solution;
      return true;
    });
  } catch (const Error& error) {
    return error.what();
  }
  return found.empty() ? "no" : found.substr(1);
}

void expect_solutions(const Cases& cases, const std::string& before = {}) {
  for (const auto& [goal, expected] : cases)
    EXPECT_EQ(solutions_of(before + goal), expected) << goal;
}

TEST(Arithmetic, HasProbLogsMeanings) {
  expect_solutions({{"4/2", "2.0"},
                    {"-7//2", "-4"},
                    {"-6//2", "-3"},
                    {"7.5//2", "3.0"},
                    {"-7 div -2", "3"},
                    {"-7 mod 2", "1"},
                    {"7 mod -2", "-1"},
                    {"-7 rem 2", "1"},
                    {"-7.5 mod 2", "0.5"},
                    {"2**3", "8"},
                    {"2^(-1)", "0.5"},
                    {"(-2)**63", "-9223372036854775808"},
                    {"exp(2,3)", "8.0"},
                    {"integer(-2.7)", "-2"},
                    {"round(2.5)", "2"},
                    {"round(3.5)", "4"},
                    {"ceiling(2.1)", "3"},
                    {"floor(-2.1)", "-3"},
                    {"sign(-2.5)", "-1"},
                    {"min(1,1.0)", "1"},
                    {"max(2,2.5)", "2.5"},
                    {"abs(-3)", "3"},
                    {"-8>>100", "-1"},
                    {"1<<3 \\/ 1", "9"},
                    {"5 xor 1", "4"},
                    {"\\ 5", "-6"},
                    {"gamma(5)", "24.0"},
                    {"atan(1,1)*4/pi", "1.0"},
                    {"log(e)", "1.0"},
                    {"-inf", "-inf"},
                    {"float_fractional_part(-2.7)", "-0.7"}},
                   "X is ");
}

TEST(Arithmetic, HasIntegersOfAnySize) {
  expect_solutions({{"9223372036854775807+1", "9223372036854775808"},
                    {"-9223372036854775808// -1", "9223372036854775808"},
                    {"abs(-9223372036854775808)", "9223372036854775808"},
                    {"3**50", "717897987691852588770249"},
                    {"(-1)**(10**30+1)", "-1"},
                    {"-(10**20)//3", "-33333333333333333334"},
                    {"-(10**20) mod 3", "2"},
                    {"(-(2**70)-1)>>70", "-2"},
                    {"-(2**70) /\\ (2**71-1)", "1180591620717411303424"},
                    {"\\ (1<<64)", "-18446744073709551617"},
                    {"round(1e19)", "10000000000000000000"},
                    {"10**400/(4*10**400)", "0.25"},
                    {"max(10**400,inf)", "inf"}},
                   "X is ");
  expect_solutions({{"2**80+1 > 2**80", "yes"}, {"1e20 =:= 10**20", "yes"}});
  EXPECT_TRUE(solutions_of("X is 1e308/10**309").starts_with("float overflow"));
}

TEST(Arithmetic, RoundsWhatItComputesToFifteenDigits) {
  expect_solutions({{"X is 0.1+0.2", "0.3"},
                    {"X is 1.0e-20/3", "3.33333333333333e-21"},
                    {"X is 0.12345678901234568", "0.12345678901234568"},
                    {"0.1+0.2 =:= 0.3", "yes"},
                    {"1700000000.000001 < 1700000000.000002", "yes"},
                    {"9007199254740993 > 9007199254740992.0", "yes"}});
}

TEST(Arithmetic, NamesItsFaults) {
  expect_solutions({{"1/0", "division by zero in `1/0`"},
                    {"1 mod 0.0", "division by zero in `1 mod 0.0`"},
                    {"0** -1", "division by zero in `0**(-1)`"},
                    {"2**(10**9)", "integer overflow in `2**1000000000`"},
                    {"1<<1000000", "integer overflow in `1<<1000000`"},
                    {"round(inf)", "integer overflow in `round(inf)`"},
                    {"1e308*10", "float overflow in `1e+308*10`"},
                    {"log(0)", "undefined result in `log(0)`"},
                    {"sqrt(-1)", "undefined result in `sqrt(-1)`"},
                    {"1.0<<2", "expected integers in `1.0<<2`"},
                    {"a+1", "expected a number, found `a`"},
                    {"[1]", "expected a number, found a list"},
                    {"f(1)", "unknown arithmetic function f/1"}},
                   "X is ");
}

TEST(Builtin, ComparesNumbers) {
  expect_solutions({{"2 =:= 2.0", "yes"},
                    {"2 is 2.0", "no"},
                    {"1+1 =\\= 2", "no"},
                    {"-1 < 0", "yes"},
                    {"2 =< 1.5", "no"},
                    {"inf >= inf", "yes"},
                    {"\"2019\" < \"2020\"", "yes"},
                    {"a > 1", "expected a number, found `a`"}});
}

TEST(Builtin, CountsInEveryMode) {
  expect_solutions({{"between(1,3,X)", "1 2 3"},
                    {"between(3,1,X)", "no"},
                    {"between(9223372036854775807,9223372036854775807,X)", "9223372036854775807"},
                    {"between(1,inf,7)", "yes"},
                    {"between(1,3,a)", "no"},
                    {"between(1,inf,X)", "between/3 has infinitely many answers here"},
                    {"between(1,2.0,X)", "expected an integer, found `2.0`"},
                    {"succ(1,X)", "2"},
                    {"succ(X,1)", "0"},
                    {"succ(1,3)", "no"},
                    {"succ(a,1)", "no"},
                    {"succ(a,X)", "expected an integer, found `a`"},
                    {"succ(9223372036854775807,X)", "9223372036854775808"},
                    {"between(9223372036854775807,9223372036854775808,X)",
                     "9223372036854775807 9223372036854775808"},
                    {"plus(1,2,X)", "3"},
                    {"plus(1,X,5)", "4"},
                    {"plus(X,2,5)", "3"},
                    {"plus(1,2,3)", "yes"},
                    {"plus(1,2,a)", "no"},
                    {"atom_number('-1.5',X)", "-1.5"},
                    {"atom_number('1-1',X)", "no"},
                    {"atom_number(face,X)", "no"},
                    {"atom_number(X,12)", "'12'"}});
}

TEST(Builtin, InspectsAndBuildsTerms) {
  expect_solutions({{"var(X)", "yes"},
                    {"nonvar(f(X))", "yes"},
                    {"ground(f(X))", "no"},
                    {"atom([])", "yes"},
                    {"atomic(\"a\")", "no"},
                    {"compound([a])", "yes"},
                    {"is_list([X])", "yes"},
                    {"is_list([a|X])", "no"},
                    {"X == X", "yes"},
                    {"X == Y", "no"},
                    {"1 \\== 1.0", "yes"},
                    {"9 @< 10", "yes"},
                    {"compare(X,b,a)", "'>'"},
                    {"compare(<,1,2)", "yes"},
                    {"sort([f(a,b),g(a),b,\"z\",10,1,1.0,b,9.5],X)",
                     "[1.0, 1, 9.5, 10, \"z\", b, g(a), f(a,b)]"},
                    {"sort([a|b],X)", "expected a list, found `[a | b]`"},
                    {"functor(f(a,b),X,Y)", "f 2"},
                    {"functor(X,a,0)", "a"},
                    {"functor(X,f,2)", "a term with unbound variables needs the default method"},
                    {"arg(X,f(a,b),Y)", "1 a 2 b"},
                    {"arg(3,f(a,b),X)", "no"},
                    {"f(a) =.. X", "[f, a]"},
                    {"X =.. [f,a]", "f(a)"},
                    {"X =.. [1]", "1"},
                    {"X =.. [1,a]", "expected a list that begins with an atom, found `[1, a]`"},
                    {"'$item'([a,b,a],X,a)", "0 2"},
                    {"'$item'([a,b],1,X)", "b"}});
}

TEST(Builtin, HandlesDeepAndSharedTerms) {
  TermStore terms;
  const Term plus = terms.atom("+");
  std::array chains{terms.integer(0), terms.integer(1)};
  for (int i = 0; i < 200'000; ++i) {
    for (Term& chain : chains) chain = terms.compound(plus, std::array{chain, terms.integer(1)});
  }
  const Pattern variable = Pattern::of_variable(0);
  EXPECT_EQ(evaluate_expression(terms, variable, chains, {}).integer, 200'000);
  EXPECT_TRUE(std::is_lt(compare_terms(terms, chains[0], chains[1])));
  Term doubled = terms.integer(1);
  for (int i = 0; i < 60; ++i) doubled = terms.compound(plus, std::array{doubled, doubled});
  EXPECT_EQ(evaluate_expression(terms, variable, std::array{doubled}, {}).integer, 1LL << 60);
}

TEST(Probability, ForgivesRoundingAndNothingMore) {
  TermStore terms;
  const auto value = [&](const char* text) {
    return evaluate_probability(terms, read_pattern(terms, text), {}, {});
  };
  EXPECT_EQ(value("1/3"), 1.0 / 3);
  EXPECT_EQ(value("0.3-0.1-0.2"), 0);
  EXPECT_THROW(value("1.0000000001"), Error);
  EXPECT_THROW(value("-0.1"), Error);
  std::array nearly{0.666666666666667, 0.166666666666667, 0.166666666666667};
  EXPECT_FALSE(check_distribution(nearly, {}));
  EXPECT_LT(nearly[0], 0.666666666666667);
  std::array single{0.5, 0.5000001};
  EXPECT_TRUE(check_distribution(single, {}));
  std::array excessive{0.5, 0.500002};
  EXPECT_THROW(check_distribution(excessive, {}), Error);
}

}  // namespace
}  // namespace oddslog::test

#include "language/syntax/writer.h"

#include <gtest/gtest.h>

#include <array>
#include <bit>
#include <cmath>
#include <random>
#include <vector>

#include "language/syntax/reading.h"

namespace oddslog::test {
namespace {

TEST(Writer, LaysTermsOutAsProbLogDoes) {
  TermStore terms;
  for (const std::string text : {"path(a,'New York')",
                                 "f([a, b | c],[],[[]])",
                                 "f((a, b, c),(a; b; c))",
                                 "\\+p(a)",
                                 "f(\\+(a))",
                                 "(a+b)*c",
                                 "a-(b-c)",
                                 "a-b-c",
                                 "1--1",
                                 "-a",
                                 "-(1)",
                                 "a mod b",
                                 "a:b:c",
                                 "f(café,'É','')",
                                 "f(2.0,0.0001,1e-07,1e+16,1000000000000000.0,-0.5)",
                                 R"(f('it\'s',"a\"b\n",'a\\b'))",
                                 "'http://e/p'('+',mod)",
                                 "'@'(\"chat\",fr)",
                                 "a< -1",
                                 "(a^b)*c"}) {
    EXPECT_EQ(term_text(terms, read_pattern(terms, text).term), text);
  }
  EXPECT_EQ(signature_text(terms, {terms.atom("Big"), 2}), "'Big'/2");
}

TEST(Writer, NamesTheVariablesOfAPattern) {
  TermStore terms;
  std::string text;
  write_pattern(text, terms, read_pattern(terms, "f([X|Y],X+g(1),Z)"),
                std::array<std::string, 2>{"A", "B"});
  EXPECT_EQ(text, "f([A | B],A+g(1),_2)");
}

Term random_term(TermStore& terms, std::mt19937_64& random, int depth) {
  static const std::vector<const char*> kNames = {
      "a",   "f",  "A",   "",   "[]", ".",  ",",  ";",   "|",    "-",  "-",   "+",  "*",
      "**",  "^",  "<",   "=",  ":",  ":-", "::", "\\+", "not",  "is", "mod", "\\", "/",
      "=..", "/*", "a b", "\n", "'",  "\"", "é",  "東",  "\x01", "@",  ">",   "<<", "%"};
  const auto name = [&] { return kNames[random() % kNames.size()]; };
  switch (random() % (depth == 0 ? 5 : 14)) {
    case 0:
      return terms.integer(static_cast<std::int64_t>(random()) >> random() % 64);
    case 1: {
      const auto value = std::bit_cast<double>(random());
      return terms.real(std::isfinite(value) && random() % 2 == 0 ? value : -0.25);
    }
    case 2:
      return terms.string(name());
    case 3:
    case 4:
      return terms.atom(name());
    default:
      std::vector<Term> arguments(std::array{1, 2, 2, 2, 3}[random() % 5]);
      for (Term& argument : arguments) argument = random_term(terms, random, depth - 1);
      return terms.compound(terms.atom(name()), arguments);
  }
}

TEST(Writer, EveryTermReadsBack) {
  TermStore terms;
  std::mt19937_64 random(1);
  for (int i = 0; i < 30'000; ++i) {
    const Term term = random_term(terms, random, 1 + i % 4);
    const std::string text = term_text(terms, term);
    Term read = kNoTerm;
    ASSERT_EQ(error_of([&] { read = read_pattern(terms, text).term; }), "no error") << text;
    ASSERT_EQ(read, term) << text;
  }
}

TEST(Writer, CitesOnlyTheStartOfAVastTerm) {
  TermStore terms;
  Term term = terms.atom("z");
  for (int i = 0; i < 100; ++i) term = terms.compound(terms.atom("f"), std::array{term, term});
  EXPECT_EQ(cite_term(terms, term), '`' + repeated("f(", 30) + "...`");
}

TEST(Writer, DoesNotRecurseOnDepth) {
  constexpr std::size_t kDepth = 200'000;
  TermStore terms;
  Term term = terms.atom("z");
  for (std::size_t i = 0; i < kDepth; ++i) term = terms.compound(terms.atom("s"), std::array{term});
  EXPECT_TRUE(term_text(terms, term) == repeated("s(", kDepth) + 'z' + repeated(")", kDepth));
}

}  // namespace
}  // namespace oddslog::test

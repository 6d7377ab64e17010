#include <gtest/gtest.h>

#include <string>
#include <vector>

#include "base/limits.h"
#include "language/syntax/reading.h"
#include "language/syntax/writer.h"

namespace oddslog::test {
namespace {

using TextPair = std::pair<const char*, const char*>;

std::string syntax_error(const std::string& text) {
  return error_of([&] {
    TermStore terms;
    const Source source("t.pl", text);
    const Prefixes prefixes{{"ex", "http://e/"}};
    Parser parser(source, terms, prefixes);
    while (const auto clause = parser.next_clause()) static_cast<void>(clause->pattern());
  });
}

TEST(Parser, GivesOperatorsTheirPriorities) {
  TermStore terms;
  for (const auto& [text, canonical] : std::vector<TextPair>{
           {"a:-b,c;d", "':-'(a,';'(','(b,c),d))"},
           {"0.3::a;1/2::b<-c", "'<-'(';'('::'(0.3,a),'::'('/'(1,2),b)),c)"},
           {"0.5::\\+a:-\\+b", R"(':-'('::'(0.5,'\\+'(a)),'\\+'(b)))"},
           {"not a, not not b", "','(not(a),not(not(b)))"},
           {"\\+(a,b;c)", R"('\\+'(';'(','(a,b),c)))"},
           {"not(a;b)", "not(';'(a,b))"},
           {"X is 1-2-3*4", "is(X,'-'('-'(1,2),'*'(3,4)))"},
           {"1--1", "'-'(1,-1)"},
           {"a*-b", "'*'(a,'-'(b))"},
           {"- 1", "-1"},
           {"-(1)", "'-'(1)"},
           {"-2**2", "'-'('**'(2,2))"},
           {"2** -1", "'**'(2,-1)"},
           {"2^3*2", "'^'(2,'*'(3,2))"},
           {"2*3^2^2*5", "'*'('*'(2,'^'(3,'^'(2,2))),5)"},
           {"a mod(b)", "mod(a,b)"},
           {"f(-,not,mod)", "f('-','not','mod')"},
           {"- = +", "'='('-','+')"},
           {"[a,b|T]", "'.'(a,'.'(b,T))"},
           {"[(a,b)]", "'.'(','(a,b),[])"},
           {":- dynamic a/1, b/2", "':-'(dynamic(','('/'(a,1),'/'(b,2))))"},
           {"table-leg", "'-'(table,leg)"},
           {"f(\"chat\"@fr, ^^(\"1\",t))", "f('@'(\"chat\",fr),'^^'(\"1\",t))"},
           {"a/* c */:- % d\n b.% e", "':-'(a,b)"},
       }) {
    EXPECT_EQ(read_pattern(terms, text), read_pattern(terms, canonical)) << text;
  }
}

TEST(Parser, ReadsConstants) {
  TermStore terms;
  for (const auto& [text, term] : std::vector<std::pair<const char*, Term>>{
           {"007", terms.integer(7)},
           {"0xfF", terms.integer(255)},
           {"0o17", terms.integer(15)},
           {"0b101", terms.integer(5)},
           {"0'a", terms.integer('a')},
           {"0'\\n", terms.integer('\n')},
           {"0'é", terms.integer(0xE9)},
           {"-9223372036854775808", terms.integer(INT64_MIN)},
           {".5", terms.real(0.5)},
           {"1E-3", terms.real(0.001)},
           {"2.0", terms.real(2)},
           {"'lyon'", terms.atom("lyon")},
           {"\"lyon\"", terms.string("lyon")},
           {"'[]'", terms.nil()},
           {R"('it''s \'so\'\n')", terms.atom("it's 'so'\n")},
           {R"('\x41\\101\\u00e9\U0001F600')", terms.atom("AAé😀")},
           {R"('C:\data\x.csv')", terms.atom(R"(C:\data\x.csv)")},
           {"'a\\\nb'", terms.atom("ab")},
           {"école", terms.atom("école")},
           {"東京", terms.atom("東京")},
           {"\u00A0a", terms.atom("a")},
       }) {
    EXPECT_EQ(read_pattern(terms, text).term, term) << text;
  }
}

TEST(Parser, NumbersVariablesWithinAClause) {
  TermStore terms;
  const Source source("t.pl", "f(X,_,É,_,X). g(É).");
  const Prefixes none;
  Parser parser(source, terms, none);
  const Syntax first = *parser.next_clause();
  EXPECT_EQ(first.tree().variables, (std::vector<std::string>{"X", "_", "É", "_"}));
  EXPECT_EQ(first[4].pattern(), Pattern::of_variable(0));
  EXPECT_EQ((*parser.next_clause())[0].pattern(), Pattern::of_variable(0));
  EXPECT_FALSE(parser.next_clause());
}

TEST(Parser, ExpandsDeclaredPrefixes) {
  TermStore terms;
  EXPECT_EQ(read_pattern(terms, "ex:p(ex:'A b',ex:B,ex:1,other:c), ex:-ex", {{"ex", "e/"}}),
            read_pattern(terms, "'e/p'('e/A b','e/B','e/1',':'(other,c)), ex:-ex"));
}

TEST(Parser, WarnsWhereAPowerIsNotReadAsInMathematics) {
  for (const auto& [text, count] : std::vector<std::pair<const char*, int>>{{"x^2/2", 1},
                                                                            {"-x^2", 1},
                                                                            {"(x^2)/2", 0},
                                                                            {"(-x)^2", 0},
                                                                            {"2*x^2*3", 0},
                                                                            {"x^2+1", 0}}) {
    TermStore terms;
    const Source source("t.pl", text);
    const Prefixes none;
    int warnings = 0;
    Parser(source, terms, none, [&](const Diagnostic&) { ++warnings; }).only_term();
    EXPECT_EQ(warnings, count) << text;
  }
}

TEST(Parser, LocatesAndExplainsErrors) {
  for (const auto& [text, part] : std::vector<TextPair>{
           {"a\nb.", "1:2: expected `.`, found `b` (end each clause with a period"},
           {"a :- b", "1:7: expected `.`, found the end of the input"},
           {"a :- b,", "1:8: expected a term, found the end of the input"},
           {"50%::a.", "1:3: expected `.`, found the end of the input (`%` begins a comment"},
           {"# note", "1:3: expected `.`, found `note` (a comment begins with `%`)"},
           {"f(a,b.", "1:6: expected `,` or `)`, found `.`"},
           {"f([a|b,c]).", "1:7: expected `]`, found `,`"},
           {"f((a]).", "1:5: expected `)`, found `]`"},
           {"f().", "1:3: expected a term, found `)` (a name without arguments"},
           {"f (a).", "1:3: expected `.`, found `(` (there must be no space"},
           {"Rain(a).", "1:5: expected `.`, found `(` (a name that begins with a capital"},
           {"f(3d).", "1:4: expected `,` or `)`, found `d` (put a name that begins with a digit"},
           {"a :- X <= 1.", "1:8: expected `.`, found `<=` (less than or equal is written `=<`)"},
           {"a :- X != 1.", "1:8: expected `.`, found `!` (write `\\=`"},
           {"a :- X<-1.", "1:7: `<-` cannot follow the operator before it (`<-` is an arrow"},
           {"a :- 1 < 2 < 3.", "1:12: `<` cannot follow the operator before it (add parentheses)"},
           {"é('a).\nb.", "1:3: this quote is not closed"},
           {"a. /* b.", "1:4: this comment is never closed"},
           {"f(‘a’).", "1:3: unexpected character `‘` (use straight quotes"},
           {"f({a}).", "1:3: unexpected character `{`"},
           {"f(\x01).", "1:3: unexpected character U+0001"},
           {"f(a.b).", "1:4: a period must be followed by a space"},
           {"f(1e999).", "1:3: this number is outside the range"},
           {"f('\\uD800').", "1:4: this escape is not a Unicode character"},
           {"f(0'", "1:3: expected a character"},
           {"f(ex:).", "1:6: expected a name after the prefix `ex:`"},
       }) {
    EXPECT_PRED2(contains, syntax_error(text), part);
  }
}

TEST(Parser, LimitsNestingAndTokensButNotLength) {
  const auto nested = [](std::size_t depth) {
    return repeated("f(", depth) + 'X' + repeated(")", depth) + '.';
  };
  EXPECT_EQ(syntax_error(nested(limits::kNesting)), "no error");
  EXPECT_PRED2(contains, syntax_error(nested(limits::kNesting + 1)), "nested at most 1000");
  for (const char* opening : {"(", "[", "\\+ ", "- "}) {
    EXPECT_PRED2(contains, syntax_error(repeated(opening, 100'000)), "nested at most 1000");
  }
  EXPECT_EQ(syntax_error("f([" + repeated("a,", 100'000) + "a])."), "no error");
  EXPECT_EQ(syntax_error(repeated("a;", 100'000) + "a."), "no error");
  EXPECT_EQ(syntax_error(repeated("1+", 100'000) + "X."), "no error");
  EXPECT_PRED2(contains, syntax_error("f([" + repeated("a,", 100'000) + "X])."), "at most 1000");
  EXPECT_PRED2(contains, syntax_error(repeated("a", limits::kTokenBytes + 1)), "bytes long");
}

}  // namespace
}  // namespace oddslog::test

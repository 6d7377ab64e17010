#include <gtest/gtest.h>

#include "oddslog/error.h"

namespace oddslog {
namespace {

TEST(Diagnostics, HaveLocationLineCaretAndHint) {
  EXPECT_EQ(describe({"unknown predicate", {"a.pl", 3, 6}, "a :- egde.", "did you mean edge?"}),
            "a.pl:3:6: error: unknown predicate\n"
            "  a :- egde.\n"
            "       ^\n"
            "hint: did you mean edge?");
}

TEST(Diagnostics, LeaveOutWhatIsAbsent) {
  EXPECT_EQ(describe({"no"}), "error: no");
  EXPECT_EQ(describe({"no", {"a.csv"}}, "warning"), "a.csv: warning: no");
  EXPECT_EQ(describe({"no", {"a.csv", 2}, "x,y"}, ""), "a.csv:2: no\n  x,y");
}

TEST(Diagnostics, CaretFollowsTabsAndCountsCharacters) {
  EXPECT_EQ(describe({"m", {"f", 1, 4}, "\téé?"}), "f:1:4: error: m\n  \téé?\n  \t  ^");
  EXPECT_EQ(describe({"m", {"f", 1, 3}, "ab"}), "f:1:3: error: m\n  ab\n    ^");
}

TEST(Diagnostics, LongLinesAreClippedAroundTheCaret) {
  const std::string side(5000, 'x');
  const std::string text = describe({"m", {"f", 1, 5001}, side + '!' + side});
  const std::string kept(49, 'x');
  EXPECT_EQ(text, "f:1:5001: error: m\n  ...x" + kept + '!' + kept + "...\n" +
                      std::string(55, ' ') + '^');
}

TEST(Diagnostics, InputCannotControlTheTerminal) {
  EXPECT_EQ(describe({"bad \x1B[2J", {"f", 1}, "\xFF\r"}),
            "f:1: error: bad \uFFFD[2J\n  \uFFFD\uFFFD");
}

}  // namespace
}  // namespace oddslog

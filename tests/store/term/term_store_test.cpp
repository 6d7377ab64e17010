#include "store/term/term_store.h"

#include <gtest/gtest.h>

#include <array>
#include <set>
#include <string>
#include <thread>
#include <vector>

namespace oddslog {
namespace {

std::vector<std::string> numbered_names(std::size_t count) {
  std::vector<std::string> names;
  names.reserve(count);
  for (std::size_t i = 0; i < count; ++i) names.push_back("name" + std::to_string(i));
  return names;
}

TEST(TermStore, KeepsKindsApart) {
  TermStore terms;
  const std::set<Term> all = {terms.atom("1"),   terms.string("1"), terms.integer(1), terms.real(1),
                              terms.variable(1), terms.atom(""),    terms.string("")};
  EXPECT_EQ(all.size(), 7U);
  EXPECT_EQ(terms.kind(terms.string("1")), TermKind::kString);
  EXPECT_EQ(terms.text(terms.atom("")), "");
}

TEST(TermStore, ReturnsNumbers) {
  TermStore terms;
  for (const std::int64_t value :
       {INT64_MIN, -(1L << 30) - 1, -(1L << 30), 0L, (1L << 30) - 1, 1L << 30, INT64_MAX}) {
    EXPECT_EQ(terms.integer_value(terms.integer(value)), value);
  }
  EXPECT_EQ(terms.real_value(terms.real(0.1)), 0.1);
  EXPECT_EQ(terms.real(-0.0), terms.real(0.0));
}

TEST(TermStore, SharesCompoundTerms) {
  TermStore terms;
  const std::array items = {terms.atom("odd"), terms.integer(2)};
  const Term list = terms.list(items, terms.nil());
  EXPECT_EQ(list, terms.list(items, terms.nil()));
  ASSERT_TRUE(terms.is_cons(list));
  EXPECT_EQ(terms.arguments(list)[0], items[0]);
  EXPECT_EQ(terms.arguments(terms.arguments(list)[1])[1], terms.nil());
}

TEST(TermStore, HoldsTextLargerThanAnArena) {
  TermStore terms;
  const std::string text((5 << 20) + 1, 'x');
  const Term large = terms.atom(text);
  const Term after = terms.atom("after");
  EXPECT_EQ(terms.text(large), text);
  EXPECT_EQ(terms.text(after), "after");
}

TEST(TermStore, GivesNewAtomsConsecutiveIds) {
  TermStore terms;
  const std::vector<std::string> names = numbered_names(20'000);
  const std::vector<std::string_view> texts(names.begin(), names.end());
  std::vector<Term> ids(texts.size());
  terms.atoms(texts, ids);
  for (std::size_t i = 0; i < ids.size(); ++i) ASSERT_EQ(raw(ids[i]), raw(ids[0]) + i);
}

TEST(TermStore, KeepsTextsOfEverySizeAroundThatWhichFitsAnEntry) {
  TermStore terms;
  for (std::size_t size = PackedEntry::kLongSize - 5; size < PackedEntry::kLongSize + 5; ++size) {
    const std::string text(size, 'x');
    EXPECT_EQ(terms.text(terms.atom(text)), text);
    EXPECT_EQ(terms.atom(text), terms.atom(text));
  }
}

TEST(TermStore, FollowsTheOrderOfEarlierNamesOnlyWhereItHolds) {
  TermStore terms;
  const std::vector<std::string> names = numbered_names(3000);
  std::vector<std::string_view> texts;
  for (std::size_t i = 0; i < names.size(); ++i) {
    i % 50 == 7 ? terms.string(names[i]) : terms.atom(names[i]);
    if (i % 31 != 0) texts.insert(texts.end(), 1 + i % 3, names[i]);
    if (i % 97 == 0) texts.emplace_back(names[i / 2]);
  }
  std::vector<Term> ids(texts.size());
  terms.atoms(texts, ids);
  for (std::size_t i = 0; i < ids.size(); ++i) ASSERT_EQ(ids[i], terms.atom(texts[i])) << i;
}

TEST(TermStore, ThreadsAgreeOnEveryId) {
  TermStore terms;
  const std::vector<std::string> names = numbered_names(150'000);
  std::vector<std::string_view> texts;
  for (const std::string& name : names) texts.insert(texts.end(), 1 + texts.size() % 2, name);
  std::vector<std::vector<Term>> ids(4, std::vector<Term>(texts.size()));
  {
    std::vector<std::jthread> threads;
    threads.emplace_back([&] {
      for (std::size_t i = 0; i < texts.size(); ++i) ids[0][i] = terms.atom(texts[i]);
    });
    for (std::size_t t = 1; t < ids.size(); ++t) {
      threads.emplace_back([&, t] { terms.atoms(texts, ids[t]); });
    }
  }
  for (const std::vector<Term>& seen : ids) EXPECT_TRUE(seen == ids[0]);
  for (std::size_t i = 0; i < texts.size(); ++i) ASSERT_EQ(terms.text(ids[0][i]), texts[i]);
}

}  // namespace
}  // namespace oddslog

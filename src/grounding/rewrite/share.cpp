#include "grounding/rewrite/share.h"

#define XXH_INLINE_ALL
#include <xxhash.h>

#include <algorithm>
#include <set>
#include <tuple>
#include <vector>

#include "base/hash_map.h"
#include "language/program/body.h"

namespace oddslog {
namespace {

// Of the start of the term only, which may be vast. Ids differ from run to run, so none counts.
std::uint64_t hash_of_text(const TermStore& terms, Term term, int& parts_left) {
  if (is_small_integer(term)) return mix_hash(0, raw(term));
  const TermEntry entry = terms.entry(term);
  if (entry.kind != TermKind::kCompound) return XXH3_64bits(entry.bytes, entry.size);
  std::uint64_t hash = 0;
  for (const Term word : entry.words()) {
    if (--parts_left < 0) break;
    hash = mix_hash(hash, hash_of_text(terms, word, parts_left));
  }
  return hash;
}

// Counts the recursive calls that lose the value of an argument, and so need all of a predicate.
class LeakCounter {
 public:
  explicit LeakCounter(const Program& program) : program_(program) {}

  std::size_t count(Signature predicate, std::size_t argument) {
    // Only a choice rests on it, so a long chain of predicates may be cut off.
    if (callers_.size() > kDeepest || !seen_[predicate].insert(argument).second) return 0;
    callers_.push_back(predicate);
    std::size_t leaks = 0;
    for (const ClauseSet::Definition& definition : program_.rules.definitions(predicate)) {
      const Pattern& value = definition.clause->heads[definition.head].arguments[argument];
      for_each_nested_goal(definition.clause->body, [&](const Goal& goal) {
        if (goal.kind != Goal::Kind::kCall) return;
        const auto passed = std::ranges::find(goal.arguments, value);
        leaks += passed != goal.arguments.end()
                     ? count(goal.predicate, passed - goal.arguments.begin())
                     : std::ranges::count(callers_, goal.predicate);
      });
    }
    callers_.pop_back();
    return leaks;
  }

 private:
  static constexpr std::size_t kDeepest = 20;

  const Program& program_;
  HashMap<Signature, std::set<std::size_t>> seen_;
  std::vector<Signature> callers_;
};

// Best is one that the queries leave open and the recursions keep. Where the queries fix them all,
// it is the one with the most values.
std::uint32_t choose_argument(std::span<const Ask* const> queries, const Program& program) {
  const Signature predicate = queries[0]->predicate;
  std::vector<std::tuple<std::ptrdiff_t, std::size_t, std::ptrdiff_t>> costs;
  for (std::uint32_t i = 0; i < predicate.arity; ++i) {
    std::ptrdiff_t open = 0;
    HashSet<Term> values;
    for (const Ask* query : queries) {
      if (query->arguments[i].is_constant()) values.insert(query->arguments[i].term);
      open += query->arguments[i].is_constant() ? 0 : 1;
    }
    costs.emplace_back(-open, open > 0 ? LeakCounter(program).count(predicate, i) : 0,
                       -std::ssize(values));
  }
  return std::ranges::min_element(costs) - costs.begin();
}

}  // namespace

Sharing::Sharing(Share share, std::vector<Ask>& queries, const Program& program,
                 const TermStore& terms)
    : share_(share), terms_(terms), verdicts_(terms.stored_size(), kUnknown) {
  HashMap<Signature, std::vector<const Ask*>> by_predicate;
  for (const Ask& query : queries) by_predicate[query.predicate].push_back(&query);
  for (const auto& [predicate, asked] : by_predicate) {
    if (predicate.arity > 0) arguments_[predicate] = choose_argument(asked, program);
  }
  for (Ask& query : queries) {
    if (!query.arguments.empty()) query.shared = arguments_.at(query.predicate);
  }
  std::erase_if(queries, [&](const Ask& query) {
    if (!query.shared) return !has(query.predicate, {});
    const Pattern& value = query.arguments[*query.shared];
    return value.is_constant() && !has(value.term);
  });
}

bool Sharing::decide(Term value) const {
  int parts = 64;
  const std::uint64_t hash = hash_of_text(terms_, value, parts) >> 32;
  const bool is_own = (hash * share_.count >> 32) + 1 == share_.index;
  if (raw(value) < verdicts_.size()) {
    std::atomic_ref(verdicts_[raw(value)])
        .store(is_own ? kOwn : kForeign, std::memory_order_relaxed);
  }
  return is_own;
}

bool Sharing::has(Signature predicate, std::span<const Term> arguments) const {
  return has(arguments.empty() ? predicate.name : arguments[arguments_.at(predicate)]);
}

Subgoal Sharing::test(const Pattern& value) const {
  Subgoal test{.kind = Subgoal::Kind::kShare, .selectivity = 1 / static_cast<float>(count())};
  test.arguments = {value};
  for_each_variable(value, [&](std::uint32_t variable) { test.needs.push_back(variable); });
  return test;
}

}  // namespace oddslog

#include "grounding/rewrite/share.h"

#define XXH_INLINE_ALL
#include <xxhash.h>

#include <algorithm>
#include <array>
#include <set>
#include <tuple>
#include <vector>

#include "language/builtin/call.h"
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

bool is_in_share(const TermStore& terms, Term value, Share share) {
  int parts = 64;
  return ((hash_of_text(terms, value, parts) >> 32) * share.count >> 32) + 1 == share.index;
}

void test_share(const BuiltinCall& call, Solutions solutions) {
  const auto number = [&](std::size_t i) {
    return static_cast<std::uint32_t>(small_integer_value(call.arguments[i].term));
  };
  builtins::succeed_if(is_in_share(call.terms, builtins::value(call, 0), {number(1), number(2)}),
                       solutions);
}

constexpr std::array<ArgumentSet, 1> kAllThree{0b111};
constexpr Builtin kInShare{"in_share", 3, Builtin::Nature::kTest, kAllThree, test_share};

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
  HashMap<Signature, std::set<std::size_t>, std::hash<Signature>> seen_;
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

Subgoal share_test(const Pattern& value, const GroundingSettings& settings) {
  Subgoal test{.kind = Subgoal::Kind::kBuiltin,
               .builtin = &kInShare,
               .selectivity = 1 / static_cast<float>(settings.shares)};
  test.arguments = {value, Pattern::of_constant(small_integer(settings.share)),
                    Pattern::of_constant(small_integer(settings.shares))};
  for_each_variable(value, [&](std::uint32_t variable) { test.needs.push_back(variable); });
  return test;
}

bool is_share_test(const Subgoal& subgoal) { return subgoal.builtin == &kInShare; }

Sharing::Sharing(Share share, std::vector<Ask>& queries, const Program& program,
                 const TermStore& terms)
    : share_(share), terms_(terms) {
  if (share.count == 1) return;
  HashMap<Signature, std::vector<const Ask*>, std::hash<Signature>> by_predicate;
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
    return value.is_constant() && !is_in_share(terms, value.term, share);
  });
}

bool Sharing::has(Signature predicate, std::span<const Term> arguments) const {
  return share_.count == 1 ||
         is_in_share(terms_,
                     arguments.empty() ? predicate.name : arguments[arguments_.at(predicate)],
                     share_);
}

}  // namespace oddslog

#include "grounding/rewrite/share.h"

#define XXH_INLINE_ALL
#include <xxhash.h>

#include <algorithm>
#include <array>
#include <map>
#include <optional>
#include <set>
#include <string>
#include <tuple>
#include <unordered_set>
#include <utility>
#include <vector>

#include "language/builtin/call.h"

namespace oddslog {
namespace {

// Of the start of the term only, which may be vast. Ids differ from run to run, so none counts.
std::uint64_t hash_of_text(const TermStore& terms, Term term, int& parts_left) {
  if (is_small_integer(term)) return mix_hash(0, raw(term));
  const std::string_view bytes = terms.entry(terms.functor(term)).text();
  std::uint64_t hash = XXH3_64bits(bytes.data(), bytes.size());
  for (const Term argument : terms.arguments(term)) {
    if (--parts_left < 0) break;
    hash = mix_hash(hash, hash_of_text(terms, argument, parts_left));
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

// A relation of which only the rows with the share's values in one column are wanted.
using Restriction = std::pair<RelationId, std::uint32_t>;

class Restrictor {
 public:
  Restrictor(Datalog& datalog, Share share)
      : datalog_(datalog), share_(share), rules_(datalog.rules_by_head()) {}

  // The restriction that holds the values of `shared`, if the relation has rules that take them.
  [[nodiscard]] std::optional<Restriction> restriction_of(RelationId relation,
                                                          std::span<const Pattern> columns,
                                                          const Pattern& shared) const {
    const auto column = std::ranges::find(columns, shared);
    if (column == columns.end() || shared.is_constant() ||
        datalog_[relation].role != Relation::Role::kDerived) {
      return std::nullopt;
    }
    return Restriction(relation, column - columns.begin());
  }

  // The relation of the restriction. It gets its rules from `finish`.
  RelationId relation(Restriction restriction) {
    const auto [made, is_new] = relations_.try_emplace(restriction);
    if (is_new) {
      Relation copy = datalog_[restriction.first];
      copy.name += "_share" + std::to_string(restriction.second + 1);
      made->second = datalog_.add(std::move(copy));
      pending_.push_back(restriction);
    }
    return made->second;
  }

  void finish() {
    while (!pending_.empty()) {
      const Restriction restriction = pending_.back();
      pending_.pop_back();
      for (const std::uint32_t number : rules_[raw(restriction.first)]) {
        Rule rule = datalog_.rules[number];
        rule.head = relations_[restriction];
        restrict_body(rule, rule.arguments[restriction.second]);
        datalog_.rules.push_back(std::move(rule));
      }
    }
  }

 private:
  void restrict_body(Rule& rule, const Pattern& shared) {
    if (!rule.body.empty() && rule.body.back().kind == Subgoal::Kind::kError) return;
    bool is_passed_on = false;
    for (Subgoal& atom : rule.body) {
      if (!atom.is_atom()) continue;
      if (const std::optional<Restriction> inner =
              restriction_of(atom.relation, atom.arguments, shared)) {
        atom.relation = relation(*inner);
        is_passed_on = true;
      }
    }
    if (is_passed_on) return;
    Subgoal test{.kind = Subgoal::Kind::kBuiltin, .builtin = &kInShare};
    test.arguments = {shared, Pattern::of_constant(small_integer(share_.index)),
                      Pattern::of_constant(small_integer(share_.count))};
    for_each_variable(shared, [&](std::uint32_t variable) { test.needs.push_back(variable); });
    rule.body.push_back(std::move(test));
  }

  Datalog& datalog_;
  Share share_;
  std::vector<std::vector<std::uint32_t>> rules_;  // Of the original relations.
  std::map<Restriction, RelationId> relations_;
  std::vector<Restriction> pending_;
};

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
      leaks += count(definition.clause->body,
                     definition.clause->heads[definition.head].arguments[argument]);
    }
    callers_.pop_back();
    return leaks;
  }

 private:
  static constexpr std::size_t kDeepest = 20;

  std::size_t count(const Conjunction& goals, const Pattern& value) {
    std::size_t leaks = 0;
    for (const Goal& goal : goals) {
      for (const Conjunction& branch : goal.branches) leaks += count(branch, value);
      if (goal.kind != Goal::Kind::kCall) continue;
      const auto passed = std::ranges::find(goal.arguments, value);
      leaks += passed != goal.arguments.end()
                   ? count(goal.predicate, passed - goal.arguments.begin())
                   : std::ranges::count(callers_, goal.predicate);
    }
    return leaks;
  }

  const Program& program_;
  std::unordered_map<Signature, std::set<std::size_t>> seen_;
  std::vector<Signature> callers_;
};

// Best is one that the queries leave open and the recursions keep. Where the queries fix them all,
// it is the one with the most values.
std::uint32_t choose_argument(std::span<const Ask* const> queries, const Program& program) {
  const Signature predicate = queries[0]->predicate;
  std::vector<std::tuple<std::ptrdiff_t, std::size_t, std::ptrdiff_t>> costs;
  for (std::uint32_t i = 0; i < predicate.arity; ++i) {
    std::ptrdiff_t open = 0;
    std::unordered_set<Term> values;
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

Sharing::Sharing(Share share, std::span<const Ask> queries, const Program& program,
                 const TermStore& terms)
    : share_(share), terms_(terms) {
  if (is_whole()) return;
  std::unordered_map<Signature, std::vector<const Ask*>> by_predicate;
  for (const Ask& query : queries) by_predicate[query.predicate].push_back(&query);
  for (const auto& [predicate, asked] : by_predicate) {
    arguments_[predicate] = choose_argument(asked, program);
  }
}

bool Sharing::may_have(const Ask& query) const {
  if (is_whole() || query.arguments.empty()) return has(query.predicate, {});
  const Pattern& shared = query.arguments[arguments_.at(query.predicate)];
  return !shared.is_constant() || is_in_share(terms_, shared.term, share_);
}

bool Sharing::has(Signature predicate, std::span<const Term> arguments) const {
  return is_whole() ||
         is_in_share(terms_,
                     arguments.empty() ? predicate.name : arguments[arguments_.at(predicate)],
                     share_);
}

void Sharing::restrict(Datalog& datalog, std::size_t queries) const {
  if (is_whole()) return;
  Restrictor restrictor(datalog, share_);
  for (Target& target : std::span(datalog.targets).first(queries)) {
    if (target.arguments.empty()) continue;
    const Pattern& shared = target.arguments[arguments_.at(target.predicate)];
    if (const std::optional<Restriction> restriction =
            restrictor.restriction_of(target.relation, target.columns, shared)) {
      target.relation = restrictor.relation(*restriction);
    }
  }
  restrictor.finish();
}

}  // namespace oddslog

#pragma once

#include <array>
#include <map>
#include <random>
#include <string>
#include <vector>

#include "support/enumerate.h"
#include "support/problem_builder.h"
#include "tasks/tcp/rewritten.h"

namespace oddslog::test {

// A random stratified program over three constants, as text and, independently of the engine, as
// its full grounding. Fact number i has the probability fact_probability(i).
class RandomRules {
 public:
  static constexpr unsigned kFacts = 7;
  static double fact_probability(unsigned fact) { return (fact + 2) / 10.0; }

  RandomRules(std::uint64_t seed, bool disjunction) : random_(seed) {
    for (unsigned i = 0; i < 4; ++i) arities_[2 + i] = 1 + below(2);
    for (unsigned i = 0; i < kFacts; ++i) {
      const Call fact = call(i < 5 ? 0 : 1, [&] { return below(3); });
      text += std::to_string(fact_probability(i)) + "::" + fact.text() + ".\n";
      builder_.rule(atom(fact), {builder_.choice(fact_probability(i))});
    }
    if (disjunction) add_disjunction();
    for (int i = 0, rules = 7 + below(4); i < rules; ++i) add_rule(2 + i % 4, i < 4);
    for (const int predicate : {3, 5}) {
      queries.push_back(call(predicate, [&, i = 0]() mutable { return --i; }));
      for (int& argument : queries.back().arguments) argument = below(2) ? argument : below(3);
    }
    while (evidence.size() < 2 && below(3) == 0) {
      evidence.push_back(call(below(6), [&] { return below(3); }));
      evidence.back().negated = below(2) == 0;
    }
  }

  // Of each instance of the queries; nothing if the evidence is impossible.
  std::optional<std::map<std::string, double>> probabilities() {
    std::vector<std::string> names;
    std::vector<Literal> asked;
    for (const Call& query : queries) {
      for_each_grounding([&](const auto& ground) {
        names.push_back(ground(query).text());
        asked.push_back(atom(ground(query)));
      });
    }
    std::vector<Literal> seen;
    seen.reserve(evidence.size());
    for (const Call& observation : evidence) seen.push_back(atom(observation));
    const auto found = enumerate(builder_.build(asked, seen));
    if (!found) return std::nullopt;
    std::map<std::string, double> result;
    for (std::size_t i = 0; i < names.size(); ++i) result[names[i]] = (*found)[i];
    return result;
  }

  std::string text;
  std::vector<Call> queries;
  std::vector<Call> evidence;

 private:
  int below(int bound) { return static_cast<int>(random_() % bound); }

  template <typename Argument>
  Call call(int predicate, Argument argument) {
    Call made{"p" + std::to_string(predicate)};
    for (int i = 0; i < arities_[predicate]; ++i) made.arguments.push_back(argument());
    return made;
  }

  Literal atom(const Call& ground) {
    const auto [entry, is_new] = atoms_.try_emplace(ground.text());
    if (is_new) entry->second = builder_.atom();
    return ground.negated ? ~entry->second : entry->second;
  }

  template <typename Visit>
  static void for_each_grounding(Visit visit) {
    for (int code = 0; code < 27; ++code) {
      const std::array values{0, code % 3, code / 3 % 3, code / 9};
      visit([&](Call call) {
        for (int& argument : call.arguments) argument = argument < 0 ? values[-argument] : argument;
        return call;
      });
    }
  }

  void add_disjunction() {
    const Call one = call(2, [&] { return below(3); });
    const Call other = call(3, [&] { return below(3); });
    const Call body = call(1, [&] { return below(3); });
    text += "0.3::" + one.text() + "; 0.6::" + other.text() + " :- \\+" + body.text() + ".\n";
    const std::vector<Literal> choices = builder_.group({0.3, 0.6});
    builder_.rule(atom(one), {choices[0], ~atom(body)});
    builder_.rule(atom(other), {choices[1], ~atom(body)});
  }

  // Predicates 2k and 2k + 1 form a stratum.
  void add_rule(int predicate, bool is_base) {
    const int stratum = predicate / 2 * 2;
    std::vector<int> bound;
    std::vector<Call> body;
    for (int left = is_base ? 1 : 1 + below(3); left > 0; --left) {
      const int read = is_base ? below(stratum) : below(2) ? stratum + below(2) : below(stratum);
      body.push_back(call(
          read, [&] { return bound.emplace_back(below(12) == 0 ? below(3) : -1 - below(3)); }));
    }
    const auto any_bound = [&] { return bound[below(static_cast<int>(bound.size()))]; };
    if (below(4) == 0) body.emplace_back(call(below(stratum), any_bound)).negated = true;
    const Call head = call(predicate, any_bound);

    text += head.text();
    for (const Call& goal : body) {
      text += (&goal == body.data() ? " :- " : ", ") + std::string(goal.negated ? "\\+" : "");
      text += goal.text();
    }
    text += ".\n";
    for_each_grounding([&](const auto& ground) {
      std::vector<Literal> literals;
      literals.reserve(body.size());
      for (const Call& goal : body) literals.push_back(atom(ground(goal)));
      builder_.rule(atom(ground(head)), literals);
    });
  }

  std::mt19937_64 random_;
  std::array<int, 6> arities_{2, 1};
  ProblemBuilder builder_;
  std::map<std::string, Literal> atoms_;
};

}  // namespace oddslog::test

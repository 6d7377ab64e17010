#include "property/worlds.h"

#include <algorithm>
#include <cstdint>
#include <utility>
#include <vector>

namespace oddslog::sketch {
namespace {

constexpr double kMostWorlds = 1 << 15;

using WorldSet = std::uint64_t;  // A bit for each of 64 worlds.
constexpr WorldSet kAllWorlds = ~WorldSet{0};
using Interpretation = std::vector<WorldSet>;  // By atom.

struct Formula {
  enum class Kind { kAtom, kAll, kAny, kNone };

  Kind kind = Kind::kAll;
  std::size_t atom = 0;
  std::vector<Formula> parts;
};

// Negated atoms are read from `other`.
WorldSet where_true(const Formula& formula, const Interpretation& own,
                    const Interpretation& other) {
  if (formula.kind == Formula::Kind::kAtom) return own[formula.atom];
  const bool all = formula.kind == Formula::Kind::kAll;
  const bool none = formula.kind == Formula::Kind::kNone;
  WorldSet worlds = all ? kAllWorlds : 0;
  for (const Formula& part : formula.parts) {
    const WorldSet more = none ? where_true(part, other, own) : where_true(part, own, other);
    worlds = all ? worlds & more : worlds | more;
  }
  return none ? ~worlds : worlds;
}

void for_each_binding(std::string_view variables, Binding binding,
                      const std::function<void(const Binding&)>& visit) {
  if (variables.empty()) return visit(binding);
  const std::size_t values = variables[0] < kFirstTermVariable ? kNumbers.size() : kTerms.size();
  for (std::size_t value = 0; value < values; ++value) {
    binding[variables[0]] = static_cast<int>(value);
    for_each_binding(variables.substr(1), binding, visit);
  }
}

class GroundProgram {
 public:
  explicit GroundProgram(const Sketch& sketch) {
    for (const Statement& statement : sketch.statements) {
      for_each_binding(statement.variables, {}, [&](const Binding& b) { add(statement, b); });
    }
    drop_impossible();
    drop_irrelevant();
  }

  std::optional<Truth> enumerate() {
    double count = 1;
    for (const Instance& instance : instances_) {
      count *= static_cast<double>(instance.probabilities.size() + 1);
    }
    if (count > kMostWorlds) return std::nullopt;
    const auto worlds = static_cast<std::size_t>(count);
    for (std::size_t first = 0; first < worlds; first += 64) {
      add_worlds(first, std::min<std::size_t>(64, worlds - first));
    }
    for (auto& [atom, probability] : truth_.answers) {
      if (truth_.evidence > 0) probability /= truth_.evidence;
    }
    return truth_;
  }

 private:
  struct Instance {
    std::vector<std::size_t> heads;
    std::vector<double> probabilities;  // Empty if the one head is certain.
    Formula body;
    std::vector<WorldSet> chosen;  // By head.
  };

  // Atom n has its causes in n + 1 and its inhibitors, from negative heads, in n + 2.
  Formula atom(const std::string& text) {
    const auto [entry, is_new] = atoms_.try_emplace(text, 3 * atoms_.size());
    const std::size_t n = entry->second;
    if (is_new) {
      const Formula uninhibited{Formula::Kind::kNone, 0, {{Formula::Kind::kAtom, n + 2}}};
      instances_.push_back(
          {{n}, {}, {Formula::Kind::kAll, 0, {{Formula::Kind::kAtom, n + 1}, uninhibited}}});
    }
    return {Formula::Kind::kAtom, n};
  }

  // Nothing if a built-in fails.
  std::optional<Formula> ground(const std::vector<Literal>& body, const Binding& binding) {
    Formula all;
    for (const Literal& literal : body) {
      if (literal.kind == Literal::Kind::kBuiltin) {
        if (!literal.holds(binding)) return std::nullopt;
      } else if (literal.kind == Literal::Kind::kAtom) {
        all.parts.push_back(atom(binding.apply(literal.text)));
      } else {
        Formula any{literal.kind == Literal::Kind::kOr ? Formula::Kind::kAny
                                                       : Formula::Kind::kNone};
        for_each_binding(literal.locals, binding, [&](const Binding& inner) {
          for (const std::vector<Literal>& branch : literal.branches) {
            if (auto part = ground(branch, inner)) any.parts.push_back(std::move(*part));
          }
        });
        all.parts.push_back(std::move(any));
      }
    }
    return all;
  }

  void add(const Statement& statement, const Binding& binding) {
    std::optional<Formula> body = ground(statement.body, binding);
    if (!body) return;
    if (statement.kind != Statement::Kind::kRule) return add_request(statement, binding);
    Instance instance{.body = std::move(*body)};
    for (const Alternative& head : statement.heads) {
      instance.heads.push_back(atom(binding.apply(head.atom)).atom + (head.negative ? 2 : 1));
      if (head.probability) instance.probabilities.push_back(head.probability(binding));
    }
    instances_.push_back(std::move(instance));
  }

  // The body of a request has only built-ins.
  void add_request(const Statement& statement, const Binding& binding) {
    const Alternative& head = statement.heads[0];
    const std::string text = binding.apply(head.atom);
    const Formula literal{
        head.negative ? Formula::Kind::kNone : Formula::Kind::kAny, 0, {atom(text)}};
    if (statement.kind == Statement::Kind::kEvidence) {
      evidence_.parts.push_back(literal);
      return;
    }
    const std::string answer = (head.negative ? "\\+" : "") + text;
    queries_[answer] = literal;
    if (statement.variables.empty() || !statement.body.empty()) truth_.required.insert(answer);
  }

  [[nodiscard]] Interpretation least_model(const Interpretation& other) const {
    Interpretation model(other.size(), 0);
    for (Interpretation before; before != model;) {
      before = model;
      for (const Instance& instance : instances_) {
        const WorldSet fires = where_true(instance.body, model, other);
        for (std::size_t i = 0; i < instance.heads.size(); ++i) {
          model[instance.heads[i]] |= fires & instance.chosen[i];
        }
      }
    }
    return model;
  }

  // An upper bound on every world, in which all choices are made and no negated atom holds.
  void drop_impossible() {
    for (Instance& instance : instances_) instance.chosen.assign(instance.heads.size(), kAllWorlds);
    const Interpretation nothing(3 * atoms_.size(), 0);
    const Interpretation possible = least_model(nothing);
    std::erase_if(instances_, [&](const Instance& instance) {
      return where_true(instance.body, possible, nothing) == 0;
    });
  }

  void drop_irrelevant() {
    std::vector<bool> needed(3 * atoms_.size());
    const std::function<void(const Formula&)> need = [&](const Formula& formula) {
      if (formula.kind == Formula::Kind::kAtom) needed[formula.atom] = true;
      std::for_each(formula.parts.begin(), formula.parts.end(), need);
    };
    const auto is_idle = [&](const Instance& instance) {
      return std::none_of(instance.heads.begin(), instance.heads.end(),
                          [&](std::size_t head) { return needed[head]; });
    };
    need(evidence_);
    for (const auto& [text, query] : queries_) need(query);
    for (std::vector<bool> before; before != needed;) {
      before = needed;
      for (const Instance& instance : instances_) {
        if (!is_idle(instance)) need(instance.body);
      }
    }
    std::erase_if(instances_, is_idle);
  }

  // A world's number has a digit for each choice: the head that it takes, or none.
  std::vector<double> choose(std::size_t first, std::size_t count) {
    std::vector<double> weights(count, 1);
    std::size_t place = 1;
    for (Instance& instance : instances_) {
      const std::vector<double>& probabilities = instance.probabilities;
      if (probabilities.empty()) continue;
      double none = 1;
      for (const double probability : probabilities) none -= probability;
      instance.chosen.assign(probabilities.size() + 1, 0);
      for (std::size_t i = 0; i < count; ++i) {
        const std::size_t digit = (first + i) / place % instance.chosen.size();
        instance.chosen[digit] |= WorldSet{1} << i;
        weights[i] *= digit < probabilities.size() ? probabilities[digit] : none;
      }
      place *= instance.chosen.size();
    }
    return weights;
  }

  void add_worlds(std::size_t first, std::size_t count) {
    const std::vector<double> weights = choose(first, count);
    Interpretation model(3 * atoms_.size(), 0);
    for (Interpretation before; before != model;) {
      before = model;
      model = least_model(least_model(before));
    }
    const auto weight = [&](WorldSet worlds) {
      double sum = 0;
      for (std::size_t i = 0; i < count; ++i) sum += (worlds >> i & 1) != 0 ? weights[i] : 0;
      return sum;
    };
    const WorldSet observed = where_true(evidence_, model, model);
    truth_.evidence += weight(observed);
    for (const auto& [text, query] : queries_) {
      truth_.answers[text] += weight(observed & where_true(query, model, model));
    }
  }

  std::map<std::string, std::size_t> atoms_;
  std::vector<Instance> instances_;
  std::map<std::string, Formula> queries_;
  Formula evidence_;
  Truth truth_;
};

}  // namespace

std::optional<Truth> enumerate_worlds(const Sketch& sketch) {
  return GroundProgram(sketch).enumerate();
}

}  // namespace oddslog::sketch

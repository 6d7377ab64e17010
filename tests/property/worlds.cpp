#include "property/worlds.h"

#include <algorithm>
#include <array>
#include <bit>
#include <utility>
#include <vector>

#include "base/hash_map.h"

namespace oddslog::sketch {
namespace {

constexpr double kMostWorlds = 1 << 12;
constexpr std::size_t kMostGroundings = 2000;

constexpr WorldSet kAllWorlds = ~WorldSet{0};
using Interpretation = std::vector<WorldSet>;  // By atom.

struct Formula {
  enum class Kind { kAtom, kAll, kAny, kNone, kFold };

  Kind kind = Kind::kAll;
  std::size_t atom = 0;
  std::vector<Formula> parts;
  // The fold of the items of those parts that hold must be `result`.
  const Fold* fold = nullptr;
  int result = 0;
  int item = 0;
};

WorldSet where_true(const Formula& formula, const Interpretation& own, const Interpretation& other);

int combine(Fold::Kind kind, int so_far, int item) {
  if (kind == Fold::Kind::kMin) return std::min(so_far, item);
  return kind == Fold::Kind::kMax ? std::max(so_far, item) : (so_far + item) % 3;
}

WorldSet where_folded(const Formula& formula, const Interpretation& own,
                      const Interpretation& other) {
  WorldSet without_items = kAllWorlds;
  std::array<WorldSet, kNumbers.size()> by_result{};
  for (const Formula& part : formula.parts) {
    const WorldSet present = where_true(part, own, other);
    const WorldSet absent = ~where_true(part, other, own);
    decltype(by_result) next{};
    next[part.item] = without_items & present;
    for (int result = 0; result < std::ssize(next); ++result) {
      next[result] |= by_result[result] & absent;
      next[combine(formula.fold->kind, result, part.item)] |= by_result[result] & present;
    }
    by_result = next;
    without_items &= absent;
  }
  if (!formula.fold->needs_item) by_result[0] |= without_items;
  return by_result[formula.result];
}

// Negated atoms are read from `other`.
WorldSet where_true(const Formula& formula, const Interpretation& own,
                    const Interpretation& other) {
  if (formula.kind == Formula::Kind::kAtom) return own[formula.atom];
  if (formula.kind == Formula::Kind::kFold) return where_folded(formula, own, other);
  const bool all = formula.kind == Formula::Kind::kAll;
  const bool none = formula.kind == Formula::Kind::kNone;
  WorldSet worlds = all ? kAllWorlds : 0;
  for (const Formula& part : formula.parts) {
    const WorldSet more = none ? where_true(part, other, own) : where_true(part, own, other);
    worlds = all ? worlds & more : worlds | more;
    if (worlds == (all ? 0 : kAllWorlds)) break;
  }
  return none ? ~worlds : worlds;
}

class GroundProgram {
 public:
  explicit GroundProgram(const Sketch& sketch) {
    for (const Statement& statement : sketch.statements) count_heads(statement, 1);
    for (const Statement& statement : sketch.statements) {
      if (statement.kind == Statement::Kind::kQuery) truth_.open_queries.emplace_back();
      for_each_binding(statement.variables, {}, [&](const Binding& b) { add(statement, b); });
      count_heads(statement, -1);
    }
  }

  std::optional<Truth> enumerate() {
    if (groundings_ > kMostGroundings) return std::nullopt;
    drop_impossible();
    drop_irrelevant();
    double count = 1;
    for (const Instance& instance : instances_) {
      count *= static_cast<double>(instance.probabilities.size() + 1);
    }
    if (count > kMostWorlds) return std::nullopt;
    const auto worlds = static_cast<std::size_t>(count);
    for (std::size_t first = 0; first < worlds; first += 64) {
      add_worlds(first, std::min<std::size_t>(64, worlds - first));
    }
    truth_.evidence = truth_.joint({});
    for (const auto& [text, query] : queries_) {
      truth_.answers[text] =
          truth_.evidence > 0 ? truth_.joint({{text, true}}) / truth_.evidence : 0;
    }
    return std::move(truth_);
  }

 private:
  struct Instance {
    std::vector<std::size_t> heads;
    std::vector<double> probabilities;  // Empty if the one head is certain.
    Formula body;
    std::vector<WorldSet> chosen;  // By head.
  };

  void count_heads(const Statement& statement, int change) {
    if (statement.kind != Statement::Kind::kRule) return;
    for (const Alternative& head : statement.heads) heads_to_come_[head.atom[0]] += change;
  }

  template <typename Visit>
  void for_each_binding(std::string_view variables, Binding binding, const Visit& visit) {
    if (groundings_ > kMostGroundings) return;
    if (variables.empty()) {
      ++groundings_;
      return visit(binding);
    }
    const std::size_t values = variables[0] < kFirstTermVariable ? kNumbers.size() : kTerms.size();
    for (std::size_t value = 0; value < values; ++value) {
      binding[variables[0]] = static_cast<int>(value);
      for_each_binding(variables.substr(1), binding, visit);
    }
  }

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

  // Nothing if a built-in fails, or an atom is the head of no clause.
  std::optional<Formula> ground(const std::vector<Literal>& body, const Binding& binding) {
    for (const Literal& literal : body) {
      if (literal.kind == Literal::Kind::kBuiltin && !literal.holds(binding)) return std::nullopt;
      if (literal.kind == Literal::Kind::kAtom && heads_to_come_[literal.text[0]] == 0 &&
          !atoms_.contains(binding.apply(literal.text))) {
        return std::nullopt;
      }
    }
    Formula all;
    for (const Literal& literal : body) {
      if (literal.kind == Literal::Kind::kAtom) {
        all.parts.push_back(atom(binding.apply(literal.text)));
      } else if (literal.kind != Literal::Kind::kBuiltin) {
        all.parts.push_back(ground_branches(literal, binding));
      }
    }
    return all;
  }

  Formula ground_branches(const Literal& literal, const Binding& binding) {
    const Fold& fold = literal.fold;
    Formula whole{.kind = literal.kind == Literal::Kind::kOr    ? Formula::Kind::kAny
                          : literal.kind == Literal::Kind::kNot ? Formula::Kind::kNone
                                                                : Formula::Kind::kFold,
                  .fold = &fold,
                  .result = binding.number(fold.result)};
    for_each_binding(literal.locals, binding, [&](const Binding& inner) {
      const auto add_part = [&](Formula part) {
        part.item = fold.kind == Fold::Kind::kCount ? 1 : inner.number(fold.item);
        whole.parts.push_back(std::move(part));
      };
      for (const std::vector<Literal>& branch : literal.branches) {
        if (fold.counts_facts) {
          for (const Formula& fact : facts_[inner.apply(branch[0].text)]) add_part(fact);
        } else if (auto part = ground(branch, inner)) {
          add_part(std::move(*part));
        }
      }
    });
    return whole;
  }

  void add(const Statement& statement, const Binding& binding) {
    std::optional<Formula> body = ground(statement.body, binding);
    if (!body) return;
    if (statement.kind != Statement::Kind::kRule) return add_request(statement, binding);
    Instance instance{.body = std::move(*body)};
    for (const Alternative& head : statement.heads) {
      instance.heads.push_back(atom(binding.apply(head.atom)).atom + (head.negative ? 2 : 1));
      if (head.label.empty()) continue;
      instance.probabilities.push_back(head.variable == '\0' ? head.probability
                                                             : (binding[head.variable] + 1) / 4.0);
    }
    // A fact gets an atom of its own, so that it can be counted.
    if (statement.variables.empty() && statement.heads.size() == 1) {
      const Formula fact = atom('#' + std::to_string(atoms_.size()));
      facts_[statement.heads[0].atom].push_back(fact);
      instances_.push_back({instance.heads, {}, fact});
      instance.heads[0] = fact.atom + 1;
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
    if (statement.variables.empty() || !statement.body.empty()) {
      truth_.required.insert(answer);
    } else {
      truth_.open_queries.back().push_back(answer);
    }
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
        weights[i] *= digit < probabilities.size() ? probabilities[digit] : std::max(none, 0.0);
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
    const WorldSet observed = where_true(evidence_, model, model);
    for (std::size_t i = 0; i < count; ++i) {
      truth_.weights.push_back((observed >> i & 1) != 0 ? weights[i] : 0);
    }
    const WorldSet counted = observed & kAllWorlds >> (64 - count);
    for (const auto& [text, query] : queries_) {
      truth_.models[text].push_back(counted & where_true(query, model, model));
    }
  }

  std::size_t groundings_ = 0;
  std::map<char, int> heads_to_come_;  // By the first letter of their predicate.
  HashMap<std::string, std::size_t> atoms_;
  HashMap<std::string, std::vector<Formula>> facts_;  // By head.
  std::vector<Instance> instances_;
  std::map<std::string, Formula> queries_;
  Formula evidence_;
  Truth truth_;
};

}  // namespace

double Truth::joint(const Assignment& assignment) const {
  std::vector<WorldSet> agreeing((weights.size() + 63) / 64, kAllWorlds);
  agreeing.back() >>= 64 * agreeing.size() - weights.size();
  for (const auto& [answer, value] : assignment) {
    const std::vector<WorldSet>& where = models.at(answer);
    for (std::size_t i = 0; i < where.size(); ++i) agreeing[i] &= value ? where[i] : ~where[i];
  }
  double sum = 0;
  for (std::size_t i = 0; i < agreeing.size(); ++i) {
    for (WorldSet left = agreeing[i]; left != 0; left &= left - 1) {
      sum += weights[64 * i + std::countr_zero(left)];
    }
  }
  return sum;
}

std::vector<std::string> Truth::uncertain() const {
  std::vector<std::string> found;
  for (const auto& [answer, probability] : answers) {
    if (probability > 0 && joint({{answer, false}}) > 0) found.push_back(answer);
  }
  return found;
}

std::optional<Truth> enumerate_worlds(const Sketch& sketch) {
  return GroundProgram(sketch).enumerate();
}

}  // namespace oddslog::sketch

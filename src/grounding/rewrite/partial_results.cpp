#include "grounding/rewrite/partial_results.h"

#include <algorithm>
#include <array>
#include <iterator>
#include <optional>
#include <set>
#include <utility>

#include "grounding/rewrite/split_off.h"
#include "grounding/rewrite/variable_set.h"
#include "language/builtin/arithmetic.h"
#include "language/builtin/call.h"

namespace oddslog {
namespace {

// Fewer atoms than this are not worth storing a join of.
constexpr std::size_t kManyOperands = 4;

using BodyPositions = std::set<std::size_t>;

void solve_partial_result(const BuiltinCall& call, Solutions solutions) {
  Term result = kNoTerm;
  try {
    result = evaluate_expression(call.terms, call.arguments[1], call.bindings, call.where)
                 .as_term(call.terms);
  } catch (const Error& error) {
    if (error.kind() != ErrorKind::kInput) throw;
    result = builtins::value(call, 1);
  }
  // is/2 rounds a float unless it is an operand, so a computed one must not pass for that.
  bool is_computed = call.terms.kind(result) == TermKind::kFloat;
  for_each_variable(call.arguments[1], [&](std::uint32_t variable) {
    is_computed = is_computed && call.bindings[variable] != result;
  });
  if (is_computed) result = call.terms.compound(call.terms.atom("+"), std::array{result});
  builtins::offer(call, solutions, result, kNoTerm);
}

// partial(Value, Expression) is is/2 without rounding, ahead of its time. An expression that has no
// value stands for itself, to raise its error if the whole is reached.
constexpr Builtin kPartialResult{"partial", 2, Builtin::Nature::kCompute, builtins::kSecond,
                                 solve_partial_result};

bool is_arithmetic(const Subgoal& subgoal) {
  return subgoal.builtin != nullptr && !subgoal.negated &&
         (subgoal.builtin->name == "is" || subgoal.builtin->nature == Builtin::Nature::kCheck);
}

// One arithmetic subgoal, and the atoms before it that give it a value which nothing else reads.
class Operands {
 public:
  Operands(Datalog& datalog, Rule& rule, std::size_t position)
      : datalog_(datalog),
        rule_(rule),
        position_(position),
        occurrences_(count_occurrences(rule)),
        sources_(rule.variable_count) {
    for (std::size_t i = 0; i < position; ++i) {
      if (!rule.body[i].is_atom()) continue;
      const Relation& relation = datalog[rule.body[i].relation];
      if (!relation.traced || relation.role == Relation::Role::kComplement ||
          relation.reaches_growth) {
        continue;
      }
      for_each_variable(rule.body[i].arguments, [&](std::uint32_t variable) {
        if (occurrences_[variable] == 2) sources_[variable] = i;
      });
    }
    for_each_variable(rule.body[position].arguments, [&](std::uint32_t variable) {
      if (sources_[variable]) all_.insert(*sources_[variable]);
    });
  }

  [[nodiscard]] std::size_t size() const { return all_.size(); }

  // Replaces one subexpression and its atoms by an atom, and returns the rule for that.
  std::optional<Rule> extract() {
    Subgoal& arithmetic = rule_.body[position_];
    for (std::size_t i = arithmetic.builtin->name == "is" ? 1 : 0; i < 2; ++i) {
      if (std::optional<Rule> definition = extract_from(arithmetic.arguments[i])) return definition;
    }
    return std::nullopt;
  }

 private:
  // The atoms must be neighbours, so that the written order stays as it is.
  std::optional<Rule> extract_from(Pattern& expression) {
    for (Pattern& argument : expression.arguments) {
      if (std::optional<Rule> definition = extract_from(argument)) return definition;
    }
    BodyPositions atoms;
    bool is_closed = true;
    for_each_variable(expression, [&](std::uint32_t variable) {
      is_closed = is_closed && sources_[variable];
      if (is_closed) atoms.insert(*sources_[variable]);
    });
    if (!is_closed || atoms.size() < 2 || atoms.size() == all_.size() ||
        *atoms.rbegin() - *atoms.begin() >= atoms.size()) {
      return std::nullopt;
    }
    return define(*atoms.begin(), *atoms.rbegin() + 1, expression);
  }

  Rule define(std::size_t begin, std::size_t end, Pattern& expression) {
    VariableSet operands;
    operands.add_all(expression);
    const Pattern result = Pattern::of_variable(rule_.variable_count++);
    Subgoal evaluation{.kind = Subgoal::Kind::kBuiltin,
                       .builtin = &kPartialResult,
                       .needs = operands.members(),
                       .where = rule_.body[position_].where};
    evaluation.arguments = {result, std::exchange(expression, result)};
    std::vector<std::uint32_t>& needs = rule_.body[position_].needs;
    std::erase_if(needs, [&](std::uint32_t variable) { return operands.contains(variable); });
    needs.push_back(result.variable);

    VariableSet shared;
    for (std::size_t i = begin; i < end; ++i) {
      for_each_variable(rule_.body[i].arguments, [&](std::uint32_t variable) {
        if (!operands.contains(variable) && occurrences_[variable] > 1) shared.add(variable);
      });
    }
    shared.add(result.variable);
    Rule definition = split_off(datalog_, rule_, begin, end, shared.members());
    definition.body.push_back(std::move(evaluation));
    return definition;
  }

  Datalog& datalog_;
  Rule& rule_;
  std::size_t position_;
  std::vector<std::uint32_t> occurrences_;           // By variable.
  std::vector<std::optional<std::size_t>> sources_;  // By variable: the atom that gives its value.
  BodyPositions all_;
};

}  // namespace

void store_partial_results(Datalog& datalog) {
  std::vector<Rule> definitions;
  for (Rule& rule : datalog.rules) {
    // Places are counted from the end, since the body shrinks before them.
    for (std::size_t back = 1; !rule.draw && back + kManyOperands <= rule.body.size(); ++back) {
      const auto operands = [&] { return Operands(datalog, rule, rule.body.size() - back); };
      if (!is_arithmetic(rule.body[rule.body.size() - back]) || operands().size() < kManyOperands) {
        continue;
      }
      while (std::optional<Rule> definition = operands().extract()) {
        definitions.push_back(std::move(*definition));
      }
    }
  }
  std::ranges::move(definitions, std::back_inserter(datalog.rules));
}

}  // namespace oddslog

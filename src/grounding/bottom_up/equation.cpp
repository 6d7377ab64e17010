#include "grounding/bottom_up/equation.h"

#include <algorithm>
#include <cstdlib>
#include <string_view>

namespace oddslog {
namespace {

bool is_polynomial(const Pattern& expression, const TermStore& terms) {
  if (!expression.is_compound()) return true;
  const std::string_view name = terms.text(expression.term);
  return expression.arguments.size() == 2 && (name == "+" || name == "-" || name == "*") &&
         is_polynomial(expression.arguments[0], terms) &&
         is_polynomial(expression.arguments[1], terms);
}

// slope * unknown + offset. Both stay below 2^31 in size, so that no product overflows.
struct Line {
  std::int64_t slope = 0;
  std::int64_t offset = 0;
};

std::optional<Line> line_of(const Pattern& expression, std::uint32_t unknown,
                            std::span<const Term> bindings, const TermStore& terms) {
  if (expression.is_variable() && expression.variable == unknown) return Line{1, 0};
  if (!expression.is_compound()) {
    const Term value = expression.is_variable() ? bindings[expression.variable] : expression.term;
    if (!is_small_integer(value)) return std::nullopt;
    return Line{0, small_integer_value(value)};
  }
  const std::optional<Line> a = line_of(expression.arguments[0], unknown, bindings, terms);
  const std::optional<Line> b = line_of(expression.arguments[1], unknown, bindings, terms);
  if (!a || !b) return std::nullopt;
  const char operation = terms.text(expression.term).front();
  const int sign = operation == '-' ? -1 : 1;
  const Line line = operation == '*'
                        ? Line{a->slope * b->offset + a->offset * b->slope, a->offset * b->offset}
                        : Line{a->slope + sign * b->slope, a->offset + sign * b->offset};
  if (std::max(std::abs(line.slope), std::abs(line.offset)) > INT32_MAX) return std::nullopt;
  return line;
}

}  // namespace

bool is_solvable(const Subgoal& subgoal, std::uint32_t unknown, const VariableSet& bound,
                 const TermStore& terms) {
  if (subgoal.builtin == nullptr || subgoal.negated ||
      (subgoal.builtin->name != "is" && subgoal.builtin->name != "=:=")) {
    return false;
  }
  std::size_t uses = 0;
  bool has_other_unknown = false;
  for_each_variable(subgoal.arguments, [&](std::uint32_t variable) {
    uses += variable == unknown ? 1 : 0;
    has_other_unknown |= variable != unknown && !bound.contains(variable);
  });
  return uses == 1 && !has_other_unknown && is_polynomial(subgoal.arguments[0], terms) &&
         is_polynomial(subgoal.arguments[1], terms);
}

std::optional<Term> solve_equation(const Subgoal& equation, std::uint32_t unknown,
                                   std::span<const Term> bindings, const TermStore& terms) {
  const std::optional<Line> left = line_of(equation.arguments[0], unknown, bindings, terms);
  const std::optional<Line> right = line_of(equation.arguments[1], unknown, bindings, terms);
  if (!left || !right || left->slope == right->slope) return std::nullopt;
  const std::int64_t slope = left->slope - right->slope;
  const std::int64_t gap = right->offset - left->offset;
  return gap % slope == 0 && fits_small_integer(gap / slope) ? small_integer(gap / slope) : kNoTerm;
}

}  // namespace oddslog

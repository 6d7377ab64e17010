#include "property/scope.h"

#include <utility>

namespace oddslog::sketch {
namespace {

bool has_type(char variable, Type type) {
  return (variable < kFirstTermVariable) == (type == Type::kNumber);
}

// `form` has 'x', 'y' and 'z' after a '#' for two known numbers and one that it may bind.
struct NumberGoal {
  std::string_view form;
  bool (*holds)(int x, int y, int z);
};

constexpr std::array<NumberGoal, 11> kArithmeticGoals{{
    {"#x < #y", [](int x, int y, int) { return x < y; }},
    {"#x >= #y", [](int x, int y, int) { return x >= y; }},
    {"#x+1 =\\= #y", [](int x, int y, int) { return x + 1 != y; }},
    {"#x/2 =< #y*0.5", [](int x, int y, int) { return x <= y; }},
    {"#x @=< #y", [](int x, int y, int) { return x <= y; }},
    {"#z is (#x+#y) mod 3", [](int x, int y, int z) { return z == (x + y) % 3; }},
    {"#z is abs(#x-#y)", [](int x, int y, int z) { return z == (x < y ? y - x : x - y); }},
    {"#z is 2-#x", [](int x, int, int z) { return z == 2 - x; }},
    {"between(#x,2,#z)", [](int x, int, int z) { return x <= z; }},
    {"between(0,#y,#z)", [](int, int y, int z) { return z <= y; }},
    {"arg(2,g(#x,#y),#z)", [](int, int y, int z) { return z == y; }},
}};

constexpr std::array<NumberGoal, 6> kListGoals{{
    {"member(#z,[#x,#y])", [](int x, int y, int z) { return z == x || z == y; }},
    {"memberchk(#y-#z,[#x-0,1-2,1-1])",
     [](int x, int y, int z) { return y == x ? z == 0 : y == 1 && z == 2; }},
    {"length([#x,#y],#z)", [](int, int, int z) { return z == 2; }},
    {"select(#x,[#y,1],[#z])",
     [](int x, int y, int z) { return (x == y && z == 1) || (x == 1 && z == y); }},
    {"reverse([#x,#y],[#z,#x])", [](int, int y, int z) { return z == y; }},
    {"nth0(#z,[#x,#y,0],#y)", [](int x, int y, int z) { return z == 1 || (z == 0 ? x : 0) == y; }},
}};

Literal instantiate_goal(Dice& dice, Scope& scope, bool may_bind, const NumberGoal& goal) {
  const bool has_output = goal.form.find("#z") != std::string_view::npos;
  // Whether memberchk finds a later match depends on what its caller binds.
  const bool needs_new = goal.form.starts_with("memberchk");
  std::array<char, 3> operands{};
  for (char& operand : operands) operand = scope.term(dice, Type::kNumber, false)[0];
  const char output = has_output && may_bind && (needs_new || dice.percent(80))
                          ? scope.bind_new(Type::kNumber)
                          : '\0';
  if (output != '\0') operands[2] = output;
  if (needs_new) {
    if (output == '\0') return instantiate_goal(dice, scope, false, kListGoals[0]);
    scope.sensitive += output;
  }
  Literal literal{Literal::Kind::kBuiltin};
  for (std::size_t i = 0; i < goal.form.size(); ++i) {
    literal.text += goal.form[i] == '#' ? operands[goal.form[++i] - 'x'] : goal.form[i];
  }
  literal.holds = [operands, holds = goal.holds](const Binding& binding) {
    return holds(binding.number(operands[0]), binding.number(operands[1]),
                 binding.number(operands[2]));
  };
  return literal;
}

}  // namespace

char Scope::bind_new(Type type) {
  for (const char variable : unused) {
    if (!has_type(variable, type)) continue;
    unused.erase(unused.find(variable), 1);
    bound += variable;
    return variable;
  }
  return '\0';
}

std::string Scope::term(Dice& dice, Type type, bool may_bind) {
  if (type == Type::kTerm && dice.percent(40)) {
    const std::string inner = term(dice, Type::kNumber, may_bind);
    return dice.percent(60) ? "f(" + inner + ')' : '[' + inner + ']';
  }
  std::string known;
  for (const char variable : bound) {
    if (has_type(variable, type)) known += variable;
  }
  if (may_bind && dice.percent(known.empty() ? 85 : 45)) {
    if (const char variable = bind_new(type)) return {variable};
  }
  if (!known.empty() && dice.percent(85)) return {dice.pick(known)};
  return std::string(type == Type::kNumber ? dice.pick(kNumbers) : kTerms[dice.below(2)]);
}

Literal random_builtin(Dice& dice, Scope& scope, bool may_bind) {
  if (dice.percent(60)) return instantiate_goal(dice, scope, may_bind, dice.pick(kArithmeticGoals));
  const Type type = dice.percent(60) ? Type::kNumber : Type::kTerm;
  const std::string relation = dice.pick(std::array{"=", "=", "\\=", "\\==", "=="});
  std::string left = scope.term(dice, type, false);
  std::string right = scope.term(dice, type, may_bind && relation == "=");
  if (dice.percent(50)) std::swap(left, right);
  return {Literal::Kind::kBuiltin, left + ' ' + relation + ' ' + right,
          [=](const Binding& binding) {
            return (binding.apply(left) == binding.apply(right)) == (relation[0] == '=');
          }};
}

Literal random_list_goal(Dice& dice, Scope& scope, bool may_bind) {
  return instantiate_goal(dice, scope, may_bind, dice.pick(kListGoals));
}

}  // namespace oddslog::sketch

#pragma once

#include <array>
#include <functional>
#include <string>
#include <string_view>
#include <vector>

// Programs as the property test sees them. Nothing here is shared with the engine: a term is its
// text, in which each capital letter is a variable.
namespace oddslog::sketch {

// Variables before `kFirstTermVariable` range over the numbers, and the others over the terms.
inline constexpr char kFirstTermVariable = 'T';
inline constexpr std::array<std::string_view, 3> kNumbers{"0", "1", "2"};
inline constexpr std::array<std::string_view, 8> kTerms{"a",    "'b c'", "f(0)", "f(1)",
                                                        "f(2)", "[0]",   "[1]",  "[2]"};

constexpr bool is_variable(char c) { return c >= 'A' && c <= 'Z'; }

// For each variable, the position of its value in kNumbers or kTerms.
class Binding {
 public:
  int& operator[](char variable) { return values_[variable - 'A']; }
  int operator[](char variable) const { return values_[variable - 'A']; }
  [[nodiscard]] std::string apply(std::string_view text) const;

 private:
  std::array<int, 26> values_{};
};

struct Literal {
  enum class Kind { kAtom, kBuiltin, kOr, kNot };

  Kind kind = Kind::kAtom;
  std::string text;                           // Of an atom or a built-in; a negation's operator.
  std::function<bool(const Binding&)> holds;  // Of a built-in.
  std::vector<std::vector<Literal>> branches;
  std::string locals;  // Variables that are quantified within the branches.
  bool binds = false;  // Later literals may need it.
};

struct Alternative {
  std::string atom;
  bool negative = false;
  std::string label;  // What stands before `::`, if anything.
  std::function<double(const Binding&)> probability;
};

struct Statement {
  enum class Kind { kRule, kQuery, kEvidence };

  Kind kind = Kind::kRule;
  std::vector<Alternative> heads;  // One, unless it is an annotated disjunction.
  std::vector<Literal> body;
  std::string variables;  // All but those that are only local.
  bool other_spelling = false;
};

struct Sketch {
  std::vector<Statement> statements;
  bool may_need_callers = false;   // Some rule may leave a variable for its caller to bind.
  bool may_negate_itself = false;  // Only the ground program is sure to be stratified.
};

std::string program_text(const Sketch& sketch);

}  // namespace oddslog::sketch

#pragma once

#include <array>
#include <cstddef>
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
  // Of a variable or a digit.
  [[nodiscard]] int number(char c) const { return is_variable(c) ? (*this)[c] : c - '0'; }
  [[nodiscard]] std::string apply(std::string_view text) const;

 private:
  std::array<int, 26> values_{};
};

// What a collection makes of its items, modulo 3.
struct Fold {
  enum class Kind { kCount, kSum, kMin, kMax };

  Kind kind = Kind::kCount;
  char item = '0';  // A variable or a digit, as is the result.
  char result = '0';
  bool needs_item = false;    // Otherwise the result of none is 0.
  bool counts_facts = false;  // The goal is one atom, and gives an item for each of its facts.
};

struct Literal {
  enum class Kind { kAtom, kBuiltin, kOr, kNot, kCollection };

  Kind kind = Kind::kAtom;
  std::string text;
  std::function<bool(const Binding&)> holds;   // Of a built-in.
  std::vector<std::vector<Literal>> branches;  // What the other kinds mean, however written.
  std::string locals;                          // Variables that are quantified within the branches.
  Fold fold;
  bool binds = false;  // Later literals may need it.
};

struct Alternative {
  std::string atom;
  bool negative = false;
  std::string label;  // What stands before `::`, if anything.
  double probability = 1;
  char variable = '\0';  // If there is one, the probability is (its value + 1) / 4.
};

struct Statement {
  enum class Kind { kRule, kQuery, kEvidence };

  Kind kind = Kind::kRule;
  std::vector<Alternative> heads;  // One, unless it is an annotated disjunction.
  std::vector<Literal> body;
  std::string variables;  // All but those that are only local.
  bool other_spelling = false;

  [[nodiscard]] bool has_constant_labels() const;
};

struct Sketch {
  std::vector<Statement> statements;
  // Clauses whose meaning the statements do not need to be told: they define what a collection
  // calls, or only the engine reads them.
  std::vector<std::string> appendix;
  bool uses_lists = false;
  bool may_need_callers = false;    // Some rule may leave a variable for its caller to bind.
  bool may_negate_itself = false;   // Only the ground program is sure to be stratified.
  bool may_exceed_datalog = false;  // Goals may be data.
};

std::string body_text(const std::vector<Literal>& body);

// Each statement has a line, from kFirstLine on.
std::string program_text(const Sketch& sketch);
inline constexpr std::size_t kFirstLine = 2;

}  // namespace oddslog::sketch

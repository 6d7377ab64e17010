#pragma once

#include <compare>
#include <cstddef>
#include <cstdint>
#include <span>

#include "base/buffer.h"
#include "base/components.h"
#include "base/ids.h"

namespace oddslog {

enum class AtomId : std::uint32_t {};
enum class ChoiceId : std::uint32_t {};

// An atom or a choice, or the negation of one.
class Literal {
 public:
  Literal() = default;
  constexpr explicit Literal(AtomId atom) : code_(raw(atom) << 2) {}
  constexpr explicit Literal(ChoiceId choice) : code_(raw(choice) << 2 | 2) {}

  [[nodiscard]] constexpr bool is_choice() const { return (code_ & 2) != 0; }
  [[nodiscard]] constexpr bool is_negative() const { return (code_ & 1) != 0; }
  [[nodiscard]] constexpr AtomId atom() const { return AtomId{code_ >> 2}; }
  [[nodiscard]] constexpr ChoiceId choice() const { return ChoiceId{code_ >> 2}; }
  [[nodiscard]] constexpr std::uint32_t code() const { return code_; }

  constexpr Literal operator~() const { return with_code(code_ ^ 1); }
  [[nodiscard]] constexpr Literal positive() const { return with_code(code_ & ~1U); }
  // The same, of the atom or choice whose id is `offset` higher.
  [[nodiscard]] constexpr Literal plus(std::uint32_t offset) const {
    return with_code(code_ + (offset << 2));
  }
  // The same, of the atom or choice with that id.
  [[nodiscard]] constexpr Literal with_id(std::uint32_t id) const {
    return with_code(id << 2 | (code_ & 3));
  }
  static constexpr Literal with_code(std::uint32_t code) {
    Literal literal{};
    literal.code_ = code;
    return literal;
  }

  constexpr auto operator<=>(const Literal&) const = default;

 private:
  std::uint32_t code_;
};

// A ground program. A world decides the choices; the true atoms are then the least model, taken
// component by component. Atoms may form cycles. An atom without rules is false, and a rule with
// an empty body holds. Rules and literals may repeat.
//
// Choices come in groups of consecutive ids. Groups are independent; within one (an annotated
// disjunction) at most one choice is true, and the probabilities add up to 1 at most, but for
// rounding. A probability may be 0 or 1.
struct Lineage {
  // The rules of atom a are first_rule[a] to first_rule[a + 1], and so on for their literals.
  Buffer<std::uint32_t> first_rule{1, 0};
  Buffer<std::uint32_t> first_literal{1, 0};
  Buffer<Literal> literals;
  Buffer<double> probabilities;
  // The first choice of each choice's group. Empty if every choice is alone in its group.
  Buffer<ChoiceId> leaders;

  [[nodiscard]] std::size_t atom_count() const { return first_rule.size() - 1; }
  [[nodiscard]] std::size_t rule_count() const { return first_literal.size() - 1; }
  [[nodiscard]] std::size_t choice_count() const { return probabilities.size(); }

  [[nodiscard]] std::uint32_t rules_begin(AtomId atom) const { return first_rule[raw(atom)]; }
  [[nodiscard]] std::uint32_t rules_end(AtomId atom) const { return first_rule[raw(atom) + 1]; }
  [[nodiscard]] std::span<const Literal> body(std::uint32_t rule) const {
    return literals_of(rule, rule + 1);
  }
  // The bodies of all the atom's rules, end to end.
  [[nodiscard]] std::span<const Literal> bodies(AtomId atom) const {
    return literals_of(rules_begin(atom), rules_end(atom));
  }

  [[nodiscard]] double probability(ChoiceId choice) const { return probabilities[raw(choice)]; }
  [[nodiscard]] ChoiceId leader(ChoiceId choice) const {
    return leaders.empty() ? choice : leaders[raw(choice)];
  }
  // The number of choices in the group that `first` leads. Linear in it.
  [[nodiscard]] std::uint32_t group_size(ChoiceId first) const;

  // Building. Atoms are made in order: add an atom's rules, which may mention later atoms, then
  // close it.
  ChoiceId add_choice(double probability) { return add_group({&probability, 1}); }
  ChoiceId add_group(std::span<const double> alternatives);
  void add_rule(std::span<const Literal> body);
  AtomId close_atom();
  // Keeps the memory.
  void clear() {
    first_rule.truncate(1);
    first_literal.truncate(1);
    literals.clear();
    probabilities.clear();
    leaders.clear();
  }

 private:
  [[nodiscard]] std::span<const Literal> literals_of(std::uint32_t begin, std::uint32_t end) const {
    return {literals.data() + first_literal[begin], literals.data() + first_literal[end]};
  }
};

// The strongly connected components of the atoms; an atom depends on no later component.
Components atom_components(const Lineage& lineage);

}  // namespace oddslog

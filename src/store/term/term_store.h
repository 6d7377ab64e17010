#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>
#include <span>
#include <string_view>

#include "store/term/term.h"

namespace oddslog {

// Interns terms. All members may be called from several threads at once, and what they
// return stays valid as long as the store.
class TermStore {
 public:
  TermStore();
  ~TermStore();

  Term atom(std::string_view text);
  // Sets `terms[i]` to `atom(texts[i])`, several times faster. New atoms get ids in that order, in
  // long consecutive runs.
  void atoms(std::span<const std::string_view> texts, std::span<Term> terms);
  Term string(std::string_view text);
  Term integer(std::int64_t value);
  // Needs the shortest decimal digits of an integer that does not fit in 64 bits.
  Term big_integer(std::string_view digits);
  Term real(double value);
  Term variable(std::uint32_t number);
  // `arguments` is not empty. A list is made of '.'/2 and '[]'.
  Term compound(Term name, std::span<const Term> arguments);
  Term list(std::span<const Term> items, Term tail);

  [[nodiscard]] Term nil() const { return nil_; }
  [[nodiscard]] Term dot() const { return dot_; }

  [[nodiscard]] TermKind kind(Term term) const {
    return is_small_integer(term) ? TermKind::kInteger : entry(term).kind;
  }
  // Of an atom or a string, or the digits of a big integer.
  [[nodiscard]] std::string_view text(Term term) const {
    return {entry(term).bytes, entry(term).size};
  }
  [[nodiscard]] std::int64_t integer_value(Term term) const;
  [[nodiscard]] double real_value(Term term) const;
  [[nodiscard]] std::uint32_t variable_number(Term term) const;
  // A compound's name; any other term is its own.
  [[nodiscard]] Term functor(Term term) const {
    return kind(term) == TermKind::kCompound ? words(term).front() : term;
  }
  // Empty unless the term is a compound.
  [[nodiscard]] std::span<const Term> arguments(Term term) const {
    return kind(term) == TermKind::kCompound ? words(term).subspan(1) : std::span<const Term>();
  }
  // Whether a term of kind kVariable lies in it.
  [[nodiscard]] bool has_variables(Term term) const {
    return !is_small_integer(term) && entry(term).has_variables;
  }
  [[nodiscard]] bool is_cons(Term term) const {
    return arguments(term).size() == 2 && functor(term) == dot_;
  }

 private:
  struct Entry {
    const char* bytes;
    std::uint32_t size;
    TermKind kind;
    bool has_variables;
  };
  class Tables;
  static constexpr unsigned kBlockBits = 17;

  [[nodiscard]] const Entry& entry(Term term) const {
    return blocks_[raw(term) >> kBlockBits][raw(term) & ((1U << kBlockBits) - 1)];
  }
  [[nodiscard]] std::span<const Term> words(Term term) const {
    return {reinterpret_cast<const Term*>(entry(term).bytes), entry(term).size / sizeof(Term)};
  }
  Term intern(TermKind kind, std::string_view bytes, bool has_variables = false);

  std::unique_ptr<Tables> tables_;
  Entry* const* blocks_;  // Blocks never move, so reading takes no lock.
  Term nil_;
  Term dot_;
};

}  // namespace oddslog

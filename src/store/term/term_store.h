#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>
#include <span>
#include <string_view>

#include "store/term/term.h"
#include "store/term/term_entry.h"

namespace oddslog {

// Ground terms that lie in a file, with the ids from 0. Reading a damaged one throws an Error.
class StoredTerms {
 public:
  virtual ~StoredTerms() = default;

  [[nodiscard]] virtual std::uint32_t size() const = 0;
  [[nodiscard]] virtual TermEntry entry(Term term) const = 0;
  // kNoTerm if it is not among them.
  [[nodiscard]] virtual Term find(TermKind kind, std::string_view bytes) const = 0;
};

// Interns terms. All members may be called from several threads at once, and what they
// return stays valid as long as the store.
class TermStore {
 public:
  TermStore();
  // The stored terms keep their ids.
  explicit TermStore(std::shared_ptr<const StoredTerms> stored);
  TermStore& operator=(TermStore&&) noexcept;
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
  [[nodiscard]] std::string_view text(Term term) const { return entry(term).text(); }
  [[nodiscard]] std::int64_t integer_value(Term term) const;
  [[nodiscard]] double real_value(Term term) const;
  [[nodiscard]] std::uint32_t variable_number(Term term) const;
  // A compound's name; any other term is its own.
  [[nodiscard]] Term functor(Term term) const {
    return kind(term) == TermKind::kCompound ? entry(term).words().front() : term;
  }
  // Empty unless the term is a compound.
  [[nodiscard]] std::span<const Term> arguments(Term term) const {
    return kind(term) == TermKind::kCompound ? entry(term).words().subspan(1)
                                             : std::span<const Term>();
  }
  // Whether a term of kind kVariable lies in it.
  [[nodiscard]] bool has_variables(Term term) const {
    return !is_small_integer(term) && entry(term).has_variables;
  }
  [[nodiscard]] bool is_cons(Term term) const {
    return arguments(term).size() == 2 && functor(term) == dot_;
  }

  [[nodiscard]] TermEntry entry(Term term) const {
    if (raw(term) < stored_size_) [[unlikely]]
      return stored_->entry(term);
    return blocks_[raw(term) >> kBlockBits][raw(term) & ((1U << kBlockBits) - 1)].get();
  }
  // The ids below it are those of stored terms.
  [[nodiscard]] std::uint32_t stored_size() const { return stored_size_; }
  // The term with that kind and bytes. Those of a compound must be aligned as terms.
  Term intern(TermKind kind, std::string_view bytes);
  // Whether it holds no more than when it was made, and has no stored terms. Not beside other
  // calls.
  [[nodiscard]] bool is_fresh() const;

 private:
  class Tables;
  static constexpr unsigned kBlockBits = 18;

  std::shared_ptr<const StoredTerms> stored_;
  std::uint32_t stored_size_;
  std::unique_ptr<Tables> tables_;
  PackedEntry* const* blocks_;  // Blocks never move, so reading takes no lock.
  Term nil_;
  Term dot_;
};

}  // namespace oddslog

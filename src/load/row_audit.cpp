#include "load/row_audit.h"

#include <fmt/core.h>
#include <utf8proc.h>

#include <algorithm>
#include <bit>
#include <cstdlib>
#include <functional>
#include <memory>
#include <new>
#include <numeric>
#include <string_view>
#include <utility>
#include <vector>

#include "base/ascii.h"
#include "base/utf8.h"
#include "language/syntax/writer.h"
#include "load/cell.h"
#include "store/facts/key_map.h"

namespace oddslog {
namespace {

// These keep the audit to some milliseconds a table.
constexpr Row kMostHashedRows = 1 << 18;
constexpr Row kMostSpeltRows = 1 << 18;
constexpr std::size_t kMostSpeltNames = 1 << 16;

struct Repeats {
  std::uint64_t count = 0;
  Row copy = kNoRow;  // The first of them,
  Row original = 0;   // and the row that it repeats.
  bool is_partial = false;
};

// Most large tables come grouped by their first column. A row can then repeat only a neighbour, and
// hashing, which costs a cache miss a row, is left for long groups and for values that come back.
class RepeatFinder {
 public:
  RepeatFinder(const FactTable& table, Row first)

      : table_(table),
        tuples_(table.tuples()),
        first_(first),
        // The earlier rows count too, unless that would make many small additions quadratic.
        begin_(first <= std::max(kShortTable, table.size() - first) ? 0 : first),
        marks_(mark_count(table.size() - begin_), Mark::kUnseen) {}

  Repeats find(const Budget& budget) {
    Row hashed = 0;
    for_each_group([&](Row begin, Row end) {
      Mark& mark = mark_of(begin);
      mark = mark == Mark::kUnseen && end - begin <= kLongestGroup ? Mark::kOnce : Mark::kHashed;
      if (mark == Mark::kHashed) hashed += end - begin;
      if (hashed == 0) compare_neighbours(begin, end);
    });
    if (hashed == 0) return repeats_;
    budget.check();
    // Equal rows have equal first values, so a share of those values loses no pair within it.
    const Row shares = 1 + hashed / kMostHashedRows;
    repeats_ = {.is_partial = shares > 1};
    KeyMap rows(all_columns());
    for_each_group([&](Row begin, Row end) {
      if (mark_of(begin) == Mark::kOnce) return compare_neighbours(begin, end);
      if (shares > 1 && raw(lead(begin)) % shares != 0) return;
      for (Row row = begin; row < end && rows.size() < 2 * std::size_t{kMostHashedRows}; ++row) {
        Row& original = rows.place(tuples_, tuples_.cells(row));
        if (original == kNoRow) {
          original = row;
        } else {
          note(row, original);
        }
      }
    });
    return repeats_;
  }

 private:
  enum class Mark : std::uint8_t { kUnseen, kOnce, kHashed };
  static constexpr Row kLongestGroup = 12;
  static constexpr Row kShortTable = 4096;

  // Values that share a mark are only hashed needlessly.
  static std::size_t mark_count(Row rows) { return std::bit_ceil(std::size_t{rows} * 2 + 1); }
  [[nodiscard]] Term lead(Row row) const { return *tuples_.cells(row); }
  Mark& mark_of(Row row) { return marks_[raw(lead(row)) & (marks_.size() - 1)]; }

  [[nodiscard]] Columns all_columns() const {
    Columns columns(tuples_.arity());
    std::iota(columns.begin(), columns.end(), 0U);
    return columns;
  }

  template <typename Visit>
  void for_each_group(const Visit& visit) const {
    Row begin = begin_;
    Term value = lead(begin);
    tuples_.for_each(begin + 1, [&](Row row, const Term* cells) {
      if (std::exchange(value, *cells) != *cells) visit(std::exchange(begin, row), row);
    });
    visit(begin, tuples_.size());
  }

  void compare_neighbours(Row begin, Row end) {
    for (Row row = begin + 1; row < end; ++row) {
      for (Row other = begin; other < row; ++other) {
        const Term* a = tuples_.cells(row);
        const Term* b = tuples_.cells(other);
        std::uint32_t same = 1;
        while (same < tuples_.arity() && a[same] == b[same]) ++same;
        if (same < tuples_.arity()) continue;
        note(row, other);
        break;
      }
    }
  }

  // Only a choice that joins another choice raises a probability.
  void note(Row copy, Row original) {
    const auto is_choice = [&](Row row) {
      return table_.probability(row) > 0 && table_.probability(row) < 1;
    };
    if (copy < first_ || !is_choice(copy) || !is_choice(original) || repeats_.count++ > 0) return;
    repeats_.copy = copy;
    repeats_.original = original;
  }

  const FactTable& table_;
  const Tuples& tuples_;
  Row first_;
  Row begin_;
  Buffer<Mark> marks_;
  Repeats repeats_;
};

Diagnostic repeats_warning(const FactTable& table, const Repeats& repeats, const TermStore& terms) {
  std::string atom;
  write_atom(atom, terms, table.signature().name, table.tuples()[repeats.copy]);
  const Location original = table.origin(repeats.original);
  return {fmt::format("this row repeats the fact {} of {}:{}, which makes it more probable "
                      "({}{} such row{})",
                      quote_excerpt(atom), original.file, original.line,
                      repeats.is_partial ? "at least " : "", repeats.count,
                      repeats.count == 1 ? "" : "s"),
          table.origin(repeats.copy),
          {},
          "rows are independent facts; remove the repeats unless that is meant"};
}

std::string in_unicode_form(std::string_view name, int form) {
  utf8proc_uint8_t* bytes = nullptr;
  const auto size =
      utf8proc_map(reinterpret_cast<const utf8proc_uint8_t*>(name.data()), std::ssize(name), &bytes,
                   utf8proc_option_t(UTF8PROC_STABLE | form));
  const std::unique_ptr<utf8proc_uint8_t, void (*)(void*)> owner(bytes, std::free);
  if (size == UTF8PROC_ERROR_NOMEM) throw std::bad_alloc();
  return size < 0 ? std::string(name) : std::string(bytes, bytes + size);
}

bool is_all_ascii(std::string_view text) { return std::all_of(text.begin(), text.end(), is_ascii); }

// As macOS writes file names. It matches nothing that is typed.
bool has_separate_accents(std::string_view name) {
  return !is_all_ascii(name) &&
         count_characters(in_unicode_form(name, UTF8PROC_COMPOSE)) < count_characters(name);
}

// Unicode's NFKC_Casefold, which also drops invisible characters; then single, inner spaces only.
void fold_name(std::string_view name, std::string& folded) {
  constexpr int kFolding = UTF8PROC_COMPOSE | UTF8PROC_COMPAT | UTF8PROC_CASEFOLD | UTF8PROC_IGNORE;
  std::string mapped;
  if (!is_all_ascii(name)) name = mapped = in_unicode_form(name, kFolding);
  folded.clear();
  for (const char c : trim_blanks(name)) {
    if (c != ' ' || !folded.ends_with(' ')) folded += ascii_lower_case(c);
  }
}

// Letter case tells short codes apart, as in `Aa` and `AA`; and IRIs are not typed by hand.
bool may_be_misspelt(std::string_view name) {
  return name.size() > 2 && name.size() < 200 && !name.starts_with("http");
}

}  // namespace

void RowAudit::check(std::span<const Addition> additions, const Context& context) {
  std::vector<Repeats> repeats(additions.size());
  context.workers.for_each(additions.size(), [&](std::size_t i, unsigned) {
    const auto [table, first, all_values] = additions[i];
    if (all_values && !table->is_certain() && table->signature().arity > 0 &&
        first < table->size()) {
      repeats[i] = RepeatFinder(*table, first).find(context.budget);
    }
  });
  for (std::size_t i = 0; i < additions.size(); ++i) {
    if (repeats[i].count > 0)
      context.warn(repeats_warning(*additions[i].table, repeats[i], terms_));
    check_spellings(*additions[i].table, additions[i].first, context);
  }
}

bool RowAudit::is_new_name(Term term) {
  if (is_small_integer(term)) return false;
  if (raw(term) >= seen_.size()) seen_.resize(std::size_t{raw(term)} * 2 + 1);
  if (seen_[raw(term)]) return false;
  seen_[raw(term)] = true;
  ++names_;
  return terms_.kind(term) == TermKind::kAtom && may_be_misspelt(terms_.text(term));
}

Term RowAudit::earlier_spelling(Term atom) {
  const std::hash<std::string_view> hash;
  const auto may_fold = [](char c) { return !is_ascii(c) || is_ascii_upper(c) || c <= ' '; };
  if (by_folded_text_.empty() && std::ranges::none_of(terms_.text(atom), may_fold)) {
    plain_.push_back(atom);
    return kNoTerm;
  }
  for (const Term plain : std::exchange(plain_, {}))
    by_folded_text_.emplace(hash(terms_.text(plain)), plain);
  fold_name(terms_.text(atom), folded_);
  const auto [entry, is_new] = by_folded_text_.try_emplace(hash(folded_), atom);
  return is_new ? kNoTerm : entry->second;
}

void RowAudit::check_spellings(const FactTable& table, Row first, const Context& context) {
  Diagnostic warning{.hint = "they differ only in letter case, spaces or Unicode form"};
  std::size_t count = 0;
  bool has_accents = false;
  const Row end = first + std::min(table.size() - first, kMostSpeltRows);
  for (Row row = first; row < end && names_ < kMostSpeltNames; ++row) {
    for (const Term cell : table.tuples()[row]) {
      if (!is_new_name(cell)) continue;
      const Term other = earlier_spelling(cell);
      if (other == kNoTerm && !has_accents && has_separate_accents(terms_.text(cell))) {
        has_accents = true;
        context.warn({fmt::format("{} has accents as separate characters, and so does not match "
                                  "the same name as it is typed",
                                  quote_excerpt(terms_.text(cell))),
                      table.origin(row),
                      {},
                      "`uconv -x nfc` joins them"});
      }
      if (other == kNoTerm || count++ > 0) continue;
      warning.message =
          fmt::format("{} and {} are different atoms, and do not match",
                      quote_excerpt(terms_.text(other)), quote_excerpt(terms_.text(cell)));
      warning.where = table.origin(row);
    }
  }
  if (count > 1) warning.message += fmt::format(" ({} such pairs)", count);
  if (count > 0) context.warn(warning);
}

}  // namespace oddslog

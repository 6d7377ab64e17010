#include "store/facts/copy_rows.h"

#include <algorithm>
#include <vector>

namespace oddslog {

void copy_rows(const TermStore& terms, const FactTable& table, Row first, TermCopier::Intern intern,
               FunctionRef<void(std::span<const Term>, std::span<const double>)> take,
               FunctionRef<void(std::string_view)> expect) {
  constexpr Row kRowsAtOnce = 1 << 13;
  constexpr Row kAhead = 16;
  const std::size_t arity = table.signature().arity;
  std::vector<Term> values(std::min(kRowsAtOnce, table.size()));
  std::vector<Term> cells;
  std::vector<double> probabilities;
  for (; first < table.size(); first += kRowsAtOnce) {
    const Row count = std::min(kRowsAtOnce, table.size() - first);
    TermCopier compounds(terms, intern);
    // Remembering a simple term costs more than looking it up again.
    const auto copy = [&](Term term) {
      if (is_small_integer(term)) return term;
      const TermEntry entry = terms.entry(term);
      return entry.kind == TermKind::kCompound ? compounds(term) : intern(entry.kind, entry.text());
    };
    cells.resize(count * arity);
    probabilities.resize(count);
    // A column at a time, so that its new values get neighbouring ids.
    for (std::size_t column = 0; column < arity; ++column) {
      for (Row i = 0; i < count; ++i) values[i] = table.tuples().cells(first + i)[column];
      const auto repeats = [&](Row i) { return i > 0 && values[i] == values[i - 1]; };
      for (Row i = 0; i < count; ++i) {
        if (const Row later = i + kAhead;
            later < count && !repeats(later) && !is_small_integer(values[later])) {
          expect(terms.text(values[later]));
        }
        cells[i * arity + column] = repeats(i) ? cells[(i - 1) * arity + column] : copy(values[i]);
      }
    }
    for (Row i = 0; i < count; ++i) probabilities[i] = table.probability(first + i);
    take(cells, probabilities);
  }
}

}  // namespace oddslog

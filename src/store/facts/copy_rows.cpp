#include "store/facts/copy_rows.h"

#include <algorithm>
#include <vector>

namespace oddslog {

void copy_rows(const TermStore& terms, const FactTable& table, Row first, TermCopier::Intern intern,
               FunctionRef<void(std::span<const Term>, std::span<const double>)> take) {
  constexpr Row kRowsAtOnce = 1 << 13;
  const std::size_t arity = table.signature().arity;
  std::vector<Term> cells;
  std::vector<double> probabilities;
  for (; first < table.size(); first += kRowsAtOnce) {
    const Row count = std::min(kRowsAtOnce, table.size() - first);
    TermCopier copy(terms, intern);
    cells.resize(count * arity);
    probabilities.resize(count);
    // A column at a time, so that its new values get neighbouring ids.
    for (std::size_t column = 0; column < arity; ++column) {
      for (Row i = 0; i < count; ++i) {
        cells[i * arity + column] = copy(table.tuples().cells(first + i)[column]);
      }
    }
    for (Row i = 0; i < count; ++i) probabilities[i] = table.probability(first + i);
    take(cells, probabilities);
  }
}

}  // namespace oddslog

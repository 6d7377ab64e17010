#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <deque>

#include "api/impl.h"
#include "engine/indexing.h"
#include "load/cell.h"
#include "load/memory_table.h"

namespace oddslog {
namespace {

[[noreturn]] void fail_at_row(const std::string& table, std::size_t row, std::string message) {
  throw Error(ErrorKind::kInput, {std::move(message), {table, row + 1}});
}

std::size_t row_count(const FactColumn& column) {
  return std::visit(
      []<typename Values>(const Values& values) {
        if constexpr (std::is_same_v<Values, PackedTexts>) {
          return std::max<std::size_t>(values.offsets.size(), 1) - 1;
        } else {
          return values.size();
        }
      },
      column.values);
}

// The rule for tables: if the program uses one argument fewer than there are columns, the extra one
// is the probability.
std::optional<std::size_t> implied_probability(const Session& session, Term predicate,
                                               const std::vector<FactColumn>& columns) {
  const auto width = static_cast<std::uint32_t>(columns.size());
  const auto uses = session.uses();
  if (!uses.contains({predicate, width - 1})) return std::nullopt;
  if (uses.contains({predicate, width})) {
    misuse(fmt::format("the program uses both {0}/{1} and {0}/{2}",
                       session.database.terms().text(predicate), width - 1, width),
           "name the probability column; for certain facts, add one that holds only 1");
  }
  const auto named = std::ranges::find_if(columns, names_probability, &FactColumn::name);
  return named == columns.end() ? width - 1 : named - columns.begin();
}

// Views public columns as a MemoryTable, and holds what it has to convert.
class ColumnAdapter {
 public:
  ColumnAdapter(TermStore& terms, std::string name, std::size_t rows)
      : terms_(terms), table_{.name = std::move(name), .rows = rows} {}

  [[nodiscard]] const MemoryTable& table() const { return table_; }

  void add_argument(const FactColumn& column) {
    const auto view = [&]<typename Values>(const Values& values) -> ColumnValues {
      if constexpr (std::is_same_v<Values, PackedTexts>) {
        return TextValues<std::int64_t>{values.offsets, values.bytes};
      } else if constexpr (std::is_same_v<Values, std::vector<Value>>) {
        return intern(column.name, values);
      } else {
        return std::span(values);
      }
    };
    table_.arguments.push_back({column.name, std::visit(view, column.values)});
  }

  void set_probabilities(const FactColumn& column) {
    const auto not_a_number = [&](std::size_t row) {
      fail_at_row(table_.name, row,
                  fmt::format("the probability in column {} is text", column.name));
    };
    if (const auto* reals = std::get_if<std::vector<double>>(&column.values)) {
      table_.probabilities = *reals;
      return;
    }
    if (const auto* integers = std::get_if<std::vector<std::int64_t>>(&column.values)) {
      probabilities_.assign(integers->begin(), integers->end());
    } else if (const auto* values = std::get_if<std::vector<Value>>(&column.values)) {
      for (const Value& value : *values) {
        if (std::holds_alternative<std::string>(value)) not_a_number(probabilities_.size());
        const auto* real = std::get_if<double>(&value);
        probabilities_.push_back(real ? *real : static_cast<double>(std::get<std::int64_t>(value)));
      }
    } else if (row_count(column) > 0) {
      not_a_number(0);
    }
    table_.probabilities = probabilities_;
  }

 private:
  std::span<const Term> intern(const std::string& column, const std::vector<Value>& values) {
    std::vector<Term>& out = interned_.emplace_back();
    out.reserve(values.size());
    for (const Value& value : values) {
      if (const auto* text = std::get_if<std::string>(&value)) {
        out.push_back(terms_.atom(*text));
      } else if (const auto* integer = std::get_if<std::int64_t>(&value)) {
        out.push_back(terms_.integer(*integer));
      } else if (std::isfinite(std::get<double>(value))) {
        out.push_back(terms_.real(std::get<double>(value)));
      } else {
        fail_at_row(table_.name, out.size(),
                    fmt::format("the value in column {} is missing or infinite", column));
      }
    }
    return out;
  }

  TermStore& terms_;
  MemoryTable table_;
  std::deque<std::vector<Term>> interned_;
  std::vector<double> probabilities_;
};

}  // namespace

void Model::add_facts(std::string_view predicate, const std::vector<FactColumn>& columns,
                      std::optional<std::size_t> probability, const Options& options) {
  Session& session = *impl_->session;
  impl_->call(options, [&](const Context& context) {
    TermStore& terms = session.database.terms();
    const Term name = terms.atom(predicate);
    if (probability && *probability >= columns.size() && !columns.empty()) {
      misuse(fmt::format("there is no column at position {}", *probability));
    }
    if (columns.empty()) {
      for (const Signature used : session.uses()) {
        if (used.name == name) session.program.declared.insert(used);
      }
      return;
    }
    if (!probability) probability = implied_probability(session, name, columns);
    ColumnAdapter adapter(terms, fmt::format("<{}>", predicate), row_count(columns.front()));
    for (std::size_t i = 0; i < columns.size(); ++i) {
      if (i == probability) {
        adapter.set_probabilities(columns[i]);
      } else {
        adapter.add_argument(columns[i]);
      }
    }
    append_memory_table(name, adapter.table(), session.database, context);
    index_tables(session.database, context);
  });
}

}  // namespace oddslog

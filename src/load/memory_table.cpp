#include "load/memory_table.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "base/limits.h"
#include "base/text_encoding.h"
#include "load/pipeline.h"
#include "load/row_batch.h"
#include "load/table_transaction.h"

namespace oddslog {
namespace {

template <typename Value>
bool has_rows(std::span<const Value> values, std::size_t rows) {
  return values.size() == rows;
}

template <typename Offset>
bool has_rows(const TextValues<Offset>& values, std::size_t rows) {
  return values.offsets.size() == rows + 1 || (rows == 0 && values.offsets.empty());
}

void check_shape(const MemoryTable& table) {
  const auto stop = [&](std::string message) {
    throw Error(ErrorKind::kInput, {std::move(message), {table.name}});
  };
  if (table.arguments.size() > limits::kArity) {
    stop(fmt::format("a predicate has at most {} arguments", limits::kArity));
  }
  for (const MemoryColumn& column : table.arguments) {
    if (!std::visit([&](const auto& values) { return has_rows(values, table.rows); },
                    column.values)) {
      stop(
          fmt::format("column {} does not have {} values", quote_excerpt(column.name), table.rows));
    }
  }
  if (table.probabilities && table.probabilities->size() != table.rows) {
    stop(fmt::format("the probability column does not have {} values", table.rows));
  }
}

class MemoryPiece final : public Piece {
 public:
  // `next_row` is the first row that no piece has taken.
  MemoryPiece(const MemoryTable& input, std::size_t& next_row, FactTable& table, TermStore& terms)
      : input_(input), next_row_(next_row), table_(table), batch_({table.signature()}, terms) {}

  bool read() override {
    constexpr std::size_t kRowsInPiece = 8192;
    begin_ = next_row_;
    end_ = next_row_ = std::min(input_.rows, begin_ + kRowsInPiece);
    return end_ < input_.rows;
  }

  void parse() override {
    for (row_ = begin_; row_ < end_; ++row_) {
      const double probability = input_.probabilities ? (*input_.probabilities)[row_] : kCertain;
      if (input_.probabilities && !is_probability(probability)) {
        fail_here(probability_fault(std::isnan(probability) ? "" : fmt::format("{}", probability)));
      }
      batch_.add_row(probability + 0.0, row_ + 1);
      for (argument_ = 0; argument_ < input_.arguments.size(); ++argument_) {
        std::visit([&](const auto& values) { batch_.set(argument_, value_in(values)); },
                   input_.arguments[argument_].values);
      }
    }
    batch_.intern();
  }

  void commit() override { batch_.flush(table_, input_.name, 0); }

 private:
  [[noreturn]] void fail_here(std::string message) const {
    throw Error(ErrorKind::kInput, {std::move(message), {input_.name, row_ + 1}});
  }
  [[noreturn]] void fail_in_column(std::string_view fault) const {
    fail_here(
        fmt::format("column {} has {}", quote_excerpt(input_.arguments[argument_].name), fault));
  }

  [[nodiscard]] Term value_in(std::span<const Term> values) const { return values[row_]; }
  [[nodiscard]] Cell value_in(std::span<const std::int64_t> values) const {
    return {.kind = Cell::Kind::kInteger, .integer = values[row_]};
  }
  [[nodiscard]] Cell value_in(std::span<const double> values) const {
    if (!std::isfinite(values[row_])) fail_in_column("a missing or infinite number");
    return {.kind = Cell::Kind::kReal, .real = values[row_]};
  }
  template <typename Offset>
  [[nodiscard]] Cell value_in(const TextValues<Offset>& values) const {
    const Offset begin = values.offsets[row_];
    const Offset end = values.offsets[row_ + 1];
    if (begin < 0 || end < begin || static_cast<std::size_t>(end) > values.bytes.size()) {
      fail_in_column("offsets that do not fit its text");
    }
    const std::string_view text(values.bytes.data() + begin, end - begin);
    if (text.size() > limits::kTokenBytes) {
      fail_in_column(fmt::format("text beyond the limit of {} MB", limits::kTokenBytes >> 20));
    }
    if (!is_utf8(text)) fail_in_column("text that is not UTF-8");
    return {.text = text};
  }

  const MemoryTable& input_;
  std::size_t& next_row_;
  FactTable& table_;
  RowBatch batch_;
  std::size_t begin_ = 0;
  std::size_t end_ = 0;
  std::size_t row_ = 0;
  std::size_t argument_ = 0;
};

}  // namespace

void append_memory_table(Term predicate, const MemoryTable& table, Database& database,
                         const Context& context) {
  check_shape(table);
  TableTransaction transaction(database,
                               {predicate, static_cast<std::uint32_t>(table.arguments.size())});
  std::size_t next_row = 0;
  run_pipeline(
      [&] {
        return std::make_unique<MemoryPiece>(table, next_row, transaction.table(),
                                             database.terms());
      },
      context);
  transaction.keep();
}

}  // namespace oddslog

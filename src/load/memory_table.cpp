#include "load/memory_table.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "base/limits.h"
#include "load/column_audit.h"
#include "load/pipeline.h"
#include "load/row_batch.h"

namespace oddslog {

namespace {

struct MemoryTable {
  std::string name;
  std::size_t rows;
  std::vector<const FactColumn*> arguments;
  const FactColumn* probabilities = nullptr;
  std::vector<ColumnAudit> audits;
};

template <typename Item>
std::size_t row_count(const std::vector<Item>& values) {
  return values.size();
}
std::size_t row_count(const PackedTexts& texts) {
  return std::max<std::size_t>(texts.offsets.size(), 1) - 1;
}
std::size_t row_count(const FactColumn& column) {
  return std::visit([](const auto& values) { return row_count(values); }, column.values);
}

bool begins_with_text(const FactColumn& column) {
  const auto* values = std::get_if<std::vector<Value>>(&column.values);
  if (values == nullptr) return std::holds_alternative<PackedTexts>(column.values);
  return !values->empty() && std::holds_alternative<std::string>(values->front());
}

class MemoryPiece final : public Piece {
 public:
  // `next_row` is the first row that no piece has taken.
  MemoryPiece(MemoryTable& input, std::size_t& next_row, FactTable& table, TermStore& terms)
      : input_(input),
        next_row_(next_row),
        table_(table),
        batch_({table.signature()}, terms),
        audits_(input.arguments.size()) {}

  bool read() override {
    constexpr std::size_t kRowsInPiece = 8192;
    begin_ = next_row_;
    end_ = next_row_ = std::min(input_.rows, begin_ + kRowsInPiece);
    return end_ < input_.rows;
  }

  void parse() override {
    for (row_ = begin_; row_ < end_; ++row_) {
      batch_.add_row(input_.probabilities != nullptr ? probability() : kCertain, row_ + 1);
      for (std::size_t i = 0; i < input_.arguments.size(); ++i) {
        const Cell cell = cell_in(*input_.arguments[i]);
        if (cell.is_number()) audits_[i].see_number(cell, {}, row_ + 1);
        batch_.set(i, cell);
      }
    }
    batch_.intern();
  }

  void commit() override {
    batch_.flush(table_, input_.name, 0);
    for (std::size_t i = 0; i < audits_.size(); ++i) input_.audits[i].absorb(audits_[i], 0);
  }

 private:
  [[noreturn]] void fail_here(std::string_view fault) const {
    throw Error(ErrorKind::kInput,
                {fmt::format("{} in column {}", fault, quote_excerpt(column_->name)),
                 {input_.name, row_ + 1}});
  }

  double probability() {
    const Cell cell = cell_in(*input_.probabilities);
    if (!cell.is_number()) fail_here("the probability is text");
    if (cell.kind == Cell::Kind::kBigInteger) fail_here(probability_fault(cell.text));
    const double value =
        cell.kind == Cell::Kind::kReal ? cell.real + 0.0 : static_cast<double>(cell.integer);
    if (!is_probability(value)) fail_here(probability_fault(fmt::format("{}", value)));
    return value;
  }

  Cell cell_in(const FactColumn& column) {
    column_ = &column;
    const Cell cell =
        std::visit([this](const auto& values) { return cell_at(values); }, column.values);
    if (cell.is_number() || !std::ranges::binary_search(column.big_integers, row_)) return cell;
    const Cell integer = read_cell(cell.text);
    if (!integer.is_number() || integer.kind == Cell::Kind::kReal) {
      fail_here("a big integer that is malformed or too long");
    }
    return integer;
  }

  template <typename Item>
  [[nodiscard]] Cell cell_at(const std::vector<Item>& values) const {
    return cell_of(values[row_]);
  }

  [[nodiscard]] Cell cell_at(const PackedTexts& texts) const {
    const std::int64_t begin = texts.offsets[row_];
    const std::int64_t end = texts.offsets[row_ + 1];
    if (begin < 0 || end < begin || end > std::ssize(texts.bytes))
      fail_here("offsets that do not fit the text");
    return text_cell(std::string_view(texts.bytes).substr(begin, end - begin));
  }

  static Cell cell_of(std::int64_t value) {
    return {.kind = Cell::Kind::kInteger, .integer = value};
  }

  [[nodiscard]] Cell cell_of(double value) const {
    if (!std::isfinite(value)) fail_here("a missing or infinite number");
    return {.kind = Cell::Kind::kReal, .real = value};
  }

  [[nodiscard]] Cell cell_of(const Value& value) const {
    if (const auto* text = std::get_if<std::string>(&value)) return text_cell(*text);
    if (const auto* real = std::get_if<double>(&value)) return cell_of(*real);
    return cell_of(std::get<std::int64_t>(value));
  }

  [[nodiscard]] Cell text_cell(std::string_view text) const {
    if (const std::optional<std::string> fault = atom_text_fault(text)) fail_here(*fault);
    return {.text = text};
  }

  MemoryTable& input_;
  std::size_t& next_row_;
  FactTable& table_;
  RowBatch batch_;
  std::vector<ColumnAudit> audits_;
  std::size_t begin_ = 0;
  std::size_t end_ = 0;
  std::size_t row_ = 0;
  const FactColumn* column_ = nullptr;
};

class ColumnsOfFile final : public TableSource {
 public:
  ColumnsOfFile(TableSpec spec, std::vector<FactColumn> columns)
      : spec_(std::move(spec)), columns_(std::move(columns)) {}

  [[nodiscard]] const TableSpec& spec() const override { return spec_; }
  [[nodiscard]] std::string name() const override { return spec_.path; }

  std::optional<std::uint32_t> settle(Arities used, const Context& /*context*/) override {
    if (columns_.empty()) throw Error(ErrorKind::kInput, {"the table has no columns", {name()}});
    std::vector<std::string> names;
    for (const FactColumn& column : columns_) names.push_back(column.name);
    const auto holds_words = [&](std::uint32_t column) {
      return begins_with_text(columns_[column]);
    };
    const auto holds_fractions = [&](std::uint32_t column) {
      const auto* reals = std::get_if<std::vector<double>>(&columns_[column].values);
      return reals != nullptr && std::all_of(reals->begin(), reals->end(), is_probability);
    };
    roles_ = assign_roles(spec_, used, std::move(names), {name()}, holds_words, holds_fractions);
    return roles_.arguments.size();
  }

  void load(const TableRequest& request, FactTable& table, TermStore& terms,
            const Context& context) override {
    const Row first = table.size();
    append_memory_table(name(), columns_, roles_, table, terms, context);
    TableTally tally;
    for (Row row = first; row < table.size(); ++row) tally.count(table.probability(row), true);
    report_table(*this, request, roles_, tally, "typed columns", context);
  }

  void release() override { columns_ = std::vector<FactColumn>(); }

 private:
  TableSpec spec_;
  std::vector<FactColumn> columns_;
  ColumnRoles roles_;
};

}  // namespace

std::unique_ptr<TableSource> open_memory_table(TableSpec spec, std::vector<FactColumn> columns) {
  return std::make_unique<ColumnsOfFile>(std::move(spec), std::move(columns));
}

ColumnRoles memory_table_roles(std::span<const FactColumn> columns,
                               std::optional<std::size_t> probability, bool has_probability) {
  std::vector<std::string> names;
  std::vector<std::uint32_t> read;
  for (std::uint32_t i = 0; i < columns.size(); ++i) {
    names.push_back(columns[i].name);
    if (i != probability) read.push_back(i);
  }
  const auto holds_words = [&](std::uint32_t column) { return begins_with_text(columns[column]); };
  ColumnRoles roles =
      make_roles(std::move(names), read, has_probability && !probability, holds_words);
  if (probability) {
    roles.probability = *probability;
    roles.idle_probability.reset();
  }
  return roles;
}

void append_memory_table(const std::string& name, std::span<const FactColumn> columns,
                         const ColumnRoles& roles, FactTable& table, TermStore& terms,
                         const Context& context) {
  MemoryTable input{name, row_count(columns[0])};
  const auto stop = [&](std::string message) {
    throw Error(ErrorKind::kInput, {std::move(message), {name}});
  };
  for (const FactColumn& column : columns) {
    if (row_count(column) == input.rows) continue;
    stop(fmt::format("column {} does not have {} values", quote_excerpt(column.name), input.rows));
  }
  if (roles.arguments.size() > limits::kArity) {
    stop(fmt::format("a predicate has at most {} arguments", limits::kArity));
  }
  for (const auto& argument : roles.arguments) input.arguments.push_back(&columns[argument.column]);
  if (roles.probability) input.probabilities = &columns[*roles.probability];
  input.audits.resize(roles.arguments.size());

  std::size_t next_row = 0;
  run_pipeline([&] { return std::make_unique<MemoryPiece>(input, next_row, table, terms); },
               context);
  for (std::size_t i = 0; i < input.audits.size(); ++i) {
    input.audits[i].report(name, roles.label(roles.arguments[i].column), {}, context);
  }
}

}  // namespace oddslog

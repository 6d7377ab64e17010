#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <deque>
#include <new>
#include <set>
#include <utility>

#include "base/ascii.h"
#include "load/column_audit.h"
#include "load/column_roles.h"
#include "load/pipeline.h"
#include "load/row_batch.h"
#include "load/row_filter.h"
#include "load/sqlite/query.h"
#include "load/table_source.h"

namespace oddslog {
namespace {

// What the pieces of one load share. The rows' numbers stand for their lines.
struct SqliteLoad {
  // How a column's values may surprise. A row is the first of its kind; 0 if there is none.
  struct Doubts {
    std::uint64_t null_row = 0;
    std::uint64_t numeric_text_row = 0;
    ColumnAudit numbers;
  };

  const TableSpec& spec;
  const ColumnRoles& roles;
  const RowFilter filter;
  const std::string name;
  SqliteQuery query;
  FactTable& table;
  TableTally tally;
  std::vector<Doubts> doubts = std::vector<Doubts>(roles.width());
};

class SqlitePiece final : public Piece {
 public:
  SqlitePiece(SqliteLoad& load, const TableRequest& request, TermStore& terms)
      : load_(load), batch_(request, terms), row_(load.roles.arguments.size()) {}

  bool read() override {
    constexpr std::size_t kRowsInPiece = 4096;
    texts_.clear();
    for (std::size_t count = 0; count < kRowsInPiece; ++count) {
      if (!load_.query.next_row()) return false;
      take_row();
    }
    return true;
  }
  void parse() override { batch_.intern(); }
  void commit() override { batch_.flush(load_.table, load_.name, 0); }

 private:
  [[nodiscard]] std::uint64_t row_number() const { return load_.tally.rows + 1; }

  [[noreturn]] void fail_in(std::uint32_t column, std::string_view message,
                            std::string hint = {}) const {
    throw Error(ErrorKind::kInput, {fmt::format("{} in {}", message, load_.roles.label(column)),
                                    {load_.name, row_number()},
                                    {},
                                    std::move(hint)});
  }

  void take_row() {
    const double probability =
        load_.roles.probability ? probability_in(*load_.roles.probability) : kCertain;
    for (std::size_t i = 0; i < row_.size(); ++i) {
      const ColumnRoles::Argument argument = load_.roles.arguments[i];
      row_[i] = cell_in(argument);
      if (!row_[i].is_number()) continue;
      load_.doubts[argument.column].numbers.see_number(row_[i], {}, row_number());
    }
    const bool stored = load_.filter.keeps(row_);
    if (stored) {
      batch_.add_row(probability, row_number());
      for (std::size_t i = 0; i < row_.size(); ++i) {
        if (!row_[i].is_number()) row_[i].text = texts_.emplace_back(row_[i].text);
        batch_.set(i, row_[i]);
      }
    }
    load_.tally.count(probability, stored);
  }

  [[nodiscard]] double probability_in(std::uint32_t column) const {
    const SqliteQuery& query = load_.query;
    const int type = query.type(column);
    const double value = type == SQLITE_FLOAT || type == SQLITE_INTEGER
                             ? query.real(column) + 0.0
                             : read_probability(checked_text(column));
    if (is_probability(value)) return value;
    fail_in(column, probability_fault(query.text(column)),
            certain_facts_hint(load_.spec, load_.roles));
  }

  Cell cell_in(ColumnRoles::Argument argument) {
    const SqliteQuery& query = load_.query;
    const int type = query.type(argument.column);
    if (type == SQLITE_INTEGER && !argument.is_text) {
      return {.kind = Cell::Kind::kInteger, .integer = query.integer(argument.column)};
    }
    if (type == SQLITE_FLOAT && !argument.is_text) {
      const double value = query.real(argument.column);
      if (!std::isfinite(value)) fail_in(argument.column, "an infinite number");
      return {.kind = Cell::Kind::kReal, .real = value};
    }
    const std::string_view text = checked_text(argument.column);
    SqliteLoad::Doubts& doubts = load_.doubts[argument.column];
    if (type == SQLITE_NULL && doubts.null_row == 0) doubts.null_row = row_number();
    if (!argument.is_text && doubts.numeric_text_row == 0 && read_cell(text).is_number()) {
      doubts.numeric_text_row = row_number();
    }
    return {.text = text};
  }

  [[nodiscard]] std::string_view checked_text(std::uint32_t column) const {
    if (load_.query.type(column) == SQLITE_BLOB) {
      fail_in(column, "a BLOB", "make a view without that column");
    }
    const std::string_view text = load_.query.text(column);
    if (const std::optional<std::string> fault = atom_text_fault(text)) fail_in(column, *fault);
    return text;
  }

  SqliteLoad& load_;
  RowBatch batch_;
  std::vector<Cell> row_;
  std::deque<std::string> texts_;
};

class SqliteTable final : public TableSource {
 public:
  SqliteTable(TableSpec spec, std::string table)
      : spec_(std::move(spec)), table_(std::move(table)) {}

  [[nodiscard]] const TableSpec& spec() const override { return spec_; }
  [[nodiscard]] std::string name() const override {
    return fmt::format("{}({})", spec_.path, table_);
  }

  std::optional<std::uint32_t> settle(Arities used, const Context& context) override {
    SqliteQuery query(spec_.file(), select_all_from(table_), context.budget);
    const bool has_rows = query.next_row();
    const auto holds_words = [&](int column) {
      return has_rows && query.type(column) == SQLITE_TEXT &&
             std::isnan(read_probability(query.text(column)));
    };
    const auto holds_fractions = [&](int column) {
      return has_rows && query.type(column) == SQLITE_FLOAT && is_probability(query.real(column));
    };
    roles_ =
        assign_roles(spec_, used, query.column_names(), {name()}, holds_words, holds_fractions);
    return roles_.arguments.size();
  }

  void load(const TableRequest& request, FactTable& table, TermStore& terms,
            const Context& context) override {
    SqliteLoad load{spec_,
                    roles_,
                    RowFilter(request, terms),
                    name(),
                    SqliteQuery(spec_.file(), select_all_from(table_), context.budget),
                    table};
    if (load.query.column_names() != roles_.names) {
      throw Error(ErrorKind::kInput, {"the table's columns changed while it was read", {name()}});
    }
    run_pipeline([&] { return std::make_unique<SqlitePiece>(load, request, terms); }, context);
    for (std::uint32_t column = 0; column < roles_.width(); ++column) {
      const auto& [null_row, numeric_text_row, numbers] = load.doubts[column];
      numbers.report(name(), roles_.label(column), {}, context);
      if (null_row != 0) {
        context.warn({fmt::format("NULL in {} is read as the empty atom", roles_.label(column)),
                      {name(), null_row}});
      }
      if (numeric_text_row != 0) {
        context.warn(
            {fmt::format("{} holds numbers as text, which are read as atoms", roles_.label(column)),
             Location{name(), numeric_text_row},
             {},
             fmt::format("CAST them in a view; or, if that is meant, {}",
                         text_option_hint(spec_, column))});
      }
    }
    report_table(*this, request, roles_, load.tally, "SQLite", context);
  }

 private:
  TableSpec spec_;
  std::string table_;
  ColumnRoles roles_;
};

}  // namespace

TableSources open_sqlite_tables(const TableSpec& spec, const Budget& budget) {
  std::vector<std::string> tables;
  std::set<std::string> shadows;  // What a virtual table keeps for itself.
  SqliteQuery query(spec.path,
                    "SELECT name, type = 'shadow' FROM pragma_table_list WHERE schema = 'main' AND "
                    "substr(name, 1, 7) <> 'sqlite_' ORDER BY name",
                    budget);
  while (query.next_row()) {
    tables.emplace_back(query.text(0));
    if (query.integer(1) != 0) shadows.insert(tables.back());
  }

  if (!spec.predicate.empty()) {
    const bool has_one = tables.size() - shadows.size() == 1;
    std::erase_if(tables, [&](const std::string& table) {
      return has_one ? shadows.contains(table)
                     : ascii_lower_case(table) != ascii_lower_case(spec.predicate);
    });
    if (tables.empty()) {
      throw Error(ErrorKind::kInput,
                  {fmt::format("the SQLite file has no table {}", quote_excerpt(spec.predicate)),
                   {spec.path}});
    }
  }
  TableSources sources;
  for (const std::string& table : tables) {
    TableSpec own = spec;
    if (own.predicate.empty()) own.predicate = table;
    // sqlite_load cannot choose among the tables of its file.
    own.is_incidental = spec.from_directive || shadows.contains(table);
    sources.push_back(std::make_unique<SqliteTable>(std::move(own), table));
  }
  return sources;
}

}  // namespace oddslog

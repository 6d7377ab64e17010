#include <fmt/core.h>
#include <sys/stat.h>

#include <algorithm>
#include <utility>

#include "base/file_input.h"
#include "base/limits.h"
#include "base/text_encoding.h"
#include "load/archive.h"
#include "load/file_name.h"
#include "load/pipeline.h"
#include "load/row_batch.h"
#include "load/row_filter.h"
#include "load/table_source.h"
#include "load/text/block_reader.h"
#include "load/text/column_audit.h"
#include "load/text/record_scanner.h"
#include "load/text/table_layout.h"

namespace oddslog {
namespace {

// What the pieces of one load share.
struct TextLoad {
  const TableSpec& spec;
  const TableLayout& layout;
  const ColumnRoles& roles;
  const RowFilter filter;
  const std::string name;
  BlockReader reader;
  FactTable& table;

  // Of the pieces that are committed.
  std::uint64_t lines = layout.skipped_lines;
  std::uint64_t first_legacy_line = 0;
  TableTally tally;
  std::vector<ColumnAudit> audits = std::vector<ColumnAudit>(roles.arguments.size());
};

// A piece does not know its place in the file before it is committed, so its lines count from 1.
class TextPiece final : public Piece {
 public:
  TextPiece(TextLoad& load, const TableRequest& request, TermStore& terms)
      : load_(load),
        roles_(load.roles),
        batch_(request, terms),
        row_(roles_.arguments.size()),
        audits_(roles_.arguments.size()) {}

  bool read() override {
    outcome_ = load_.reader.read(block_);
    return outcome_ == BlockReader::Outcome::kMore;
  }

  void parse() override {
    try {
      RecordScanner scanner(clean_text(), load_.layout.separator);
      while (scanner.next()) take_row(scanner);
      lines_ = scanner.last_line();
      batch_.intern();
    } catch (const Error& error) {
      fault_ = error;
    }
  }

  void commit() override {
    if (fault_) {
      Diagnostic located = fault_->diagnostic();
      if (located.where.line != 0) located.where.line += load_.lines;
      located.where.file = load_.name;
      throw Error(fault_->kind(), std::move(located));
    }
    batch_.flush(load_.table, load_.name, load_.lines);
    load_.tally.absorb(tally_);
    for (std::size_t i = 0; i < audits_.size(); ++i) {
      load_.audits[i].absorb(audits_[i], load_.lines);
    }
    if (load_.first_legacy_line == 0 && faults_.first_legacy_line != 0) {
      load_.first_legacy_line = load_.lines + faults_.first_legacy_line;
    }
    load_.lines += lines_;
  }

 private:
  std::string_view clean_text() {
    if (outcome_ == BlockReader::Outcome::kRowTooLong) {
      throw Error(ErrorKind::kInput,
                  {fmt::format("the row is longer than the limit of {} MB", kRowBytesLimit >> 20),
                   {{}, 1},
                   {},
                   "a quote that is never closed has this effect"});
    }
    const std::string_view text(block_.data(), block_.size());
    faults_ = {};
    if (is_clean_text(text)) return text;
    cleaned_.clear();
    faults_ = clean_lines(text, cleaned_);
    if (faults_.binary_line != 0) {
      throw Error(ErrorKind::kInput, binary_text_error({{}, faults_.binary_line}));
    }
    return cleaned_;
  }

  void take_row(RecordScanner& scanner) {
    const std::span<const std::string_view> cells = scanner.cells();
    const bool usual = cells.size() == roles_.width() && !cells.front().empty() &&
                       scanner.row().size() <= limits::kTokenBytes;
    if (!usual && !check_unusual_row(scanner)) return;

    double probability = kCertain;
    if (roles_.probability) {
      const std::string_view cell = cells[*roles_.probability];
      probability = read_probability(cell);
      if (!is_probability(probability)) {
        scanner.fail_at(cell, probability_fault(cell), certain_facts_hint(load_.spec, roles_));
      }
    }
    for (std::size_t i = 0; i < row_.size(); ++i) read_argument(i, scanner);
    const bool stored = load_.filter.keeps(row_);
    tally_.count(probability, stored);
    if (!stored) return;
    batch_.add_row(probability, scanner.line());
    for (std::size_t i = 0; i < row_.size(); ++i) batch_.set(i, row_[i]);
  }

  // False if the row is empty.
  [[nodiscard]] bool check_unusual_row(const RecordScanner& scanner) const {
    const std::span<const std::string_view> cells = scanner.cells();
    std::size_t extent = 0;
    for (std::size_t i = 0; i < cells.size(); ++i) {
      if (!cells[i].empty()) extent = i + 1;
      if (cells[i].size() > limits::kTokenBytes) {
        scanner.fail_at(cells[i], fmt::format("the cell is longer than the limit of {} MB",
                                              limits::kTokenBytes >> 20));
      }
    }
    if (extent == 0) return false;
    const std::size_t width = roles_.width();
    if (extent <= width && cells.size() >= width) return true;
    const bool is_short = cells.size() < width;
    const std::size_t count = is_short ? cells.size() : extent;
    scanner.fail_at(is_short ? scanner.row().substr(scanner.row().size()) : cells[width],
                    fmt::format("the row has {} column{}, but the table has {}", count,
                                count == 1 ? "" : "s", width),
                    is_short ? "" : "a cell that holds the separator needs double quotes");
  }

  void read_argument(std::size_t argument, RecordScanner& scanner) {
    const auto [column, is_text] = roles_.arguments[argument];
    const std::string_view text = scanner.cells()[column];
    Cell& cell = row_[argument];
    cell.kind = Cell::Kind::kAtom;
    cell.text = text;
    if (is_text) return;
    if (may_be_number(text)) {
      cell = read_cell(text, load_.layout.decimal_comma);
      audits_[argument].see(text, cell, load_.layout.decimal_comma, scanner.line());
      return;
    }
    audits_[argument].see_atom(text, scanner.line());
    if (!text.starts_with('\'')) return;
    if (auto atom = unquote_atom(text)) cell.text = scanner.keep(std::move(*atom));
  }

  TextLoad& load_;
  const ColumnRoles& roles_;
  BlockReader::Outcome outcome_ = BlockReader::Outcome::kMore;
  Buffer<char> block_;
  std::string cleaned_;
  RowBatch batch_;
  std::vector<Cell> row_;

  std::uint64_t lines_ = 0;
  TextFaults faults_;
  TableTally tally_;
  std::vector<ColumnAudit> audits_;
  std::optional<Error> fault_;
};

class TextTable final : public TableSource {
 public:
  TextTable(TableSpec spec, std::optional<std::string> bytes)
      : spec_(std::move(spec)), bytes_(std::move(bytes)) {}

  [[nodiscard]] const TableSpec& spec() const override { return spec_; }
  [[nodiscard]] std::string name() const override { return input_name(spec_.path); }

  std::optional<std::uint32_t> settle(Arities used, const Context& context) override {
    layout_ = find_layout(read_text_head(*open(context)), spec_, used, name());
    if (!layout_.roles) return spec_.arity;
    return layout_.roles->arguments.size();
  }

  void load(const TableRequest& request, FactTable& table, TermStore& terms,
            const Context& context) override {
    for (const Diagnostic& warning : layout_.warnings) context.warn(warning);
    // Without a row to go by, the file is empty or has a fault that reading it will show.
    const ColumnRoles roles =
        layout_.roles ? *layout_.roles : certain_roles(request.predicate.arity);
    TextLoad load{spec_,  layout_,
                  roles,  RowFilter(request, terms),
                  name(), BlockReader(open(context), layout_.separator, layout_.skipped_lines),
                  table};
    run_pipeline([&] { return std::make_unique<TextPiece>(load, request, terms); }, context);

    // Soufflé's users keep an empty .facts file for each relation without rows.
    if (!layout_.roles && split_file_name(spec_.path).extension != "facts") {
      context.warn({"the table is empty", {load.name}});
    }
    if (load.first_legacy_line != 0) {
      context.warn(legacy_text_warning({load.name, load.first_legacy_line}));
    }
    for (std::size_t i = 0; i < load.audits.size(); ++i) {
      const std::uint32_t column = roles.arguments[i].column;
      for (const ColumnAudit::Finding& finding : load.audits[i].findings()) {
        context.warn({fmt::format("{} {}", roles.label(column), finding.message),
                      {load.name, finding.line},
                      {},
                      finding.hint.empty() ? text_option_hint(spec_, column) : finding.hint});
      }
    }
    report_table(*this, roles, load.tally, layout_.describe(), context);
  }

 private:
  static ColumnRoles certain_roles(std::uint32_t arity) {
    ColumnRoles roles{.names = std::vector<std::string>(arity)};
    for (std::uint32_t column = 0; column < arity; ++column) roles.arguments.push_back({column});
    return roles;
  }

  std::unique_ptr<ByteStream> open(const Context& context) {
    // The table is read twice, and a pipe can be read only once.
    struct stat status {};
    const bool is_pipe =
        spec_.path == "-" || (stat(spec_.path.c_str(), &status) == 0 && !S_ISREG(status.st_mode));
    if (!bytes_ && is_pipe) bytes_ = read_file(spec_.path, spec_.cited, &context.budget);
    auto input =
        bytes_ ? stream_bytes(*bytes_) : stream_file(spec_.path, spec_.cited, context.budget);
    return narrow_text(decompress(std::move(input), name()));
  }

  TableSpec spec_;
  std::optional<std::string> bytes_;
  TableLayout layout_;
};

}  // namespace

std::unique_ptr<TableSource> open_text_table(TableSpec spec, std::optional<std::string> bytes) {
  return std::make_unique<TextTable>(std::move(spec), std::move(bytes));
}

}  // namespace oddslog

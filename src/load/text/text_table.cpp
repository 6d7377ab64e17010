#include <fmt/core.h>
#include <sys/stat.h>

#include <algorithm>
#include <array>
#include <utility>

#include "base/file_input.h"
#include "base/limits.h"
#include "base/text_encoding.h"
#include "load/archive.h"
#include "load/column_audit.h"
#include "load/file_name.h"
#include "load/pipeline.h"
#include "load/row_batch.h"
#include "load/row_filter.h"
#include "load/table_source.h"
#include "load/text/block_reader.h"
#include "load/text/record_scanner.h"
#include "load/text/table_layout.h"

namespace oddslog {
namespace {

// What lines may be besides plain rows, in a way that the user should hear of.
enum Oddity : std::uint8_t {
  kLegacyText,
  kRepeatedHeader,
  kSwallowedRows,
  kLostCarriage,
  kOddities
};
// For each, the first line; 0 if there is none.
using OddLines = std::array<std::uint64_t, kOddities>;

Diagnostic oddity_warning(Oddity oddity, const TableLayout& layout, Location where) {
  switch (oddity) {
    case kRepeatedHeader:
      return {layout.header.size() > 1
                  ? "this row repeats the header, so it and any others like it are skipped"
                  : "this row repeats the header, but is read as a fact",
              std::move(where)};
    case kSwallowedRows:
      return {"a quote here makes one cell of several lines that look like rows",
              std::move(where),
              {},
              "if the quote is text, put its cell in quotes and double it"};
    case kLostCarriage:
      return {"a line break within quotes is read as \\n, without its carriage return",
              std::move(where)};
    default:
      return legacy_text_warning(std::move(where));
  }
}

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
  OddLines odd_lines{};
  TableTally tally;
  std::vector<ColumnAudit> audits = std::vector<ColumnAudit>(roles.arguments.size());
};

// A piece does not know its place in the file before it is committed, so its lines count from 1.
class TextPiece final : public Piece {
 public:
  TextPiece(TextLoad& load, const TableRequest& request, TermStore& terms)
      : load_(load),
        roles_(load.roles),
        header_start_(load.layout.header.empty() ? std::string_view() : load.layout.header.front()),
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
    for (std::size_t i = 0; i < kOddities; ++i) {
      if (load_.odd_lines[i] == 0 && odd_lines_[i] != 0) {
        load_.odd_lines[i] = load_.lines + odd_lines_[i];
      }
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
    odd_lines_ = {};
    unpassed_ = {};
    if (is_clean_text(text)) return text;
    cleaned_.clear();
    const TextFaults faults = clean_lines(text, cleaned_);
    if (faults.binary_line != 0) {
      throw Error(ErrorKind::kInput, binary_text_error({{}, faults.binary_line}));
    }
    odd_lines_[kLegacyText] = faults.first_legacy_line;
    unpassed_ = text;
    passed_lines_ = 0;
    return cleaned_;
  }

  void take_row(RecordScanner& scanner) {
    const std::span<const std::string_view> cells = scanner.cells();
    const bool usual = cells.size() == roles_.width() && !cells.front().empty() &&
                       scanner.row().size() <= limits::kTokenBytes &&
                       scanner.line() == scanner.last_line() && cells.front() != header_start_;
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

  void note(Oddity oddity, std::uint64_t line) {
    if (odd_lines_[oddity] == 0) odd_lines_[oddity] = line;
  }

  void check_line_breaks(const RecordScanner& scanner) {
    const std::size_t lines = scanner.last_line() - scanner.line() + 1;
    const auto separators =
        static_cast<std::size_t>(std::ranges::count(scanner.row(), load_.layout.separator));
    if (separators == lines * (roles_.width() - 1) &&
        (separators > 0 || load_.layout.separator == '\t')) {
      note(kSwallowedRows, scanner.line());
    }
    while (!unpassed_.empty() && passed_lines_ + 1 < scanner.last_line()) {
      unpassed_.remove_prefix(unpassed_.find_first_of("\r\n"));
      if (++passed_lines_ >= scanner.line() && unpassed_.front() == '\r') {
        note(kLostCarriage, passed_lines_);
      }
      unpassed_.remove_prefix(unpassed_.starts_with("\r\n") ? 2 : 1);
    }
  }

  // False if the row is no fact.
  [[nodiscard]] bool check_unusual_row(const RecordScanner& scanner) {
    const std::span<const std::string_view> cells = scanner.cells();
    if (scanner.line() != scanner.last_line()) check_line_breaks(scanner);
    if (!cells.empty() && std::ranges::equal(cells, load_.layout.header)) {
      note(kRepeatedHeader, scanner.line());
      if (cells.size() > 1) return false;  // A list of words may well hold its own title.
    }
    std::size_t extent = 0;
    for (std::size_t i = 0; i < cells.size(); ++i) {
      if (!cells[i].empty()) extent = i + 1;
      if (cells[i].size() > limits::kTokenBytes) {
        scanner.fail_at(cells[i], fmt::format("the cell is longer than the limit of {} MB",
                                              limits::kTokenBytes >> 20));
      }
    }
    const std::size_t width = roles_.width();
    // Quotes are how writers tell empty cells from an empty line.
    if (extent == 0) {
      return cells.size() == width && !roles_.probability &&
             scanner.row().find('"') != std::string_view::npos;
    }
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
  std::string_view header_start_;
  BlockReader::Outcome outcome_ = BlockReader::Outcome::kMore;
  Buffer<char> block_;
  std::string cleaned_;
  RowBatch batch_;
  std::vector<Cell> row_;

  std::uint64_t lines_ = 0;
  OddLines odd_lines_{};
  std::string_view unpassed_;  // Of the block as it was before cleaning, after `passed_lines_`.
  std::uint64_t passed_lines_ = 0;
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
    for (std::size_t i = 0; i < kOddities; ++i) {
      if (load.odd_lines[i] == 0) continue;
      context.warn(oddity_warning(make_id<Oddity>(i), layout_, {load.name, load.odd_lines[i]}));
    }
    for (std::size_t i = 0; i < load.audits.size(); ++i) {
      const std::uint32_t column = roles.arguments[i].column;
      load.audits[i].report(load.name, roles.label(column), text_option_hint(spec_, column),
                            context);
    }
    report_table(*this, request, roles, load.tally, layout_.describe(), context);
  }

 private:
  static ColumnRoles certain_roles(std::uint32_t arity) {
    ColumnRoles roles{.names = std::vector<std::string>(arity)};
    for (std::uint32_t column = 0; column < arity; ++column) roles.arguments.push_back({column});
    return roles;
  }

  std::unique_ptr<ByteStream> open(const Context& context) {
    // The table is read twice, and a pipe can be read only once.
    const std::string file = spec_.file();
    struct stat status {};
    const bool is_pipe =
        file == "-" || (stat(file.c_str(), &status) == 0 && !S_ISREG(status.st_mode));
    if (!bytes_ && is_pipe) bytes_ = read_file(file, spec_.cited, &context.budget);
    auto input = bytes_ ? stream_bytes(*bytes_) : stream_file(file, spec_.cited, context.budget);
    return narrow_text(decompress(std::move(input), name()), spec_.options.encoding);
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

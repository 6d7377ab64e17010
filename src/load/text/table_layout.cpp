#include "load/text/table_layout.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <span>
#include <utility>

#include "base/ascii.h"
#include "load/cell.h"
#include "load/file_name.h"
#include "load/text/header_words.h"

namespace oddslog {
namespace {

constexpr std::size_t kMostTitleRows = 30;
constexpr const char* kHeaderHint = "--header or --no-header decides it";

using SampleRows = std::span<const SampleRow>;

// Why a row is taken for the header.
enum class HeaderSign : std::uint8_t { kNone, kDefault, kComment, kWordAboveNumbers, kCertain };

bool is_numeric(std::string_view cell) { return !std::isnan(read_probability(cell)); }

bool is_word(std::string_view cell) {
  const auto is_letter = [](char c) { return !is_ascii(c) || is_ascii_lower(ascii_lower_case(c)); };
  return !is_numeric(cell) && std::any_of(cell.begin(), cell.end(), is_letter);
}

struct ColumnContent {
  std::size_t numbers = 0;
  std::size_t others = 0;  // Not counting empty cells.

  ColumnContent(SampleRows rows, std::size_t column) {
    for (const SampleRow& row : rows) {
      if (column >= row.cells.size() || row.cells[column].empty()) continue;
      ++(is_numeric(row.cells[column]) ? numbers : others);
    }
  }
};

std::vector<std::string> column_names(const SampleRow& header, std::size_t width) {
  std::vector<std::string> names;
  for (std::size_t i = 0; i < width; ++i) names.emplace_back(trim_blanks(header.cells[i]));
  if (!names.empty() && header.text.starts_with('#')) {
    names.front() = trim_blanks(std::string_view(names.front()).substr(1));
  }
  return names;
}

// Judges the rows of a sample.
class LayoutFinder {
 public:
  LayoutFinder(const TableSpec& spec, Arities used, const TableSample& sample)
      : spec_(spec),
        used_(used),
        sample_(sample),
        rows_(sample.rows),
        chosen_(chosen_columns(spec)),
        expects_header_(spec.options.header.value_or(
            spec.from_directive || split_file_name(spec.path).extension == "csv")) {}

  // What the row's own content says.
  [[nodiscard]] HeaderSign sign_of(std::size_t index) const {
    const SampleRow& row = rows_[index];
    const std::size_t width = row.extent();
    const bool is_usual = width == sample_.usual_extent;
    if (names_chosen_columns(row)) return HeaderSign::kCertain;
    const bool has_probability =
        !spec_.from_directive && chosen_.empty() && admits_arity(spec_, used_, width - 1);
    const bool ends_as_data = is_probability(read_probability(row.cells[width - 1]));
    HeaderSign sign = width > 1 && is_comment(row) ? HeaderSign::kComment : HeaderSign::kNone;
    for (std::size_t column = 0; column < width; ++column) {
      if (!is_word(row.cells[column])) continue;
      const ColumnContent below(rows_.subspan(index + 1), column);
      const bool numbers = below.numbers > 0 && below.others == 0;
      if (names_probability(row.cells[column]) && !ends_as_data &&
          (has_probability || (is_usual && numbers))) {
        return HeaderSign::kCertain;
      }
      // A bad probability further down is the user's fault to see, and must not hide the header.
      const bool probabilities = has_probability && column == width - 1 && below.numbers > 0;
      if (numbers || probabilities) sign = HeaderSign::kWordAboveNumbers;
    }
    return is_usual ? sign : HeaderSign::kNone;
  }

  // How many rows stand above the table. A short row counts only if a header follows: else it is a
  // row of the wrong width.
  [[nodiscard]] std::size_t count_titles() const {
    std::size_t comments = 0;
    while (comments + 1 < rows_.size() && is_comment(rows_[comments]) &&
           (sign_of(comments) == HeaderSign::kNone || is_comment(rows_[comments + 1]))) {
      ++comments;
    }
    if (spec_.options.header == false || sign_of(comments) != HeaderSign::kNone) return comments;
    std::size_t top = comments;
    bool single_cells = true;
    for (; top + 1 < std::min(rows_.size(), comments + kMostTitleRows) && may_be_title(top);
         ++top) {
      single_cells = single_cells && rows_[top].extent() == 1;
    }
    const auto& cells = rows_[top].cells;
    const bool by_default = expects_header_ && single_cells &&
                            rows_[top].filled() == sample_.usual_extent &&
                            std::none_of(cells.begin(), cells.end(), is_numeric);
    return by_default || sign_of(top) != HeaderSign::kNone ? top : comments;
  }

  [[nodiscard]] HeaderSign header_sign(std::size_t top) const {
    if (spec_.options.header || spec_.from_directive) {
      return expects_header_ ? HeaderSign::kCertain : HeaderSign::kNone;
    }
    const HeaderSign sign = sign_of(top);
    return sign == HeaderSign::kNone && expects_header_ ? HeaderSign::kDefault : sign;
  }

  // Empty columns at the end are dropped if the header does not name them, or if they cannot be
  // meant; otherwise they may be probabilities that are missing.
  [[nodiscard]] std::size_t width(std::size_t top, bool has_header) const {
    std::size_t extent = 0;
    for (const SampleRow& row : rows_.subspan(top)) extent = std::max(extent, row.extent());
    std::size_t width = rows_[top].cells.size();
    while (width > extent && (has_header || !admits_width(spec_, used_, width))) --width;
    const bool odd_first_row =
        !admits_width(spec_, used_, width) && admits_width(spec_, used_, sample_.usual_size);
    return odd_first_row && !has_header ? sample_.usual_size : width;
  }

 private:
  [[nodiscard]] bool names_chosen_columns(const SampleRow& row) const {
    const auto is_here = [&](const std::string& name) {
      return find_column(column_names(row, row.cells.size()), name).has_value();
    };
    return std::any_of(chosen_.begin(), chosen_.end(), is_word) &&
           std::all_of(chosen_.begin(), chosen_.end(), is_here);
  }

  [[nodiscard]] bool is_comment(const SampleRow& row) const {
    const bool is_short = row.extent() == 1 && sample_.usual_extent > 1;
    return row.text.starts_with("# ") || (row.text.starts_with('#') && is_short);
  }

  [[nodiscard]] bool may_be_title(std::size_t index) const {
    const SampleRow& row = rows_[index];
    if (row.filled() != sample_.usual_extent) return true;
    // Above a single column, only a phrase and a gap set a title apart.
    return sample_.usual_extent == 1 && index == 0 && rows_[1].line > row.last_line + 1 &&
           row.cells.front().find(' ') != std::string::npos;
  }

  const TableSpec& spec_;
  Arities used_;
  const TableSample& sample_;
  SampleRows rows_;
  std::vector<std::string> chosen_;
  bool expects_header_;
};

// The separator under which most rows agree on a width above one. A file that can be a single
// column is split only on a sign that it should be.
TableSample choose_marked_sample(std::string_view text, const TableSpec& spec, Arities used) {
  const bool is_csv = spec.from_directive || split_file_name(spec.path).extension == "csv";
  TableSample best(text, is_csv ? ',' : '\t');
  const bool may_be_single = best.usual_size == 1 && admits_width(spec, used, 1);
  if (!is_csv && (may_be_single || text.find('\t') != text.npos)) return best;
  for (const char separator : {'|', ',', ';', '\t'}) {
    if (separator == best.separator || text.find(separator) == text.npos) continue;
    TableSample other(text, separator);
    if (other.usual_size < 2) continue;
    if (may_be_single && other.rows.front().cells.size() == 1) {
      const LayoutFinder finder(spec, used, other);
      if (finder.sign_of(finder.count_titles()) == HeaderSign::kNone) continue;
    }
    // Decimal commas can tie with the semicolons between them.
    const auto score = [&](const TableSample& sample) {
      const bool splits = sample.usual_size > 1;
      const bool fits = admits_width(spec, used, sample.usual_extent);
      return std::pair(splits ? sample.usual_count : 0, fits);
    };
    if (separator == '|' ? score(other) > score(best) : score(other) >= score(best)) {
      best = std::move(other);
    }
  }
  return best;
}

// Spaces separate only where nothing else does, and one column cannot be meant.
TableSample choose_sample(std::string_view text, const TableSpec& spec, Arities used) {
  TableSample best = choose_marked_sample(text, spec, used);
  if (best.usual_size > 1 || spec.from_directive || text.find('\t') != text.npos) return best;
  TableSample spaced(text, ' ');
  if (spaced.usual_size < 2 || !admits_width(spec, used, spaced.usual_size)) return best;
  const auto ends_in_a_fraction = [](const SampleRow& row) {
    return row.cells.size() == 2 && row.cells[1].starts_with("0.") && is_numeric(row.cells[1]);
  };
  const auto weighted = std::ranges::count_if(spaced.rows, ends_in_a_fraction);
  return !admits_width(spec, used, 1) || 2 * weighted > std::ssize(spaced.rows) ? spaced : best;
}

// Whether the first column is the row numbers that pandas and R write, under no name.
bool begins_with_row_numbers(std::span<const std::string> names, SampleRows body) {
  const auto is_numbered = [](const SampleRow& row) {
    return read_cell(row.cells.front()).kind == Cell::Kind::kInteger;
  };
  return names.size() > 1 && (names[0].empty() || names[0] == "Unnamed: 0") && !names[1].empty() &&
         std::all_of(body.begin(), body.end(), is_numbered);
}

// Row numbers are left out if the table cannot be read with them. They may also be keys.
ColumnRoles find_roles(const TableSpec& spec, Arities used, std::vector<std::string> names,
                       SampleRows body, const Location& where, std::vector<Diagnostic>& warnings) {
  const auto holds_words = [&](std::uint32_t column) {
    const ColumnContent content(body, column);
    return content.numbers == 0 && content.others > 0;
  };
  const auto holds_fractions = [&](std::uint32_t column) {
    bool has_decimals = false;
    for (const SampleRow& row : body) {
      if (column >= row.cells.size()) continue;
      if (!is_probability(read_probability(row.cells[column]))) return false;
      has_decimals |= row.cells[column].find_first_of(".,%eE") != std::string::npos;
    }
    return has_decimals;
  };
  const auto width = static_cast<std::uint32_t>(names.size());
  bool skips_first = false;
  if (!spec.from_directive && chosen_columns(spec).empty() &&
      begins_with_row_numbers(names, body) && admits_width(spec, used, width - 1)) {
    const bool ends_in_probabilities = std::all_of(
        body.begin(), body.end(),
        [](const SampleRow& row) { return is_probability(read_probability(row.cells.back())); });
    skips_first = !admits_width(spec, used, width) ||
                  (!admits_arity(spec, used, width) && !ends_in_probabilities &&
                   std::none_of(names.begin(), names.end(), names_probability));
    warnings.push_back({skips_first ? "the unnamed first column is skipped as an index of the rows"
                                    : "the unnamed first column is read as an argument, but may "
                                      "be an index of the rows",
                        where,
                        {},
                        fmt::format("--columns {}:A,B,... decides it", spec.predicate)});
  }
  return assign_roles(spec, used, std::move(names), where, holds_words, holds_fractions,
                      skips_first ? 1 : 0);
}

// Excel's first line `sep=;` names the separator.
std::optional<char> declared_separator(std::string_view text) {
  const std::string line = ascii_lower_case(text.substr(0, 6));
  if (line.size() < 6 || !line.starts_with("sep=") || line[5] != '\n') return std::nullopt;
  if (std::string_view(",;|\t").find(line[4]) == std::string_view::npos) return std::nullopt;
  return line[4];
}

bool has_decimal_commas(char separator, const ColumnRoles& roles, SampleRows body) {
  if (separator == ',') return false;
  for (const SampleRow& row : body) {
    if (!roles.probability || *roles.probability >= row.cells.size()) continue;
    const std::string& cell = row.cells[*roles.probability];
    if (const std::size_t mark = cell.find_first_of(".,"); mark != cell.npos) {
      return cell[mark] == ',';
    }
  }
  return separator == ';';
}

Diagnostic header_warning(const SampleRow& row, HeaderSign sign, const std::string& name) {
  const char* reason = sign == HeaderSign::kDefault   ? "a .csv file usually has one"
                       : sign == HeaderSign::kComment ? "it begins with #"
                                                      : "it has a word above a column of numbers";
  return {
      fmt::format("the row {} is skipped as a header, because {}", quote_excerpt(row.text), reason),
      Location{name, row.line},
      {},
      kHeaderHint};
}

}  // namespace

std::string TableLayout::describe() const {
  const char* separators = separator == '\t'  ? "tabs"
                           : separator == ',' ? "commas"
                           : separator == ';' ? "semicolons"
                           : separator == ' ' ? "spaces"
                                              : "bars";
  return fmt::format("{}{}, {}", separators, decimal_comma ? " with decimal commas" : "",
                     has_header ? fmt::format("header on line {}", skipped_lines) : "no header");
}

TableLayout find_layout(std::string_view head, const TableSpec& spec, Arities used,
                        const std::string& name) {
  const std::optional<char> declared = declared_separator(head);
  // The declaration's line end stays, to keep the line numbers.
  const TableSample sample =
      declared ? TableSample(head.substr(5), *declared) : choose_sample(head, spec, used);
  TableLayout layout{.separator = sample.separator, .skipped_lines = declared ? 1U : 0U};
  if (sample.rows.empty()) return layout;

  const LayoutFinder finder(spec, used, sample);
  const std::size_t top = finder.count_titles();
  for (const SampleRow& title : SampleRows(sample.rows).first(top)) {
    layout.warnings.push_back(
        {fmt::format("the row {} is skipped as a title", quote_excerpt(title.text)),
         {name, title.line}});
    layout.skipped_lines = title.last_line;
  }
  const SampleRow& first = sample.rows[top];
  const HeaderSign sign = finder.header_sign(top);
  layout.has_header = sign != HeaderSign::kNone;
  const Location where{name, first.line};
  std::vector<std::string> names(finder.width(top, layout.has_header));
  const SampleRows body = SampleRows(sample.rows).subspan(top + (layout.has_header ? 1 : 0));
  if (layout.has_header) {
    layout.skipped_lines = first.last_line;
    if (sign != HeaderSign::kCertain) layout.warnings.push_back(header_warning(first, sign, name));
    names = column_names(first, names.size());
    if (std::none_of(first.cells.begin(), first.cells.end(), is_numeric))
      layout.header = first.cells;
  } else if (!spec.options.header && split_file_name(spec.path).extension != "facts" &&
             resembles_header(body, spec.predicate)) {
    layout.warnings.push_back({fmt::format("the row {} is read as a fact, but may be a header",
                                           quote_excerpt(first.text)),
                               where,
                               {},
                               kHeaderHint});
  }
  layout.roles = find_roles(spec, used, std::move(names), body, where, layout.warnings);
  layout.decimal_comma = has_decimal_commas(layout.separator, *layout.roles, body);
  return layout;
}

}  // namespace oddslog

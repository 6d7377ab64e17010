#include "app/engine/modes/examples.h"

#include <fmt/core.h>

#include <algorithm>
#include <optional>
#include <utility>

#include "base/ascii.h"
#include "base/file_input.h"
#include "language/program/names.h"
#include "language/program/request.h"
#include "language/syntax/parser.h"
#include "load/file_name.h"
#include "load/text/record_scanner.h"
#include "load/whole_text.h"

namespace oddslog {
namespace {

// Turns each line that begins with `---` into a comment, and returns where they are.
std::vector<std::size_t> take_separators(std::string& text) {
  std::vector<std::size_t> offsets;
  for (std::size_t at = text.find_first_not_of(" \t\n"); at != std::string::npos;
       at = text.find_first_not_of(" \t\n", text.find('\n', at))) {
    if (text.compare(at, 3, "---") != 0) continue;
    text[at] = '%';
    offsets.push_back(at);
  }
  return offsets;
}

// A row holds only truth values, so whichever separator follows the header is the one.
char separator_of(std::string_view table, char usual) {
  const std::size_t found = table.find_first_of(",;\t", table.find('\n'));
  return found == std::string_view::npos ? usual : table[found];
}

// Nothing if the cell says that the atom was not observed.
std::optional<bool> truth_of_cell(std::string_view cell, const RecordScanner& scanner) {
  if (cell == "true" || cell == "false") return cell == "true";
  const std::string word = ascii_lower_case(cell);
  if (word.empty() || has_word("? none na n/a nan null", word)) return std::nullopt;
  if (has_word("true t yes 1 1.0", word)) return true;
  if (has_word("false f no 0 0.0", word)) return false;
  scanner.fail_at(cell, "expected true or false",
                  "1 and 0 will do too; leave the cell empty if the atom was not observed");
}

}  // namespace

ExampleReader::ExampleReader(const Examples& given, Session& session, const Context& context)
    : session_(session), terms_(session.database.terms()), context_(context) {
  for (const std::string& path : given.files) read_file(path);
  read_rows(given);
}

Diagnostic ExampleReader::diagnose_example(std::size_t example, std::string message,
                                           std::string hint) const {
  const auto [source, offset] = places_[example];
  if (source != nullptr) return diagnose({source, offset}, std::move(message), std::move(hint));
  return {
      .message = std::move(message), .where = {"<examples>", offset + 1}, .hint = std::move(hint)};
}

void ExampleReader::read_file(const std::string& path) {
  const std::string name = input_name(path);
  std::string text = read_whole_text(path, session_.table_options.encoding, context_);
  const std::string extension = split_file_name(path).extension;
  if (extension != "csv" && extension != "tsv") return read_clauses(name, std::move(text));
  if (!text.ends_with('\n')) text += '\n';
  try {
    const Source& source = sources_.emplace_back(name, std::move(text));
    read_table(source, separator_of(source.text(), extension == "csv" ? ',' : '\t'));
  } catch (const Error& error) {
    if (is_stop(error) || !error.diagnostic().where.file.empty()) throw;
    Diagnostic located = error.diagnostic();
    located.where.file = name;
    throw Error(error.kind(), located);
  }
}

void ExampleReader::read_clauses(const std::string& name, std::string text) {
  const std::vector<std::size_t> separators = take_separators(text);
  const Source& source = sources_.emplace_back(name, std::move(text));
  Parser parser(source, terms_, session_.program.prefixes);
  auto separator = separators.begin();
  Example example;
  Place place{&source, 0};
  while (const std::optional<Syntax> clause = parser.next_clause()) {
    context_.budget.check();
    const std::size_t offset = clause->where().offset;
    for (; separator != separators.end() && *separator < offset; ++separator) {
      add(std::exchange(example, {}), place);
    }
    if (example.empty()) place.offset = offset;
    read_clause(*clause, example);
  }
  add(std::move(example), place);
}

void ExampleReader::read_clause(Syntax clause, Example& example) {
  if (clause.is("evidence", 1) || clause.is("observe", 1)) {
    example.push_back(code_of(clause[0]));
  } else if (clause.is("evidence", 2)) {
    if (clause[1].is("none", 0)) return;
    if (!clause[1].is("true", 0) && !clause[1].is("false", 0)) {
      fail(clause[1].where(), "the value of an observation must be `true`, `false` or `none`");
    }
    example.push_back(code_of(clause[0]) ^ (clause[1].is("false", 0) ? 1 : 0));
  } else if (clause.is(":-", 2) || clause.is("::", 2) || clause.is(";", 2)) {
    refuse(clause.where(), "examples hold only observations, such as `evidence(a, true).`",
           "the first file is the program, and the others are examples");
  } else if (!std::exchange(has_warned_, true)) {
    context_.warn(diagnose(clause.where(), "this observes nothing; it and all like it are ignored",
                           "an observation is `evidence(Atom).` or `evidence(Atom, false).`"));
  }
}

// A column without a name, such as a data frame's index, is passed over.
void ExampleReader::read_table(const Source& source, char separator) {
  RecordScanner scanner(source.text(), separator);
  std::vector<std::optional<std::uint32_t>> codes;
  while (scanner.next()) {
    context_.budget.check();
    const std::span<const std::string_view> cells = scanner.cells();
    if (std::ranges::all_of(cells, [](std::string_view cell) { return cell.empty(); })) continue;
    if (codes.empty()) {
      for (const std::string_view cell : cells) {
        std::string name = fmt::format("<column {} of {}>", codes.size() + 1, source.name());
        codes.push_back(cell.empty() ? std::nullopt
                                     : std::optional(code_of(std::move(name), cell)));
      }
      continue;
    }
    if (cells.size() != codes.size()) {
      scanner.fail_at(scanner.row(), fmt::format("this row has {} cells, but the header has {}",
                                                 cells.size(), codes.size()));
    }
    Example example;
    for (std::size_t i = 0; i < cells.size(); ++i) {
      const std::optional<bool> truth = codes[i] ? truth_of_cell(cells[i], scanner) : std::nullopt;
      if (truth) example.push_back(*codes[i] ^ (*truth ? 0 : 1));
    }
    add(std::move(example),
        {&source, static_cast<std::size_t>(scanner.row().data() - source.text().data())});
  }
}

void ExampleReader::read_rows(const Examples& given) {
  std::vector<std::uint32_t> codes;
  codes.reserve(given.atoms.size());
  for (const std::string& atom : given.atoms) codes.push_back(code_of("<observed atom>", atom));
  for (std::size_t row = 0; row < given.rows.size(); ++row) {
    Example example;
    for (const auto [atom, value] : given.rows[row]) {
      if (atom >= codes.size()) {
        throw Error(ErrorKind::kUsage, {fmt::format("there is no atom at position {}", atom)});
      }
      example.push_back(codes[atom] ^ (value ? 0 : 1));
    }
    add(std::move(example), {nullptr, row});
  }
}

std::uint32_t ExampleReader::code_of(Syntax literal) {
  if (!literal.is_ground()) {
    fail(literal.where(), "an example can observe only atoms without variables",
         "put a constant that begins with a capital in single quotes");
  }
  bool is_true = true;
  for (; literal.is_negation(); literal = literal[0]) is_true = !is_true;
  const auto [entry, is_new] = numbers_.try_emplace(literal.term(), atoms.size());
  if (is_new) atoms.push_back({entry->first, build_request(literal, std::nullopt, {}).where});
  return 2 * entry->second + (is_true ? 1 : 0);
}

std::uint32_t ExampleReader::code_of(std::string name, std::string_view literal) {
  Parser parser(sources_.emplace_back(std::move(name), std::string(literal)), terms_,
                session_.program.prefixes);
  return code_of(parser.only_term());
}

void ExampleReader::add(Example example, Place place) {
  if (example.empty()) return;
  examples.push_back(std::move(example));
  places_.push_back(place);
}

}  // namespace oddslog

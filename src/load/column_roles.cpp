#include "load/column_roles.h"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <numeric>
#include <utility>

#include "base/ascii.h"
#include "base/limits.h"
#include "load/cell.h"
#include "load/text/record_scanner.h"

namespace oddslog {
namespace {

std::string arity_option(const TableSpec& spec, std::size_t arity) {
  return fmt::format("--facts {}/{}={}", spec.predicate, arity, spec.path);
}

std::size_t settle_arity(const TableSpec& spec, Arities used, std::size_t width,
                         const Location& where) {
  const auto stop = [&](std::string message, std::string hint) {
    return Error(ErrorKind::kInput, {std::move(message), where, {}, std::move(hint)});
  };
  const bool certain = admits_arity(spec, used, width);
  const bool probabilistic = !spec.from_directive && admits_arity(spec, used, width - 1);
  if (width - (probabilistic ? 1 : 0) > limits::kArity) {
    throw stop(fmt::format("the table has {} columns, but a predicate has at most {} arguments",
                           width, limits::kArity),
               {});
  }
  if (certain != probabilistic) return certain ? width : width - 1;

  const std::string has = fmt::format("the table has {} column{}", width, width == 1 ? "" : "s");
  const std::string choice = fmt::format(
      "with PREDICATE/ARITY=FILE, {} reads one column as the probability and {} reads certain "
      "facts",
      arity_option(spec, width - 1), arity_option(spec, width));
  if (certain) {
    throw stop(fmt::format("{0}, and the program uses both {1}/{2} and {1}/{3}", has,
                           spec.predicate, width - 1, width),
               choice);
  }
  const std::uint32_t arity = spec.arity ? *spec.arity : used.front();
  throw stop(fmt::format("{}, but {}/{} needs {}, or {} with a probability", has, spec.predicate,
                         arity, arity, arity + 1),
             width > arity && !spec.from_directive
                 ? fmt::format("--columns {}:A,B,... reads only some; {}", spec.predicate, choice)
                 : choice);
}

std::vector<std::uint32_t> columns_to_read(const TableSpec& spec,
                                           std::span<const std::string> names,
                                           std::uint32_t first_column, const Location& where) {
  std::vector<std::uint32_t> columns;
  for (const std::string& wanted : chosen_columns(spec)) {
    if (const auto column = find_column(names, wanted)) {
      columns.push_back(*column);
      continue;
    }
    std::string known;
    for (const std::string& name : names) {
      if (!name.empty()) known += (known.empty() ? ": " : ", ") + quote_excerpt(name);
    }
    throw Error(ErrorKind::kUsage,
                {fmt::format("--columns names {}, which is no column", quote_excerpt(wanted)),
                 Location{where.file},
                 {},
                 fmt::format("the table has {} columns{}", names.size(),
                             known.empty() ? ", and no header with their names" : known)});
  }
  if (!columns.empty()) return columns;
  columns.resize(names.size() - first_column);
  std::iota(columns.begin(), columns.end(), first_column);
  return columns;
}

void mark_text_column(const TableSpec& spec, ColumnRoles& roles, std::string_view wanted,
                      const Location& where) {
  const std::optional<std::uint32_t> column = find_column(roles.names, wanted);
  bool found = false;
  for (ColumnRoles::Argument& argument : roles.arguments) {
    if (argument.column == column) found = argument.is_text = true;
  }
  if (found) return;
  throw Error(ErrorKind::kUsage,
              {fmt::format("--text {}:{} names no argument column", spec.predicate, wanted),
               Location{where.file},
               {},
               "give the column's name in the header, or its number from 1"});
}

std::optional<std::uint32_t> named_probability_column(std::span<const std::string> names,
                                                      std::span<const std::uint32_t> columns,
                                                      HoldsWords holds_words) {
  std::optional<std::uint32_t> named;
  unsigned best = 1;
  for (const std::uint32_t column : columns) {
    const unsigned rank = probability_name_rank(names[column]);
    if (rank < best) continue;
    if (rank == probability_name_rank("p") && holds_words(column) && !holds_words(columns.back())) {
      continue;
    }
    best = rank;
    named = column;
  }
  return named;
}

}  // namespace

std::string ColumnRoles::label(std::uint32_t column) const {
  if (names[column].empty()) return fmt::format("column {}", column + 1);
  return fmt::format("column {} ({})", column + 1, quote_excerpt(names[column]));
}

std::vector<std::string> chosen_columns(const TableSpec& spec) {
  std::string list;
  for (const std::string& argument : spec.options.columns) {
    list = columns_in_argument(argument, spec.predicate).value_or(list);
  }
  if (list.empty()) return {};
  list += '\n';
  RecordScanner scanner(list, ',');  // A name with a comma is quoted as in CSV.
  scanner.next();
  return {scanner.cells().begin(), scanner.cells().end()};
}

std::optional<std::uint32_t> find_column(std::span<const std::string> names,
                                         std::string_view wanted) {
  wanted = trim_blanks(wanted);
  auto found = std::find(names.begin(), names.end(), wanted);
  if (found == names.end()) {
    found = std::find_if(names.begin(), names.end(), [&](const std::string& name) {
      return ascii_lower_case(name) == ascii_lower_case(wanted);
    });
  }
  if (found != names.end() && !wanted.empty()) return found - names.begin();
  const Cell number = read_cell(wanted);
  if (number.kind != Cell::Kind::kInteger || number.integer < 1 ||
      number.integer > std::ssize(names)) {
    return std::nullopt;
  }
  return number.integer - 1;
}

bool admits_arity(const TableSpec& spec, Arities used, std::size_t arity) {
  if (spec.from_directive || (!spec.arity && used.empty())) return true;
  return spec.arity ? *spec.arity == arity : std::binary_search(used.begin(), used.end(), arity);
}

bool admits_width(const TableSpec& spec, Arities used, std::size_t width) {
  if (const std::size_t chosen = chosen_columns(spec).size(); chosen > 0) {
    return width >= std::max<std::size_t>(chosen, 2);
  }
  return admits_arity(spec, used, width) || admits_arity(spec, used, width - 1);
}

ColumnRoles make_roles(std::vector<std::string> names, std::span<const std::uint32_t> columns,
                       bool has_probability, HoldsWords holds_words) {
  ColumnRoles roles{.names = std::move(names)};
  const auto named = named_probability_column(roles.names, columns, holds_words);
  for (const std::uint32_t column : columns) roles.arguments.push_back({column});
  if (has_probability) {
    roles.probability = named.value_or(columns.back());
    roles.probability_is_named = named.has_value();
    // Its last mention only, since --columns may make it an argument too.
    const auto after = std::find(columns.rbegin(), columns.rend(), roles.probability).base();
    roles.arguments.erase(roles.arguments.begin() + (after - columns.begin() - 1));
  } else if (named && !holds_words(*named) &&
             (named == columns.back() ||
              probability_name_rank(roles.names[*named]) > probability_name_rank("p"))) {
    roles.idle_probability = named;
  }
  return roles;
}

ColumnRoles assign_roles(const TableSpec& spec, Arities used, std::vector<std::string> names,
                         const Location& where, HoldsWords holds_words, HoldsWords holds_fractions,
                         std::uint32_t first_column) {
  const std::vector<std::uint32_t> columns = columns_to_read(spec, names, first_column, where);
  const bool is_open = used.empty() && !spec.arity && !spec.from_directive;
  std::array<std::uint32_t, 1> likely = {static_cast<std::uint32_t>(columns.size())};
  if (is_open) {
    const bool is_named =
        make_roles(names, columns, false, holds_words).idle_probability.has_value();
    likely[0] -= is_named || holds_fractions(columns.back()) ? 1 : 0;
    used = likely;
  }
  const bool has_probability = settle_arity(spec, used, columns.size(), where) < columns.size();
  ColumnRoles roles = make_roles(std::move(names), columns, has_probability, holds_words);
  roles.probability_is_guessed = is_open && has_probability && !roles.probability_is_named;
  if (spec.arity || spec.from_directive) roles.idle_probability.reset();
  for (const std::string& argument : spec.options.text) {
    if (const auto column = columns_in_argument(argument, spec.predicate)) {
      mark_text_column(spec, roles, *column, where);
    }
  }
  return roles;
}

std::optional<std::string_view> columns_in_argument(std::string_view argument,
                                                    std::string_view predicate) {
  if (!argument.starts_with(predicate)) return std::nullopt;
  argument.remove_prefix(predicate.size());
  if (argument.size() < 2 || argument.front() != ':') return std::nullopt;
  return argument.substr(1);
}

std::string text_option_hint(const TableSpec& spec, std::uint32_t column) {
  return fmt::format("--text {}:{} keeps the column as atoms", spec.predicate, column + 1);
}

std::string certain_facts_hint(const TableSpec& spec, const ColumnRoles& roles) {
  if (roles.probability_is_named || !roles.probability) return {};
  return fmt::format(
      "{} is the probability because {}/{} has one argument fewer than the table has "
      "columns",
      roles.label(*roles.probability), spec.predicate, roles.arguments.size());
}

void TableTally::absorb(TableTally& part) {
  rows += part.rows;
  stored_rows += part.stored_rows;
  has_fraction |= part.has_fraction;
  part = {};
}

void warn_of_idle_probability(const std::string& table, const ColumnRoles& roles,
                              const Context& context) {
  if (!roles.idle_probability) return;
  context.warn({fmt::format("the facts are certain, and {} is an argument, not their probability",
                            roles.label(*roles.idle_probability)),
                Location{table},
                {},
                fmt::format("it is the probability if the program uses {} arguments, not {}",
                            roles.arguments.size() - 1, roles.arguments.size())});
}

void report_table(const TableSource& source, const TableRequest& request, const ColumnRoles& roles,
                  const TableTally& tally, std::string_view format, const Context& context) {
  std::string detail =
      fmt::format("{}/{} from {}: {} row{}", source.spec().predicate, roles.arguments.size(),
                  source.name(), tally.rows, tally.rows == 1 ? "" : "s");
  if (tally.stored_rows < tally.rows) detail += fmt::format(" ({} needed)", tally.stored_rows);
  detail += fmt::format(", {}, {}", format,
                        roles.probability ? "probability in " + roles.label(*roles.probability)
                                          : std::string("certain"));
  context.note("table", detail);
  if (!request.is_computed_with) warn_of_idle_probability(source.name(), roles, context);
  if (!roles.probability) return;

  const std::string label = roles.label(*roles.probability);
  if (roles.probability_is_guessed) {
    context.warn({fmt::format("{} is taken for the probability, by its values", label),
                  Location{source.name()},
                  {},
                  "a program that uses the predicate, or PREDICATE/ARITY=FILE, decides it"});
  }
  if (!roles.probability_is_named && tally.rows > 0 && !tally.has_fraction) {
    context.warn({fmt::format("{} is read as the probability, but holds only 0 and 1", label),
                  Location{source.name()},
                  {},
                  fmt::format("if it is an argument, use {}/{}; if not, name it \"probability\"",
                              source.spec().predicate, roles.arguments.size() + 1)});
  }
  for (const auto& argument : roles.arguments) {
    if (argument.column == roles.probability) continue;
    // A bare "p" is as often a predicate or a person.
    if (probability_name_rank(roles.names[argument.column]) <= probability_name_rank("p")) continue;
    context.warn({fmt::format("{} is read as the probability, and {} as an argument", label,
                              roles.label(argument.column)),
                  {source.name()}});
  }
}

}  // namespace oddslog

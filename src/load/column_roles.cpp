#include "load/column_roles.h"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "base/ascii.h"
#include "base/limits.h"
#include "load/cell.h"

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
             choice);
}

std::uint32_t find_text_column(const TableSpec& spec, const ColumnRoles& roles,
                               std::string_view wanted, const Location& where) {
  const std::string lower = ascii_lower_case(trim_blanks(wanted));
  std::size_t column =
      std::find_if(roles.names.begin(), roles.names.end(),
                   [&](const std::string& name) { return ascii_lower_case(name) == lower; }) -
      roles.names.begin();
  if (const Cell number = read_cell(wanted);
      column == roles.width() && number.kind == Cell::Kind::kInteger) {
    column = static_cast<std::size_t>(number.integer) - 1;
  }
  if (column < roles.width() && column != roles.probability) return column;
  throw Error(ErrorKind::kUsage,
              {fmt::format("--text {}:{} names no argument column", spec.predicate, wanted),
               {where.file},
               {},
               "give the column's name in the header, or its number from 1"});
}

}  // namespace

std::string ColumnRoles::label(std::uint32_t column) const {
  if (names[column].empty()) return fmt::format("column {}", column + 1);
  return fmt::format("column {} ({})", column + 1, quote_excerpt(names[column]));
}

bool admits_arity(const TableSpec& spec, Arities used, std::size_t arity) {
  if (spec.from_directive) return true;
  return spec.arity ? *spec.arity == arity : std::binary_search(used.begin(), used.end(), arity);
}

bool admits_width(const TableSpec& spec, Arities used, std::size_t width) {
  return admits_arity(spec, used, width) || admits_arity(spec, used, width - 1);
}

std::optional<std::uint32_t> named_probability_column(std::span<const std::string> names,
                                                      HoldsWords holds_words) {
  const auto last = static_cast<std::uint32_t>(names.size() - 1);
  std::optional<std::uint32_t> named;
  unsigned best = 1;
  for (std::uint32_t column = 0; column <= last; ++column) {
    const unsigned rank = probability_name_rank(names[column]);
    if (rank < best) continue;
    if (rank == probability_name_rank("p") && holds_words(column) && !holds_words(last)) continue;
    best = rank;
    named = column;
  }
  return named;
}

ColumnRoles assign_roles(const TableSpec& spec, Arities used, std::vector<std::string> names,
                         const Location& where, HoldsWords holds_words) {
  ColumnRoles roles{.names = std::move(names)};
  if (settle_arity(spec, used, roles.width(), where) < roles.width()) {
    const std::optional<std::uint32_t> named = named_probability_column(roles.names, holds_words);
    roles.probability = named.value_or(roles.width() - 1);
    roles.probability_is_named = named.has_value();
  }
  std::vector<bool> is_text(roles.width());
  for (const std::string& argument : spec.options.text) {
    if (const auto column = text_column_of(argument, spec.predicate)) {
      is_text[find_text_column(spec, roles, *column, where)] = true;
    }
  }
  for (std::uint32_t column = 0; column < roles.width(); ++column) {
    if (column != roles.probability) roles.arguments.push_back({column, is_text[column]});
  }
  return roles;
}

std::optional<std::string_view> text_column_of(std::string_view argument,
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

void report_table(const TableSource& source, const ColumnRoles& roles, const TableTally& tally,
                  std::string_view format, const Context& context) {
  std::string detail =
      fmt::format("{}/{} from {}: {} row{}", source.spec().predicate, roles.arguments.size(),
                  source.name(), tally.rows, tally.rows == 1 ? "" : "s");
  if (tally.stored_rows < tally.rows) detail += fmt::format(" ({} needed)", tally.stored_rows);
  detail += fmt::format(", {}, {}", format,
                        roles.probability ? "probability in " + roles.label(*roles.probability)
                                          : std::string("certain"));
  context.note("table", detail);
  if (!roles.probability) return;

  const std::string label = roles.label(*roles.probability);
  if (!roles.probability_is_named && tally.rows > 0 && !tally.has_fraction) {
    context.warn({fmt::format("{} is read as the probability, but holds only 0 and 1", label),
                  {source.name()},
                  {},
                  fmt::format("if it is an argument, use {}/{}; if not, name it \"probability\"",
                              source.spec().predicate, roles.width())});
  }
  for (const auto& argument : roles.arguments) {
    // A bare "p" is as often a predicate or a person.
    if (probability_name_rank(roles.names[argument.column]) <= probability_name_rank("p")) continue;
    context.warn({fmt::format("{} is read as the probability, and {} as an argument", label,
                              roles.label(argument.column)),
                  {source.name()}});
  }
}

}  // namespace oddslog

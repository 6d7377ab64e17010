#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "base/function_ref.h"
#include "load/table_source.h"

// Which column of a table is what. These rules hold for every kind of table.
namespace oddslog {

struct ColumnRoles {
  struct Argument {
    std::uint32_t column;
    bool is_text;  // Named by --text.
  };

  std::vector<std::string> names;  // One for each column; empty strings without a header.
  std::vector<Argument> arguments;
  std::optional<std::uint32_t> probability;
  bool probability_is_named = false;
  bool probability_is_guessed = false;  // From its values alone.
  // An argument of certain facts that is named as a probability would be.
  std::optional<std::uint32_t> idle_probability;

  [[nodiscard]] std::size_t width() const { return names.size(); }
  // As `column 2 ("price")`.
  [[nodiscard]] std::string label(std::uint32_t column) const;
};

// The names or numbers that --columns gives for the table; empty if it gives none.
std::vector<std::string> chosen_columns(const TableSpec& spec);
// The position of the column with that name, or that number from 1.
std::optional<std::uint32_t> find_column(std::span<const std::string> names,
                                         std::string_view wanted);

// Whether the table may be read at this arity.
bool admits_arity(const TableSpec& spec, Arities used, std::size_t arity);
// Whether a table of this width has some such arity.
bool admits_width(const TableSpec& spec, Arities used, std::size_t width);

// Whether a column, by its position, is seen to hold words and no numbers.
using HoldsWords = FunctionRef<bool(std::uint32_t)>;

// Makes the `columns` the arguments. If one of them is the probability, it is the one whose name
// most plainly says so, else the last. In `s,p,o,weight`, `p` is none.
ColumnRoles make_roles(std::vector<std::string> names, std::span<const std::uint32_t> columns,
                       bool has_probability, HoldsWords holds_words);

// Reads the columns that --columns gives, else all from `first_column` on. Fails at `where` unless
// their number settles the arity. If nothing is `used`, there is a probability if one is named, or
// if the last column `holds_fractions`: numbers from 0 to 1 that are written as decimals.
ColumnRoles assign_roles(const TableSpec& spec, Arities used, std::vector<std::string> names,
                         const Location& where, HoldsWords holds_words, HoldsWords holds_fractions,
                         std::uint32_t first_column = 0);

// What follows the colon in an argument of --text or --columns, if the argument is about
// `predicate`.
std::optional<std::string_view> columns_in_argument(std::string_view argument,
                                                    std::string_view predicate);
// The option that keeps the column as atoms, for hints.
std::string text_option_hint(const TableSpec& spec, std::uint32_t column);
std::string certain_facts_hint(const TableSpec& spec, const ColumnRoles& roles);

struct TableTally {
  std::uint64_t rows = 0;
  std::uint64_t stored_rows = 0;
  bool has_fraction = false;  // Some probability is neither 0 nor 1.

  void count(double probability, bool stored) {
    ++rows;
    stored_rows += stored ? 1 : 0;
    has_fraction |= probability > 0 && probability < 1;
  }
  // Adds `part` and resets it.
  void absorb(TableTally& part);
};

void warn_of_idle_probability(const std::string& table, const ColumnRoles& roles,
                              const Context& context);

// Says for --stats how the table was read, and warns of a doubtful probability column.
void report_table(const TableSource& source, const TableRequest& request, const ColumnRoles& roles,
                  const TableTally& tally, std::string_view format, const Context& context);

}  // namespace oddslog

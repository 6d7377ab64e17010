// Any bytes, read as a table, give valid facts or an Error that names the file; and wherever the
// text is cut into blocks, the cut falls between rows. The first byte chooses the options.

#include <algorithm>
#include <array>
#include <cstdint>
#include <cstdlib>
#include <string>

#include "base/text_encoding.h"
#include "load/cell.h"
#include "load/row_audit.h"
#include "load/table_source.h"
#include "load/text/record_scanner.h"

namespace oddslog {
namespace {

void require(bool condition) {
  if (!condition) std::abort();
}

void check_facts(const FactTable& table, const TermStore& terms) {
  std::uint64_t line = 0;
  for (Row row = 0; row < table.size(); ++row) {
    require(table.is_certain() || is_probability(table.probability(row)));
    require(table.origin(row).line > line);
    line = table.origin(row).line;
    for (const Term cell : table.tuples()[row]) {
      require(terms.kind(cell) != TermKind::kAtom || is_utf8(terms.text(cell)));
    }
  }
}

void read_as_table(unsigned choice, const std::string& bytes) {
  static const Context context({.threads = 1});
  TermStore terms;
  const std::array<std::uint32_t, 1> used = {choice & 3};
  TableSpec spec{.path = (choice & 4) != 0 ? "e.csv" : "e.tsv", .predicate = "e"};
  if ((choice & 8) != 0) spec.options.header = (choice & 16) != 0;
  if ((choice & 24) == 16) spec.options.text = {"e:1"};
  if ((choice & 32) != 0) {
    spec.options.columns = {(choice & 8) != 0 ? "e:x,2,p" : "e:2,1"};
    spec.options.encoding = (choice & 4) != 0 ? "cp1251" : "shift_jis";
  }
  spec.from_directive = (choice & 128) != 0;
  const auto source = open_text_table(spec, bytes);
  try {
    TableRequest request{{terms.atom("e"), source->settle(used, context).value_or(used[0])}};
    if ((choice & 64) != 0 && request.predicate.arity > 0) {
      request.selections = {{{0, terms.atom("a")}}, {{0, terms.integer(1)}}};
    }
    FactTable table(request.predicate);
    source->load(request, table, terms, context);
    check_facts(table, terms);
    RowAudit(terms).check(table, 0, true, context);
  } catch (const Error& error) {
    require(error.diagnostic().where.file == spec.path && is_utf8(error.what()));
  }
}

void check_cuts(const std::string& bytes, char separator) {
  std::string text;
  clean_lines(bytes, text);
  text += '\n';
  const std::size_t cut =
      whole_rows_length(std::string_view(text).substr(0, text.size() * 3 / 4), separator);
  RecordScanner scanner(text, separator);
  try {
    std::size_t end = 0;
    while (end < cut && scanner.next()) end += scanner.row().size() + 1;
    require(end == cut);
  } catch (const Error&) {
    // A stray quote ends the load, wherever later cuts fall.
  }
}

}  // namespace
}  // namespace oddslog

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  if (size == 0) return 0;
  const std::string bytes(data + 1, data + size);
  oddslog::read_as_table(data[0], bytes);
  oddslog::check_cuts(bytes, (data[0] & 4) != 0 ? ',' : '\t');
  return 0;
}

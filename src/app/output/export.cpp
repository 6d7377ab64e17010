#include "app/output/export.h"

#include <fmt/core.h>

#include <algorithm>
#include <cerrno>
#include <filesystem>
#include <fstream>
#include <system_error>

#include "app/output/cells.h"
#include "base/function_ref.h"
#include "base/hash_map.h"
#include "language/syntax/writer.h"
#include "load/rdf/graph_notes.h"
#include "store/file/snapshot.h"

namespace oddslog {
namespace {

namespace fs = std::filesystem;

void write_file(const fs::path& path, FunctionRef<void(std::ostream&)> write) {
  const fs::path temporary = path.parent_path() / ("." + path.filename().native() + ".new");
  std::error_code fault;
  try {
    std::ofstream out(temporary, std::ios::binary);
    if (out) write(out);
    out.close();
    if (out) fs::rename(temporary, path, fault);
    if (!out) fault.assign(errno, std::generic_category());
    if (!fault) return;
    throw Error(fault == std::errc::no_space_on_device ? ErrorKind::kLimit : ErrorKind::kInput,
                {"cannot write the file: " + fault.message(), {path}});
  } catch (...) {
    fs::remove(temporary, fault);
    throw;
  }
}

// The name itself, where a file can have it and no other table has taken it.
std::string file_stem(std::string_view name, HashSet<std::string>& taken) {
  constexpr std::size_t kLongest = 200;
  std::string stem;
  for (const char c : name) {
    const bool is_unsafe =
        c == '/' || static_cast<unsigned char>(c) < 32 || (c == '.' && stem.empty());
    stem += is_unsafe ? fmt::format("%{:02X}", c) : std::string(1, c);
  }
  stem.resize(std::min(stem.size(), kLongest));
  std::string unique = stem;
  for (int n = 2; unique.empty() || !taken.insert(unique).second; ++n) {
    unique = fmt::format("{}-{}", stem, n);
  }
  return unique;
}

// Returns whether all cells are atoms and numbers, which are all that a table can hold.
bool write_table(std::ostream& out, const FactTable& table, const TermStore& terms,
                 const Budget& budget) {
  const bool has_probability = !table.is_certain() || table.signature().arity == 0;
  std::string line;
  for (std::uint32_t i = 1; i <= table.signature().arity; ++i)
    line += fmt::format("argument{},", i);
  if (has_probability) line += "probability,";
  line.back() = '\n';
  out << line;
  bool is_plain = true;
  for (Row row = 0; row < table.size() && out; ++row) {
    budget.check();
    line.clear();
    for (const Term cell : table.tuples()[row]) {
      is_plain &= terms.kind(cell) != TermKind::kString && terms.kind(cell) != TermKind::kCompound;
      write_cell(line, terms, cell, ',');
      line += ',';
    }
    const double probability = table.probability(row);
    if (has_probability) line += fmt::format("{},", probability == kCertain ? 1 : probability);
    line.back() = '\n';
    out << line;
  }
  return is_plain;
}

}  // namespace

void export_database(const std::string& path, const std::string& folder, const Context& context) {
  const std::shared_ptr<const odb::Snapshot> snapshot = odb::Snapshot::open(path);
  Database database;
  odb::attach(snapshot, database);
  const TermStore& terms = database.terms();
  std::error_code fault;
  fs::create_directories(folder, fault);
  if (fault)
    throw Error(ErrorKind::kInput, {"cannot make the folder: " + fault.message(), {folder}});

  HashSet<std::string> taken;
  for (const FactTable& table : database.tables()) {
    if (is_notes_table(table, terms)) continue;
    const std::string_view name = terms.text(table.signature().name);
    const std::string stem = file_stem(name, taken);
    const fs::path file = fs::path(folder) / (stem + ".csv");
    bool is_plain = true;
    write_file(file, [&](std::ostream& out) {
      is_plain = write_table(out, table, terms, context.budget);
    });
    if (!is_plain) {
      context.warn(
          {"strings and compound terms are written as text, and read back as atoms", {file}});
    }
    if (stem == name) continue;
    context.warn(
        {"the file cannot have the name of its predicate",
         Location{file},
         {},
         fmt::format("--facts {}/{}={} reads it", name, table.signature().arity, file.native())});
  }
  const GraphNotes notes = stored_notes(snapshot, database.terms());
  if (notes.axioms.empty()) return;
  write_file(fs::path(folder) / "axioms.pl", [&](std::ostream& out) {
    for (const GraphNotes::Axioms& axioms : notes.axioms) out << axioms.text;
  });
}

}  // namespace oddslog

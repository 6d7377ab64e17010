#include "load/catalog.h"

#include <fmt/core.h>

#include <algorithm>
#include <deque>
#include <filesystem>
#include <utility>

#include "base/hash_map.h"
#include "base/near_name.h"
#include "language/program/names.h"
#include "language/syntax/writer.h"
#include "load/column_roles.h"
#include "load/file_name.h"
#include "load/memory_table.h"
#include "load/row_audit.h"
#include "load/table_finder.h"
#include "load/table_transaction.h"

namespace oddslog {
namespace {

struct CatalogEntry {
  std::unique_ptr<TableSource> source;
  Term name;
  std::string identity;

  std::optional<std::vector<std::uint32_t>> settled_for;  // The uses that gave `arity`.
  std::optional<std::uint32_t> arity;
  bool loaded = false;
  bool reviewed = false;
};

// Whether the paths differ only in their extensions, as edge.csv and edge.csv.gz do.
bool are_twin_files(std::string_view a, std::string_view b) {
  return a.substr(0, a.rfind('/') + 1) == b.substr(0, b.rfind('/') + 1) &&
         split_file_name(a).stem == split_file_name(b).stem;
}

// Leaving out rows or values of a small table saves nothing, and would hide them from the audit.
bool is_small_file(const std::string& path) {
  constexpr std::uintmax_t kSmallBytes = 256 << 10;
  std::error_code unknown;
  return std::filesystem::file_size(path, unknown) < kSmallBytes;
}

bool any_goal(const Conjunction& goals, FunctionRef<bool(const Goal&)> test) {
  return std::any_of(goals.begin(), goals.end(), [&](const Goal& goal) {
    return test(goal) || std::any_of(goal.branches.begin(), goal.branches.end(),
                                     [&](const Conjunction& part) { return any_goal(part, test); });
  });
}

// Whether some clause may use an argument of the predicate as a number.
bool computes_with(const Program& program, Signature predicate) {
  const auto calls = [&](const Goal& goal) { return goal.predicate == predicate; };
  const auto computes = [](const Goal& goal) { return goal.kind == Goal::Kind::kBuiltin; };
  return std::ranges::any_of(program.rules.clauses(), [&](const Clause& clause) {
    const std::optional<Pattern>& weight = clause.heads.front().probability;
    return any_goal(clause.body, calls) &&
           ((weight && !weight->is_constant()) || any_goal(clause.body, computes));
  });
}

}  // namespace

struct Catalog::State {
  const Program& program;
  Database& database;
  RowAudit audit{database.terms()};
  std::deque<CatalogEntry> entries;
  HashMap<Term, std::vector<CatalogEntry*>> by_name;
  HashMap<Term, std::vector<std::uint32_t>> arities;  // The uses, sorted.
  // These two wait for the next review.
  std::vector<std::string> other_files;
  std::vector<std::pair<const char*, std::string>> column_options;

  void add(TableSources tables, const LoadOptions& options, const Context& context) {
    for (std::unique_ptr<TableSource>& table : tables) {
      const Term name = database.terms().atom(table->spec().predicate);
      std::string identity = file_identity(table->spec().path);
      if (repeats(*table, identity, by_name[name], context)) continue;
      by_name[name].push_back(
          &entries.emplace_back(CatalogEntry{std::move(table), name, std::move(identity)}));
    }
    for (const std::string& value : options.text) column_options.emplace_back("--text", value);
    for (const std::string& value : options.columns)
      column_options.emplace_back("--columns", value);
  }

  // A table that was read twice would make each of its facts more probable.
  static bool repeats(const TableSource& table, const std::string& identity,
                      std::span<CatalogEntry* const> others, const Context& context) {
    for (CatalogEntry* other : others) {
      const TableSpec& mine = table.spec();
      const TableSpec& theirs = other->source->spec();
      if (other->identity != identity) {
        if (!are_twin_files(mine.path, theirs.path)) continue;
        context.warn({fmt::format("{} holds facts of the same predicate; both files are read",
                                  other->source->name()),
                      {table.name()}});
      } else if (mine.arity == theirs.arity && mine.from_directive == theirs.from_directive) {
        context.warn({"the table is given twice, and read once", {table.name()}});
        return true;
      }
    }
    return false;
  }

  [[nodiscard]] std::span<CatalogEntry* const> named(Term name) const {
    const auto found = by_name.find(name);
    return found == by_name.end() ? std::span<CatalogEntry* const>() : found->second;
  }

  [[nodiscard]] std::vector<std::uint32_t> uses_of(Term name) const {
    const auto found = arities.find(name);
    return found == arities.end() ? std::vector<std::uint32_t>() : found->second;
  }

  // `--facts DIR --facts edge/2=DIR/edge.tsv` names one table, and gives its arity.
  [[nodiscard]] bool is_overridden(const CatalogEntry& entry) const {
    const auto is_explicit = [](const CatalogEntry& some) {
      return some.source->spec().arity || some.source->spec().from_directive;
    };
    const auto others = named(entry.name);
    return !entry.loaded && !is_explicit(entry) &&
           std::any_of(others.begin(), others.end(), [&](const CatalogEntry* other) {
             return other->identity == entry.identity && is_explicit(*other);
           });
  }

  bool gives(CatalogEntry& entry, std::uint32_t arity, const Context& context) const {
    if (is_overridden(entry)) return false;
    if (entry.source->spec().arity.value_or(arity) != arity) return false;
    if (!entry.loaded) {
      std::vector<std::uint32_t> used = uses_of(entry.name);
      if (used.empty()) used.push_back(arity);
      if (entry.settled_for != used) {
        entry.settled_for.reset();
        entry.arity = entry.source->settle(used, context);
        entry.settled_for = std::move(used);
      }
    }
    return entry.arity.value_or(arity) == arity;
  }

  void load(TableRequest request, std::vector<RowAudit::Addition>& additions,
            const Context& context) {
    std::vector<CatalogEntry*> waiting;
    for (CatalogEntry* entry : named(request.predicate.name)) {
      if (!entry->loaded && gives(*entry, request.predicate.arity, context)) {
        waiting.push_back(entry);
      }
    }
    if (waiting.empty()) return;
    const auto is_small = [](CatalogEntry* entry) {
      return is_small_file(entry->source->spec().file());
    };
    if (std::all_of(waiting.begin(), waiting.end(), is_small)) request = {request.predicate};
    request.is_computed_with = computes_with(program, request.predicate);
    TableTransaction transaction(database, request.predicate);
    const Row first = transaction.table().size();
    for (CatalogEntry* entry : waiting) {
      context.progress("reading " + entry->source->name());
      entry->source->load(request, transaction.table(), database.terms(), context);
    }
    transaction.keep();
    additions.push_back(
        {database.find(request.predicate), first, request.unread_arguments.empty()});
    for (CatalogEntry* entry : waiting) {
      entry->loaded = true;
      entry->source->release();
    }
  }

  [[nodiscard]] bool is_used(const CatalogEntry& entry) const {
    const std::vector<std::uint32_t> used = uses_of(entry.name);
    const std::optional<std::uint32_t> arity = entry.source->spec().arity;
    return arity ? std::binary_search(used.begin(), used.end(), *arity) : !used.empty();
  }

  // The used predicates that nothing defines and no table is named for, in order of their text.
  [[nodiscard]] std::vector<Signature> lacking(FunctionRef<bool(Signature)> is_defined) const {
    std::vector<Signature> found;
    for (const auto& [name, used] : arities) {
      const auto tables = named(name);
      for (const std::uint32_t arity : used) {
        const bool has_table = std::any_of(tables.begin(), tables.end(), [&](CatalogEntry* entry) {
          return entry->source->spec().arity.value_or(arity) == arity;
        });
        if (!has_table && !is_defined({name, arity})) found.push_back({name, arity});
      }
    }
    const auto key = [&](Signature s) { return std::pair(database.terms().text(s.name), s.arity); };
    std::sort(found.begin(), found.end(),
              [&](Signature a, Signature b) { return key(a) < key(b); });
    return found;
  }

  void check_column_options() {
    for (const auto& option : std::exchange(column_options, {})) {
      if (std::none_of(entries.begin(), entries.end(), [&](const CatalogEntry& entry) {
            return columns_in_argument(option.second, entry.source->spec().predicate).has_value();
          })) {
        throw Error(ErrorKind::kUsage,
                    {.message = fmt::format("{} {} names no table", option.first, option.second),
                     .hint = "write PREDICATE:COLUMN"});
      }
    }
  }

  void review_entry(const CatalogEntry& entry, std::span<const Signature> missing, bool may_use_any,
                    const Context& context) const {
    const TableSpec& spec = entry.source->spec();
    const auto near = std::find_if(missing.begin(), missing.end(), [&](Signature predicate) {
      return is_near_name(spec.predicate, database.terms().text(predicate.name));
    });
    const bool used = is_used(entry);
    const std::string table = spec.predicate + (spec.arity ? fmt::format("/{}", *spec.arity) : "");
    Diagnostic warning{"the program never uses the table " + table, {entry.source->name()}};
    if (near != missing.end()) {
      warning.message =
          fmt::format("{} has no facts, and its name is close to that of the {}table {}",
                      signature_text(database.terms(), *near), used ? "" : "unused ", table);
      if (!used) warning.hint = binding_hint(*near, spec.path);
    } else if (used || may_use_any || spec.is_incidental) {
      return;
    } else if (is_reserved(spec.predicate, 1) || is_reserved(spec.predicate, 2) ||
               is_reserved(spec.predicate, 3)) {
      warning.hint = "a built-in predicate has that name; --facts PREDICATE=FILE gives another";
    }
    context.warn(warning);
  }

  [[nodiscard]] std::string binding_hint(Signature predicate, std::string_view path) const {
    return fmt::format("--facts {}={} reads it as that predicate",
                       database.terms().text(predicate.name), path);
  }
};

Catalog::Catalog(const Program& program, Database& database)
    : state_(new State{program, database}) {}

Catalog::~Catalog() = default;

void Catalog::add_facts(const std::string& argument, const LoadOptions& options,
                        const Context& context) {
  FoundTables found = find_tables(argument, options, context.budget);
  if (found.tables.empty()) {
    context.warn({"there is no table here",
                  Location{argument},
                  {},
                  "the tables in a folder are named .tsv, .csv or .facts"});
  }
  state_->add(std::move(found.tables), options, context);
  state_->other_files.insert(state_->other_files.end(), found.other_files.begin(),
                             found.other_files.end());
}

void Catalog::add_sources(TableSources tables, const Context& context) {
  state_->add(std::move(tables), {}, context);
}

void Catalog::add_columns(const std::string& argument, std::vector<FactColumn> columns,
                          const LoadOptions& options, const Context& context) {
  TableSources tables;
  tables.push_back(open_memory_table(table_spec(argument, options), std::move(columns)));
  state_->add(std::move(tables), options, context);
}

void Catalog::add_directive(const DataDirective& directive, const LoadOptions& options,
                            const Context& context) {
  state_->add(find_tables(directive, options, state_->database.terms(), context.budget), options,
              context);
}

void Catalog::add_rows(Term predicate, std::span<const FactColumn> columns,
                       const ColumnRoles& roles, const Context& context) {
  TermStore& terms = state_->database.terms();
  const std::string name = fmt::format("<{}>", terms.text(predicate));
  const Signature signature{predicate, static_cast<std::uint32_t>(roles.arguments.size())};
  TableTransaction transaction(state_->database, signature);
  const Row first = transaction.table().size();
  append_memory_table(name, columns, roles, transaction.table(), terms, context);
  if (roles.idle_probability && !computes_with(state_->program, signature)) {
    warn_of_idle_probability(name, roles, context);
  }
  state_->audit.check(transaction.table(), first, true, context);
  transaction.keep();
}

void Catalog::set_uses(const HashSet<Signature>& uses) {
  state_->arities.clear();
  for (const Signature use : uses) state_->arities[use.name].push_back(use.arity);
  for (auto& [name, used] : state_->arities) std::sort(used.begin(), used.end());
}

void Catalog::review(FunctionRef<bool(Signature)> is_defined, const Context& context,
                     bool may_use_any) {
  state_->check_column_options();
  if (state_->other_files.empty() && (state_->entries.empty() || state_->entries.back().reviewed)) {
    return;
  }
  const std::vector<Signature> missing = state_->lacking(is_defined);
  for (CatalogEntry& entry : state_->entries) {
    if (!std::exchange(entry.reviewed, true))
      state_->review_entry(entry, missing, may_use_any, context);
  }
  for (const std::string& path : std::exchange(state_->other_files, {})) {
    // Windows makes edge.csv.txt of edge.csv.
    const std::string stem = split_file_name(split_file_name(path).stem).stem;
    for (const Signature predicate : missing) {
      if (!is_near_name(stem, state_->database.terms().text(predicate.name))) continue;
      context.warn({fmt::format("{} has no facts, and this file is not read, because it is not "
                                "named .tsv, .csv or .facts",
                                signature_text(state_->database.terms(), predicate)),
                    Location{path},
                    {},
                    state_->binding_hint(predicate, path)});
    }
  }
}

bool Catalog::supplies(Signature predicate, const Context& context) {
  bool found = false;
  for (CatalogEntry* entry : state_->named(predicate.name)) {
    found = state_->gives(*entry, predicate.arity, context) || found;
  }
  return found;
}

std::vector<Term> Catalog::names() const {
  std::vector<Term> all;
  for (const CatalogEntry& entry : state_->entries) {
    if (state_->named(entry.name).front() == &entry) all.push_back(entry.name);
  }
  return all;
}

void Catalog::load(std::span<const TableRequest> requests, const Context& context) {
  // Audited together, since one table's audit has work for only one thread.
  std::vector<RowAudit::Addition> additions;
  additions.reserve(requests.size());
  try {
    for (const TableRequest& request : requests) state_->load(request, additions, context);
  } catch (const Error&) {
    state_->audit.check(additions, context);
    throw;
  }
  state_->audit.check(additions, context);
}

void Catalog::stream_unloaded(const RowSink& sink, const Context& context) {
  state_->check_column_options();
  TermStore& terms = state_->database.terms();
  for (CatalogEntry& entry : state_->entries) {
    if (entry.loaded || state_->is_overridden(entry)) continue;
    const std::vector<std::uint32_t> used = state_->uses_of(entry.name);
    entry.settled_for.reset();
    const std::optional<std::uint32_t> arity = entry.source->settle(used, context);
    if (!arity && used.empty()) {
      context.warn({"the table is empty and nothing tells its arity, so it is left out",
                    {entry.source->name()}});
    }
    for (const std::uint32_t each : arity ? std::vector{*arity} : used) {
      TableRequest request{.predicate = {entry.name, each}, .sink = sink};
      request.is_computed_with = computes_with(state_->program, request.predicate);
      FactTable empty(request.predicate);
      sink(terms, empty);
      context.progress("reading " + entry.source->name());
      entry.source->load(request, empty, terms, context);
    }
  }
}

void Catalog::load_all(const Context& context) {
  std::vector<TableRequest> requests;
  for (const Term name : names()) {
    for (const std::uint32_t arity : state_->uses_of(name)) requests.push_back({{name, arity}});
  }
  load(requests, context);
}

}  // namespace oddslog

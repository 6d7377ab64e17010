#include "oddslog/database.h"

#include <algorithm>

#include "app/api/impl.h"
#include "app/engine/data/storing.h"
#include "app/output/export.h"
#include "language/syntax/writer.h"
#include "load/rdf/graph_notes.h"
#include "store/file/check.h"
#include "store/file/roots.h"
#include "store/file/transaction.h"

namespace oddslog {

bool is_database(const std::string& path) { return odb::is_database_file(path); }

void DatabaseFile::add(const FactSources& sources, const Options& options) const {
  api_call(options, listener_, [&](const Call& call) { add_to_database(path_, sources, call); });
}

void DatabaseFile::remove(const FactSources& sources, const Options& options) const {
  api_call(options, listener_,
           [&](const Call& call) { remove_from_database(path_, sources, call); });
}

void DatabaseFile::compact(const Options& options) const {
  api_call(options, listener_, [&](const Call& call) { odb::compact(path_, call); });
}

void DatabaseFile::check(const Options& options) const {
  api_call(options, listener_, [&](const Call& call) { odb::check(path_, call); });
}

void DatabaseFile::export_tables(const std::string& folder, const Options& options) const {
  api_call(options, listener_, [&](const Call& call) { export_database(path_, folder, call); });
}

DatabaseInfo DatabaseFile::info() const {
  return guarded([&] {
    const std::shared_ptr<const odb::Snapshot> snapshot = odb::Snapshot::open(path_);
    Database database;
    odb::attach(snapshot, database);
    DatabaseInfo info{.version = snapshot->root().version,
                      .bytes = snapshot->root().end,
                      .segments = snapshot->segments().size(),
                      .constants = snapshot->size(),
                      .graphs = stored_notes(snapshot, database.terms()).axioms.size()};
    for (const FactTable& table : database.tables()) {
      if (is_notes_table(table, database.terms())) continue;
      info.removed_facts += snapshot->table(table.signature())->removed;
      info.tables.push_back(
          {signature_text(database.terms(), table.signature()), table.size(), table.is_certain()});
    }
    std::ranges::sort(info.tables, {}, &DatabaseInfo::Table::predicate);
    return info;
  });
}

void Model::save(const std::string& path, const Options& options) {
  impl_->call(options, [&](const Call& call) { save_database(*impl_->session, path, call); });
}

}  // namespace oddslog

#include "load/stored_source.h"

#include <utility>

#include "store/facts/copy_rows.h"
#include "store/file/stored_table.h"

namespace oddslog {
namespace {

class StoredSource final : public TableSource {
 public:
  StoredSource(std::shared_ptr<const odb::Snapshot> snapshot, const odb::Table& table)
      : snapshot_(std::move(snapshot)),
        facts_(table.predicate, std::make_shared<odb::StoredTable>(snapshot_, table)) {
    spec_.path = snapshot_->path();
    spec_.predicate = snapshot_->entry(table.predicate.name).text();
    spec_.arity = table.predicate.arity;
    spec_.is_incidental = true;
  }

  [[nodiscard]] const TableSpec& spec() const override { return spec_; }
  [[nodiscard]] std::string name() const override { return spec_.path; }
  std::optional<std::uint32_t> settle(Arities /*used*/, const Context& /*context*/) override {
    return spec_.arity;
  }

  void load(const TableRequest& request, FactTable& table, TermStore& terms,
            const Context& context) override {
    const TermStore stored_terms(snapshot_);
    if (request.sink) return request.sink(stored_terms, facts_);
    const auto intern = [&](TermKind kind, std::string_view bytes) {
      return terms.intern(kind, bytes);
    };
    copy_rows(stored_terms, facts_, 0, intern, [&](auto cells, auto probabilities) {
      context.budget.check();
      table.append(probabilities.size(), cells,
                   facts_.is_certain() ? probabilities.first(0) : probabilities, spec_.path, 0);
    });
  }

 private:
  std::shared_ptr<const odb::Snapshot> snapshot_;
  FactTable facts_;
  TableSpec spec_;
};

}  // namespace

TableSources open_stored_tables(const std::shared_ptr<const odb::Snapshot>& snapshot) {
  TableSources tables;
  for (const odb::Table& table : snapshot->tables()) {
    tables.push_back(std::make_unique<StoredSource>(snapshot, table));
  }
  return tables;
}

}  // namespace oddslog

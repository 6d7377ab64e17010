#include "store/file/check.h"

#include <algorithm>

#include "store/file/roots.h"
#include "store/file/snapshot.h"

namespace oddslog::odb {
namespace {

void check_blocks(const Segment& segment, const Budget& budget) {
  const Body& body = segment.body;
  for (std::uint64_t offset = 0; offset < body.size(); offset += kBlock) {
    budget.check();
    static_cast<void>(body.read(offset, kBlock));
  }
  if (body.content() != segment.header.content) body.fail("a segment has another's blocks");
}

// Each chain ascends and has rows of its own value only, so if their lengths add up, all are there.
bool is_sound_index(const TablePart& part, std::size_t column, const Budget& budget) {
  const ColumnIndex& index = part.columns[column];
  std::uint64_t rows = 0;
  for (std::uint64_t i = 0; i < index.keys.size(); ++i) {
    budget.check();
    const Key key = index.keys[i];
    if (i > 0 && index.keys[i - 1].value >= key.value) return false;
    if (index.find(Term{key.value}) != key.first_row) return false;
    Row row = key.first_row;
    do {
      if (raw(part.cells[row * part.header.arity + column]) != key.value) return false;
      if (index.link(row) != 0 && index.link(row) <= row) return false;
      ++rows;
      row = index.link(row);
    } while (row != 0);
  }
  return rows == part.header.rows;
}

void check_table(const Snapshot& snapshot, const FactTable& facts, const Budget& budget) {
  for (Row row = 0; row < facts.size(); ++row) {
    budget.check();
    static_cast<void>(facts.tuples().cells(row));
    static_cast<void>(facts.probability(row));
  }
  for (const TablePart& part : snapshot.table(facts.signature())->parts) {
    for (std::size_t column = 0; column < part.columns.size(); ++column) {
      if (!is_sound_index(part, column, budget)) snapshot.fail("an index does not match its rows");
    }
  }
}

}  // namespace

void check(const std::string& path, const Context& context) {
  const Budget& budget = context.budget;
  const std::shared_ptr<const Snapshot> snapshot = Snapshot::open(path);
  for (const Segment& segment : snapshot->segments()) check_blocks(segment, budget);
  context.workers.for_ranges(snapshot->size(), 1 << 14, [&](auto begin, auto end, unsigned) {
    budget.check();
    for (std::size_t id = begin; id < end; ++id) {
      const TermEntry entry = snapshot->entry(make_id<Term>(id));
      if (raw(snapshot->find(entry.kind, entry.text())) != id) snapshot->fail("a term is lost");
    }
  });
  Database database;
  attach(snapshot, database);
  context.workers.for_each(database.tables().size(), [&](std::size_t i, unsigned) {
    check_table(*snapshot, database.tables()[i], budget);
  });
  if (const auto file = File::open(path, path, File::Access::kRead);
      file && !read_roots(*file).are_intact) {
    throw Error(ErrorKind::kInput, {"one of the two copies of the database's root is damaged",
                                    Location{path},
                                    {},
                                    "the facts are sound; `oddslog db compact` repairs the file"});
  }
}

}  // namespace oddslog::odb

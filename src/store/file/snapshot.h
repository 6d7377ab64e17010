#pragma once

#include <cstddef>
#include <cstdint>
#include <deque>
#include <memory>
#include <string>
#include <vector>

#include "base/hash_map.h"
#include "store/facts/database.h"
#include "store/file/body.h"
#include "store/file/file.h"
#include "store/file/format.h"

namespace oddslog::odb {

struct ColumnIndex {
  // The first row of the part with that value, or kNoRow.
  [[nodiscard]] Row find(Term value) const;
  // The next row with the same value, or 0.
  [[nodiscard]] Row link(Row row) const { return links.size() == 0 ? 0 : links[row]; }

  ColumnHeader header;
  Array<std::uint32_t> buckets;
  Array<Key> keys;
  Array<Row> links;
};

struct TablePart {
  [[nodiscard]] Row end() const { return first + static_cast<Row>(header.rows); }

  std::size_t segment;
  Row first;  // The position of its first row.
  PartHeader header;
  Array<Term> cells;
  Array<double> probabilities;
  Array<Row> removed;
  std::vector<ColumnIndex> columns;
};

struct Table {
  Signature predicate;
  std::vector<TablePart> parts;
  Row removed = 0;
};

struct Segment {
  // Where the probing for a term's hash begins.
  [[nodiscard]] std::uint64_t home_of(std::uint32_t hash) const {
    return hash * slots.size() >> 32;
  }

  SegmentLink link;
  SegmentHeader header;
  const Body& body;
  std::uint32_t first_term;
  Array<std::uint32_t> records;
  Array<std::uint32_t> places;
  Array<TermSlot> slots;
};

// One version of a database: the segments that lead up to one link. Opening reads only their
// directories. It never changes, whatever writers do, and serves any number of threads.
class Snapshot final : public StoredTerms {
 public:
  // The newest version.
  static std::shared_ptr<const Snapshot> open(const std::string& path);
  Snapshot(const File& file, const Root& root);

  [[nodiscard]] const std::string& path() const { return path_; }
  [[nodiscard]] const Root& root() const { return root_; }
  // These two are in the order of writing.
  [[nodiscard]] const std::vector<Segment>& segments() const { return segments_; }
  [[nodiscard]] const std::vector<Table>& tables() const { return tables_; }
  [[nodiscard]] const Table* table(Signature predicate) const;

  [[nodiscard]] std::uint32_t size() const override { return term_count_; }
  [[nodiscard]] TermEntry entry(Term term) const override;
  [[nodiscard]] Term find(TermKind kind, std::string_view bytes) const override;

  [[noreturn]] void fail(std::string_view fault) const { fail_damaged(path_, fault); }

 private:
  class Directory;

  void add_segment(Directory& directory);
  void add_part(Directory& directory, const Body& body);

  std::string path_;
  Root root_;
  std::shared_ptr<const char> mapping_;
  std::deque<Body> bodies_;
  std::vector<Segment> segments_;
  std::vector<Table> tables_;
  HashMap<Signature, std::size_t> table_numbers_;
  std::uint32_t term_count_ = 0;
};

// Gives the snapshot's terms and tables to a database, without copying them. Needs one whose terms
// are fresh.
void attach(const std::shared_ptr<const Snapshot>& snapshot, Database& database);

}  // namespace oddslog::odb

#include "store/file/snapshot.h"

#include <algorithm>
#include <cassert>
#include <cerrno>
#include <cstring>
#include <utility>

#include "base/limits.h"
#include "store/file/roots.h"
#include "store/file/stored_table.h"

namespace oddslog::odb {

Row ColumnIndex::find(Term value) const {
  const std::uint64_t bucket = (raw(value) - header.low) >> header.shift;
  if (raw(value) < header.low || bucket + 1 >= buckets.size()) return kNoRow;
  const std::span<const std::uint32_t> ends = buckets.range(bucket, 2);
  // A search of a whole range would verify all of a crowded bucket.
  for (std::uint32_t low = ends[0], high = ends[1]; low < high;) {
    const std::uint32_t middle = low + (high - low) / 2;
    const Key key = keys[middle];
    if (key.value == raw(value)) return key.first_row;
    if (key.value < raw(value)) {
      low = middle + 1;
    } else {
      high = middle;
    }
  }
  return kNoRow;
}

// The headers of a segment, read in turn.
class Snapshot::Directory {
 public:
  // `limit` is where whatever follows the segment begins.
  Directory(const Snapshot& snapshot, SegmentLink link, std::uint64_t limit)
      : snapshot_(&snapshot), link_(link) {
    require(link.offset >= kRootBytes && link.offset <= limit && link.size <= limit - link.offset);
    rest_ = {snapshot.mapping_.get() + link.offset, link.size};
    if (checksum(rest_, link.offset) != link.checksum) {
      snapshot.fail("a directory does not match its checksum");
    }
    header_ = next<SegmentHeader>();
    require(header_.blocks <= (link.offset - kRootBytes) / kBytesPerBlock &&
            body_offset() % kBlock == 0);
  }

  [[nodiscard]] SegmentLink link() const { return link_; }
  [[nodiscard]] const SegmentHeader& header() const { return header_; }
  [[nodiscard]] std::uint64_t body_offset() const {
    return link_.offset - header_.blocks * kBytesPerBlock;
  }

  template <typename Header>
  Header next() {
    require(rest_.size() >= sizeof(Header));
    Header header;
    std::memcpy(static_cast<void*>(&header), rest_.data(), sizeof header);
    rest_.remove_prefix(sizeof header);
    return header;
  }

  void require(bool holds) const {
    if (!holds) snapshot_->fail("a directory is malformed");
  }

 private:
  static constexpr std::uint64_t kBytesPerBlock = kBlock + sizeof(std::uint64_t);

  const Snapshot* snapshot_;
  SegmentLink link_;
  std::string_view rest_;
  SegmentHeader header_;
};

std::shared_ptr<const Snapshot> Snapshot::open(const std::string& path) {
  const std::optional<File> file = File::open(path, path, File::Access::kRead);
  errno = ENOENT;
  if (!file) fail_to("open", path);
  return std::make_shared<Snapshot>(*file, read_roots(*file).newest);
}

Snapshot::Snapshot(const File& file, const Root& root) : path_(file.name()), root_(root) {
  if (root.last.offset == 0) return;
  mapping_ = file.map(root.end);
  std::vector<Directory> directories = {Directory(*this, root.last, root.end)};
  while (directories.back().header().previous.offset != 0) {
    const Directory& later = directories.back();
    directories.push_back(Directory(*this, later.header().previous, later.body_offset()));
  }
  std::for_each(directories.rbegin(), directories.rend(),
                [&](Directory& directory) { add_segment(directory); });
}

void Snapshot::add_segment(Directory& directory) {
  const SegmentHeader& header = directory.header();
  const Body& body =
      bodies_.emplace_back(mapping_.get(), directory.body_offset(), header.blocks, path_);
  segments_.push_back(
      {directory.link(), header, body, term_count_, Array<std::uint32_t>(body, header.records),
       Array<std::uint32_t>(body, header.places), Array<TermSlot>(body, header.slots)});
  directory.require(header.places.count <= limits::kTerms - term_count_ &&
                    header.slots.count <= std::uint64_t{1} << 32);
  term_count_ += header.places.count;
  for (std::uint64_t i = 0; i < header.parts; ++i) add_part(directory, body);
}

void Snapshot::add_part(Directory& directory, const Body& body) {
  const auto header = directory.next<PartHeader>();
  directory.require(header.name < term_count_ && header.arity <= limits::kArity);
  const Signature predicate{make_id<Term>(header.name), static_cast<std::uint32_t>(header.arity)};
  const auto [number, is_new] = table_numbers_.try_emplace(predicate, tables_.size());
  if (is_new) tables_.push_back({predicate});
  Table& table = tables_[number->second];
  const Row first = is_new ? 0 : table.parts.back().end();
  directory.require(
      header.rows <= limits::kRows - first && header.removed.count <= first - table.removed &&
      header.cells.count == header.rows * header.arity &&
      header.probabilities.count == (header.certain_rows == header.rows ? 0 : header.rows) &&
      header.copies >= 0 && header.copies <= limits::kRows);
  table.removed += header.removed.count;
  TablePart part{segments_.size() - 1,
                 first,
                 header,
                 Array<Term>(body, header.cells),
                 Array<double>(body, header.probabilities),
                 Array<Row>(body, header.removed)};
  for (std::uint64_t i = 0; i < header.arity; ++i) {
    const auto column = directory.next<ColumnHeader>();
    directory.require(column.shift <= 32 &&
                      (column.links.count == header.rows || column.links.count == 0) &&
                      column.new_values <= header.rows);
    part.columns.push_back({column, Array<std::uint32_t>(body, column.buckets),
                            Array<Key>(body, column.keys), Array<Row>(body, column.links)});
  }
  table.parts.push_back(std::move(part));
}

const Table* Snapshot::table(Signature predicate) const {
  const auto found = table_numbers_.find(predicate);
  return found == table_numbers_.end() ? nullptr : &tables_[found->second];
}

TermEntry Snapshot::entry(Term term) const {
  assert(raw(term) < term_count_ && "not a stored term");
  const Segment& segment =
      *(std::ranges::upper_bound(segments_, raw(term), {}, &Segment::first_term) - 1);
  const std::uint64_t place = segment.places[raw(term) - segment.first_term];
  const std::uint32_t tag = segment.records[place];
  const std::uint32_t size = tag >> kKindBits;
  const std::uint32_t kind = tag % (1 << kKindBits);
  if (kind >= kKinds.size()) fail("a term is of no known kind");
  const auto* words = segment.records.range(place + 1, (size + 3) / 4).data();
  const TermEntry entry{reinterpret_cast<const char*>(words), size, kKinds[kind]};
  if (entry.kind != TermKind::kAtom && !is_well_formed(entry, term)) fail("a term is malformed");
  return entry;
}

Term Snapshot::find(TermKind kind, std::string_view bytes) const {
  const std::uint32_t hash = term_hash(bytes);
  for (const Segment& segment : segments_) {
    const std::uint64_t size = segment.slots.size();
    const std::uint64_t home = segment.home_of(hash);
    for (std::uint64_t i = home; i < home + size; ++i) {
      const TermSlot slot = segment.slots[i < size ? i : i - size];
      if (slot.term == kFreeSlot) break;
      if (slot.hash != hash) continue;
      if (slot.term >= term_count_) fail("a term is missing");
      const TermEntry found = entry(Term{slot.term});
      if (found.kind == kind && found.text() == bytes) return Term{slot.term};
    }
  }
  return kNoTerm;
}

void attach(const std::shared_ptr<const Snapshot>& snapshot, Database& database) {
  assert(database.terms().is_fresh() && "its terms would get second ids");
  std::vector<FactTable> tables;
  for (const Table& table : snapshot->tables()) {
    if (snapshot->entry(table.predicate.name).kind != TermKind::kAtom) {
      snapshot->fail("a table has no name");
    }
    tables.emplace_back(table.predicate, std::make_shared<StoredTable>(snapshot, table));
  }
  database.terms() = TermStore(snapshot);
  for (FactTable& table : tables) {
    FactTable& place = database.table(table.signature());
    place = std::move(table);
  }
}

}  // namespace oddslog::odb

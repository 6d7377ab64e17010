#include "store/file/segment_builder.h"

#include <fmt/core.h>

#include <algorithm>
#include <boost/sort/pdqsort/pdqsort.hpp>
#include <cassert>

#include "base/limits.h"
#include "base/source.h"
#include "store/facts/census.h"
#include "store/facts/index.h"
#include "store/file/segment_writer.h"

namespace oddslog::odb {
namespace {

static_assert(kCertain == -1, "probabilities are stored as they are in memory");
static_assert(sizeof(IdTable::Slot) == sizeof(TermSlot) && IdTable::kNone == kFreeSlot &&
                  offsetof(IdTable::Slot, id) == offsetof(TermSlot, term),
              "the table of terms is stored as it is in memory");

// What indexing one column takes at most.
constexpr std::size_t kIndexBytesPerRow = 40;
// On average at least this many, which share a cache line.
constexpr std::size_t kKeysPerBucket = 2;

Buffer<std::uint32_t> make_buckets(const Buffer<Key>& keys, ColumnHeader& header) {
  Buffer<std::uint32_t> buckets;
  if (keys.empty()) return buckets;
  header.low = keys[0].value;
  const std::uint64_t range = keys.back().value - header.low;
  while (range >> header.shift > keys.size() / kKeysPerBucket) ++header.shift;
  buckets.reserve((range >> header.shift) + 2);
  for (std::uint32_t i = 0; i < keys.size(); ++i) {
    buckets.resize(((keys[i].value - header.low) >> header.shift) + 1, i);
  }
  buckets.push_back(static_cast<std::uint32_t>(keys.size()));
  return buckets;
}

Buffer<Row> make_links(const Tuples& rows, std::uint32_t column) {
  Index index({column});
  index.update(rows, rows.size());
  Buffer<Row> links(rows.size(), 0);
  for (Row row = 0; row < rows.size(); ++row) {
    if (const Row next = index.next(row); next != kNoRow) links[row] = next;
  }
  return links;
}

ColumnHeader write_index(const Tuples& rows, std::uint32_t column,
                         std::span<const TablePart> earlier, SegmentWriter& writer) {
  ColumnHeader header;
  const Buffer<Row> links = make_links(rows, column);
  Buffer<Row> ranks(rows.size(), 1);  // Among the rows with the same value.
  Buffer<Key> keys;
  for (Row row = 0; row < rows.size(); ++row) {
    if (ranks[row] == 1) keys.push_back({raw(rows.cells(row)[column]), row});
    if (links[row] != 0) ranks[links[row]] = ranks[row] + 1;
    header.most_rows = std::max<std::uint64_t>(header.most_rows, ranks[row]);
  }
  boost::sort::pdqsort_branchless(keys.begin(), keys.end(),
                                  [](Key a, Key b) { return a.value < b.value; });
  header.new_values = std::ranges::count_if(keys, [&](Key key) {
    return std::ranges::all_of(earlier, [&](const TablePart& part) {
      return part.columns[column].find(Term{key.value}) == kNoRow;
    });
  });
  header.buckets = writer.add_array(make_buckets(keys, header));
  header.keys = writer.add_array(keys);
  if (header.most_rows > 1) header.links = writer.add_array(links);
  return header;
}

}  // namespace

std::size_t SegmentBuilder::memory() const {
  return (records_.size() + places_.size()) * sizeof(std::uint32_t) +
         ids_.capacity() * sizeof(TermSlot) + row_bytes_ + most_rows_ * kIndexBytesPerRow;
}

Term SegmentBuilder::intern(TermKind kind, std::string_view bytes) {
  if (const Term stored = base_->find(kind, bytes); stored != kNoTerm) return stored;
  const auto number = static_cast<std::uint32_t>(std::ranges::find(kKinds, kind) - kKinds.begin());
  assert(number < kKinds.size() && "a fact has no variables");
  const std::size_t words = (bytes.size() + 3) / 4;
  if (bytes.size() > UINT32_MAX >> kKindBits || records_.size() + words >= UINT32_MAX ||
      base_->size() + places_.size() >= limits::kTerms) {
    fail({}, "the constants are too many or too long for a database");
  }
  if (places_.size() * 4 >= ids_.capacity() * 3) {
    ids_ = IdTable(std::max<std::size_t>(8, ids_.capacity() * 2), ids_);
  }
  const auto tag = static_cast<std::uint32_t>(bytes.size() << kKindBits | number);
  std::uint32_t& id = ids_.place(term_hash(bytes), [&](std::uint32_t other) {
    const std::uint32_t* record = &records_[places_[other - base_->size()]];
    return *record == tag && bytes == bytes_of(record + 1, words).substr(0, bytes.size());
  });
  if (id != IdTable::kNone) return Term{id};
  places_.push_back(static_cast<std::uint32_t>(records_.size()));
  std::uint32_t* record = records_.extend(1 + words);
  record[words] = 0;
  record[0] = tag;
  bytes.copy(reinterpret_cast<char*>(record + 1), bytes.size());
  id = base_->size() + static_cast<std::uint32_t>(places_.size() - 1);
  return Term{id};
}

void SegmentBuilder::prefetch(std::string_view bytes) const {
  const std::uint32_t hash = term_hash(bytes);
  for (const Segment& segment : base_->segments()) {
    __builtin_prefetch(segment.slots.unchecked() + segment.home_of(hash));
  }
  ids_.prefetch(hash);
}

SegmentBuilder::NewPart& SegmentBuilder::part(Signature predicate) {
  NewPart*& found = by_predicate_[predicate];
  if (found == nullptr) found = &parts_.emplace_back(NewPart{predicate, Tuples(predicate.arity)});
  return *found;
}

void SegmentBuilder::add_rows(Signature predicate, std::span<const Term> cells,
                              std::span<const double> probabilities) {
  const Table* earlier = base_->table(predicate);
  if (probabilities.empty() && earlier != nullptr) return;
  NewPart& added = part(predicate);
  std::ranges::copy(cells, added.rows.extend(probabilities.size()));
  added.probabilities.append(probabilities);
  if (earlier != nullptr && added.rows.size() > limits::kRows - earlier->parts.back().end()) {
    fail({},
         fmt::format("a predicate has more than {} facts, counting removed ones", limits::kRows));
  }
  row_bytes_ += cells.size_bytes() + probabilities.size_bytes();
  most_rows_ = std::max<std::size_t>(most_rows_, added.rows.size());
}

void SegmentBuilder::remove_row(Signature predicate, Row position) {
  part(predicate).removed.push_back(position);
  row_bytes_ += 2 * sizeof(Row);
}

SegmentLink SegmentBuilder::write(const File& file, std::uint64_t offset, const Budget& budget) {
  SegmentWriter writer(file, offset);
  SegmentHeader segment{.previous = base_->root().last, .parts = parts_.size()};
  segment.records = writer.add_array(std::exchange(records_, {}));
  segment.places = writer.add_array(std::exchange(places_, {}));
  segment.slots = writer.add_array(std::exchange(ids_, {}).slots());
  for (NewPart& added : parts_) {
    const Tuples& rows = added.rows;
    std::ranges::sort(added.removed);
    added.removed.erase(std::unique(added.removed.begin(), added.removed.end()),
                        added.removed.end());
    PartHeader header{raw(added.predicate.name), rows.arity(), rows.size()};
    header.certain_rows = std::ranges::count(added.probabilities, kCertain);
    header.copies = Census().copies(rows);
    header.cells = writer.add_array(std::span(rows.cells(0), header.rows * header.arity));
    if (header.certain_rows < header.rows) {
      header.probabilities = writer.add_array(added.probabilities);
    }
    header.removed = writer.add_array(added.removed);
    writer.add_header(header);
    const Table* earlier = base_->table(added.predicate);
    for (std::uint32_t column = 0; column < rows.arity(); ++column) {
      budget.check();
      writer.add_header(
          write_index(rows, column,
                      earlier != nullptr ? earlier->parts : std::span<const TablePart>(), writer));
    }
  }
  return writer.finish(segment);
}

}  // namespace oddslog::odb

#include "store/file/segment_builder.h"

#include <fmt/core.h>

#include <algorithm>
#include <boost/sort/spreadsort/integer_sort.hpp>
#include <cassert>

#include "base/limits.h"
#include "base/source.h"
#include "store/facts/census.h"
#include "store/file/segment_writer.h"

namespace oddslog::odb {
namespace {

static_assert(kCertain == -1, "probabilities are stored as they are in memory");
static_assert(sizeof(IdTable::Slot) == sizeof(TermSlot) && IdTable::kNone == kFreeSlot &&
                  offsetof(IdTable::Slot, id) == offsetof(TermSlot, term),
              "the table of terms is stored as it is in memory");

// The sorted pairs, links, keys and buckets of one column.
constexpr std::size_t kIndexBytesPerRow = 24;

// There are at most twice as many buckets as keys.
Buffer<std::uint32_t> make_buckets(const Buffer<Key>& keys, ColumnHeader& header) {
  Buffer<std::uint32_t> buckets;
  if (keys.empty()) return buckets;
  header.low = keys[0].value;
  while ((keys.back().value - header.low) >> header.shift >= 2 * keys.size()) ++header.shift;
  for (std::uint32_t i = 0; i < keys.size(); ++i) {
    buckets.resize(((keys[i].value - header.low) >> header.shift) + 1, i);
  }
  buckets.push_back(static_cast<std::uint32_t>(keys.size()));
  return buckets;
}

ColumnHeader write_index(const Tuples& rows, std::uint32_t column,
                         std::span<const TablePart> earlier, SegmentWriter& writer) {
  Buffer<std::uint64_t> pairs;
  pairs.extend(rows.size());
  for (Row row = 0; row < rows.size(); ++row) {
    pairs[row] = std::uint64_t{raw(rows.cells(row)[column])} << 32 | row;
  }
  boost::sort::spreadsort::integer_sort(pairs.begin(), pairs.end());

  ColumnHeader header;
  Buffer<Key> keys;
  Buffer<Row> links(rows.size(), 0);
  for (std::size_t begin = 0, end = 1; begin < pairs.size(); begin = end++) {
    const Key key{static_cast<std::uint32_t>(pairs[begin] >> 32), static_cast<Row>(pairs[begin])};
    for (; end < pairs.size() && pairs[end] >> 32 == key.value; ++end) {
      links[static_cast<Row>(pairs[end - 1])] = static_cast<Row>(pairs[end]);
    }
    keys.push_back(key);
    header.most_rows = std::max<std::uint64_t>(header.most_rows, end - begin);
    const auto has_it = [&](const TablePart& part) {
      return part.columns[column].find(Term{key.value}) != kNoRow;
    };
    header.new_values += std::ranges::any_of(earlier, has_it) ? 0 : 1;
  }
  pairs = {};
  header.buckets = writer.add_array(make_buckets(keys, header));
  header.keys = writer.add_array(keys);
  header.links = writer.add_array(links);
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

#pragma once

#include <cstddef>
#include <cstdint>
#include <deque>
#include <memory>
#include <string_view>
#include <utility>
#include <vector>

#include "base/budget.h"
#include "base/buffer.h"
#include "base/hash_map.h"
#include "base/id_table.h"
#include "store/file/snapshot.h"

namespace oddslog::odb {

// Gathers in memory the segment that is to follow a snapshot. Its terms are the file's.
class SegmentBuilder {
 public:
  explicit SegmentBuilder(std::shared_ptr<const Snapshot> base) : base_(std::move(base)) {}

  [[nodiscard]] const std::shared_ptr<const Snapshot>& base() const { return base_; }
  [[nodiscard]] bool empty() const { return parts_.empty(); }
  // About what it holds, and what `write` will need besides.
  [[nodiscard]] std::size_t memory() const;

  Term intern(TermKind kind, std::string_view bytes);
  void prefetch(std::string_view bytes) const;
  // `probabilities` has one entry a row. Without rows, it only makes the table.
  void add_rows(Signature predicate, std::span<const Term> cells,
                std::span<const double> probabilities);
  // The position of a row that the base has. It may be named again.
  void remove_row(Signature predicate, Row position);

  SegmentLink write(const File& file, std::uint64_t offset, const Budget& budget);

 private:
  struct NewPart {
    Signature predicate;
    Tuples rows;
    Buffer<double> probabilities;
    std::vector<Row> removed;
  };

  NewPart& part(Signature predicate);

  std::shared_ptr<const Snapshot> base_;
  Buffer<std::uint32_t> records_;
  Buffer<std::uint32_t> places_;
  IdTable ids_;
  std::deque<NewPart> parts_;
  HashMap<Signature, NewPart*> by_predicate_;
  std::size_t row_bytes_ = 0;
  std::size_t most_rows_ = 0;
};

}  // namespace oddslog::odb

#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <string_view>

#include "base/context.h"
#include "store/file/roots.h"
#include "store/file/segment_builder.h"
#include "store/file/stored_table.h"

namespace oddslog::odb {

// Atoms that begin with `from` are stored with `to` in its place.
struct Renaming {
  std::string_view from;
  std::string_view to;
};

// One change to a database file, which nobody sees before `commit` and which leaves no trace
// without it. It waits for other writers. Whenever it holds a share of the memory, it writes a
// segment, so a change may be of any size. After an Error it can only be destroyed.
class Transaction {
 public:
  enum class Mode : std::uint8_t {
    kChange,          // Of a file that exists.
    kChangeOrCreate,  // A new file appears at the commit.
    kReplace,         // Starts empty, and takes the place of the file if there is one.
  };

  Transaction(const std::string& path, Mode mode, const Context& context);
  Transaction(const Transaction&) = delete;
  Transaction& operator=(const Transaction&) = delete;
  ~Transaction();

  // The database with all that has been written so far; at first, as it was.
  [[nodiscard]] const std::shared_ptr<const Snapshot>& snapshot() const { return builder_->base(); }

  // Adds the rows from `first` on. The table is made even if there are none.
  void add(const TermStore& terms, const FactTable& table, Row first = 0, Renaming rename = {});
  // Removes each row that the database had with the arguments of one of these. Returns how many
  // of these match none.
  Row remove(const TermStore& terms, const FactTable& table);
  // Adds what `source` has from its segment `first` on. Needs a snapshot that is empty, or ends
  // just before that segment.
  void copy(const std::shared_ptr<const Snapshot>& source, std::size_t first = 0);

  void commit();

 private:
  void open(const std::string& name, Mode mode);
  void continue_from(SegmentLink last);
  void write_segment();
  void write_segment_if_full();
  void merge_small_segments();
  void install();

  const Context& context_;
  std::string path_;       // Without symbolic links.
  std::string temporary_;  // Where `file_` is, if it is new and not yet in its place.
  std::optional<File> replaced_;
  std::optional<File> file_;
  Roots roots_;
  std::uint64_t end_ = kRootBytes;
  bool may_be_visible_ = false;
  std::size_t segment_memory_;
  std::optional<SegmentBuilder> builder_;
  // The snapshot's table that `remove` last searched, with its index.
  std::shared_ptr<const StoredTable> searched_rows_;
  std::optional<FactTable> searched_;
};

// Rewrites the file without its removed rows, in as few segments as the memory allows.
void compact(const std::string& path, const Context& context);

}  // namespace oddslog::odb

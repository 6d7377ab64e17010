#include "store/file/transaction.h"

#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <cstdio>
#include <filesystem>
#include <functional>
#include <vector>

#include "store/facts/copy_rows.h"

namespace oddslog::odb {
namespace {

// Merging more would make a small change slow. `compact` merges the rest.
constexpr std::uint64_t kMostMergedBytes = 4 << 20;

std::uint64_t bytes_in(const Segment& segment) { return segment.body.size() + segment.link.size; }

}  // namespace

Transaction::Transaction(const std::string& path, Mode mode, const Context& context)
    : context_(context),
      segment_memory_(std::clamp<std::size_t>(context.budget.memory_left() / 3, 1 << 18,
                                              std::size_t{4} << 30)) {
  std::error_code fault;
  path_ = std::filesystem::weakly_canonical(std::filesystem::absolute(path, fault), fault);
  errno = fault.value();
  if (fault) fail_to("open", path);
  open(path, mode);
  end_ = roots_.newest.end;
  continue_from(roots_.newest.last);
  file_->try_to_truncate(temporary_.empty() ? end_ : 0);
}

// A new file is written under a fixed name, which is also the lock among those who would create it.
// So what a killed writer leaves is taken over by the next.
void Transaction::open(const std::string& name, Mode mode) {
  const std::filesystem::path place(path_);
  const std::string temporary = place.parent_path() / ("." + place.filename().native() + ".new");
  for (;;) {
    replaced_ = File::open_locked(path_, name, File::Access::kWrite, context_);
    errno = ENOENT;
    if (!replaced_ && mode == Mode::kChange) fail_to("open", name);
    if (replaced_ && (mode == Mode::kChange || replaced_->size() > 0)) {
      if (mode != Mode::kReplace) {
        file_.swap(replaced_);
        roots_ = read_roots(*file_);
        return;
      }
      if (replaced_->read_start(kMagic.size()) != kMagic) {
        throw Error(ErrorKind::kInput,
                    {"this is not an oddslog database, so it is not replaced", {name}});
      }
    }
    file_ = File::open_locked(temporary, name, File::Access::kCreate, context_);
    if (replaced_ || access(path_.c_str(), F_OK) != 0) break;
    unlink(temporary.c_str());
    file_.reset();
  }
  temporary_ = temporary;
  if (replaced_) file_->copy_permissions(*replaced_);
}

Transaction::~Transaction() {
  if (!temporary_.empty()) {
    unlink(temporary_.c_str());
  } else if (!may_be_visible_) {
    file_->try_to_truncate(roots_.newest.end);
  }
}

void Transaction::continue_from(SegmentLink last) {
  searched_.reset();
  builder_.emplace(std::make_shared<Snapshot>(*file_, Root{.end = end_, .last = last}));
}

void Transaction::write_segment() {
  if (builder_->empty()) return;
  const SegmentLink link = builder_->write(*file_, end_, context_.budget);
  end_ = link.offset + link.size;
  continue_from(link);
}

void Transaction::write_segment_if_full() {
  context_.budget.check();
  if (builder_->memory() >= segment_memory_) write_segment();
}

void Transaction::add(const TermStore& terms, const FactTable& table, Row first, Renaming rename) {
  const auto intern = [&](TermKind kind, std::string_view bytes) {
    const bool is_renamed =
        kind == TermKind::kAtom && !rename.from.empty() && bytes.starts_with(rename.from);
    if (!is_renamed) return builder_->intern(kind, bytes);
    return builder_->intern(kind, std::string(rename.to).append(bytes.substr(rename.from.size())));
  };
  const Signature predicate{TermCopier(terms, intern)(table.signature().name),
                            table.signature().arity};
  builder_->add_rows(predicate, {}, {});
  const auto take = [&](auto cells, auto probabilities) {
    builder_->add_rows(predicate, cells, probabilities);
    write_segment_if_full();
  };
  copy_rows(terms, table, first, intern, take,
            [&](std::string_view bytes) { builder_->prefetch(bytes); });
}

Row Transaction::remove(const TermStore& terms, const FactTable& table) {
  const auto find = [&](TermKind kind, std::string_view bytes) {
    return snapshot()->find(kind, bytes);
  };
  TermCopier copy(terms, find);
  const Signature predicate{copy(table.signature().name), table.signature().arity};
  if (snapshot()->table(predicate) == nullptr) return table.size();
  Row absent = 0;
  std::vector<Term> cells(predicate.arity);
  for (Row row = 0; row < table.size(); ++row) {
    if (!searched_ || searched_->signature() != predicate) {
      searched_rows_ = std::make_shared<StoredTable>(snapshot(), *snapshot()->table(predicate));
      searched_.emplace(predicate, searched_rows_);
    }
    std::ranges::transform(table.tuples()[row], cells.begin(), std::ref(copy));
    const std::vector<Row> found = searched_->rows_with(cells.data());
    for (const Row match : found)
      builder_->remove_row(predicate, searched_rows_->position_of(match));
    absent += found.empty() ? 1 : 0;
    write_segment_if_full();
  }
  return absent;
}

void Transaction::copy(const std::shared_ptr<const Snapshot>& source, std::size_t first) {
  const TermStore terms(source);
  for (const Table& table : source->tables()) {
    const auto copied = std::ranges::lower_bound(table.parts, first, {}, &TablePart::segment);
    if (copied == table.parts.end()) continue;
    for (const TablePart& part : std::span(copied, table.parts.end())) {
      for (const Row position : part.removed.all()) {
        if (position < copied->first) builder_->remove_row(table.predicate, position);
      }
    }
    const auto rows = std::make_shared<StoredTable>(source, table);
    add(terms, FactTable(table.predicate, rows), rows->rows_before(copied->first));
  }
}

// As in a log-structured merge tree: the small segments at the end at least double in size towards
// the front, so they are few, and a row is rewritten only a few times.
void Transaction::merge_small_segments() {
  const std::shared_ptr<const Snapshot> source = snapshot();
  const std::vector<Segment>& segments = source->segments();
  std::size_t first = segments.size() - 1;
  for (std::uint64_t bytes = bytes_in(segments[first]); first > 0; --first) {
    const std::uint64_t earlier = bytes_in(segments[first - 1]);
    if (earlier >= 2 * bytes || earlier + bytes > kMostMergedBytes) break;
    bytes += earlier;
  }
  if (first == segments.size() - 1) return;
  continue_from(segments[first].header.previous);
  copy(source, first);
  write_segment();
}

void Transaction::commit() {
  write_segment();
  if (!temporary_.empty()) return install();
  if (end_ == roots_.newest.end) return;
  merge_small_segments();
  context_.budget.check();
  file_->sync();
  may_be_visible_ = true;
  switch_root(*file_, roots_, snapshot()->root(), context_);
}

void Transaction::install() {
  const std::string root = root_block(snapshot()->root());
  file_->write(0, root + root);
  file_->sync();
  if (std::rename(temporary_.c_str(), path_.c_str()) != 0) fail_to("write", file_->name());
  temporary_.clear();
  may_be_visible_ = true;
  if (!sync_folder_of(path_)) {
    context_.warn(
        {"the database is written, but a power cut may undo that: its folder cannot be "
         "synchronised",
         {file_->name()}});
  }
}

void compact(const std::string& path, const Context& context) {
  Transaction transaction(path, Transaction::Mode::kReplace, context);
  transaction.copy(Snapshot::open(path));
  transaction.commit();
}

}  // namespace oddslog::odb

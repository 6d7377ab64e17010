#pragma once

#include <algorithm>
#include <cstring>
#include <fstream>
#include <map>
#include <sstream>
#include <string>
#include <utility>
#include <vector>

#include "language/syntax/writer.h"
#include "store/file/snapshot.h"

// Database files as bytes and as facts, for the tests and the fuzzer.
namespace oddslog::test {

// By predicate: the text of each fact, and its probability.
using Facts = std::map<std::string, std::vector<std::pair<std::string, double>>>;

inline std::string read_bytes(const std::string& path) {
  std::ostringstream bytes;
  bytes << std::ifstream(path, std::ios::binary).rdbuf();
  return bytes.str();
}

inline void write_bytes(const std::string& path, const std::string& bytes) {
  std::ofstream(path, std::ios::binary) << bytes;
}

// Each fact is read as often as the indexes find it, so a wrong index changes the result.
inline Facts read_facts(const std::shared_ptr<const odb::Snapshot>& snapshot) {
  Database database;
  odb::attach(snapshot, database);
  TermStore& terms = database.terms();
  Facts facts;
  for (const odb::Table& stored : snapshot->tables()) {
    FactTable& table = *database.find(stored.predicate);
    auto& rows = facts[signature_text(terms, stored.predicate)];
    for (Row row = 0; row < table.size(); ++row) {
      std::vector<Term> cells;
      for (const Term cell : table.tuples()[row]) {
        const TermEntry entry = is_small_integer(cell) ? TermEntry() : terms.entry(cell);
        cells.push_back(is_small_integer(cell) ? cell : terms.intern(entry.kind, entry.text()));
      }
      std::string text;
      write_atom(text, terms, stored.predicate.name, cells);
      for (const Row found : table.rows_with(cells.data())) {
        if (found == row) rows.emplace_back(text, table.probability(row));
      }
    }
  }
  return facts;
}

inline Facts read_facts(const std::string& path) { return read_facts(odb::Snapshot::open(path)); }

// Changes a sound file and makes its checksums fit again, as no accident would.
class Forger {
 public:
  explicit Forger(const std::string& path)
      : sound_(odb::Snapshot::open(path)), bytes_(read_bytes(path)) {
    const auto is_padding = [&](std::size_t at) {
      return bytes_.substr(at - std::min<std::size_t>(at, 16), 32).find_first_not_of('\0') ==
             std::string::npos;
    };
    for (std::size_t at = odb::kRootBytes; at < bytes_.size(); ++at) {
      if (!is_padding(at)) places_.push_back(at);
    }
  }

  // Each three bytes are a place and its new value.
  [[nodiscard]] std::string forge(std::string_view edits) const {
    std::string bytes = bytes_;
    for (; edits.size() >= 3; edits.remove_prefix(3)) {
      const std::size_t place =
          static_cast<unsigned char>(edits[0]) * 256 + static_cast<unsigned char>(edits[1]);
      bytes[places_[place % places_.size()]] = edits[2];
    }
    const auto sum = [&](std::uint64_t offset, std::uint64_t size) {
      return odb::checksum(std::string_view(bytes).substr(offset, size), offset);
    };
    const auto put = [&](std::uint64_t offset, std::uint64_t word) {
      std::memcpy(&bytes[offset], &word, sizeof word);
    };
    odb::Root root = sound_->root();
    root.last = {};
    for (const odb::Segment& segment : sound_->segments()) {
      const std::uint64_t directory = segment.link.offset;
      const std::uint64_t sums = directory - 8 * segment.header.blocks;
      for (std::uint64_t i = 0; i < segment.header.blocks; ++i) {
        put(sums + 8 * i, sum(sums - segment.body.size() + i * odb::kBlock, odb::kBlock));
      }
      put(directory + offsetof(odb::SegmentHeader, content), sum(sums, directory - sums));
      put(directory + offsetof(odb::SegmentLink, checksum), root.last.checksum);
      root.last = {directory, segment.link.size, sum(directory, segment.link.size)};
    }
    return bytes.replace(0, odb::kRootBytes, odb::root_block(root) + odb::root_block(root));
  }

 private:
  std::shared_ptr<const odb::Snapshot> sound_;
  std::string bytes_;
  std::vector<std::size_t> places_;
};

}  // namespace oddslog::test

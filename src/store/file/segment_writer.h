#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "store/file/file.h"
#include "store/file/format.h"

namespace oddslog::odb {

// Writes one segment from `offset` on: its arrays as they come, then checksums and directory.
class SegmentWriter {
 public:
  SegmentWriter(const File& file, std::uint64_t offset) : file_(file), offset_(offset) {}

  template <typename Values>
  Extent add_array(const Values& values) {
    return {append(bytes_of(values.data(), values.size())), values.size()};
  }
  // In the order of the directory.
  template <typename Header>
  void add_header(const Header& header) {
    headers_ += bytes_of(&header);
  }

  // Fills in what `header` says of the body.
  SegmentLink finish(SegmentHeader header);

 private:
  std::uint64_t append(std::string_view bytes);
  void write_blocks(std::string_view blocks);
  [[nodiscard]] std::uint64_t written() const { return checksums_.size() * kBlock; }

  const File& file_;
  std::uint64_t offset_;
  std::string waiting_;
  std::vector<std::uint64_t> checksums_;
  std::string headers_;
};

}  // namespace oddslog::odb

#include "store/file/body.h"

#include <fmt/core.h>

#include <cstdlib>
#include <new>

namespace oddslog::odb {

// calloc leaves the pages of a large block untouched.
Body::Body(const char* file, std::uint64_t offset, std::uint64_t blocks, const std::string& path)
    : start_(file + offset),
      offset_(offset),
      blocks_(blocks),
      path_(path),
      is_verified_(static_cast<std::uint8_t*>(std::calloc(blocks + 1, 1)), std::free) {
  if (!is_verified_) throw std::bad_alloc();
}

std::uint64_t Body::content() const {
  return checksum({start_ + size(), blocks_ * sizeof(std::uint64_t)}, offset_ + size());
}

void Body::verify(std::uint64_t block) const {
  const auto* checksums = reinterpret_cast<const std::uint64_t*>(start_ + size());
  const std::uint64_t offset = offset_ + block * kBlock;
  if (checksum({start_ + block * kBlock, kBlock}, offset) != checksums[block]) {
    fail(fmt::format("the block at byte {} does not match its checksum", offset));
  }
  std::atomic_ref(is_verified_.get()[block]).store(1, std::memory_order_relaxed);
}

}  // namespace oddslog::odb

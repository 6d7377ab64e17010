#pragma once

#include <atomic>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <span>
#include <string>
#include <string_view>

#include "store/file/format.h"

namespace oddslog::odb {

// The mapped blocks of a segment. Each is checked against its checksum when it is first read, so
// that opening reads none and no answer rests on a damaged one. For any number of threads.
class Body {
 public:
  // `file` is the whole mapping, in which the checksums follow the blocks. `path` must outlive it.
  Body(const char* file, std::uint64_t offset, std::uint64_t blocks, const std::string& path);

  [[nodiscard]] std::uint64_t size() const { return blocks_ * kBlock; }
  // Needs a range within the body.
  [[nodiscard]] const char* read(std::uint64_t offset, std::size_t bytes) const {
    for (std::uint64_t block = offset / kBlock; block * kBlock < offset + bytes; ++block) {
      if (std::atomic_ref(is_verified_.get()[block]).load(std::memory_order_relaxed) == 0) {
        verify(block);
      }
    }
    return start_ + offset;
  }
  [[nodiscard]] const char* unverified(std::uint64_t offset) const { return start_ + offset; }
  // What SegmentHeader::content should be.
  [[nodiscard]] std::uint64_t content() const;

  [[noreturn]] void fail(std::string_view fault) const { fail_damaged(path_, fault); }

 private:
  [[gnu::cold]] void verify(std::uint64_t block) const;

  const char* start_;
  std::uint64_t offset_;
  std::uint64_t blocks_;
  const std::string& path_;
  std::unique_ptr<std::uint8_t, void (*)(void*)> is_verified_;
};

// An array in a Body. Every access is checked, since a file may have been made to mislead.
template <typename T>
class Array {
  static_assert(8 % sizeof(T) == 0);

 public:
  Array(const Body& body, Extent extent) : body_(&body), extent_(extent) {
    if (extent.offset % 8 != 0 || extent.offset > body.size() ||
        extent.count > (body.size() - extent.offset) / sizeof(T)) {
      body.fail("an array lies outside its segment");
    }
  }

  [[nodiscard]] std::uint64_t size() const { return extent_.count; }
  [[nodiscard]] std::span<const T> range(std::uint64_t first, std::uint64_t count) const {
    if (first > size() || count > size() - first) body_->fail("a position lies outside its array");
    const char* bytes = body_->read(extent_.offset + first * sizeof(T), count * sizeof(T));
    return {reinterpret_cast<const T*>(bytes), count};
  }
  [[nodiscard]] std::span<const T> all() const { return range(0, size()); }
  T operator[](std::uint64_t i) const {
    if (i >= size()) body_->fail("a position lies outside its array");
    // An item lies within one block.
    return *reinterpret_cast<const T*>(body_->read(extent_.offset + i * sizeof(T), 1));
  }
  // Only for prefetching, and for items that `range` has given before.
  [[nodiscard]] const T* unchecked() const {
    return reinterpret_cast<const T*>(body_->unverified(extent_.offset));
  }

 private:
  const Body* body_;
  Extent extent_;
};

}  // namespace oddslog::odb

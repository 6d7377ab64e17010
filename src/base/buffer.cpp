#include "base/buffer.h"

#include <sys/mman.h>

#include <cstdlib>
#include <new>

#include "base/budget.h"
#include "base/prefault.h"

namespace oddslog::pages {
namespace {

constexpr std::size_t kHugePage = std::size_t{2} << 20;

std::size_t whole_pages(std::size_t bytes) {
  return (bytes + kHugePage - 1) / kHugePage * kHugePage;
}

#if defined(__linux__) && !defined(ODDSLOG_SANITIZE)
bool is_mapped(std::size_t bytes) { return bytes >= kHugePage; }

void* remap(void* block, std::size_t old_bytes, std::size_t new_bytes) {
  const bool grows_in_place = is_mapped(old_bytes);
  void* mapped = grows_in_place ? mremap(block, old_bytes, new_bytes, MREMAP_MAYMOVE)
                                : mmap(nullptr, new_bytes, PROT_READ | PROT_WRITE,
                                       MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
  if (mapped == MAP_FAILED) return nullptr;
  if (grows_in_place) return mapped;
  madvise(mapped, new_bytes, MADV_HUGEPAGE);
  if (block != nullptr) std::memcpy(mapped, block, old_bytes);
  std::free(block);
  return mapped;
}
#else
// Elsewhere there is no mremap, and ASan watches only the heap.
bool is_mapped(std::size_t /*bytes*/) { return false; }
void* remap(void* /*block*/, std::size_t /*old_bytes*/, std::size_t /*new_bytes*/) {
  return nullptr;
}
#endif

}  // namespace

void* resize(void* block, std::size_t old_bytes, std::size_t needed_bytes, std::size_t& new_bytes) {
  Budget::admit(needed_bytes - old_bytes);
  // Mapped blocks grow without a copy, so they can afford to grow by less.
  new_bytes = std::max(
      {needed_bytes, old_bytes + old_bytes / (is_mapped(old_bytes) ? 32 : 2), std::size_t{64}});
  if (!is_mapped(new_bytes)) {
    if (void* resized = std::realloc(block, new_bytes)) return resized;
    throw std::bad_alloc();
  }
  const std::size_t kept = whole_pages(old_bytes);
  new_bytes = std::max(whole_pages(new_bytes), is_mapped(old_bytes) ? kept + 2 * kHugePage : 0);
  auto* mapped = static_cast<char*>(remap(block, old_bytes, new_bytes));
  if (mapped == nullptr) throw std::bad_alloc();
  prefault(mapped + kept, new_bytes - kept, kHugePage);
  return mapped;
}

void release(void* block, std::size_t bytes) noexcept {
  if (is_mapped(bytes)) {
    munmap(block, bytes);
  } else {
    std::free(block);
  }
}

}  // namespace oddslog::pages

// The command owns its process, so it puts every container under --memory, the standard ones too.

#include <cstdlib>
#include <new>

#include "base/budget.h"

// Sanitizers bring their own operators.
#ifndef ODDSLOG_SANITIZE

void* operator new(std::size_t bytes) {
  oddslog::Budget::admit(bytes);
  if (void* block = std::malloc(bytes == 0 ? 1 : bytes)) return block;
  throw std::bad_alloc();
}

// Not inlined, or GCC sees `free` meet `new` and warns.
[[gnu::noinline]] void operator delete(void* block) noexcept { std::free(block); }
[[gnu::noinline]] void operator delete(void* block, std::size_t /*bytes*/) noexcept {
  std::free(block);
}

#endif

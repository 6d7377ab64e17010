#include "allocation/failure.h"

#include <gtest/gtest.h>

#include <cstdlib>
#include <new>
#include <utility>

#include "oddslog/error.h"

namespace {

thread_local bool is_armed = false;
thread_local std::size_t until_failure = 0;  // 0 once it has happened.

bool must_fail() { return is_armed && until_failure > 0 && --until_failure == 0; }

}  // namespace

void* operator new(std::size_t bytes) {
  if (void* block = must_fail() ? nullptr : std::malloc(bytes == 0 ? 1 : bytes)) return block;
  throw std::bad_alloc();
}
void* operator new(std::size_t bytes, const std::nothrow_t& /*tag*/) noexcept {
  return must_fail() ? nullptr : std::malloc(bytes == 0 ? 1 : bytes);
}
// Not inlined, or GCC sees `free` meet `new` and warns.
[[gnu::noinline]] void operator delete(void* block) noexcept { std::free(block); }
[[gnu::noinline]] void operator delete(void* block, std::size_t /*bytes*/) noexcept {
  std::free(block);
}

extern "C" void* __real_realloc(void* block, std::size_t bytes);
extern "C" void* __wrap_realloc(void* block, std::size_t bytes) {
  return must_fail() ? nullptr : __real_realloc(block, bytes);
}

namespace oddslog::test {

Exempt::Exempt() : was_armed_(std::exchange(is_armed, false)) {}
Exempt::~Exempt() { is_armed = was_armed_; }

std::size_t fail_each_allocation(const std::function<void()>& work) {
  for (std::size_t number = 1; !testing::Test::HasFailure(); ++number) {
    SCOPED_TRACE("allocation " + std::to_string(number));
    until_failure = number;
    try {
      const Exempt disarms_at_the_end;
      is_armed = true;
      work();
    } catch (const Error& error) {
      EXPECT_EQ(until_failure, 0) << error.what();
      EXPECT_STREQ(error.diagnostic().message.c_str(), "out of memory");
      EXPECT_EQ(error.kind(), ErrorKind::kLimit);
    } catch (const std::exception& escaped) {
      ADD_FAILURE() << escaped.what() << " escaped";
    }
    if (until_failure > 0) return number - 1;
  }
  return 0;
}

}  // namespace oddslog::test

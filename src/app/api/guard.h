#pragma once

#include <new>
#include <stdexcept>
#include <string>
#include <string_view>
#include <system_error>
#include <utility>

#include "oddslog/error.h"

namespace oddslog {

[[noreturn]] inline void misuse(std::string message, std::string hint = {}) {
  throw Error(ErrorKind::kUsage, {.message = std::move(message), .hint = std::move(hint)});
}

// For a handler: turns the system's refusal of memory or of a thread into an Error.
[[noreturn]] inline void rethrow_guarded() {
  try {
    throw;
  } catch (const Error&) {
    throw;
  } catch (const std::bad_alloc&) {
    throw Error(ErrorKind::kLimit, {"out of memory"});
  } catch (const std::system_error& error) {
    if (error.code() != std::errc::resource_unavailable_try_again) throw;
  } catch (const std::runtime_error& error) {
    // oneTBB has no type of its own for this.
    if (!std::string_view(error.what()).starts_with("pthread_create has failed")) throw;
  }
  throw Error(ErrorKind::kLimit, {"out of memory or threads"});
}

template <typename Work>
auto guarded(const Work& work) try {
  return work();
} catch (...) {
  rethrow_guarded();
}

}  // namespace oddslog

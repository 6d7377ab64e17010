#pragma once

#include <optional>

#include "oddslog/error.h"

namespace oddslog::test {

// What the action throws, if anything.
template <typename Action>
std::optional<Error> thrown_by(const Action& action) {
  try {
    static_cast<void>(action());
  } catch (const Error& error) {
    return error;
  }
  return std::nullopt;
}

}  // namespace oddslog::test

#pragma once

#include <cstdint>
#include <string_view>

namespace oddslog {

/// What the probability of an answer that is not exact rests on.
enum class Basis : std::uint8_t {
  kNone,     ///< Nothing: it is a point in a wide interval.
  kBounds,   ///< It is a point in a guaranteed interval that is good enough.
  kPartial,  ///< The part of the program that was grounded in time.
  kChain,    ///< Markov chains, which promise nothing.
  kSampled,  ///< Independent worlds, weighted or not.
};

/// As in the field `estimate` of the JSON format.
constexpr std::string_view basis_name(Basis basis) {
  constexpr std::string_view kNames[] = {"none", "bounds", "partial", "chain", "sampled"};
  return kNames[static_cast<std::uint8_t>(basis)];
}

}  // namespace oddslog

#pragma once

#include <cstdint>
#include <string>
#include <variant>

namespace oddslog {

/// An argument of a fact or of an answer. Text that goes in is the atom with exactly that text.
/// An atom or a string comes out as its bare text, and a compound term or a list as it is written.
/// An integer beyond 64 bits travels as its digits: see `big_integers` in FactColumn and Answer.
using Value = std::variant<std::int64_t, double, std::string>;

}  // namespace oddslog

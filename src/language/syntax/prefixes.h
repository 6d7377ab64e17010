#pragma once

#include <string>
#include <unordered_map>

namespace oddslog {

// IRIs by the names that stand for them before a colon.
using Prefixes = std::unordered_map<std::string, std::string>;

}  // namespace oddslog

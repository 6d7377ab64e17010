#pragma once

#include <string>

#include "base/hash_map.h"

namespace oddslog {

// IRIs by the names that stand for them before a colon.
using Prefixes = HashMap<std::string, std::string>;

}  // namespace oddslog

#pragma once

#include <string>

#include "base/context.h"

namespace oddslog {

// A file, compressed or not, as decode_text gives it. Passes on its warning.
std::string read_whole_text(const std::string& path, const std::string& legacy_encoding,
                            const Context& context);

}  // namespace oddslog

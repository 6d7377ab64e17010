#pragma once

#include <functional>
#include <string_view>

namespace oddslog {

enum class Format { kText, kProlog, kJson, kCsv, kTsv };

/// From its name, as in `json`. Throws an Error of kind kUsage.
Format parse_format(std::string_view name);

/// Takes a text piece by piece. The calls come in order and one at a time, but from any thread.
using TextSink = std::function<void(std::string_view)>;

}  // namespace oddslog

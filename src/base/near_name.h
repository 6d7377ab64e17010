#pragma once

#include <string_view>

namespace oddslog {

// Whether one name is a likely slip for the other: letter case, or a letter or two.
bool is_near_name(std::string_view a, std::string_view b);

}  // namespace oddslog

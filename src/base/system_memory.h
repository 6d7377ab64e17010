#pragma once

#include <cstddef>

namespace oddslog {

// Bytes of this process that are in main memory now.
std::size_t resident_memory();

// The least of the machine's memory and of the limits of this process and its control group.
std::size_t usable_memory();

}  // namespace oddslog

#pragma once

#include <cstddef>

namespace oddslog {

// Has the system supply the pages of a fresh block, on all the Workers that this thread has made,
// if they are idle. Clearing pages is most of the serial work of a large run, above all in a
// virtual machine, whose host must supply them too.
void prefault(char* block, std::size_t bytes, std::size_t page_bytes);

}  // namespace oddslog

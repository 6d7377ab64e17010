#pragma once

#include <memory>
#include <string>

#include "load/byte_stream.h"

namespace oddslog {

// Undoes gzip or zstd, which are known by their first bytes; other input passes through. Other
// well-known binary formats are refused by name. Reading an archive that is damaged or cut short
// fails, naming the file `name`.
std::unique_ptr<ByteStream> decompress(std::unique_ptr<ByteStream> input, const std::string& name);

}  // namespace oddslog

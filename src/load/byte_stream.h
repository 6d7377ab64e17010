#pragma once

#include <cstddef>
#include <memory>
#include <string>
#include <string_view>

#include "base/budget.h"
#include "base/source.h"

namespace oddslog {

class ByteStream {
 public:
  virtual ~ByteStream() = default;

  // Fills `buffer`. Returns less than `size` only at the end.
  virtual std::size_t read(char* buffer, std::size_t size) = 0;
};

std::unique_ptr<ByteStream> stream_file(const std::string& path, Span cited, const Budget& budget);
// Borrows `bytes`.
std::unique_ptr<ByteStream> stream_bytes(std::string_view bytes);

// Drops a byte-order mark, and turns UTF-16 and UTF-32 into UTF-8; and so any other text that is
// not UTF-8, if its `legacy_encoding` is given.
std::unique_ptr<ByteStream> narrow_text(std::unique_ptr<ByteStream> input,
                                        const std::string& legacy_encoding = {});

// Reads the first bytes of `input`, and replaces it by a stream that still begins with them.
std::string peek_bytes(std::unique_ptr<ByteStream>& input, std::size_t count);

}  // namespace oddslog

#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>
#include <string>

#include "base/buffer.h"
#include "load/byte_stream.h"

namespace oddslog {

inline constexpr std::size_t kRowBytesLimit = 16 << 20;

// Cuts a text table into blocks of whole rows, which can be parsed independently.
class BlockReader {
 public:
  enum class Outcome : std::uint8_t {
    kMore,
    kLast,
    kRowTooLong,  // The block is empty, and the next row passes kRowBytesLimit.
  };

  // The first block begins after `skipped_lines` lines.
  BlockReader(std::unique_ptr<ByteStream> input, char separator, std::uint64_t skipped_lines);

  // Replaces the content of `block`. Unless it is empty, it ends with a line end.
  Outcome read(Buffer<char>& block);

 private:
  std::unique_ptr<ByteStream> input_;
  char separator_;
  std::string rest_;  // Read, but not yet handed out.
};

}  // namespace oddslog

#include "load/whole_text.h"

#include <array>
#include <utility>

#include "base/file_input.h"
#include "base/text_encoding.h"
#include "load/archive.h"

namespace oddslog {

std::string read_whole_text(const std::string& path, const std::string& legacy_encoding,
                            const Context& context) {
  const std::string name = input_name(path);
  const auto input = decompress(stream_file(path, {}, context.budget), name);
  std::string bytes;
  std::array<char, 1 << 16> block;
  while (const std::size_t size = input->read(block.data(), block.size())) {
    context.budget.check();
    bytes.append(block.data(), size);
  }
  DecodedText decoded = decode_text(std::move(bytes), name, legacy_encoding);
  if (decoded.warning) context.warn(*decoded.warning);
  return std::move(decoded.text);
}

}  // namespace oddslog

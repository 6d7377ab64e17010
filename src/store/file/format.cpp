#include "store/file/format.h"

#define XXH_INLINE_ALL
#include <fmt/core.h>
#include <xxhash.h>

#include <cstring>

#include "oddslog/error.h"

namespace oddslog::odb {

std::uint64_t checksum(std::string_view bytes, std::uint64_t offset) {
  return XXH3_64bits_withSeed(bytes.data(), bytes.size(), offset);
}

std::uint32_t term_hash(std::string_view bytes) {
  return XXH3_64bits(bytes.data(), bytes.size()) >> 32;
}

std::string root_block(Root root) {
  kMagic.copy(root.magic.data(), root.magic.size());
  root.version = kVersion;
  std::string block(bytes_of(&root));
  block.resize(kBlock);
  root.checksum = checksum(std::string_view(block).substr(offsetof(Root, generation)), 0);
  std::memcpy(block.data(), &root, sizeof root);
  return block;
}

void fail_damaged(const std::string& path, std::string_view fault) {
  throw Error(ErrorKind::kInput, {fmt::format("the database is damaged: {}", fault),
                                  Location{path},
                                  {},
                                  "restore it from a copy, or build it again from its sources"});
}

}  // namespace oddslog::odb

#include "store/file/roots.h"

#include <fmt/core.h>

#include <cstring>
#include <filesystem>
#include <optional>
#include <utility>

namespace oddslog::odb {
namespace {

// Nothing if the copy is not sound.
std::optional<Root> parse_root(std::string_view block, const std::string& name) {
  if (!block.starts_with(kMagic) || block.size() < sizeof(Root)) return std::nullopt;
  Root root;
  std::memcpy(static_cast<void*>(&root), block.data(), sizeof root);
  if (root.version > kVersion) {
    throw Error(ErrorKind::kUnsupported,
                {fmt::format("the database has format version {}, and this release reads up to {}",
                             root.version, kVersion),
                 Location{name},
                 {},
                 "a later release of oddslog wrote it, or it is damaged"});
  }
  return block == root_block(root) ? std::optional(root) : std::nullopt;
}

std::optional<Roots> parse_roots(std::string_view start, const std::string& name) {
  const std::optional<Root> first = parse_root(start.substr(0, kBlock), name);
  if (start.size() < kRootBytes) return std::nullopt;
  const std::optional<Root> second = parse_root(start.substr(kBlock), name);
  if (first && (!second || first->generation >= second->generation)) {
    return Roots{*first, 0, second.has_value()};
  }
  return second ? std::optional(Roots{*second, 1, first.has_value()}) : std::nullopt;
}

void write_root(const File& file, unsigned copy, const Root& root) {
  file.write(copy * kBlock, root_block(root));
  file.sync();
}

}  // namespace

bool is_database_file(const std::string& path) {
  if (path.ends_with(".odb") && path.find('=') == std::string::npos) return true;
  std::error_code unknown;
  if (!std::filesystem::is_regular_file(path, unknown)) return false;
  try {
    const std::optional<File> file = File::open(path, path, File::Access::kRead);
    return path.ends_with(".odb") || (file && file->read_start(kMagic.size()) == kMagic);
  } catch (const Error&) {
    return false;
  }
}

Roots read_roots(const File& file) {
  std::string start = file.read_start(kRootBytes);
  std::optional<Roots> roots;
  // A copy that is being written does not look sound, but will be different when read again.
  while (!(roots = parse_roots(start, file.name())) || !roots->are_intact) {
    if (std::exchange(start, file.read_start(kRootBytes)) == start) break;
  }
  if (!roots && !start.starts_with(kMagic)) {
    throw Error(ErrorKind::kInput,
                {"this is not an oddslog database, or its start is damaged", {file.name()}});
  }
  if (!roots) {
    fail_damaged(file.name(), start.size() < kRootBytes ? "it is cut short" : "it has no root");
  }
  if (const std::uint64_t size = file.size(); size < roots->newest.end) {
    fail_damaged(file.name(),
                 fmt::format("it is cut short, at {} of {} bytes", size, roots->newest.end));
  }
  return *roots;
}

void switch_root(const File& file, const Roots& old, Root next, const Context& context) {
  // The copy that is known to be sound is overwritten last.
  const unsigned first = 1 - old.copy;
  next.generation = old.newest.generation + 1;
  try {
    write_root(file, first, next);
  } catch (const Error& error) {
    // A reader may have seen the new root, so its segments must stay where they are.
    try {
      write_root(file, first,
                 {.generation = next.generation + 1, .end = next.end, .last = old.newest.last});
    } catch (const Error&) {
      Diagnostic said = error.diagnostic();
      said.hint = "the change is whole or absent; `oddslog db info` shows which";
      throw Error(error.kind(), std::move(said));
    }
    throw;
  }
  try {
    write_root(file, old.copy, next);
  } catch (const Error& error) {
    context.warn({fmt::format("the change is made, but not its spare root ({})", error.what()),
                  {file.name()}});
  }
}

}  // namespace oddslog::odb

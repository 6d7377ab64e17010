#include "base/system_memory.h"

#include <fcntl.h>
#include <sys/resource.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <cstdint>
#include <cstdlib>
#include <fstream>
#include <optional>
#include <string_view>

namespace oddslog {
namespace {

// Allocates nothing, because the watchdog calls it when memory may have run out.
std::optional<std::size_t> number_in_file(const char* path, int position) {
  const int file = open(path, O_RDONLY | O_CLOEXEC);
  if (file < 0) return std::nullopt;
  std::array<char, 128> text{};
  const bool was_read = read(file, text.data(), text.size() - 1) > 0;
  close(file);
  if (!was_read) return std::nullopt;
  char* next = text.data();
  std::size_t number = 0;
  for (int i = 0; i <= position; ++i) number = std::strtoull(next, &next, 10);
  return number == 0 ? std::nullopt : std::optional(number);
}

std::size_t find_usable_memory() {
  auto bytes = static_cast<std::size_t>(sysconf(_SC_PHYS_PAGES) * sysconf(_SC_PAGESIZE));
  std::ifstream groups("/proc/self/cgroup");
  bytes = std::min(bytes, control_group_limit(groups, "/sys/fs/cgroup"));
  for (const auto resource : {RLIMIT_AS, RLIMIT_DATA}) {
    rlimit limit{};
    if (getrlimit(resource, &limit) == 0) bytes = std::min<std::size_t>(bytes, limit.rlim_cur);
  }
  return bytes;
}

}  // namespace

std::size_t control_group_limit(std::istream& groups, const std::string& mount) {
  std::size_t bytes = SIZE_MAX;
  // A limit holds for all groups below it. In a container, the upper folders may be missing.
  const auto climb = [&](const std::string& top, std::string path, const char* file) {
    for (;; path.resize(path.rfind('/'))) {
      bytes = std::min(bytes, number_in_file((top + path + file).c_str(), 0).value_or(bytes));
      if (path.find('/') == std::string::npos) return;
    }
  };
  std::string unified;
  std::string legacy;
  for (std::string line; std::getline(groups, line);) {
    constexpr std::string_view kController = ":memory:";
    const std::size_t controller = line.find(kController);
    if (line.starts_with("0::")) unified = line.substr(3);
    if (controller != std::string::npos) legacy = line.substr(controller + kController.size());
  }
  climb(mount, unified, "/memory.max");
  climb(mount + "/memory", legacy, "/memory.limit_in_bytes");
  return bytes;
}

std::size_t resident_memory() {
  return number_in_file("/proc/self/statm", 1).value_or(0) * sysconf(_SC_PAGESIZE);
}

std::size_t usable_memory() {
  static const std::size_t bytes = find_usable_memory();
  return bytes;
}

}  // namespace oddslog

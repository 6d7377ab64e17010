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
#include <utility>
#include <vector>

namespace oddslog {
namespace {

// Allocates nothing, because the watchdog calls it when memory may have run out.
std::array<char, 128> start_of_file(const char* path) {
  std::array<char, 128> text{};
  const int file = open(path, O_RDONLY | O_CLOEXEC);
  if (file < 0) return text;
  if (read(file, text.data(), text.size() - 1) < 0) text = {};
  close(file);
  return text;
}

std::optional<std::size_t> number_in(std::array<char, 128> text, int position) {
  char* next = text.data();
  std::size_t number = 0;
  for (int i = 0; i <= position; ++i) number = std::strtoull(next, &next, 10);
  return number == 0 ? std::nullopt : std::optional(number);
}

std::optional<std::size_t> number_in_file(const char* path, int position) {
  return number_in(start_of_file(path), position);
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

// The folders of the groups that hold this process, in both versions of control groups. A limit
// holds for all groups below it. In a container, some of the folders may be missing.
std::vector<std::string> enclosing_groups(std::istream& groups, const std::string& mount,
                                          const std::string& controller) {
  std::string unified;
  std::string legacy;
  for (std::string line; std::getline(groups, line);) {
    const std::size_t names = line.find(':') + 1;
    const std::size_t path = line.find(':', names) + 1;
    const std::string controllers = "," + line.substr(names, path - 1 - names) + ",";
    if (controllers == ",,") unified = line.substr(path);
    if (controllers.find("," + controller + ",") != std::string::npos) legacy = line.substr(path);
  }
  std::vector<std::string> folders;
  const auto climb = [&](const std::string& top, std::string path) {
    for (;; path.resize(path.rfind('/'))) {
      folders.push_back(top + path);
      if (path.find('/') == std::string::npos) return;
    }
  };
  climb(mount, unified);
  climb(mount + "/" + controller, legacy);
  return folders;
}

}  // namespace

std::size_t control_group_limit(std::istream& groups, const std::string& mount) {
  std::size_t bytes = SIZE_MAX;
  for (const std::string& folder : enclosing_groups(groups, mount, "memory")) {
    for (const char* file : {"/memory.max", "/memory.limit_in_bytes"}) {
      bytes = std::min(bytes, number_in_file((folder + file).c_str(), 0).value_or(bytes));
    }
  }
  return bytes;
}

std::size_t control_group_cores(std::istream& groups, const std::string& mount) {
  std::size_t cores = SIZE_MAX;
  for (const std::string& folder : enclosing_groups(groups, mount, "cpu")) {
    const auto number = [&](const char* file, int position) {
      return number_in_file((folder + file).c_str(), position);
    };
    for (const auto& [quota, period] :
         {std::pair(number("/cpu.max", 0), number("/cpu.max", 1)),
          std::pair(number("/cpu.cfs_quota_us", 0), number("/cpu.cfs_period_us", 0))}) {
      // Without a quota, the first version has -1.
      if (quota && period && *quota != SIZE_MAX)
        cores = std::min(cores, (*quota - 1) / *period + 1);
    }
  }
  return cores;
}

std::size_t resident_memory() {
  const std::array<char, 128> text = start_of_file("/proc/self/statm");
  const std::size_t pages = number_in(text, 1).value_or(0) - number_in(text, 2).value_or(0);
  return pages * sysconf(_SC_PAGESIZE);
}

std::size_t usable_memory() {
  static const std::size_t bytes = find_usable_memory();
  return bytes;
}

}  // namespace oddslog

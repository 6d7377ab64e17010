#include "app/cli/destination.h"

#include <fcntl.h>
#include <poll.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cerrno>
#include <cstring>
#include <filesystem>
#include <utility>

#include "app/cli/signals.h"
#include "oddslog/error.h"

namespace oddslog::cli {
namespace {

namespace fs = std::filesystem;

fs::path folder_of(const fs::path& path) {
  return path.has_parent_path() ? path.parent_path() : ".";
}

// Where a chain of symbolic links ends, whether or not a file is there. Empty if it passes through
// /proc, as /dev/fd/3 does: such a link stands for an open file, not for a name.
std::string final_target(fs::path path) {
  std::error_code ignored;
  while (fs::is_symlink(path, ignored)) {
    const fs::path folder = fs::canonical(folder_of(path), ignored);
    if (folder.native().starts_with("/proc/")) return {};
    path = folder / fs::read_symlink(path, ignored);
  }
  return path;
}

bool is_standard_output(const struct stat& file) {
  struct stat output {};
  return fstat(STDOUT_FILENO, &output) == 0 && output.st_dev == file.st_dev &&
         output.st_ino == file.st_ino;
}

unsigned default_permissions() {
  const mode_t mask = umask(0);
  umask(mask);
  return 0666 & ~mask;
}

}  // namespace

Destination::Destination(const std::string& path) : name_(path) {
  struct stat file {};
  const bool exists = stat(path.c_str(), &file) == 0;
  if (path.empty() || path == "-" || (exists && is_standard_output(file))) {
    name_.clear();
    descriptor_ = STDOUT_FILENO;
    return;
  }
  if (exists ? access(path.c_str(), W_OK) != 0 : errno != ENOENT) fail();
  if (exists && S_ISDIR(file.st_mode)) {
    errno = EISDIR;
    fail();
  }
  if (!exists || S_ISREG(file.st_mode)) target_ = final_target(path);
  if (target_.empty()) return;
  if (access(folder_of(target_).c_str(), W_OK | X_OK) != 0) fail();
  replaces_file_ = exists;
  permissions_ = exists ? file.st_mode & 0777 : default_permissions();
}

Destination::~Destination() {
  discard_unfinished_file();
  set_unfinished_file(nullptr);
  if (!name_.empty() && descriptor_ >= 0) close(descriptor_);
}

void Destination::open() {
  if (descriptor_ >= 0) return;
  if (target_.empty()) {
    descriptor_ = ::open(name_.c_str(), O_WRONLY | O_APPEND | O_CLOEXEC);
    if (descriptor_ < 0) fail();
    return;
  }
  std::string temporary = folder_of(target_) / ".oddslog-XXXXXX";
  descriptor_ = mkostemp(temporary.data(), O_CLOEXEC);
  if (descriptor_ < 0) fail();
  temporary_ = std::move(temporary);
  set_unfinished_file(temporary_.c_str());
  fchmod(descriptor_, permissions_);  // Some file systems have no permissions.
}

void Destination::write(std::string_view bytes) {
  open();
  while (!bytes.empty()) {
    const ssize_t written = ::write(descriptor_, bytes.data(), bytes.size());
    if (written >= 0) {
      bytes.remove_prefix(written);
    } else if (errno == EAGAIN) {
      pollfd writable{descriptor_, POLLOUT, 0};
      poll(&writable, 1, -1);
    } else if (errno != EINTR) {
      fail();
    }
  }
}

void Destination::commit() {
  open();
  if (temporary_.empty()) return;
  // A full disk may show only now.
  if (fsync(descriptor_) != 0 && errno != EINVAL) fail();
  if (close(std::exchange(descriptor_, -1)) != 0) fail();
  if (rename(temporary_.c_str(), target_.c_str()) != 0) fail();
  set_unfinished_file(nullptr);
  temporary_.clear();
}

void Destination::fail() const {
  const int code = errno;
  const bool limit = code == ENOSPC || code == EDQUOT || code == EFBIG || code == EPIPE;
  const std::string reason = code == EPIPE ? "the pipe was closed" : std::strerror(code);
  throw Error(limit ? ErrorKind::kLimit : ErrorKind::kInput,
              {"cannot write the output: " + reason, {name_}});
}

}  // namespace oddslog::cli

#include "store/file/file.h"

#include <fcntl.h>
#include <fmt/core.h>
#include <sys/file.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cerrno>
#include <chrono>
#include <filesystem>
#include <system_error>
#include <thread>
#include <utility>

namespace oddslog::odb {

void fail_to(std::string_view verb, const std::string& name) {
  const int code = errno;
  const bool is_limit = code == ENOSPC || code == EDQUOT || code == EFBIG || code == ENOMEM;
  throw Error(
      is_limit ? ErrorKind::kLimit : ErrorKind::kInput,
      {fmt::format("cannot {} the database: {}", verb, std::generic_category().message(code)),
       {name}});
}

File::File(int descriptor, std::string name) : descriptor_(descriptor), name_(std::move(name)) {}

File::File(File&& other) noexcept
    : descriptor_(std::exchange(other.descriptor_, -1)), name_(std::move(other.name_)) {}

File& File::operator=(File&& other) noexcept {
  std::swap(descriptor_, other.descriptor_);
  name_.swap(other.name_);
  return *this;
}

// Closing alone would leave the lock with a mapping of the file, or with a forked child.
File::~File() {
  if (descriptor_ < 0) return;
  flock(descriptor_, LOCK_UN);
  close(descriptor_);
}

std::optional<File> File::open(const std::string& path, std::string name, Access access) {
  const int mode = access == Access::kRead    ? O_RDONLY
                   : access == Access::kWrite ? O_RDWR
                                              : O_RDWR | O_CREAT | O_NOFOLLOW;
  const int descriptor = ::open(path.c_str(), mode | O_CLOEXEC | O_NONBLOCK, 0666);
  if (descriptor < 0 && errno == ENOENT && access != Access::kCreate) return std::nullopt;
  if (descriptor < 0) fail_to(access == Access::kCreate ? "create" : "open", name);
  File file(descriptor, std::move(name));
  struct stat status {};
  if (fstat(descriptor, &status) != 0) fail_to("open", file.name_);
  if (!S_ISREG(status.st_mode)) {
    throw Error(ErrorKind::kInput, {"a database must be a regular file", {file.name_}});
  }
  return file;
}

std::optional<File> File::open_locked(const std::string& path, const std::string& name,
                                      Access access, const Context& context) {
  for (;;) {
    std::optional<File> file = open(path, name, access);
    if (!file) return file;
    while (flock(file->descriptor_, LOCK_EX | LOCK_NB) != 0) {
      if (errno != EWOULDBLOCK && errno != EINTR) fail_to("lock", name);
      context.progress("waiting for another writer of " + name);
      context.budget.check();
      std::this_thread::sleep_for(std::chrono::milliseconds(5));
    }
    // The writer before us may have put another file in its place.
    if (file->is_at(path)) return file;
  }
}

bool File::is_at(const std::string& path) const {
  struct stat own {};
  struct stat named {};
  if (fstat(descriptor_, &own) != 0) fail_to("open", name_);
  return stat(path.c_str(), &named) == 0 && own.st_dev == named.st_dev &&
         own.st_ino == named.st_ino;
}

std::uint64_t File::size() const {
  struct stat status {};
  if (fstat(descriptor_, &status) != 0) fail_to("read", name_);
  return status.st_size;
}

std::string File::read_start(std::size_t bytes) const {
  std::string start(bytes, '\0');
  std::size_t size = 0;
  while (size < bytes) {
    const ssize_t count = pread(descriptor_, &start[size], bytes - size, static_cast<off_t>(size));
    if (count == 0) break;
    if (count < 0 && errno != EINTR) fail_to("read", name_);
    if (count > 0) size += count;
  }
  start.resize(size);
  return start;
}

std::shared_ptr<const char> File::map(std::uint64_t bytes) const {
  void* start = mmap(nullptr, bytes, PROT_READ, MAP_SHARED, descriptor_, 0);
  if (start == MAP_FAILED) fail_to("map", name_);
  return {static_cast<const char*>(start), [start, bytes](const char*) { munmap(start, bytes); }};
}

void File::write(std::uint64_t offset, std::string_view bytes) const {
  while (!bytes.empty()) {
    const ssize_t count =
        pwrite(descriptor_, bytes.data(), bytes.size(), static_cast<off_t>(offset));
    if (count < 0 && errno == EINTR) continue;
    if (count < 0) fail_to("write", name_);
    bytes.remove_prefix(count);
    offset += count;
  }
}

// A failure to write shows in `sync`.
void File::hasten(std::uint64_t offset, std::uint64_t bytes) const {
  sync_file_range(descriptor_, static_cast<off_t>(offset), static_cast<off_t>(bytes),
                  SYNC_FILE_RANGE_WRITE);
}

void File::sync() const {
  if (fsync(descriptor_) != 0) fail_to("write", name_);
}

void File::try_to_truncate(std::uint64_t size) const noexcept {
  [[maybe_unused]] const int status = ftruncate(descriptor_, static_cast<off_t>(size));
}

void File::copy_permissions(const File& other) const {
  struct stat status {};
  if (fstat(other.descriptor_, &status) != 0) fail_to("read", name_);
  fchmod(descriptor_, status.st_mode & 0777);  // Some file systems have no permissions.
}

bool sync_folder_of(const std::string& path) {
  const std::string folder = std::filesystem::path(path).parent_path();
  const int descriptor = open(folder.c_str(), O_RDONLY | O_DIRECTORY | O_CLOEXEC);
  if (descriptor < 0) return false;
  const bool is_synced = fsync(descriptor) == 0 || errno == EINVAL;
  close(descriptor);
  return is_synced;
}

}  // namespace oddslog::odb

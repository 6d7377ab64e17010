#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <string_view>

#include "base/context.h"

namespace oddslog::odb {

// An open file. A failure is an Error: of kind kLimit if the disk is full, else kInput.
class File {
 public:
  enum class Access : std::uint8_t { kRead, kWrite, kCreate };

  // Nothing if there is no such file. Messages call it `name`.
  static std::optional<File> open(const std::string& path, std::string name, Access access);
  // The same, once no other writer has it. The system ends the lock with its holder.
  static std::optional<File> open_locked(const std::string& path, const std::string& name,
                                         Access access, const Context& context);

  File(File&& other) noexcept;
  File& operator=(File&& other) noexcept;
  ~File();

  [[nodiscard]] const std::string& name() const { return name_; }
  [[nodiscard]] std::uint64_t size() const;
  // Shorter at the end of the file.
  [[nodiscard]] std::string read_start(std::size_t bytes) const;
  // The first `bytes`, which stay readable after the file is closed or replaced.
  [[nodiscard]] std::shared_ptr<const char> map(std::uint64_t bytes) const;

  void write(std::uint64_t offset, std::string_view bytes) const;
  // Lets the disk begin with these bytes, so that `sync` has less to wait for.
  void hasten(std::uint64_t offset, std::uint64_t bytes) const;
  // What was written will outlast a power cut.
  void sync() const;
  // Only frees space, so a failure does not matter.
  void try_to_truncate(std::uint64_t size) const noexcept;
  void copy_permissions(const File& other) const;

 private:
  File(int descriptor, std::string name);

  [[nodiscard]] bool is_at(const std::string& path) const;

  int descriptor_;
  std::string name_;
};

// Words `errno`.
[[noreturn]] void fail_to(std::string_view verb, const std::string& name);

// Makes the folder's entry for `path` outlast a power cut.
[[nodiscard]] bool sync_folder_of(const std::string& path);

}  // namespace oddslog::odb

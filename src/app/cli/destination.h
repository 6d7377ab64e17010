#pragma once

#include <string>
#include <string_view>

namespace oddslog::cli {

// Where the results go. A regular file is written beside its place and renamed into it, so it
// appears whole or not at all. Devices and pipes are written directly. Failures throw Error.
class Destination {
 public:
  // An empty path, or "-", is standard output. Checks now, before the work, that the path can be
  // written, but touches nothing until the first write.
  explicit Destination(const std::string& path);
  Destination(const Destination&) = delete;
  Destination& operator=(const Destination&) = delete;
  // Discards a file that was not committed.
  ~Destination();

  void write(std::string_view bytes);
  void commit();

  // A commit would take the place of an earlier file.
  [[nodiscard]] bool replaces_file() const { return replaces_file_; }

 private:
  void open();
  [[noreturn]] void fail() const;

  std::string name_;
  std::string target_;     // The file to rename to; empty when writing directly.
  std::string temporary_;  // Set while that file exists.
  int descriptor_ = -1;
  unsigned permissions_ = 0;
  bool replaces_file_ = false;
};

}  // namespace oddslog::cli

#include "base/file_input.h"

#include <fcntl.h>
#include <fmt/core.h>
#include <poll.h>
#include <unistd.h>

#include <cerrno>
#include <system_error>

namespace oddslog {

std::string input_name(const std::string& path) { return path == "-" ? "<stdin>" : path; }

InputFile::InputFile(const std::string& path, Span cited, const Budget* budget)
    : name_(input_name(path)),
      cited_(cited),
      budget_(budget),
      descriptor_(path == "-" ? fcntl(STDIN_FILENO, F_DUPFD_CLOEXEC, 0)
                              : open(path.c_str(), O_RDONLY | O_CLOEXEC | O_NONBLOCK)) {
  if (descriptor_ < 0) fail_with(errno);
}

InputFile::~InputFile() { close(descriptor_); }

std::size_t InputFile::read(char* buffer, std::size_t size) {
  std::size_t filled = 0;
  while (filled < size) {
    await_bytes();
    const ssize_t count = ::read(descriptor_, buffer + filled, size - filled);
    if (count == 0) break;
    if (count < 0) {
      if (errno == EINTR || errno == EAGAIN) continue;
      fail_with(errno);
    }
    filled += count;
  }
  return filled;
}

void InputFile::await_bytes() const {
  constexpr int kPatienceMilliseconds = 20;
  pollfd request{descriptor_, POLLIN, 0};
  while (true) {
    if (budget_ != nullptr) budget_->check();
    const int ready = poll(&request, 1, kPatienceMilliseconds);
    if (ready > 0) return;
    if (ready < 0 && errno != EINTR) fail_with(errno);
  }
}

void InputFile::fail_with(int error_number) const {
  const std::string reason = std::generic_category().message(error_number);
  if (cited_.source != nullptr) fail(cited_, fmt::format("cannot read {}: {}", name_, reason));
  throw Error(ErrorKind::kInput, {fmt::format("cannot read the file: {}", reason), {name_}});
}

std::string read_file(const std::string& path, Span cited, const Budget* budget) {
  InputFile file(path, cited, budget);
  std::string bytes;
  for (std::size_t wanted = 1 << 12;; wanted *= 2) {
    const std::size_t filled = bytes.size();
    bytes.resize(wanted);
    bytes.resize(filled + file.read(bytes.data() + filled, wanted - filled));
    if (bytes.size() < wanted) return bytes;
  }
}

}  // namespace oddslog

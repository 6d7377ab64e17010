#include "app/cli/console.h"

#include <fmt/core.h>
#include <unistd.h>

#include <cstdio>
#include <cstdlib>
#include <functional>

namespace oddslog::cli {
namespace {

constexpr const char* kEraseLine = "\r\x1B[K";

bool can_show_progress() {
  const char* terminal = std::getenv("TERM");
  return isatty(STDERR_FILENO) != 0 &&
         (terminal == nullptr || std::string_view(terminal) != "dumb");
}

}  // namespace

Listener Console::listener() {
  Listener listener{.warning = std::bind_front(&Console::warning, this)};
  if (statistics_) listener.statistic = std::bind_front(&Console::statistic, this);
  if (!quiet_ && can_show_progress()) listener.progress = std::bind_front(&Console::progress, this);
  return listener;
}

void Console::warning(const Diagnostic& diagnostic) {
  if (!quiet_) report(diagnostic, "warning");
}

void Console::statistic(const std::string& phase, double seconds, const std::string& detail) {
  if (!statistics_) return;
  const std::string time = seconds < 0 ? "" : fmt::format("{:.3f} s", seconds);
  line(fmt::format("{:<10} {:>10}  {}", phase, time, detail));
}

void Console::clear_progress() {
  if (showing_progress_) std::fputs(kEraseLine, stderr);
  showing_progress_ = false;
}

void Console::report(const Diagnostic& diagnostic, std::string_view severity) {
  line((diagnostic.where.file.empty() ? "oddslog: " : "") + describe(diagnostic, severity));
}

void Console::progress(const std::string& state) {
  // With wrapping off, a long state stays on the one line that is erased later.
  std::fprintf(stderr, "%s\x1B[?7l%s\x1B[?7h", kEraseLine, state.c_str());
  showing_progress_ = true;
}

void Console::line(const std::string& text) {
  clear_progress();
  std::fprintf(stderr, "%s\n", text.c_str());
}

}  // namespace oddslog::cli

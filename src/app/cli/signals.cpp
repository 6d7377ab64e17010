#include "app/cli/signals.h"

#include <unistd.h>

#include <csignal>
#include <ctime>

namespace oddslog::cli {
namespace {

std::atomic<bool> interrupted = false;
std::atomic<double> first_interrupt = 0;
std::atomic<const char*> unfinished_file = nullptr;

void on_interrupt(int /*signal*/) {
  // Wrappers such as timeout(1) deliver one interrupt twice.
  constexpr double kEchoSeconds = 0.3;
  timespec clock{};
  clock_gettime(CLOCK_MONOTONIC, &clock);
  const double now = static_cast<double>(clock.tv_sec) + 1e-9 * static_cast<double>(clock.tv_nsec);
  double first = 0;
  if (first_interrupt.compare_exchange_strong(first, now)) {
    interrupted = true;
  } else if (now - first > kEchoSeconds) {
    discard_unfinished_file();
    _exit(kInterruptedStatus);
  }
}

void on_termination(int signal) {
  discard_unfinished_file();
  std::signal(signal, SIG_DFL);
  std::raise(signal);
}

}  // namespace

const std::atomic<bool>& install_signal_handlers() {
  std::signal(SIGINT, on_interrupt);
  std::signal(SIGTERM, on_termination);
  if (std::signal(SIGHUP, on_termination) == SIG_IGN) std::signal(SIGHUP, SIG_IGN);  // nohup
  std::signal(SIGPIPE, SIG_IGN);
  std::signal(SIGXFSZ, SIG_IGN);
  return interrupted;
}

void discard_unfinished_file() {
  if (const char* path = unfinished_file) unlink(path);
}

void set_unfinished_file(const char* path) { unfinished_file = path; }

}  // namespace oddslog::cli

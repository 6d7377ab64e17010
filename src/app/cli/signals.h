#pragma once

#include <atomic>

namespace oddslog::cli {

inline constexpr int kInterruptedStatus = 130;

// The first Ctrl-C sets the returned flag, and a later one ends the process at once. A closed pipe
// and a file too large become errors of write().
const std::atomic<bool>& install_signal_handlers();

// Names a file to remove if a signal ends the process, or none. The text must stay until replaced.
void set_unfinished_file(const char* path);
// Removes that file now, before an exit that runs no destructors.
void discard_unfinished_file();

}  // namespace oddslog::cli

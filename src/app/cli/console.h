#pragma once

#include <string>
#include <string_view>

#include "oddslog/error.h"
#include "oddslog/listener.h"

namespace oddslog::cli {

// Standard error: messages, statistics and, on a terminal, one line of progress.
class Console {
 public:
  Console(bool quiet, bool statistics) : quiet_(quiet), statistics_(statistics) {}

  // Refers to this console.
  Listener listener();

  void error(const Diagnostic& diagnostic) { report(diagnostic, "error"); }
  void note(const std::string& message) { report({message}, "note"); }
  void warning(const Diagnostic& diagnostic);
  // Printed only under --stats. `seconds` is negative if the line is not a timed phase.
  void statistic(const std::string& phase, double seconds, const std::string& detail);
  void clear_progress();

 private:
  void report(const Diagnostic& diagnostic, std::string_view severity);
  void progress(const std::string& state);
  void line(const std::string& text);

  bool quiet_;
  bool statistics_;
  bool showing_progress_ = false;
};

}  // namespace oddslog::cli

#pragma once

#include <string>
#include <utility>

#include "base/budget.h"
#include "base/workers.h"
#include "oddslog/error.h"
#include "oddslog/listener.h"

namespace oddslog {

// What every stage of one call shares.
class Context {
 public:
  explicit Context(const Resources& given = {}, Listener listener = {})
      : resources(given), budget(given), workers(given.threads), listener_(std::move(listener)) {}

  void warn(const Diagnostic& warning) const {
    if (listener_.warning) listener_.warning(warning);
  }
  void phase(const std::string& name, double seconds, const std::string& detail) const {
    if (listener_.statistic) listener_.statistic(name, seconds, detail);
  }
  void note(const std::string& phase_name, const std::string& detail) const {
    phase(phase_name, -1, detail);
  }
  void progress(const std::string& state) const {
    if (listener_.progress) listener_.progress(state);
  }

  const Resources resources;
  const Budget budget;
  const Workers workers;

 private:
  Listener listener_;
};

}  // namespace oddslog

#pragma once

#include <cstddef>
#include <map>
#include <string>

#include "oddslog/listener.h"

namespace oddslog {

// Passes on the first few warnings of each kind. When it ends, one more counts the rest.
class WarningTally {
 public:
  explicit WarningTally(const Listener& listener) : listener_(listener) {}
  WarningTally(const WarningTally&) = delete;
  WarningTally& operator=(const WarningTally&) = delete;
  ~WarningTally();

  // For use while this lives.
  Listener listener();

 private:
  struct Repeats {
    std::size_t count = 0;
    Diagnostic first_withheld;
  };

  const Listener& listener_;
  std::map<std::string, Repeats> by_kind_;
};

}  // namespace oddslog

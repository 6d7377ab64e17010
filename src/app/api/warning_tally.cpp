#include "app/api/warning_tally.h"

#include <fmt/core.h>

#include <algorithm>
#include <sstream>

#include "base/ascii.h"

namespace oddslog {
namespace {

constexpr std::size_t kMostShown = 4;

// A message's first plain words. What it quotes, and names and numbers, vary within a kind.
std::string kind_of_warning(const std::string& message) {
  constexpr int kWords = 6;
  std::string unquoted;
  char quote = 0;
  for (const char c : message) {
    if (quote == 0 && (c == '"' || c == '`')) {
      quote = c;
    } else if (quote == 0) {
      unquoted += c;
    } else if (c == quote) {
      quote = 0;
    }
  }
  std::istringstream words(unquoted);
  std::string kind;
  int count = 0;
  for (std::string word; count < kWords && words >> word;) {
    if (!std::all_of(word.begin(), word.end(), is_ascii_lower)) continue;
    kind += word + ' ';
    ++count;
  }
  return kind;
}

}  // namespace

Listener WarningTally::listener() {
  Listener counting = listener_;
  if (!listener_.warning) return counting;
  counting.warning = [this](const Diagnostic& warning) {
    Repeats& repeats = by_kind_[kind_of_warning(warning.message)];
    if (++repeats.count <= kMostShown) listener_.warning(warning);
    if (repeats.count == kMostShown + 1) repeats.first_withheld = warning;
  };
  return counting;
}

WarningTally::~WarningTally() {
  try {
    for (auto& [kind, repeats] : by_kind_) {
      if (repeats.count <= kMostShown) continue;
      if (const std::size_t more = repeats.count - kMostShown - 1; more > 0) {
        repeats.first_withheld.message += fmt::format(" (and {} more like this)", more);
      }
      listener_.warning(repeats.first_withheld);
    }
  } catch (...) {
    // The call has its result or its error already, which a lost count must not replace.
  }
}

}  // namespace oddslog

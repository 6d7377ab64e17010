#include "base/near_name.h"

#include <algorithm>
#include <cstddef>

#include "base/ascii.h"

namespace oddslog {
namespace {

bool same_letter(char a, char b) { return ascii_lower_case(a) == ascii_lower_case(b); }

// An edit inserts, deletes or replaces a letter, or swaps two neighbours.
bool within_edits(std::string_view a, std::string_view b, std::size_t edits) {
  while (!a.empty() && !b.empty() && same_letter(a.front(), b.front())) {
    a.remove_prefix(1);
    b.remove_prefix(1);
  }
  if (a.empty() || b.empty()) return a.size() + b.size() <= edits;
  if (edits == 0) return false;
  const bool swapped =
      a.size() > 1 && b.size() > 1 && same_letter(a[0], b[1]) && same_letter(a[1], b[0]);
  return within_edits(a.substr(1), b, edits - 1) || within_edits(a, b.substr(1), edits - 1) ||
         within_edits(a.substr(1), b.substr(1), edits - 1) ||
         (swapped && within_edits(a.substr(2), b.substr(2), edits - 1));
}

}  // namespace

bool is_near_name(std::string_view a, std::string_view b) {
  const std::size_t longer = std::max(a.size(), b.size());
  return within_edits(a, b, longer < 3 ? 0 : longer < 8 ? 1 : 2);
}

}  // namespace oddslog

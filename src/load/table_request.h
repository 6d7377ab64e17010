#pragma once

#include <cstdint>
#include <functional>
#include <optional>
#include <vector>

#include "store/term/term.h"

namespace oddslog {

class FactTable;
class TermStore;

// Takes some rows of a table, whose terms are those of the store. Both last only for the call.
using RowSink = std::function<void(const TermStore&, const FactTable&)>;

struct ArgumentValue {
  std::uint32_t argument;  // From 0. The probability column does not count.
  Term value;
};

// The rows that have all of these values.
using Selection = std::vector<ArgumentValue>;

// What to load. A table is loaded only once, so a request that leaves out rows or values suits only
// a model that answers no further query.
struct TableRequest {
  Signature predicate;
  // If present, a row that is in none of them is checked but need not be stored.
  std::optional<std::vector<Selection>> selections;
  // Arguments whose values nothing reads. They are checked, and stored as one constant.
  std::vector<std::uint32_t> unread_arguments;
  // The program may weigh or test the arguments, so a probability among them is no slip.
  bool is_computed_with = false;
  // If set, the rows go here instead, in order, and no memory is kept for them or their terms.
  RowSink sink;
};

}  // namespace oddslog

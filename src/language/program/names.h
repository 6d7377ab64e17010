#pragma once

#include <cstdint>
#include <optional>
#include <string_view>

#include "base/source.h"
#include "store/term/term_store.h"

// What the names of goals mean, apart from those in builtin/builtin.h.
namespace oddslog {

// Whether the language gives the predicate a meaning that no clause or table may replace.
bool is_reserved(std::string_view name, std::uint32_t arity);

// Whether the goal is `true`, `=`, or one that is made of other goals.
bool is_control(std::string_view name, std::uint32_t arity);

// Whether the goal only prints or traces, and so always succeeds.
bool is_output(std::string_view name, std::uint32_t arity);

// A predicate of ProbLog or Prolog that oddslog lacks.
struct Lacking {
  bool definable;  // A program may define the name for itself.
  std::string_view hint;
};

std::optional<Lacking> find_lacking(std::string_view name, std::uint32_t arity);

// The name of a predicate that the module in `source` does not export.
Term private_name(TermStore& terms, const Source& source, std::string_view name);

// Whether `words`, which spaces separate, include `word`.
bool has_word(std::string_view words, std::string_view word);

}  // namespace oddslog

#pragma once

#include <string_view>
#include <vector>

#include "base/source.h"
#include "language/builtin/builtin.h"

// The errors of rules that are called with too little bound. Both grounders raise them.
namespace oddslog {

// The arguments that the built-in's usual mode needs.
std::vector<Pattern> inputs_of(const Builtin& builtin, const std::vector<Pattern>& arguments);

Error unbound_input_error(Span where, const Builtin& builtin, std::string_view variable);
Error unground_choice_error(Span where, std::string_view variable);

// For `things` that only the top-down grounder can deal with, to which the default method turns.
Error needs_default_method(Span where, std::string_view things);

}  // namespace oddslog

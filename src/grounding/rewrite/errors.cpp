#include "grounding/rewrite/errors.h"

#include <fmt/core.h>

namespace oddslog {

std::vector<Pattern> inputs_of(const Builtin& builtin, const std::vector<Pattern>& arguments) {
  std::vector<Pattern> inputs;
  for (std::size_t i = 0; i < arguments.size(); ++i) {
    if ((builtin.modes.front() >> i & 1) != 0) inputs.push_back(arguments[i]);
  }
  return inputs;
}

Error unbound_input_error(Span where, const Builtin& builtin, std::string_view variable) {
  return {
      ErrorKind::kInput,
      diagnose(where,
               fmt::format("the variable {} is unbound when {}/{} needs it", variable, builtin.name,
                           builtin.arity),
               fmt::format("bind {} by an earlier goal of the body, or in every call", variable))};
}

Error unground_choice_error(Span where, std::string_view variable) {
  return {
      ErrorKind::kInput,
      diagnose(where,
               fmt::format("the probabilistic clause is not ground: its variable {} is unbound",
                           variable),
               "it makes one choice for each value of all its variables, so each must be bound")};
}

Error needs_default_method(Span where, std::string_view things) {
  return {ErrorKind::kUnsupported,
          diagnose(where, fmt::format("{} are not supported with these options", things),
                   "they need the top-down grounder, which the tcp methods, --magic off and "
                   "--print-transformed do not use")};
}

}  // namespace oddslog

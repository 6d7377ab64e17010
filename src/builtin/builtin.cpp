#include "builtin/builtin.h"

#include "builtin/call.h"

namespace oddslog {

const Builtin* find_builtin(std::string_view name, std::uint32_t arity) {
  for (const auto table : {builtins::number_predicates(), builtins::term_predicates()}) {
    for (const Builtin& builtin : table) {
      if (builtin.arity == arity && builtin.name == name) return &builtin;
    }
  }
  return nullptr;
}

}  // namespace oddslog

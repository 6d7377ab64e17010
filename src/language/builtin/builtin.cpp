#include "language/builtin/builtin.h"

#include "language/builtin/call.h"

namespace oddslog {

void for_each_builtin(FunctionRef<void(const Builtin&)> visit) {
  for (const Builtin& builtin : builtins::number_predicates()) visit(builtin);
  for (const Builtin& builtin : builtins::term_predicates()) visit(builtin);
}

const Builtin* find_builtin(std::string_view name, std::uint32_t arity) {
  const Builtin* found = nullptr;
  for_each_builtin([&](const Builtin& builtin) {
    if (builtin.arity == arity && builtin.name == name) found = &builtin;
  });
  return found;
}

}  // namespace oddslog

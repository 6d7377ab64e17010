#include "base/deadline.h"

#include <algorithm>

namespace oddslog {

bool finish_within(double seconds, const Context& context, FunctionRef<void(const Context&)> work) {
  Resources resources = context.resources;
  resources.timeout = std::min(seconds, context.budget.seconds_left());
  const Context limited(resources);
  try {
    work(limited);
    return true;
  } catch (const Error& error) {
    if (!is_stop(error) || limited.budget.stop() != Stop::kTimeout) throw;
    if (context.budget.seconds_left() <= 0) context.budget.time_out();
    context.budget.check();
    return false;
  }
}

}  // namespace oddslog

#include <cstdio>
#include <cstdlib>
#include <exception>

#include "app/cli/console.h"
#include "app/cli/invocation.h"
#include "app/cli/run.h"
#include "app/cli/signals.h"

namespace oddslog::cli {
namespace {

// The last resort, also for an exception on a thread that is not ours.
[[noreturn]] void on_uncaught_exception() {
  discard_unfinished_file();
  try {
    if (const std::exception_ptr uncaught = std::current_exception()) {
      std::rethrow_exception(uncaught);
    }
  } catch (const Error& error) {
    Console(false, false).error(error.diagnostic());
    std::_Exit(exit_status(error));
  } catch (const std::bad_alloc&) {
    std::fputs("oddslog: error: out of memory\n", stderr);
    std::_Exit(3);
  } catch (const std::exception& error) {
    std::fprintf(stderr, "oddslog: internal error: %s\n", error.what());
  }
  std::abort();
}

}  // namespace
}  // namespace oddslog::cli

int main(int argc, char** argv) {
  using namespace oddslog::cli;
  const std::atomic<bool>& interrupt = install_signal_handlers();
  std::set_terminate(on_uncaught_exception);
  try {
    Invocation invocation = parse_command_line({argv + 1, argv + argc});
    invocation.options.interrupt = &interrupt;
    run_and_exit(std::move(invocation));
  } catch (...) {
    on_uncaught_exception();
  }
}

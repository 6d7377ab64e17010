#pragma once

#include <nanobind/nanobind.h>

#include <atomic>
#include <functional>
#include <map>
#include <optional>
#include <string>
#include <tuple>
#include <vector>

#include "oddslog/listener.h"
#include "oddslog/options.h"
#include "oddslog/parameter.h"

namespace oddslog::python {

namespace nb = nanobind;

// One call from Python: its options, its interrupt flag, and its remarks for Python to show.
class Call {
 public:
  explicit Call(const std::map<std::string, std::string>& keywords);

  // Runs `work(options)` without the GIL. A signal handler that raises, as that of Ctrl-C does,
  // interrupts the work; its exception arrives here when the work has ended.
  template <typename Work>
  auto run(const Work& work) {
    std::optional<decltype(work(options_))> result;
    wait_for([&] { result.emplace(work(options_)); });
    return std::move(*result);
  }

  [[nodiscard]] const Options& options() const { return options_; }
  void interrupt() { interrupted_ = true; }
  [[nodiscard]] bool interrupted() const { return interrupted_; }

  std::vector<Diagnostic> warnings;
  std::vector<std::tuple<std::string, double, std::string>> statistics;

 private:
  void wait_for(const std::function<void()>& work);

  Options options_;
  std::atomic<bool> interrupted_ = false;
};

// Never fails: what is not UTF-8 is replaced.
nb::object to_str(std::string_view text);
nb::object to_location(const Location& where);
// An instance of oddslog.Error.
nb::object to_exception(const Error& error);
// The same, or None.
nb::object to_stop(const std::optional<Error>& stop);
nb::list to_parameters(const std::vector<Parameter>& parameters);

inline nb::bytes to_bytes(const std::string& text) { return nb::bytes(text.data(), text.size()); }
inline std::string from_bytes(const nb::bytes& bytes) { return {bytes.c_str(), bytes.size()}; }

// The class `name` of a module of the package.
nb::object package_class(const char* module, const char* name);

void bind_call(nb::module_& module);
void bind_results(nb::module_& module);
void bind_modes(nb::module_& module);
void bind_model(nb::module_& module);

}  // namespace oddslog::python

#include "bindings/call.h"

#include <nanobind/stl/map.h>
#include <nanobind/stl/optional.h>
#include <nanobind/stl/string.h>
#include <nanobind/stl/tuple.h>
#include <nanobind/stl/vector.h>

#include <chrono>
#include <future>

namespace oddslog::python {
namespace {

nb::object from_diagnostic(const char* type, const Diagnostic& diagnostic) {
  return package_class("errors", type)(to_str(describe(diagnostic, "")), to_str(diagnostic.message),
                                       to_location(diagnostic.where), to_str(diagnostic.hint));
}

const char* exception_name(ErrorKind kind) {
  switch (kind) {
    case ErrorKind::kInput:
      return "InputError";
    case ErrorKind::kUnsupported:
      return "UnsupportedError";
    case ErrorKind::kEvidence:
      return "EvidenceError";
    case ErrorKind::kUsage:
      return "UsageError";
    default:
      return "LimitError";
  }
}

void translate_error(const std::exception_ptr& thrown, void* /*payload*/) {
  try {
    std::rethrow_exception(thrown);
  } catch (const Error& error) {
    const nb::object exception = to_exception(error);
    PyErr_SetObject(exception.type().ptr(), exception.ptr());
  }
}

}  // namespace

Call::Call(const std::map<std::string, std::string>& keywords) {
  for (const auto& [name, value] : keywords) set_option(options_, name, value);
  validate(options_);
  options_.interrupt = &interrupted_;
}

// Python runs signal handlers only on its main thread, so the work goes to another.
void Call::wait_for(const std::function<void()>& work) {
  std::future<void> done = std::async(std::launch::async, work);
  const auto finishes_soon = [&] {
    const nb::gil_scoped_release released;
    return done.wait_for(std::chrono::milliseconds(25)) == std::future_status::ready;
  };
  while (!finishes_soon()) {
    if (PyErr_CheckSignals() == 0) continue;
    interrupt();
    {
      const nb::error_scope raised;
      while (!finishes_soon()) {
      }
      done = {};
    }
    throw nb::python_error();
  }
  done.get();
}

nb::object to_str(std::string_view text) {
  PyObject* str =
      PyUnicode_DecodeUTF8(text.data(), static_cast<Py_ssize_t>(text.size()), "replace");
  if (str == nullptr) throw nb::python_error();
  return nb::steal(str);
}

nb::object to_location(const Location& where) {
  if (where.file.empty() && where.line == 0) return nb::none();
  return package_class("errors", "Location")(to_str(where.file), where.line, where.column);
}

nb::object to_exception(const Error& error) {
  return from_diagnostic(exception_name(error.kind()), error.diagnostic());
}

nb::object to_stop(const std::optional<Error>& stop) {
  return stop ? to_exception(*stop) : nb::none();
}

nb::list to_parameters(const std::vector<Parameter>& parameters) {
  const nb::object type = package_class("circuit", "Parameter");
  nb::list all;
  for (const Parameter& p : parameters) {
    all.append(type(to_str(p.text), to_location(p.where), p.group, p.value));
  }
  return all;
}

nb::object package_class(const char* module, const char* name) {
  return nb::module_::import_((std::string("oddslog._") + module).c_str()).attr(name);
}

void bind_call(nb::module_& module) {
  nb::register_exception_translator(translate_error);
  nb::class_<Call>(module, "Call")
      .def(nb::init<const std::map<std::string, std::string>&>())
      .def("interrupt", &Call::interrupt)
      .def_prop_ro("interrupted", &Call::interrupted)
      .def_prop_ro("timeout", [](const Call& call) { return call.options().timeout; })
      .def_ro("statistics", &Call::statistics)
      .def_prop_ro("warnings", [](const Call& call) {
        nb::list warnings;
        for (const auto& each : call.warnings)
          warnings.append(from_diagnostic("InputWarning", each));
        return warnings;
      });
}

}  // namespace oddslog::python

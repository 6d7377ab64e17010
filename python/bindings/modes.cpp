#include "oddslog/modes.h"

#include <nanobind/stl/optional.h>
#include <nanobind/stl/pair.h>
#include <nanobind/stl/string.h>
#include <nanobind/stl/vector.h>

#include <cstdint>
#include <new>

#include "bindings/call.h"

namespace oddslog::python {
namespace {

// Each row has 2 * atom + value for each observation.
void make_examples(Examples* place, const std::vector<std::string>& files,
                   const std::vector<std::string>& atoms,
                   const std::vector<std::vector<std::uint32_t>>& rows) {
  Examples examples{files, atoms};
  for (const std::vector<std::uint32_t>& codes : rows) {
    std::vector<Examples::Observation>& row = examples.rows.emplace_back();
    for (const std::uint32_t code : codes) row.push_back({code / 2, code % 2 == 1});
  }
  new (place) Examples(std::move(examples));
}

template <typename Result>
nb::class_<Result> bind_result(nb::module_& module, const char* name) {
  const auto stopped = [](const Result& result) { return to_stop(result.stopped); };
  const auto text = [](const Result& result) {
    std::string all;
    result.write(Format::kText, [&](std::string_view piece) { all += piece; });
    return to_str(all);
  };
  return nb::class_<Result>(module, name).def("stopped", stopped).def("text", text);
}

}  // namespace

void bind_modes(nb::module_& module) {
  nb::class_<Examples>(module, "Examples").def("__init__", make_examples);
  nb::class_<LearnOptions>(module, "LearnOptions")
      .def(nb::init<std::size_t, double, std::optional<double>, bool, std::size_t, double>(),
           nb::arg(), nb::arg(), nb::arg().none(), nb::arg(), nb::arg(), nb::arg());
  nb::class_<SampleOptions>(module, "SampleOptions").def(nb::init<std::size_t, bool, bool>());

  bind_result<Optimum>(module, "Optimum")
      .def_ro("assignment", &Optimum::assignment)
      .def_ro("score", &Optimum::score)
      .def_ro("lower", &Optimum::lower)
      .def_ro("upper", &Optimum::upper)
      .def_ro("exact", &Optimum::exact)
      .def_prop_ro("log_score", [](const Optimum& optimum) {
        return optimum.log ? std::optional(optimum.log->score) : std::nullopt;
      });
  bind_result<Learned>(module, "Learned")
      .def_ro("score", &Learned::score)
      .def_ro("iterations", &Learned::iterations)
      .def_ro("converged", &Learned::converged)
      .def_ro("history", &Learned::history)
      .def_ro("program", &Learned::program)
      .def("parameters", [](const Learned& learned) { return to_parameters(learned.parameters); });
  bind_result<Samples>(module, "Samples")
      .def_ro("atoms", &Samples::atoms)
      .def_ro("size", &Samples::size)
      .def_ro("log_probabilities", &Samples::log_probabilities)
      .def("values", [](const Samples& samples) {
        return to_bytes({samples.values.begin(), samples.values.end()});
      });
}

}  // namespace oddslog::python

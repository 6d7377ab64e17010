#include <nanobind/ndarray.h>
#include <nanobind/stl/optional.h>
#include <nanobind/stl/string.h>
#include <nanobind/stl/string_view.h>
#include <nanobind/stl/vector.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <memory>

#include "bindings/call.h"
#include "oddslog/internal.h"

namespace oddslog::python {
namespace {

using Matrix = nb::ndarray<const double, nb::ndim<2>, nb::c_contig, nb::device::cpu>;

nb::object to_array(std::vector<double> values, std::size_t rows, std::size_t columns) {
  using Values = std::vector<double>;
  values.reserve(1);  // An array needs an address even if it is empty.
  auto* held = new Values(std::move(values));
  const nb::capsule owner(held, [](void* data) noexcept { delete static_cast<Values*>(data); });
  return nb::cast(nb::ndarray<nb::numpy, double>(held->data(), {rows, columns}, owner));
}

nb::object to_object(const Value& value) {
  if (const auto* text = std::get_if<std::string>(&value)) return to_str(*text);
  if (const auto* real = std::get_if<double>(&value)) return nb::float_(*real);
  return nb::int_(std::get<std::int64_t>(value));
}

// By way of Decimal, since int() limits the digits that it reads.
nb::object to_big_integer(const Value& digits) {
  return nb::int_(nb::module_::import_("decimal").attr("Decimal")(std::get<std::string>(digits)));
}

nb::object answer_at(const Answers& answers, std::size_t i) {
  const Answer answer = answers[i];
  nb::list arguments;
  for (const Value& value : answer.arguments) arguments.append(to_object(value));
  for (const std::size_t at : answer.big_integers)
    arguments[at] = to_big_integer(answer.arguments[at]);
  nb::object sampled = nb::none();
  if (const auto& s = answer.sampled) {
    sampled = package_class("answers", "Sampled")(s->worlds, s->confidence, s->low, s->high);
  }
  const nb::object estimate = answer.estimate ? to_str(basis_name(*answer.estimate)) : nb::none();
  return package_class("answers", "Answer")(to_str(answer.atom), to_str(answer.predicate),
                                            nb::tuple(arguments), answer.probability, answer.lower,
                                            answer.upper, answer.exact, sampled, estimate);
}

// A list of values in which equal neighbours, as sorted answers have them, are one object.
class ValueList {
 public:
  void set(std::size_t row, Value value, bool is_big_integer = false) {
    pad(row);
    if (is_big_integer) return list_.append(to_big_integer(value));
    if (!last_object_.is_valid() || value != last_) last_object_ = to_object(value);
    last_ = std::move(value);
    list_.append(last_object_);
  }
  const nb::list& pad(std::size_t rows) {
    while (list_.size() < rows) list_.append(nb::none());
    return list_;
  }

 private:
  nb::list list_;
  Value last_;
  nb::object last_object_;
};

// Lists of the atoms, the predicates and each argument; and a matrix with a row for each answer.
nb::tuple answer_columns(const Answers& answers) {
  constexpr std::size_t kNumbers = 6;
  std::vector<ValueList> columns(2);
  std::vector<double> numbers;
  numbers.reserve(kNumbers * answers.size());
  for (std::size_t row = 0; row < answers.size(); ++row) {
    if (row % 4096 == 0 && PyErr_CheckSignals() != 0) throw nb::python_error();
    Answer answer = answers[row];
    if (columns.size() < 2 + answer.arguments.size()) columns.resize(2 + answer.arguments.size());
    columns[0].set(row, std::move(answer.atom));
    columns[1].set(row, std::move(answer.predicate));
    for (std::size_t i = 0; i < answer.arguments.size(); ++i) {
      columns[2 + i].set(row, std::move(answer.arguments[i]),
                         std::ranges::binary_search(answer.big_integers, i));
    }
    const Sampled sampled = answer.sampled.value_or(Sampled{.low = NAN, .high = NAN});
    numbers.insert(numbers.end(), {answer.probability, answer.lower, answer.upper,
                                   answer.exact ? 1.0 : 0.0, sampled.low, sampled.high});
  }
  nb::list lists;
  for (ValueList& column : columns) lists.append(column.pad(answers.size()));
  return nb::make_tuple(lists, to_array(std::move(numbers), answers.size(), kNumbers));
}

nb::object format_answers(const Answers& answers, std::string_view format) {
  std::string text;
  {
    const nb::gil_scoped_release released;
    answers.write(parse_format(format), [&](std::string_view piece) { text += piece; });
  }
  return to_str(text);
}

std::span<const double> cells_of(const Matrix& matrix) { return {matrix.data(), matrix.size()}; }

nb::object evaluate(const Circuit& circuit, Call& call, const Matrix& weights) {
  const auto work = [&](const Options& options) {
    return circuit.evaluate(weights.shape(0), cells_of(weights), options);
  };
  return to_array(call.run(work), weights.shape(0), circuit.answers().size());
}

nb::object gradient(const Circuit& circuit, Call& call, const Matrix& weights,
                    const Matrix& upstream) {
  const auto work = [&](const Options& options) {
    return circuit.gradient(weights.shape(0), cells_of(weights), cells_of(upstream), options);
  };
  return to_array(call.run(work), weights.shape(0), circuit.parameters().size());
}

nb::object to_proof(const std::string& atom, const Proof& proof) {
  constexpr std::array kKinds = {"derived", "fact", "choice", "always", "negated", "repeated"};
  const nb::object type = package_class("explanation", "Step");
  nb::list steps;
  for (const ProofStep& step : proof.steps) {
    steps.append(type(kKinds.at(static_cast<std::size_t>(step.kind)), step.depth, to_str(step.text),
                      step.probability, to_location(step.where)));
  }
  return package_class("explanation", "Proof")(to_str(atom), proof.probability,
                                               proof.assumes_negation, nb::tuple(steps));
}

// The proofs and the sensitivities of all answers.
nb::tuple reasons_of(const Explanation& explanation) {
  const nb::object sensitivity = package_class("explanation", "Sensitivity");
  nb::list proofs;
  nb::list sensitivities;
  for (std::size_t i = 0; i < explanation.reasons().size(); ++i) {
    const QueryExplanation& reasons = explanation.reasons()[i];
    const std::string atom = explanation.answers()[i].atom;
    for (const Proof& proof : reasons.proofs) proofs.append(to_proof(atom, proof));
    for (const Sensitivity& s : reasons.sensitivities) {
      sensitivities.append(sensitivity(to_str(atom), to_str(s.text), to_location(s.where),
                                       s.probability, s.derivative,
                                       reasons.sensitivities_are_exact));
    }
  }
  return nb::make_tuple(nb::tuple(proofs), nb::tuple(sensitivities));
}

template <typename Result>
nb::class_<Result> picklable_class(nb::module_& module, const char* name) {
  return nb::class_<Result>(module, name)
      .def("__getstate__",
           [](const Result& result) { return to_bytes(Internal::to_bytes(result)); })
      .def("__setstate__", [](Result& unmade, const nb::bytes& bytes) {
        new (&unmade) Result(Internal::from_bytes<Result>({bytes.c_str(), bytes.size()}));
      });
}

}  // namespace

void bind_results(nb::module_& module) {
  picklable_class<Answers>(module, "Answers")
      .def("__len__", &Answers::size)
      .def("at", answer_at)
      .def("atom", [](const Answers& answers, std::size_t i) { return to_str(answers[i].atom); })
      .def("probability_text", &Answers::probability_text)
      .def("find", &Answers::find)
      .def("columns", answer_columns)
      .def("format", format_answers)
      .def("inexact_count", &Answers::inexact_count)
      .def("complete", &Answers::complete)
      .def("stopped", [](const Answers& answers) { return to_stop(answers.stopped()); });

  picklable_class<Circuit>(module, "Circuit")
      .def("parameters", [](const Circuit& circuit) { return to_parameters(circuit.parameters()); })
      .def("answers", &Circuit::answers)
      .def("evaluate", evaluate)
      .def("gradient", gradient);

  nb::class_<Explanation>(module, "Explanation")
      .def("answers", &Explanation::answers, nb::rv_policy::copy)
      .def("reasons", reasons_of)
      .def("stopped", [](const Explanation& explanation) { return to_stop(explanation.stopped()); })
      .def("text", [](const Explanation& explanation) { return to_str(explanation.text()); })
      .def("dot", [](const Explanation& explanation, Call& call) {
        return to_str(call.run([&](const Options& options) { return explanation.dot(options); }));
      });
}

}  // namespace oddslog::python

#include "oddslog/circuit.h"

#include <fmt/core.h>

#include "app/api/impl.h"
#include "tasks/circuit/circuit.h"

namespace oddslog {
namespace {

void require_shape(const char* name, std::span<const double> matrix, std::size_t rows,
                   std::size_t columns) {
  const bool fits = columns == 0 ? matrix.empty()
                                 : matrix.size() % columns == 0 && matrix.size() / columns == rows;
  if (!fits) {
    misuse(fmt::format("{} must have {} rows of {} numbers, but has {} numbers", name, rows,
                       columns, matrix.size()));
  }
}

// A matrix that `fill(matrix, context)` computes as one call of the API.
template <typename Fill>
std::vector<double> computed(std::size_t size, const Options& options, const Fill& fill) {
  validate(options);
  return guarded([&] {
    const Context context(resources_of(options));
    context.budget.reserve(size * sizeof(double));
    std::vector<double> matrix(size);
    fill(matrix, context);
    return matrix;
  });
}

}  // namespace

Circuit Model::compile(const Query& query, const Options& options) {
  return impl_->call(options, [&](const Call& context) {
    GroundProgram program = impl_->session->ground(query, false, context);
    std::vector<std::uint32_t> parameter_of;
    parameter_of.reserve(program.provenance.choices.size());
    for (const auto& choice : program.provenance.choices) parameter_of.push_back(choice.parameter);
    std::vector<Parameter>& parameters = program.provenance.parameters;
    const ArithmeticCircuit circuit(program.problem, parameter_of, parameters.size(),
                                    options.effort, context);
    return Circuit(std::make_shared<Circuit::Impl>(
        Circuit::Impl{circuit, std::move(parameters), answer_texts(program.answers)}));
  });
}

Circuit::Circuit(std::shared_ptr<const Impl> impl) : impl_(std::move(impl)) {}

const std::vector<Parameter>& Circuit::parameters() const { return impl_->parameters; }

const std::vector<std::string>& Circuit::answers() const { return impl_->answers; }

std::vector<double> Circuit::evaluate(std::size_t batch, std::span<const double> weights,
                                      const Options& options) const {
  require_shape("weights", weights, batch, parameters().size());
  return computed(batch * answers().size(), options, [&](auto& out, const Context& context) {
    impl_->circuit.evaluate(batch, weights, out, context);
  });
}

std::vector<double> Circuit::gradient(std::size_t batch, std::span<const double> weights,
                                      std::span<const double> upstream,
                                      const Options& options) const {
  require_shape("weights", weights, batch, parameters().size());
  require_shape("upstream", upstream, batch, answers().size());
  return computed(weights.size(), options, [&](auto& out, const Context& context) {
    impl_->circuit.gradient(batch, weights, upstream, out, context);
  });
}

}  // namespace oddslog

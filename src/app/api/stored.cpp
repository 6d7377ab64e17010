// Answers and circuits as bytes.

#include <algorithm>
#include <string>
#include <utility>
#include <vector>

#include "app/api/impl.h"
#include "app/engine/gathering.h"
#include "base/message.h"

namespace oddslog {
namespace {

constexpr std::uint64_t kAnswersFormat = 0x6F64'6473'0A01'0000;
constexpr std::uint64_t kCircuitFormat = 0x6F64'6473'0C01'0000;

Diagnostic unreadable() {
  return {.message = "these bytes are damaged, or from another version of oddslog"};
}

template <typename Archive, typename SomeLocation>
void transfer_location(Archive& archive, SomeLocation& where) {
  archive.array(where.file);
  archive.value(where.line);
  archive.value(where.column);
}

template <typename Archive, typename Parameters, typename Texts>
void transfer_labels(Archive& archive, Parameters& parameters, Texts& answers) {
  archive.array(parameters, [&](auto& parameter) {
    archive.array(parameter.text);
    transfer_location(archive, parameter.where);
    archive.value(parameter.group);
    archive.value(parameter.value);
  });
  archive.array(answers, [&](auto& text) { archive.array(text); });
}

// Only those that bear on the answers' text.
template <typename Archive, typename SomeOptions>
void transfer_options(Archive& archive, SomeOptions& options) {
  archive.value(options.method);
  archive.value(options.confidence);
  archive.value(options.iris);
}

}  // namespace

std::string Answers::to_bytes() const {
  return guarded([&] {
    MessageWriter writer(kAnswersFormat);
    transfer_options(writer, impl_->options);
    writer.array(impl_->prefixes, [&](const auto& prefix) {
      writer.array(prefix.first);
      writer.array(prefix.second);
    });
    writer.array(impl_->solution.answers.by_text);
    writer.array(pack_solution(impl_->solution, impl_->session->database.terms(), 0));
    return std::move(writer.bytes);
  });
}

Answers Answers::from_bytes(std::string_view bytes) {
  return guarded([&] {
    MessageReader reader(bytes, kAnswersFormat, unreadable());
    auto impl = std::make_shared<Impl>(Impl{.session = std::make_shared<Session>()});
    transfer_options(reader, impl->options);
    for (auto left = reader.take<std::uint64_t>(); left > 0; --left) {
      std::string name;
      reader.array(name);
      reader.array(impl->prefixes[name]);
    }
    std::vector<std::size_t> by_text;
    std::string pack;
    reader.array(by_text);
    reader.array(pack);
    impl->solution = gather_solutions({&pack, 1}, impl->session->database.terms(), unreadable());
    AnswerList& list = impl->solution.answers;
    reader.require(!pack.empty() &&
                   std::ranges::all_of(by_text, [&](std::size_t i) { return i < list.size(); }));
    list.by_text = std::move(by_text);
    impl->apply_prefixes();
    return Answers(std::move(impl));
  });
}

std::string Circuit::to_bytes() const {
  return guarded([&] {
    MessageWriter writer(kCircuitFormat);
    transfer_labels(writer, impl_->parameters, impl_->answers);
    impl_->circuit.write(writer);
    return std::move(writer.bytes);
  });
}

Circuit Circuit::from_bytes(std::string_view bytes) {
  return guarded([&] {
    MessageReader reader(bytes, kCircuitFormat, unreadable());
    std::vector<Parameter> parameters;
    std::vector<std::string> answers;
    transfer_labels(reader, parameters, answers);
    const ArithmeticCircuit circuit(reader, parameters.size(), answers.size());
    return Circuit(
        std::make_shared<Impl>(Impl{circuit, std::move(parameters), std::move(answers)}));
  });
}

}  // namespace oddslog

// A circuit as a part of a message. A change here needs a new format in app/api/stored.cpp.

#include <algorithm>
#include <memory>
#include <utility>
#include <vector>

#include "tasks/circuit/circuit.h"
#include "tasks/circuit/compiled.h"

namespace oddslog {
namespace {

template <typename Archive, typename SomeCompiled>
void transfer_compiled(Archive& archive, SomeCompiled& compiled) {
  for (auto* groups : {&compiled.groups, &compiled.remainders}) {
    archive.array(*groups, [&](auto& group) { archive.array(group); });
  }
  archive.array(compiled.quotients);
  archive.array(compiled.joints);
  archive.array(compiled.queries);
}

bool is_within_bounds(const circuit::Compiled& compiled, std::size_t answers) {
  const auto all_below = [](const std::vector<std::uint32_t>& numbers, std::size_t end) {
    return std::ranges::all_of(numbers, [end](std::uint32_t number) { return number < end; });
  };
  const auto is_group = [&](const circuit::Group& group) {
    return all_below(group, compiled.parameters);
  };
  const auto is_slot = [&](Slot slot) { return raw(slot) < compiled.tape.size(); };
  const auto is_range = [&](const circuit::Quotients& some) {
    return is_slot(some.evidence) && is_slot(some.mass) && some.begin <= some.end &&
           some.end <= compiled.joints.size();
  };
  return std::ranges::all_of(compiled.groups, is_group) &&
         std::ranges::all_of(compiled.remainders, is_group) &&
         std::ranges::all_of(compiled.quotients, is_range) &&
         std::ranges::all_of(compiled.joints, is_slot) &&
         compiled.queries.size() == compiled.joints.size() && all_below(compiled.queries, answers);
}

}  // namespace

void ArithmeticCircuit::write(MessageWriter& writer) const {
  transfer_compiled(writer, *compiled_);
  writer.array(compiled_->tape.gates().subspan(Tape().size()));
}

ArithmeticCircuit::ArithmeticCircuit(MessageReader& reader, std::size_t parameters,
                                     std::size_t answers) {
  circuit::Compiled compiled{.parameters = parameters};
  transfer_compiled(reader, compiled);
  for (auto left = reader.take<std::uint64_t>(); left > 0; --left) {
    const auto gate = reader.take<Gate>();
    reader.require(gate.operation == Operation::kInput
                       ? raw(gate.left) < parameters + compiled.remainders.size()
                       : gate.operation <= Operation::kMagnitude &&
                             raw(std::max(gate.left, gate.right)) < compiled.tape.size());
    compiled.tape.append(gate);
  }
  reader.require(is_within_bounds(compiled, answers));
  compiled_ = std::make_shared<const circuit::Compiled>(std::move(compiled));
}

}  // namespace oddslog

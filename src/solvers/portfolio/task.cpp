#include "solvers/portfolio/task.h"

#include <algorithm>
#include <cstring>
#include <type_traits>

#include "solvers/portfolio/infer.h"

namespace oddslog {
namespace {

// Changes with the layout, and reads differently under another byte order.
constexpr std::uint64_t kTaskFormat =
    0x6F64'6473'0001'0000 | sizeof(SolverSettings) << 8 | sizeof(Estimate);

[[noreturn]] void reject_message() {
  throw Error(ErrorKind::kUsage, {.message = "a message from the cluster cannot be read",
                                  .hint = "install the same version of oddslog on every worker"});
}

class MessageWriter {
 public:
  MessageWriter() { value(kTaskFormat); }

  template <typename T>
  void value(const T& item) {
    static_assert(std::is_trivially_copyable_v<T>);
    bytes.append(reinterpret_cast<const char*>(&item), sizeof item);
  }
  template <typename Array>
  void array(const Array& items) {
    value(std::uint64_t{items.size()});
    for (const auto& item : items) value(item);
  }

  std::string bytes;
};

class MessageReader {
 public:
  explicit MessageReader(std::string_view bytes) : bytes_(bytes) {
    std::uint64_t format = 0;
    value(format);
    if (format != kTaskFormat) reject_message();
  }

  template <typename T>
  void value(T& item) {
    if (bytes_.size() < sizeof item) reject_message();
    std::memcpy(&item, bytes_.data(), sizeof item);
    bytes_.remove_prefix(sizeof item);
  }
  template <typename Array>
  void array(Array& items) {
    std::uint64_t size = 0;
    value(size);
    if (size > bytes_.size()) reject_message();
    items.resize(size, {});
    for (auto& item : items) value(item);
  }

 private:
  std::string_view bytes_;
};

template <typename Archive, typename SomeProblem>
void transfer_problem(Archive& archive, SomeProblem& problem) {
  archive.array(problem.lineage.first_rule);
  archive.array(problem.lineage.first_literal);
  archive.array(problem.lineage.literals);
  archive.array(problem.lineage.probabilities);
  archive.array(problem.lineage.leaders);
  archive.array(problem.queries);
  archive.array(problem.evidence);
}

}  // namespace

std::string encode_task(const Problem& problem, const SolverSettings& settings, double timeout) {
  MessageWriter writer;
  writer.value(settings);
  writer.value(timeout);
  transfer_problem(writer, problem);
  return std::move(writer.bytes);
}

std::string solve_task(std::string_view task, Resources machine) {
  MessageReader reader(task);
  SolverSettings settings;
  reader.value(settings);
  reader.value(machine.timeout.emplace());
  Problem problem;
  transfer_problem(reader, problem);

  Buffer<Estimate> estimates;
  std::vector<std::size_t> conflict;
  bool is_possible = true;
  try {
    estimates = infer(problem, settings, Context(machine)).estimates;
  } catch (const ImpossibleEvidence& impossible) {
    is_possible = false;
    conflict = impossible.conflict;
  }
  MessageWriter writer;
  writer.value(is_possible);
  writer.array(conflict);
  writer.array(estimates);
  return std::move(writer.bytes);
}

std::vector<Estimate> decode_result(std::string_view result, std::size_t queries,
                                    std::size_t observations) {
  MessageReader reader(result);
  bool is_possible = true;
  ImpossibleEvidence impossible;
  std::vector<Estimate> estimates;
  reader.value(is_possible);
  reader.array(impossible.conflict);
  reader.array(estimates);
  if (std::any_of(impossible.conflict.begin(), impossible.conflict.end(),
                  [&](std::size_t position) { return position >= observations; })) {
    reject_message();
  }
  if (!is_possible) throw ImpossibleEvidence(std::move(impossible));
  if (estimates.size() != queries) reject_message();
  return estimates;
}

}  // namespace oddslog

#include "solvers/portfolio/task.h"

#include <algorithm>

#include "base/message.h"
#include "solvers/portfolio/infer.h"

namespace oddslog {
namespace {

constexpr std::uint64_t kTaskFormat =
    0x6F64'6473'0001'0000 | sizeof(SolverSettings) << 8 | sizeof(Estimate);

MessageReader task_reader(std::string_view bytes) {
  return {bytes,
          kTaskFormat,
          {.message = "a message from the cluster cannot be read",
           .hint = "install the same version of oddslog on every worker"}};
}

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
  MessageWriter writer(kTaskFormat);
  writer.value(settings);
  writer.value(timeout);
  transfer_problem(writer, problem);
  return std::move(writer.bytes);
}

std::string solve_task(std::string_view task, Resources machine) {
  MessageReader reader = task_reader(task);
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
  MessageWriter writer(kTaskFormat);
  writer.value(is_possible);
  writer.array(conflict);
  writer.array(estimates);
  return std::move(writer.bytes);
}

std::vector<Estimate> decode_result(std::string_view result, std::size_t queries,
                                    std::size_t observations) {
  MessageReader reader = task_reader(result);
  bool is_possible = true;
  ImpossibleEvidence impossible;
  std::vector<Estimate> estimates;
  reader.value(is_possible);
  reader.array(impossible.conflict);
  reader.array(estimates);
  reader.require(std::all_of(impossible.conflict.begin(), impossible.conflict.end(),
                             [&](std::size_t position) { return position < observations; }));
  if (!is_possible) throw ImpossibleEvidence(std::move(impossible));
  reader.require(estimates.size() == queries);
  return estimates;
}

}  // namespace oddslog

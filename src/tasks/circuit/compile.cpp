#include <algorithm>
#include <numeric>
#include <set>
#include <string>
#include <utility>

#include "base/hash_map.h"
#include "problem/simplify/parts.h"
#include "problem/simplify/simplify.h"
#include "solvers/arithmetic/inputs.h"
#include "solvers/diagram/easy.h"
#include "solvers/diagram/solver.h"
#include "solvers/portfolio/roster.h"
#include "tasks/circuit/compiled.h"

namespace oddslog::circuit {
namespace {

constexpr double kGatesPerSecond = 1e7;  // Of compiling.
constexpr std::size_t kLeastGates = std::size_t{1} << 20;

// A problem whose choices have gates in place of probabilities.
struct WeightedProblem {
  struct Weight {
    Slot yes;
    Slot no;
    std::uint32_t parameter = 0;  // Matters only in a group.
  };

  Problem problem;
  std::vector<Weight> weights;        // By choice.
  std::vector<std::uint32_t> places;  // By query: which of the whole problem's it is.

  [[nodiscard]] WeightedProblem extract(const Part& part, ConeExtractor& extractor) const {
    WeightedProblem piece{extract_part(problem, part, extractor)};
    for (const ChoiceId choice : extractor.choices()) piece.weights.push_back(weights[raw(choice)]);
    for (const std::uint32_t query : part.queries) piece.places.push_back(places[query]);
    return piece;
  }
};

class Compiler {
 public:
  Compiler(Compiled& result, const Budget& budget) : result_(result), budget_(budget) {}

  // False if the tape would pass `most_gates`.
  bool compile(const Problem& problem, std::span<const std::uint32_t> parameter_of,
               std::size_t most_gates) {
    std::vector<WeightedProblem::Weight> by_parameter(result_.parameters,
                                                      {Slot::kZero, Slot::kZero});
    std::vector<WeightedProblem::Weight> weights;
    for (const std::uint32_t parameter : parameter_of) {
      WeightedProblem::Weight& weight = by_parameter[parameter];
      if (weight.yes == Slot::kZero) {
        const Slot yes = tape_.input(parameter);
        weight = {yes, tape_.subtract(Slot::kOne, yes), parameter};
      }
      weights.push_back(weight);
    }
    std::vector<std::uint32_t> places(problem.queries.size());
    std::iota(places.begin(), places.end(), 0U);
    const WeightedProblem whole = simplified(problem, std::move(weights), std::move(places));
    ConeExtractor extractor(whole.problem.lineage);
    for (const Part& part : independent_parts(whole.problem)) {
      if (!add_part(whole.extract(part, extractor), most_gates)) return false;
    }
    result_.tape = std::move(tape_);
    return true;
  }

 private:
  WeightedProblem simplified(const Problem& problem, std::vector<WeightedProblem::Weight> weights,
                             std::vector<std::uint32_t> places) {
    SymbolicProblem symbolic = simplify_symbolically(problem, budget_);
    const auto weight = [&](Literal literal) {
      const WeightedProblem::Weight& both = weights[raw(literal.choice())];
      return literal.is_negative() ? both.no : both.yes;
    };
    for (const auto& [a, b] : symbolic.merged) {
      if (a == b) {
        weights.push_back({weight(a), weight(~a)});
      } else {
        weights.push_back({tape_.multiply(weight(a), weight(b)),
                           tape_.add(weight(~a), tape_.multiply(weight(a), weight(~b)))});
      }
    }
    WeightedProblem piece{std::move(symbolic.problem), {}, std::move(places)};
    for (const ChoiceId origin : symbolic.origins) piece.weights.push_back(weights[raw(origin)]);
    return piece;
  }

  // As in the portfolio, the queries may have a small BDD. Then the solvers take turns with
  // growing allowances, and so do the queries one by one. The first to fit has a circuit within a
  // constant factor of the smallest.
  bool add_part(const WeightedProblem& piece, std::size_t most_gates) {
    constexpr double kPaceOfQueries = 0.03125;
    constexpr double kGrowth = 2 * tuning::kGrowth;
    constexpr std::size_t kEasyGatesPerLiteral = 16;
    const std::size_t start = tape_.size();
    if (start > most_gates) return false;
    const auto room = static_cast<double>(most_gates - start);
    const auto inputs = [&](std::uint32_t number) { return input(piece, number); };
    const auto transcribe = [&](const SolverKind& kind, std::size_t most, std::size_t overdraft) {
      const Transcription request{tape_, inputs, most, overdraft};
      return kind.transcribe != nullptr &&
             attempt([&] { return add(piece, kind.transcribe(piece.problem, request, budget_)); });
    };
    const std::size_t literals = piece.problem.lineage.literals.size();
    const std::size_t easy = std::min(most_gates, start + kEasyGatesPerLiteral * literals);
    const bool may_be_easy = !piece.places.empty() && literals < EasySolver::kLargestCone;
    if (may_be_easy && transcribe(kDiagramSolver, easy, 0)) return true;
    for (double gates = first_gates(piece.problem);; gates *= kGrowth) {
      const bool is_last = gates >= room;
      const auto limit = [&](double pace) {
        return start + static_cast<std::size_t>(is_last ? room : pace * gates);
      };
      for (const Entrant& entrant : full_roster().exact) {
        const std::size_t most = limit(entrant.gate_pace);
        const std::size_t next = std::min(most_gates, limit(kGrowth * entrant.gate_pace));
        if (transcribe(*entrant.kind, most, next - most)) return true;
      }
      const auto apart = [&] { return add_each_query(piece, limit(kPaceOfQueries)); };
      if (piece.places.size() > 1 && attempt(apart)) return true;
      if (is_last) return false;
    }
  }

  bool add_each_query(const WeightedProblem& piece, std::size_t most_gates) {
    constexpr std::size_t kGatesPerLiteralRead = 16;
    ConeExtractor extractor(piece.problem.lineage);
    Part alone{{0}, std::vector<std::uint32_t>(piece.problem.evidence.size())};
    std::iota(alone.evidence.begin(), alone.evidence.end(), 0U);
    for (std::uint32_t& query = alone.queries[0]; query < piece.places.size(); ++query) {
      WeightedProblem cone = piece.extract(alone, extractor);
      // A cone takes time to simplify and plan, however few gates it then needs.
      most_gates -=
          std::min(most_gates, kGatesPerLiteralRead * cone.problem.lineage.literals.size());
      if (!add_part(simplified(cone.problem, std::move(cone.weights), std::move(cone.places)),
                    most_gates)) {
        return false;
      }
    }
    return true;
  }

  // Undoes what `work` added if it fails.
  template <typename Work>
  bool attempt(Work work) {
    const std::size_t gates = tape_.size();
    const std::size_t quotients = result_.quotients.size();
    const std::size_t joints = result_.joints.size();
    if (work()) return true;
    tape_.truncate(gates);
    result_.quotients.resize(quotients);
    result_.joints.resize(joints);
    result_.queries.resize(joints);
    boost::unordered::erase_if(remainders_,
                               [&](const auto& entry) { return raw(entry.second) >= gates; });
    return false;
  }

  bool add(const WeightedProblem& piece, const std::optional<Transcript>& transcript) {
    if (!transcript) return false;
    const auto begin = static_cast<std::uint32_t>(result_.joints.size());
    result_.joints.insert(result_.joints.end(), transcript->joints.begin(),
                          transcript->joints.end());
    result_.queries.insert(result_.queries.end(), piece.places.begin(), piece.places.end());
    result_.quotients.push_back({transcript->evidence, transcript->mass, begin,
                                 static_cast<std::uint32_t>(result_.joints.size())});
    return true;
  }

  Slot input(const WeightedProblem& piece, std::uint32_t number) {
    const ChoiceId choice{number / 2};
    const WeightedProblem::Weight* weights = &piece.weights[raw(choice)];
    if (number == probability_input(choice)) return weights->yes;
    Group group(piece.problem.lineage.group_size(choice));
    if (group.size() == 1) return weights->no;
    for (std::uint32_t& parameter : group) parameter = (weights++)->parameter;
    Slot& slot = remainders_[group];
    if (slot == Slot::kZero) {
      slot = tape_.input(result_.parameters + result_.remainders.size());
      result_.remainders.push_back(std::move(group));
    }
    return slot;
  }

  Compiled& result_;
  const Budget& budget_;
  Tape tape_;
  HashMap<Group, Slot> remainders_;
};

std::vector<Group> distinct_groups(const Lineage& lineage,
                                   std::span<const std::uint32_t> parameter_of) {
  std::set<Group> groups;
  for (std::uint32_t first = 0; first < lineage.choice_count();) {
    const auto members = parameter_of.subspan(first, lineage.group_size(ChoiceId{first}));
    if (members.size() > 1) groups.emplace(members.begin(), members.end());
    first += members.size();
  }
  return {groups.begin(), groups.end()};
}

}  // namespace

void drop_unused_gates(Compiled& compiled, const Budget& budget) {
  const auto for_each_output = [&](auto visit) {
    for (Slot& joint : compiled.joints) visit(joint);
    for (Quotients& quotients : compiled.quotients) {
      visit(quotients.evidence);
      visit(quotients.mass);
    }
  };
  const std::span<Gate> gates = compiled.tape.gates();
  Buffer<Slot> moved(gates.size(), Slot::kZero);  // At first, kOne marks a gate in use.
  for_each_output([&](Slot slot) { moved[raw(slot)] = Slot::kOne; });
  for (std::size_t slot = gates.size(); slot-- > 2;) {
    if (moved[slot] == Slot::kZero || gates[slot].operation == Operation::kInput) continue;
    moved[raw(gates[slot].left)] = moved[raw(gates[slot].right)] = Slot::kOne;
  }
  moved[0] = Slot::kZero;
  moved[1] = Slot::kOne;
  std::uint32_t kept = 2;
  for (std::size_t slot = 2; slot < gates.size(); ++slot) {
    if (moved[slot] == Slot::kZero) continue;
    budget.check();
    Gate gate = gates[slot];
    if (gate.operation != Operation::kInput) {
      gate = {gate.operation, moved[raw(gate.left)], moved[raw(gate.right)]};
    }
    gates[kept] = gate;
    moved[slot] = Slot{kept++};
  }
  for_each_output([&](Slot& slot) { slot = moved[raw(slot)]; });
  compiled.tape.truncate(kept);
  compiled.tape.trim();
}

double first_gates(const Problem& problem) {
  return 1e6 + 200 * static_cast<double>(problem.lineage.literals.size());
}

std::size_t affordable_gates(const Problem& problem, double effort, std::size_t threads,
                             const Budget& budget) {
  // The gate, and its value and derivative in each thread.
  const std::size_t gate_bytes = 2 * sizeof(Gate) + 2 * sizeof(double) * threads;
  const double by_effort = kLeastGates + effort * kGatesPerSecond +
                           16 * static_cast<double>(problem.lineage.literals.size());
  const std::size_t by_memory = budget.memory_left() / gate_bytes;
  return static_cast<std::size_t>(std::min({by_effort, static_cast<double>(by_memory), 0x1p31}));
}

Compiled compile(const Problem& problem, std::span<const std::uint32_t> parameter_of,
                 std::size_t parameters, double effort, const Context& context) {
  const std::size_t most_gates =
      affordable_gates(problem, effort, context.workers.size(), context.budget);
  Compiled compiled{parameters, distinct_groups(problem.lineage, parameter_of)};
  if (!Compiler(compiled, context.budget).compile(problem, parameter_of, most_gates)) {
    const bool is_by_effort = affordable_gates(problem, 2 * effort + 1, context.workers.size(),
                                               context.budget) > most_gates + kLeastGates;
    throw Error(ErrorKind::kLimit,
                {.message = "no exact circuit is affordable: none was found with fewer than " +
                            std::to_string(most_gates) + " gates",
                 .hint = std::string("compile fewer or easier answers, or allow more ") +
                         (is_by_effort ? "effort" : "memory")});
  }
  drop_unused_gates(compiled, context.budget);
  return compiled;
}

}  // namespace oddslog::circuit

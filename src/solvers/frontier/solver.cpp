#include "solvers/frontier/solver.h"

#include <algorithm>
#include <cmath>
#include <optional>
#include <random>
#include <utility>

#include "problem/lineage/structure.h"
#include "solvers/frontier/layers.h"
#include "solvers/solver/estimates.h"
#include "solvers/solver/sums.h"

namespace oddslog {
namespace frontier {
namespace {

constexpr double kSecondsPerNode = 80e-9;

// A network whose edges are in order.
struct Swept {
  Network network;
  std::vector<Crossing> sweep;

  // The diagram of the evidence and some more literals.
  [[nodiscard]] Layers start(std::vector<Literal> literals) const {
    literals.insert(literals.end(), network.evidence.begin(), network.evidence.end());
    return {sweep, network.nodes, literals};
  }

  // Adds a query to the sums of the evidence, given the probability of its diagram.
  template <Ring R>
  void add_joint(std::size_t query, typename R::Value probability, R& ring,
                 Sums<typename R::Value>& sums) const {
    if (!network.queries[query].negated) return sums.joints.push_back(probability);
    sums.joints.push_back(ring.subtract(sums.evidence, probability));
    sums.mass = mass_of(ring, sums.evidence, 4 * sweep.size() + 4);
  }
};

std::optional<Swept> sweep_network(const Problem& problem,
                                   FunctionRef<bool(Literal, Literal)> are_alike,
                                   const Budget& budget) {
  std::optional<Network> network = read_network(problem, are_alike);
  if (!network) return std::nullopt;
  std::optional<std::vector<Crossing>> sweep = plan_sweep(*network, budget);
  if (!sweep) return std::nullopt;
  return Swept{std::move(*network), std::move(*sweep)};
}

// Builds the diagram of the evidence, and then one for each query in turn.
class FrontierSolver : public Solver {
 public:
  FrontierSolver(const Problem& problem, Swept swept, const Budget& budget)
      : problem_(problem), swept_(std::move(swept)), budget_(budget), evidence_(swept_.start({})) {}

  [[nodiscard]] double forecast() const override {
    if (is_over_) return kForever;
    if (!has_started_) return kSecondsPerNode * guess_partitions(swept_.sweep);
    return kSecondsPerNode * static_cast<double>((joint_ ? *joint_ : evidence_).width());
  }

  bool work(const Turn& turn, std::span<Estimate> estimates) override {
    const Stopwatch clock;
    has_started_ = true;
    for (double spent = 0; !is_over_ && spent <= turn.seconds && clock.seconds() < turn.deadline;) {
      Layers& layers = joint_ ? *joint_ : evidence_;
      budget_.check();
      spent += forecast();
      if (layers.is_complete()) {
        evaluate(estimates);
        start_next_query(estimates);
      } else if (layers.bytes() + (joint_ ? evidence_.bytes() : 0) > turn.bytes) {
        is_over_ = true;
      } else {
        layers.add_layer(budget_);
      }
    }
    if (is_over_) joint_.reset();
    return is_possible_ && std::ranges::all_of(estimates, &Estimate::exact);
  }

 private:
  void evaluate(std::span<Estimate> estimates) {
    const auto add_up = [&]<typename R>(R& ring, auto input) {
      Sums<typename R::Value> sums{evidence_.probability(ring, input, budget_)};
      if (joint_) swept_.add_joint(query_, joint_->probability(ring, input, budget_), ring, sums);
      return sums;
    };
    const std::size_t cells = 4 * std::max(evidence_.widest(), joint_ ? joint_->widest() : 0);
    const auto found = divide_sums(problem_, cells, budget_, add_up);
    is_possible_ = is_possible_ || found;
    if (found && joint_) narrow(estimates[query_], found->front());
  }

  void start_next_query(std::span<const Estimate> estimates) {
    if (joint_) ++query_;
    while (query_ < estimates.size() && estimates[query_].exact) ++query_;
    is_over_ = query_ == estimates.size();
    if (!is_over_) joint_.emplace(swept_.start(swept_.network.queries[query_].literals));
  }

  const Problem& problem_;
  Swept swept_;
  const Budget& budget_;
  Layers evidence_;
  std::optional<Layers> joint_;  // Of the evidence and the query at hand.
  std::size_t query_ = 0;
  bool is_possible_ = false;  // The evidence is known to be.
  bool has_started_ = false;
  bool is_over_ = false;
};

std::unique_ptr<Solver> make(const Problem& problem, const SolverSettings& /*settings*/,
                             const Context& context) {
  // The two directions of a path may have been multiplied out in different orders.
  const auto is_close = [&](Literal a, Literal b) {
    constexpr double kRounding = 1e-14;
    const double probability = choice_probability(problem.lineage, a);
    return std::abs(probability - choice_probability(problem.lineage, b)) <=
           kRounding * probability;
  };
  const auto are_alike = [&](Literal a, Literal b) { return is_close(a, b) && is_close(~a, ~b); };
  std::optional<Swept> swept = sweep_network(problem, are_alike, context.budget);
  if (!swept) return nullptr;
  return std::make_unique<FrontierSolver>(problem, std::move(*swept), context.budget);
}

// Gates that agree at a random point, modulo a large prime, are all but surely the same polynomial
// (Schwartz 1980). `values` holds those of the first gates, and grows as needed.
bool are_same_polynomial(const Tape& tape, Slot a, Slot b, std::vector<Residue>& values) {
  if (a == b) return true;
  const std::size_t known = values.size();
  values.resize(std::max<std::size_t>(known, raw(std::max(a, b)) + 1));
  Arithmetic<Residue> ring;
  std::mt19937_64 random(known);
  const auto input = [&](std::uint32_t) {
    return Residue(static_cast<double>(random()) * 0x1p-64);
  };
  run_gates(tape, known, values.size(), ring, input, values.data());
  return (values[raw(a)] - values[raw(b)]).is_zero();
}

std::optional<Transcript> transcribe(const Problem& problem, const Transcription& request,
                                     const Budget& budget) {
  constexpr std::size_t kGatesPerNode = 3;
  Tape& tape = request.tape;
  std::vector<Residue> values;
  const auto weight = [&](Literal choice) { return request.input(literal_input(choice)); };
  const auto are_alike = [&](Literal a, Literal b) {
    return are_same_polynomial(tape, weight(a), weight(b), values);
  };
  const std::optional<Swept> swept = sweep_network(problem, are_alike, budget);
  if (!swept ||
      kGatesPerNode * guess_partitions(swept->sweep) > static_cast<double>(request.most_gates))
    return std::nullopt;
  const std::size_t most = request.most_gates + request.overdraft;
  const auto record = [&](const std::vector<Literal>& literals) -> std::optional<Slot> {
    Layers layers = swept->start(literals);
    while (tape.size() + kGatesPerNode * (layers.size() + layers.width()) <= most) {
      if (layers.is_complete()) return layers.probability(tape, request.input, budget);
      layers.add_layer(budget);
    }
    return std::nullopt;
  };
  const std::optional<Slot> evidence = record({});
  if (!evidence) return std::nullopt;
  Sums<Slot> sums{*evidence};
  for (std::size_t query = 0; query < problem.queries.size(); ++query) {
    const std::optional<Slot> probability = record(swept->network.queries[query].literals);
    if (!probability) return std::nullopt;
    swept->add_joint(query, *probability, tape, sums);
  }
  return Transcript{sums.evidence, sums.mass, std::move(sums.joints)};
}

}  // namespace
}  // namespace frontier

const SolverKind kFrontierSolver{"frontier", frontier::make, frontier::transcribe};

}  // namespace oddslog

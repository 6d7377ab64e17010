#include "tasks/optimise/mpe.h"

#include <algorithm>
#include <cassert>
#include <list>
#include <optional>
#include <vector>

#include "tasks/optimise/repair.h"
#include "tasks/worlds/attempts.h"
#include "tasks/worlds/world_circuit.h"

namespace oddslog {
namespace {

// Solves the independent parts of the evidence, each by a circuit or by search.
class Explainer {
 public:
  Explainer(const Problem& problem, const Context& context)
      : problem_(problem),
        context_(context),
        parts_(evidence_parts(problem, context.budget)),
        outcomes_(problem.lineage),
        world_(outcomes_.likeliest_world()) {
    for (const EvidencePart& part : parts_) open_.emplace_back(part);
  }

  // A first search soon has something to show if the run is stopped.
  void solve(double effort) {
    constexpr double kLeastSeconds = 0.5;
    const Stopwatch clock;
    search(0);
    compile(0);
    search(effort / 10);
    if (effort > 0) compile(effort / 2);
    search(std::max(kLeastSeconds, effort - clock.seconds()));
  }

  // Nothing if some part has no world yet.
  std::optional<Best> result() {
    double gap = 0;
    for (const Open& open : open_) {
      if (open.is_solved) continue;
      const std::optional<World>& found = open.search.best();
      if (!found) return std::nullopt;
      open.part.copy_into(world_, *found);
      gap += open.search.gap();
    }
    LeastModel model(problem_.lineage);
    model.derive(world_);
    assert(std::ranges::all_of(problem_.evidence, [&](Literal e) { return model.holds(e); }) &&
           "an explanation satisfies the evidence");
    const double score = outcomes_.log_probability(world_);
    Best best{.score = score, .lower = score, .upper = score + gap, .is_proved = gap == 0};
    for (const Literal query : problem_.queries) best.assignment.push_back(model.holds(query));
    return best;
  }

 private:
  struct Open {
    explicit Open(const EvidencePart& whole) : part(whole), search(whole.problem) {}

    const EvidencePart& part;
    RepairSearch search;
    bool is_solved = false;
  };

  void search(double seconds) {
    const double share = seconds / static_cast<double>(std::max<std::size_t>(open_.size(), 1));
    for (Open& open : open_) {
      open.search.run(share, context_.budget);
      if (!open.search.is_complete()) continue;
      const std::optional<World>& found = open.search.best();
      if (!found) throw ImpossibleEvidence();
      settle(open, *found);
    }
    std::erase_if(open_, [](const Open& open) { return open.is_solved; });
  }

  void compile(double seconds) {
    std::vector<Open*> parts;
    std::vector<const Problem*> problems;
    for (Open& open : open_) {
      parts.push_back(&open);
      problems.push_back(&open.part.problem);
    }
    const auto attempt = [&](std::size_t i, double effort, const Context& limited) {
      const auto circuit = WorldCircuit::compile(*problems[i], effort, limited.budget);
      if (circuit) settle(*parts[i], circuit->likeliest(context_.budget));
      return circuit.has_value();
    };
    attempt_compiling(problems, seconds, context_, attempt);
    std::erase_if(open_, [](const Open& open) { return open.is_solved; });
  }

  void settle(Open& open, const World& likeliest) {
    open.part.copy_into(world_, likeliest);
    open.is_solved = true;
  }

  const Problem& problem_;
  const Context& context_;
  const std::vector<EvidencePart> parts_;
  const Outcomes outcomes_;
  World world_;
  std::list<Open> open_;
};

}  // namespace

Best most_probable_explanation(const Problem& problem, double effort, const Context& context) {
  Explainer explainer(problem, context);
  std::optional<Error> stopped;
  try {
    explainer.solve(effort);
  } catch (const Error& error) {
    if (!is_stop(error)) throw;
    stopped = error;
  }
  std::optional<Best> best = explainer.result();
  if (!best) {
    throw stopped.value_or(
        Error(ErrorKind::kLimit, {.message = "no world that satisfies the evidence was found",
                                  .hint = "allow more effort"}));
  }
  best->stopped = stopped;
  return *best;
}

}  // namespace oddslog

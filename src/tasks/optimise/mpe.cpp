#include "tasks/optimise/mpe.h"

#include <algorithm>
#include <cassert>
#include <list>
#include <optional>

#include "tasks/optimise/repair.h"
#include "tasks/worlds/world_circuit.h"

namespace oddslog {
namespace {

// Solves the independent parts of the evidence, each by a circuit or by search.
class Explainer {
 public:
  Explainer(const Problem& problem, const Budget& budget)
      : problem_(problem),
        budget_(budget),
        parts_(evidence_parts(problem, budget)),
        outcomes_(problem.lineage),
        world_(outcomes_.likeliest_world()) {
    for (const EvidencePart& part : parts_) open_.emplace_back(part);
  }

  // A first search soon has something to show if the run is stopped.
  void solve(double effort) {
    constexpr double kLeastSeconds = 0.5;
    const Stopwatch clock;
    close([&](Open& open, double) { return search(open, 0); });
    close([&](Open& open, double) { return compile(open, 0); });
    close([&](Open& open, double share) { return search(open, effort / 10 * share); });
    close(
        [&](Open& open, double share) { return effort > 0 && compile(open, effort / 8 * share); });
    const double left = std::max(kLeastSeconds, effort - clock.seconds());
    close([&](Open& open, double share) { return search(open, left * share); });
  }

  // Nothing if some part has no world yet.
  std::optional<Best> result() {
    double gap = 0;
    for (const Open& open : open_) {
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
  };

  // `solves(part, its share of the time)` tells whether a part is done with.
  template <typename Solves>
  void close(Solves solves) {
    const double share = 1 / static_cast<double>(std::max<std::size_t>(open_.size(), 1));
    for (auto at = open_.begin(); at != open_.end();) {
      at = solves(*at, share) ? open_.erase(at) : std::next(at);
    }
  }

  bool search(Open& open, double seconds) {
    open.search.run(seconds, budget_);
    if (!open.search.is_complete()) return false;
    const std::optional<World>& found = open.search.best();
    if (!found) throw ImpossibleEvidence();
    open.part.copy_into(world_, *found);
    return true;
  }

  bool compile(const Open& open, double effort) {
    const auto circuit = WorldCircuit::compile(open.part.problem, effort, budget_);
    if (circuit) open.part.copy_into(world_, circuit->likeliest(budget_));
    return circuit.has_value();
  }

  const Problem& problem_;
  const Budget& budget_;
  const std::vector<EvidencePart> parts_;
  const Outcomes outcomes_;
  World world_;
  std::list<Open> open_;
};

}  // namespace

Best most_probable_explanation(const Problem& problem, double effort, const Context& context) {
  Explainer explainer(problem, context.budget);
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

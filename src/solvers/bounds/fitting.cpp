#include "solvers/bounds/fitting.h"

#include <algorithm>
#include <limits>
#include <utility>
#include <vector>

#include "solvers/bounds/narrow.h"
#include "solvers/sample/worlds.h"

namespace oddslog::bounding {
namespace {

void keep_lightest(std::vector<WeightedLink>& links, std::size_t count) {
  if (count >= links.size()) return;
  std::nth_element(links.begin(), links.begin() + count, links.end(),
                   [](WeightedLink a, WeightedLink b) { return a.weight < b.weight; });
  links.resize(count);
}

}  // namespace

Fitting::Fitting(const Sweep& sweep, std::span<const Literal> goal, Side side,
                 LinkSelection selection, const Budget& budget)
    : sweep_(&sweep), goal_(goal), side_(side), budget_(&budget), selection_(std::move(selection)) {
  cut({});
}

void Fitting::cut(std::span<const WeightedLink> links) {
  for (const WeightedLink link : links) selection_.weights[link.link] = LinkSelection::kCut;
  relaxation_ = relax(*sweep_, goal_, side_, selection_, *budget_);
}

// The first cuts leave other parts useless, which spares some of the heavier cuts.
bool Fitting::shrink(double bits) {
  constexpr int kSteps = 3;
  for (int left = kSteps; left > 0; --left) {
    std::vector<WeightedLink> links = links_to_cut(relaxation_, bits, *budget_);
    if (links.empty()) return left < kSteps;
    keep_lightest(links, links.size() / left + 1);
    cut(links);
  }
  return true;
}

bool Fitting::drop_lightest(double share) {
  std::vector<WeightedLink> links;
  for (const auto& [link, weight] : selection_.weights) {
    if (weight != LinkSelection::kCut) links.push_back({link, weight});
  }
  keep_lightest(links, static_cast<std::size_t>(share * static_cast<double>(links.size())));
  cut(links);
  return !links.empty();
}

double Fitting::tightness() const {
  constexpr std::uint64_t kBatches = 32;
  const sampling::WorldProgram program(relaxation_.problem.lineage, {}, *budget_);
  sampling::Worlds worlds(program);
  double hits = 0;
  for (std::uint64_t batch = 0; batch < kBatches; ++batch) {
    worlds.draw(0, batch, *budget_);
    hits += worlds.where(relaxation_.problem.queries[0]).count();
  }
  return side_ == Side::kLower ? hits : -hits;
}

// Cutting for width alone may leave ruins, where a smaller selection would have stayed whole.
void Fitting::search(double bits, double seconds) {
  const Stopwatch clock;
  std::vector<Fitting> starts{*this};
  if (side_ == Side::kLower) {
    const std::vector<WeightedLink> closing = links_closing_cycles(relaxation_, *budget_);
    if (!closing.empty()) starts.emplace_back(*this).cut(closing);
  }
  double best = -std::numeric_limits<double>::infinity();
  for (std::size_t turn = 0; !starts.empty() && (turn == 0 || clock.seconds() < seconds); ++turn) {
    const auto start = starts.begin() + turn % starts.size();
    Fitting candidate = *start;
    const bool shrank = candidate.shrink(bits);
    const double tight = candidate.tightness();
    if (tight > best) {
      best = tight;
      *this = std::move(candidate);
    }
    if (!shrank || !start->drop_lightest(0.25)) starts.erase(start);
  }
}

}  // namespace oddslog::bounding

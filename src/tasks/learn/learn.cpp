#include "tasks/learn/learn.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <numeric>
#include <random>
#include <span>
#include <utility>

#include "tasks/learn/corpus.h"

namespace oddslog {
namespace {

// As in Corpus.
using Point = std::vector<double>;

// The slots of one multinomial that learning changes, and the probability that they share.
struct Simplex {
  std::size_t first;  // Of all the multinomial's slots.
  std::size_t last;
  std::vector<std::size_t> free;
  double mass = 1;
  bool is_touched = true;

  // False, with nothing changed, if they are all zero.
  bool rescale(Point& point) const {
    double sum = 0;
    for (const std::size_t slot : free) sum += point[slot];
    if (!(sum > 0)) return false;
    for (const std::size_t slot : free) point[slot] = point[slot] / sum * mass;
    return true;
  }
};

// A point, and what a step of EM makes of it.
struct Scored {
  Point point;
  double log_likelihood = 0;
  double objective = 0;  // With the prior that the pseudo-counts stand for.
  Point next;
};

struct Ascent {
  Scored at;
  std::vector<double> log_likelihoods;
  bool has_converged = false;
};

class Learner {
 public:
  Learner(const LearningProblem& given, const LearningSettings& settings, const Context& context)
      : given_(given),
        settings_(settings),
        context_(context),
        corpus_(given, settings.effort, context),
        random_(settings.seed) {
    for (std::size_t i = 0; i < given.multinomials.size(); ++i)
      add_simplex(given.multinomials[i], i);
    survey();
  }

  Fit run() {
    Point first = start(true);
    if (!std::isfinite(score(first).objective)) lift_zeros(first);
    std::optional<Error> stopped;

    try {
      ascend(first);
      for (std::size_t restart = 0; restart < settings_.restarts; ++restart) {
        Point point = start(false);
        for (const Simplex& simplex : simplices_) {
          if (simplex.is_touched) continue;
          for (const std::size_t slot : simplex.free) point[slot] = first[slot];
        }
        ascend(point);
      }
    } catch (const Error& error) {
      if (!is_stop(error) || ascents_.empty()) throw;
      stopped = error;
    }
    Ascent& best =
        *std::ranges::max_element(ascents_, {}, [](const Ascent& a) { return a.at.objective; });
    Fit fit;
    for (const Simplex& simplex : simplices_) {
      fit.values.emplace_back(&best.at.point[simplex.first], &best.at.point[simplex.last]);
      fit.is_touched.push_back(simplex.is_touched);
    }
    fit.log_likelihoods = std::move(best.log_likelihoods);
    fit.has_converged = best.has_converged;
    fit.stopped = std::move(stopped);
    return fit;
  }

 private:
  void add_simplex(const Multinomial& multinomial, std::size_t number) {
    Simplex& simplex = simplices_.emplace_back();
    simplex.first = corpus_.first_slot(number);
    simplex.last = simplex.first + multinomial.members.size();
    for (std::size_t i = 0; i < multinomial.members.size(); ++i) {
      const Multinomial::Member& member = multinomial.members[i];
      if (member.is_learned) simplex.free.push_back(simplex.first + i);
      if (!member.is_learned) simplex.mass = std::max(0.0, simplex.mass - member.value.value_or(0));
    }
    if (!multinomial.is_exhaustive) simplex.free.push_back(simplex.last);
  }

  // Where no start is given, the free slots share at random what is left.
  Point start(bool as_given) {
    Point point(corpus_.slots());
    for (std::size_t i = 0; i < simplices_.size(); ++i) {
      const Simplex& simplex = simplices_[i];
      Simplex rest{.mass = simplex.mass};
      for (std::size_t slot = simplex.first; slot < simplex.last; ++slot) {
        point[slot] = given_.multinomials[i].members[slot - simplex.first].value.value_or(0);
      }
      for (const std::size_t slot : simplex.free) {
        if (as_given && slot < simplex.last &&
            given_.multinomials[i].members[slot - simplex.first].value) {
          rest.mass = std::max(0.0, rest.mass - point[slot]);
        } else {
          rest.free.push_back(slot);
          point[slot] = 0.1 + static_cast<double>(random_() >> 11) * 0x1p-53;
        }
      }
      rest.rescale(point);
      if (simplex.rescale(point)) continue;
      for (const std::size_t slot : simplex.free) point[slot] = 1;
      simplex.rescale(point);
    }
    return point;
  }

  // EM never leaves zero, so a given zero stands unless the examples or pseudo-counts forbid it.
  void lift_zeros(Point& point) const {
    constexpr double kLeast = 1e-3;
    for (const Simplex& simplex : simplices_) {
      if (!simplex.is_touched) continue;
      for (const std::size_t slot : simplex.free) {
        if (point[slot] == 0) point[slot] = kLeast;
      }
      simplex.rescale(point);
    }
  }

  // What is zero at a random point is zero everywhere: an example's probability, or a derivative.
  void survey() {
    const double noise = 1e-13 * static_cast<double>(given_.examples.size() + 100);
    const Corpus::Expectation found = corpus_.expect(start(false));
    if (found.impossible) throw ImpossibleExample(*found.impossible);
    for (Simplex& simplex : simplices_) {
      const auto slope = [&](std::size_t slot) {
        return slot == simplex.last ? 0 : found.slopes[slot];
      };
      simplex.is_touched = std::ranges::any_of(simplex.free, [&](std::size_t slot) {
        return std::abs(slope(slot) - slope(simplex.free[0])) > noise;
      });
    }
  }

  // The likelihood of an example is linear in the weights w of one grounding. So if g is the
  // gradient of the log-likelihood, and a groundings are expected to be active, then outcome k is
  // expected in w_k (a + g_k - w.g) of them. Choosing no head has g = 0.
  Scored score(Point point) {
    constexpr double kRounding = 1e-14;
    const Corpus::Expectation found = corpus_.expect(point);
    Scored scored{point, found.log_likelihood, found.log_likelihood};
    scored.next = point;
    if (found.impossible) return scored;
    for (const Simplex& simplex : simplices_) {
      if (!simplex.is_touched) continue;
      const double active = found.slopes[simplex.last];
      const double mean = std::inner_product(&point[simplex.first], &point[simplex.last],
                                             &found.slopes[simplex.first], 0.0);
      for (const std::size_t slot : simplex.free) {
        const double rate = active + (slot == simplex.last ? 0 : found.slopes[slot]) - mean;
        const bool is_expected = rate > kRounding * (active + std::abs(mean));
        scored.next[slot] = (is_expected ? point[slot] * rate : 0) + settings_.pseudo_count;
        if (settings_.pseudo_count > 0 && simplex.mass > 0) {
          scored.objective += settings_.pseudo_count * std::log(point[slot]);
        }
      }
      if (simplex.rescale(scored.next)) continue;
      for (const std::size_t slot : simplex.free) scored.next[slot] = point[slot];
    }
    return scored;
  }

  // Whether the point was taken: it is unless it is worse, which rounding can make it.
  bool step(Ascent& ascent, Point point) {
    Scored scored = score(std::move(point));
    if (!(scored.objective >= ascent.at.objective)) return false;
    ascent.at = std::move(scored);
    ascent.log_likelihoods.push_back(ascent.at.log_likelihood);
    context_.progress(fmt::format("step {}: log-likelihood {:.10g}",
                                  ascent.log_likelihoods.size() - 1, ascent.at.log_likelihood));
    return true;
  }

  // SQUAREM (Varadhan and Roland 2008): continues two steps of EM along their parabola, by a length
  // that it returns. A probability shrinks tenfold at most, so that none is lost for good.
  double extrapolate(const Point& first, const Point& second, Point& third, double longest) const {
    double stride = 0;
    double bend = 0;
    for (std::size_t i = 0; i < first.size(); ++i) {
      stride += std::pow(second[i] - first[i], 2);
      bend += std::pow(third[i] - 2 * second[i] + first[i], 2);
    }
    const double length = bend > 0 ? std::min(std::sqrt(stride / bend), longest) : longest;
    for (const Simplex& simplex : simplices_) {
      if (!simplex.is_touched) continue;
      for (const std::size_t i : simplex.free) {
        const double far = first[i] + 2 * length * (second[i] - first[i]) +
                           length * length * (third[i] - 2 * second[i] + first[i]);
        third[i] = std::max(far, third[i] / 10);
      }
      simplex.rescale(third);
    }
    return length;
  }

  void ascend(const Point& from) {
    constexpr double kGrowth = 4;
    Scored scored = score(from);
    Ascent& ascent = ascents_.emplace_back();
    ascent.log_likelihoods = {scored.log_likelihood};
    ascent.at = std::move(scored);
    const auto may_step = [&] { return ascent.log_likelihoods.size() <= settings_.most_steps; };
    for (double longest = kGrowth; may_step() && !ascent.has_converged;) {
      const Scored before = ascent.at;
      ascent.has_converged = before.next == before.point || !step(ascent, before.next);
      if (ascent.has_converged || !may_step()) break;
      Point far = ascent.at.next;
      const double length = extrapolate(before.point, before.next, far, longest);
      const bool has_leapt = length > 1 && step(ascent, score(std::move(far)).next);
      if (!has_leapt) step(ascent, ascent.at.next);
      if (length == longest)
        longest = has_leapt ? longest * kGrowth : std::max(kGrowth, longest / kGrowth);
      ascent.has_converged = ascent.at.objective - before.objective <= settings_.least_gain;
    }
  }

  const LearningProblem& given_;
  const LearningSettings& settings_;
  const Context& context_;
  const Corpus corpus_;
  std::mt19937_64 random_;
  std::vector<Simplex> simplices_;  // By multinomial.
  std::vector<Ascent> ascents_;
};

}  // namespace

Fit learn(const LearningProblem& given, const LearningSettings& settings, const Context& context) {
  Learner learner(given, settings, context);
  const Stopwatch clock;
  Fit fit = learner.run();
  context.phase("learn", clock.seconds(), fmt::format("{} steps", fit.log_likelihoods.size() - 1));
  return fit;
}

}  // namespace oddslog

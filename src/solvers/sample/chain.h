#pragma once

#include <cstdint>
#include <optional>
#include <utility>
#include <vector>

#include "base/budget.h"
#include "solvers/sample/random.h"
#include "solvers/sample/site_values.h"
#include "solvers/sample/sites.h"

namespace oddslog::sampling {

// A Markov chain whose worlds tend to the distribution given the evidence. How soon is not known.
//
// A move changes one site, or a few that bear on the same observation, and then visits in order the
// sites whose active causes have changed. Each either keeps its value, as in Gibbs sampling, or is
// drawn anew, as a function must be. What it does depends only on the unordered pair of its old and
// new active causes, so the move back does the same. The Metropolis-Hastings ratio is therefore the
// product of the likelihood ratios of the sites that were not drawn anew.
class Chain {
 public:
  // Starts from a world that ignores the evidence. The sites must outlive it.
  Chain(const Sites& sites, Random random, const Budget& budget);

  // Tries one move for each site; or, until the evidence holds, as many repairs.
  void advance();

  [[nodiscard]] bool fits_evidence() const { return values_.violations() == 0; }
  // Of an atom, or of a choice that is a query.
  [[nodiscard]] bool holds(Literal literal) const { return values_.holds(literal); }
  // The predicted time of the work since the last call.
  double take_seconds();

 private:
  static constexpr std::uint32_t kNoVariable = UINT32_MAX;

  // The distribution of a site under its active causes.
  struct Law {
    std::uint64_t causes = 0;  // A hash of them.
    double likelihood = 0;     // Of the site's value, if `is_simple`.
    float certainty = 1;       // The probability of its likeliest value, if `is_simple`.
    bool is_simple = false;    // At most one variable can be true.
  };
  enum class Kick : std::uint8_t { kNone, kRedraw, kOther };

  [[nodiscard]] std::uint32_t true_variable(std::uint32_t site) const;
  Law law_of(std::uint32_t site, std::uint32_t value);
  void assign(std::uint32_t site, std::uint32_t value);
  void redraw(std::uint32_t site);
  void record(std::uint32_t site, const Law& law);
  void conclude(bool is_accepted);

  void move(std::uint32_t site);
  void kick(std::uint32_t site);
  std::optional<std::uint32_t> partner_of(std::uint32_t site);
  double update(std::uint32_t site, float most_certainty);

  void repair();
  bool force(Literal literal);
  std::optional<Literal> obstacle(Literal literal);
  void follow_repair();

  const Sites* sites_;
  const Budget* budget_;
  Random random_;
  SiteValues values_;
  std::vector<Law> laws_;  // By site.
  std::vector<std::pair<std::uint32_t, Law>> former_laws_;
  std::vector<Kick> kicks_;  // By site.
  std::vector<std::uint32_t> kicked_;
  std::vector<std::uint32_t> drawn_;
  std::uint64_t steps_ = 0;
};

}  // namespace oddslog::sampling

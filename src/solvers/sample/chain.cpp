#include "solvers/sample/chain.h"

#include <algorithm>
#include <cassert>

#include "base/ids.h"

namespace oddslog::sampling {
namespace {

// A step is about a look at one cause.
constexpr double kStepSeconds = 2e-9;
constexpr std::uint64_t kStepsPerVisit = 25;

constexpr double kBlockShare = 0.25;  // Of the moves.
constexpr double kRepairNoise = 0.1;  // The chance to keep a repair that does more harm than good.
constexpr unsigned kLongestWalk = 256;

}  // namespace

Chain::Chain(const Sites& sites, Random random, const Budget& budget)
    : sites_(&sites),
      budget_(&budget),
      random_(random),
      values_(sites),
      laws_(sites.sites.size()),
      kicks_(sites.sites.size(), Kick::kNone) {
  while (const auto site = values_.next_due()) {
    budget.check();
    redraw(*site);
  }
  conclude(true);
}

void Chain::advance() {
  [[maybe_unused]] const bool was_fit = fits_evidence();
  steps_ += kStepsPerVisit;
  for (std::uint32_t site = 0; site < laws_.size(); ++site) {
    budget_->check();
    if (!fits_evidence()) {
      assert(!was_fit && "no move may leave the evidence");
      repair();
    } else if (sites_->sites[site].is_random &&
               !(sites_->sites[site].is_fixed && sites_->variables[site].size() == 1)) {
      move(site);
    }
  }
}

double Chain::take_seconds() {
  return kStepSeconds * static_cast<double>(std::exchange(steps_, 0));
}

std::uint32_t Chain::true_variable(std::uint32_t site) const {
  for (const std::uint32_t variable : sites_->variables[site]) {
    if (holds(literal_of(variable, true))) return variable;
  }
  return kNoVariable;
}

// `value` is the one variable that is true, if any.
Chain::Law Chain::law_of(std::uint32_t site, std::uint32_t value) {
  steps_ += kStepsPerVisit;
  Law law;
  double idle = 1;
  double made = 0;  // That some cause makes the value.
  double likeliest = 0;
  unsigned active = 0;
  values_.for_each_active(site, [&](std::uint32_t cause) {
    ++active;
    law.causes = mix_hash(law.causes, cause + 1);
    for (const Sites::Outcome outcome : sites_->outcomes[cause]) {
      if (outcome.variable == value) made += idle * outcome.probability;
    }
    likeliest += idle * sites_->causes[cause].likeliest;
    idle *= sites_->causes[cause].idle;
  });
  steps_ += 2 * active + sites_->variables[site].size();
  law.likelihood = value == kNoVariable ? idle : made;
  law.certainty = static_cast<float>(std::max(idle, likeliest));
  law.is_simple = active <= 1 || sites_->variables[site].size() == 1;
  return law;
}

void Chain::assign(std::uint32_t site, std::uint32_t value) {
  for (const std::uint32_t variable : sites_->variables[site]) {
    values_.set(variable, variable == value);
  }
}

void Chain::redraw(std::uint32_t site) {
  const Sites::Site& info = sites_->sites[site];
  if (info.is_cycle) {
    steps_ += 4 * kStepsPerVisit;
    return values_.derive_cycle(site);
  }
  drawn_.clear();
  values_.for_each_active(site, [&](std::uint32_t cause) {
    double left = random_.fraction() - sites_->causes[cause].idle;
    std::uint32_t made = kNoVariable;
    for (const Sites::Outcome outcome : sites_->outcomes[cause]) {
      if (left >= 0 && outcome.probability > 0) made = outcome.variable;
      left -= outcome.probability;
    }
    if (made != kNoVariable) drawn_.push_back(made);
  });
  for (const std::uint32_t variable : sites_->variables[site]) {
    values_.set(variable, std::ranges::find(drawn_, variable) != drawn_.end());
  }
  steps_ += kStepsPerVisit;
  if (info.is_random) record(site, law_of(site, drawn_.empty() ? kNoVariable : drawn_[0]));
}

void Chain::record(std::uint32_t site, const Law& law) {
  former_laws_.emplace_back(site, std::exchange(laws_[site], law));
}

void Chain::conclude(bool is_accepted) {
  is_accepted ? values_.commit() : values_.roll_back();
  for (; !former_laws_.empty(); former_laws_.pop_back()) {
    if (!is_accepted) laws_[former_laws_.back().first] = former_laws_.back().second;
  }
}

// Nothing that is drawn before the visits depends on the world.
void Chain::move(std::uint32_t site) {
  kick(site);
  for (double more = kBlockShare; random_.chance(more); more = 0.4) {
    if (const auto partner = partner_of(random_.one_of(kicked_))) kick(*partner);
  }
  // Keeping a nearly certain value is mostly refused; drawing anew lets a change spread far.
  const auto most_certainty = static_cast<float>(std::min(1.0, 0.3 + 2 * random_.fraction()));
  const double threshold = random_.fraction();
  double ratio = 1;
  // Once only functions are due the ratio can no longer rise, and a refusal spares deriving them.
  while (ratio > threshold || (ratio > 0 && values_.has_due_before(sites_->random_end))) {
    const auto due = values_.next_due();
    if (!due) break;
    ratio *= update(*due, most_certainty);
    if (!fits_evidence()) ratio = 0;
  }
  conclude(ratio > threshold);
  for (const std::uint32_t kicked : kicked_) kicks_[kicked] = Kick::kNone;
  kicked_.clear();
}

// A draw finds the likely values among many, and another value at random finds the unlikely ones
// that the evidence favours.
void Chain::kick(std::uint32_t site) {
  kicks_[site] = random_.chance(0.25) ? Kick::kRedraw : Kick::kOther;
  kicked_.push_back(site);
  values_.make_due(site);
}

// Walks down to an effect of the site, and up again to another of its causes. Where the evidence
// fixes a sum, say, no site can change alone.
std::optional<std::uint32_t> Chain::partner_of(std::uint32_t site) {
  std::uint32_t variable = random_.one_of(sites_->variables[site]);
  for (unsigned step = 0; step < kLongestWalk; ++step) {
    const auto plain = sites_->readers[literal_of(variable, true).code()];
    const auto negated = sites_->readers[literal_of(variable, false).code()];
    if (plain.empty() && negated.empty()) break;
    const bool is_plain = random_.below(plain.size() + negated.size()) < plain.size();
    const std::uint32_t cause = random_.one_of(is_plain ? plain : negated);
    variable = random_.one_of(sites_->outcomes[cause]).variable;
    steps_ += kStepsPerVisit;
    if (random_.chance(0.3)) break;
  }
  const std::uint32_t effect = variable;
  for (unsigned step = 0; step < kLongestWalk && !sites_->makers[variable].empty(); ++step) {
    const auto conditions = sites_->conditions[random_.one_of(sites_->makers[variable])];
    if (conditions.empty()) break;
    variable = variable_of(random_.one_of(conditions));
    steps_ += kStepsPerVisit;
    const std::uint32_t found = sites_->site_of[variable];
    const Sites::Site& info = sites_->sites[found];
    if (info.is_random && !info.is_fixed && kicks_[found] == Kick::kNone) return found;
    if (!info.is_random) continue;
    if (random_.chance(0.25)) break;
    variable = effect;
  }
  return std::nullopt;
}

// Returns the site's factor of the ratio.
double Chain::update(std::uint32_t site, float most_certainty) {
  const Kick kick = kicks_[site];
  const Sites::Site& info = sites_->sites[site];
  if (!info.is_random || kick == Kick::kRedraw) {
    redraw(site);
    return 1;
  }
  const auto variables = sites_->variables[site];
  const std::uint32_t former = true_variable(site);
  std::uint32_t value = former;
  if (kick == Kick::kOther) {
    value = random_.one_of(variables);
    if (value == former) value = kNoVariable;
  }
  const Law before = laws_[site];
  const Law after = law_of(site, value);
  // It may have been made due by changes that cancel.
  if (kick == Kick::kNone && after.causes == before.causes) return 1;
  const bool is_weighed = kick == Kick::kOther || info.is_fixed ||
                          std::max(before.certainty, after.certainty) < most_certainty;
  if (!is_weighed || !before.is_simple || !after.is_simple) {
    redraw(site);
    return 1;
  }
  if (after.likelihood == 0) return 0;
  if (value != former) assign(site, value);
  record(site, after);
  return after.likelihood / before.likelihood;
}

// Local search in the manner of WalkSAT, on a circuit (Jarvisalo, Junttila and Niemela, 2008): it
// follows a failed observation back to a site that is free to help.
void Chain::repair() {
  const std::vector<Literal>& evidence = sites_->evidence;
  std::size_t position = random_.below(evidence.size());
  for (; holds(evidence[position]); ++steps_) position = (position + 1) % evidence.size();
  const std::size_t violations = values_.violations();
  std::optional<Literal> wanted = evidence[position];
  for (unsigned step = 0; wanted && step < laws_.size() + kLongestWalk && !force(*wanted); ++step) {
    wanted = obstacle(*wanted);
  }
  follow_repair();
  conclude(values_.violations() <= violations || random_.chance(kRepairNoise));
}

// Returns whether the active causes of its site let the literal hold.
bool Chain::force(Literal literal) {
  const std::uint32_t variable = variable_of(literal);
  const std::uint32_t site = sites_->site_of[variable];
  if (!sites_->sites[site].is_random) return false;
  std::uint32_t value = variable;
  if (literal.is_negative()) {
    value = random_.one_of(sites_->variables[site]);
    if (value == variable) value = kNoVariable;
  }
  const Law law = law_of(site, value);
  if (!law.is_simple) {
    redraw(site);
    return holds(literal);
  }
  if (law.likelihood == 0) return false;
  assign(site, value);
  record(site, law);
  return true;
}

// For a literal that fails, one that fails too and stands in its way.
std::optional<Literal> Chain::obstacle(Literal literal) {
  const std::uint32_t variable = variable_of(literal);
  const auto makers = sites_->makers[variable];
  steps_ += kStepsPerVisit + makers.size();
  std::optional<std::uint32_t> chosen;
  double least = 0;
  for (const std::uint32_t cause : makers) {
    if ((values_.unmet(cause) == 0) != literal.is_negative()) continue;
    const double distance = values_.unmet(cause) + 2 * random_.fraction();
    if (chosen && distance >= least) continue;
    chosen = cause;
    least = distance;
  }
  if (literal.is_negative() && sites_->sites[sites_->site_of[variable]].is_cycle) {
    chosen = values_.support(variable);
  }
  if (!chosen || sites_->conditions[*chosen].empty()) return std::nullopt;
  if (literal.is_negative()) return ~random_.one_of(sites_->conditions[*chosen]);
  while (true) {
    const Literal condition = random_.one_of(sites_->conditions[*chosen]);
    if (!holds(condition)) return condition;
  }
}

// Each site keeps its value if it can.
void Chain::follow_repair() {
  while (const auto site = values_.next_due()) {
    const Law law = sites_->sites[*site].is_random ? law_of(*site, true_variable(*site)) : Law();
    const bool can_keep = law.is_simple && laws_[*site].is_simple && law.likelihood > 0;
    can_keep ? record(*site, law) : redraw(*site);
  }
}

}  // namespace oddslog::sampling

#include "solvers/sample/site_values.h"

#include <algorithm>
#include <cassert>

namespace oddslog::sampling {

SiteValues::SiteValues(const Sites& sites)
    : sites_(&sites),
      values_(sites.site_of.size(), 0),
      active_(sites.causes.size() / 64 + 1, 0),
      supports_(sites.site_of.size(), 0),
      is_due_(sites.sites.size(), 0),
      touched_(sites.sites.size()) {
  for (std::uint32_t cause = 0; cause < sites.causes.size(); ++cause) {
    unmet_.push_back(static_cast<std::uint32_t>(
        std::ranges::count(sites.conditions[cause], false, &Literal::is_negative)));
    const std::uint32_t site = sites.causes[cause].site;
    if (unmet_[cause] > 0) continue;
    active_[cause / 64] |= std::uint64_t{1} << cause % 64;
    if (sites.sites[site].is_cycle) touched_[site].push_back(cause);
  }
  for (std::uint32_t site = 0; site < sites.sites.size(); ++site) make_due(site);
  for (std::uint32_t variable = 0; variable < values_.size(); ++variable) {
    violations_ += sites.is_observed[literal_of(variable, true).code()];
  }
}

template <typename Touch>
void SiteValues::toggle(std::uint32_t variable, Touch touch) {
  const Literal now = literal_of(variable, (values_[variable] ^= 1) != 0);
  violations_ += sites_->is_observed[(~now).code()];
  violations_ -= sites_->is_observed[now.code()];
  const auto turn = [&](std::uint32_t cause) {
    active_[cause / 64] ^= std::uint64_t{1} << cause % 64;
    touch(cause);
  };
  for (const std::uint32_t cause : sites_->readers[(~now).code()]) {
    if (unmet_[cause]++ == 0) turn(cause);
  }
  for (const std::uint32_t cause : sites_->readers[now.code()]) {
    if (--unmet_[cause] == 0) turn(cause);
  }
}

void SiteValues::set(std::uint32_t variable, bool value) {
  if (holds(literal_of(variable, value))) return;
  toggled_.push_back(variable);
  toggle(variable, [&](std::uint32_t cause) {
    const std::uint32_t site = sites_->causes[cause].site;
    if (sites_->sites[site].is_cycle) touched_[site].push_back(cause);
    if (site != sites_->site_of[variable]) make_due(site);
  });
}

void SiteValues::make_due(std::uint32_t site) {
  if (std::exchange(is_due_[site], 1) == 0) due_.push(site);
}

std::optional<std::uint32_t> SiteValues::next_due() {
  if (due_.empty()) return std::nullopt;
  const std::uint32_t site = due_.top();
  due_.pop();
  is_due_[site] = 0;
  return site;
}

// Delete and rederive (Gupta, Mumick and Subrahmanian, 1993). An atom is deleted only with its
// support, so the supports of those that stay are well founded. `touched` grows in both loops.
void SiteValues::derive_cycle(std::uint32_t site) {
  std::vector<std::uint32_t>& touched = touched_[site];
  const std::size_t first_deleted = toggled_.size();
  for (std::size_t next = 0; next < touched.size();) {
    const std::uint32_t cause = touched[next++];
    const std::uint32_t head = sites_->outcomes[cause][0].variable;
    if (unmet_[cause] > 0 && supports_[head] == cause) set(head, false);
  }
  for (std::size_t i = first_deleted; i < toggled_.size(); ++i) {
    for (const std::uint32_t cause : sites_->makers[toggled_[i]]) {
      if (unmet_[cause] == 0) touched.push_back(cause);
    }
  }
  for (std::size_t next = 0; next < touched.size();) {
    const std::uint32_t cause = touched[next++];
    const std::uint32_t head = sites_->outcomes[cause][0].variable;
    if (unmet_[cause] > 0 || values_[head] != 0) continue;
    former_supports_.emplace_back(head, std::exchange(supports_[head], cause));
    set(head, true);
  }
  touched.clear();
}

void SiteValues::commit() {
  assert(due_.empty() && "a change must have reached all sites");
  toggled_.clear();
  former_supports_.clear();
}

void SiteValues::roll_back() {
  while (const auto site = next_due()) touched_[*site].clear();
  for (const std::uint32_t variable : toggled_) toggle(variable, [](std::uint32_t) {});
  for (; !former_supports_.empty(); former_supports_.pop_back()) {
    supports_[former_supports_.back().first] = former_supports_.back().second;
  }
  commit();
}

}  // namespace oddslog::sampling

#pragma once

#include <bit>
#include <cstdint>
#include <functional>
#include <optional>
#include <queue>
#include <utility>
#include <vector>

#include "solvers/sample/sites.h"

namespace oddslog::sampling {

// A value for each variable, and the causes that are active as a result. A change costs time in
// proportion to what it reaches, and can be taken back. The sites must outlive it.
class SiteValues {
 public:
  // All variables are false, and all sites are due.
  explicit SiteValues(const Sites& sites);

  [[nodiscard]] bool holds(Literal literal) const {
    return (values_[variable_of(literal)] != 0) != literal.is_negative();
  }
  // How many of its conditions fail.
  [[nodiscard]] std::uint32_t unmet(std::uint32_t cause) const { return unmet_[cause]; }
  template <typename Visit>
  void for_each_active(std::uint32_t site, Visit visit) const {
    const Sites::Site& info = sites_->sites[site];
    for (std::uint32_t cause = info.first_cause; cause < info.end_cause; ++cause) {
      const std::uint64_t rest = active_[cause / 64] >> cause % 64;
      cause = rest == 0 ? cause | 63 : cause + std::countr_zero(rest);
      if (rest != 0 && cause < info.end_cause) visit(cause);
    }
  }
  // Of a true atom in a cycle: an active cause that does not rest on the atom itself.
  [[nodiscard]] std::uint32_t support(std::uint32_t variable) const { return supports_[variable]; }
  // How many observations fail.
  [[nodiscard]] std::size_t violations() const { return violations_; }

  // Makes due the sites in which a cause starts or stops being active.
  void set(std::uint32_t variable, bool value);
  void make_due(std::uint32_t site);
  [[nodiscard]] bool has_due_before(std::uint32_t site) const {
    return !due_.empty() && due_.top() < site;
  }
  // Takes the first of the sites that are due.
  std::optional<std::uint32_t> next_due();
  // Gives a cycle, just taken, its least model.
  void derive_cycle(std::uint32_t site);

  void commit();
  // Goes back to the last commit, where no site was due.
  void roll_back();

 private:
  template <typename Touch>
  void toggle(std::uint32_t variable, Touch touch);

  const Sites* sites_;
  std::vector<std::uint8_t> values_;
  std::vector<std::uint32_t> unmet_;
  std::vector<std::uint64_t> active_;  // A bit for each cause.
  std::vector<std::uint32_t> supports_;
  std::size_t violations_ = 0;

  std::priority_queue<std::uint32_t, std::vector<std::uint32_t>, std::greater<>> due_;
  std::vector<std::uint8_t> is_due_;
  std::vector<std::vector<std::uint32_t>> touched_;  // By site, if it is a cycle: causes.
  std::vector<std::uint32_t> toggled_;               // Since the last commit.
  std::vector<std::pair<std::uint32_t, std::uint32_t>> former_supports_;
};

}  // namespace oddslog::sampling

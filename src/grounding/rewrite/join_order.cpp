#include "grounding/rewrite/join_order.h"

#include <algorithm>
#include <numeric>

namespace oddslog {
namespace {

// Up to this length of body, every atom is tried as the first.
constexpr std::size_t kSearchedBody = 12;
constexpr double kMostSolutions = 1e30;

class GreedyOrder {
 public:
  explicit GreedyOrder(const JoinQuestion& question)
      : question_(question), bound_(question.bound), placed_(question.body.size()) {
    result_.solutions.push_back(1);
    result_.domains.resize(question.variable_count);
  }

  [[nodiscard]] bool is_ready(std::size_t i) const {
    const Subgoal& subgoal = question_.body[i];
    if (placed_[i] || (i != next_written_ && question_.waits(i))) return false;
    if (subgoal.kind == Subgoal::Kind::kUnify && !bound_.covers(subgoal.arguments[0]) &&
        !bound_.covers(subgoal.arguments[1])) {
      return false;
    }
    return std::all_of(subgoal.needs.begin(), subgoal.needs.end(),
                       [&](std::uint32_t variable) { return bound_.contains(variable); });
  }

  void place(std::size_t i) {
    const Subgoal& subgoal = question_.body[i];
    result_.solutions.push_back(std::min(kMostSolutions, result_.solutions.back() * fan_out(i)));
    for (std::uint32_t column = 0; column < subgoal.arguments.size(); ++column) {
      const Pattern& argument = subgoal.arguments[column];
      if (!subgoal.is_atom() || !argument.is_variable()) continue;
      double& domain = result_.domains[argument.variable];
      const double values = question_.distinct(i, column);
      if (values > 0) domain = domain == 0 ? values : std::min(domain, values);
    }
    for (const std::uint32_t tested : subgoal.needs) result_.domains[tested] *= subgoal.selectivity;
    if (!subgoal.negated) bound_.add_all(subgoal.arguments);
    result_.order.push_back(static_cast<std::uint32_t>(i));
    placed_[i] = true;
    while (next_written_ < placed_.size() && placed_[next_written_]) ++next_written_;
  }

  Ordering finish() && {
    while (next_written_ < placed_.size()) place(choose());
    return std::move(result_);
  }

 private:
  // Values are taken to be uniform, columns independent, and the smaller domain within the larger.
  [[nodiscard]] double fan_out(std::size_t i) const {
    const Subgoal& subgoal = question_.body[i];
    if (!subgoal.is_atom()) return subgoal.selectivity;
    double rows = question_.rows(i);
    bool binds = false;
    for (std::uint32_t column = 0; column < subgoal.arguments.size(); ++column) {
      const Pattern& argument = subgoal.arguments[column];
      if (!bound_.covers(argument)) {
        binds = true;
        continue;
      }
      const double domain = argument.is_variable() ? result_.domains[argument.variable] : 0;
      rows /= std::max({1.0, domain, question_.distinct(i, column)});
    }
    // Joined columns are seldom independent: a filter is not trusted to keep very few.
    return std::clamp(rows, 0.01, binds ? kMostSolutions : 1);
  }

  [[nodiscard]] bool is_connected(const Subgoal& subgoal) const {
    return subgoal.arguments.empty() ||
           std::any_of(subgoal.arguments.begin(), subgoal.arguments.end(),
                       [&](const Pattern& argument) { return bound_.covers(argument); });
  }

  [[nodiscard]] std::size_t choose() const {
    if (question_.preference == JoinQuestion::Preference::kWritten) return next_written_;
    std::size_t best = next_written_;
    double least = kMostSolutions;
    for (std::size_t i = next_written_; i < placed_.size(); ++i) {
      if (!is_ready(i)) continue;
      if (!question_.body[i].is_atom()) return i;
      const double cost = question_.preference == JoinQuestion::Preference::kCheapest
                              ? fan_out(i)
                              : static_cast<double>(!is_connected(question_.body[i]));
      if (cost < least) {
        least = cost;
        best = i;
      }
    }
    return best;
  }

  const JoinQuestion& question_;
  VariableSet bound_;
  std::vector<bool> placed_;
  std::size_t next_written_ = 0;  // The first that is not placed. It is always ready.
  Ordering result_;
};

double cost_of(const Ordering& ordering) {
  return std::accumulate(ordering.solutions.begin(), ordering.solutions.end(), 0.0);
}

}  // namespace

Ordering order_join(const JoinQuestion& question) {
  const GreedyOrder start(question);
  const auto from = [&](std::size_t first) {
    GreedyOrder order = start;
    order.place(first);
    return std::move(order).finish();
  };
  if (question.first) return from(*question.first);
  Ordering best = GreedyOrder(start).finish();
  const std::size_t length = question.body.size();
  if (question.preference != JoinQuestion::Preference::kCheapest || length > kSearchedBody) {
    return best;
  }
  // Mere filters are best taken strictest first, as they are now.
  const auto is_filter = [&](const Subgoal& one) { return question.bound.covers(one.arguments); };
  if (std::ranges::all_of(question.body, is_filter)) return best;
  for (std::size_t first = 0; first < length; ++first) {
    if (first == best.order.front() || !question.body[first].is_atom() || !start.is_ready(first)) {
      continue;
    }
    Ordering other = from(first);
    if (cost_of(other) < 0.9 * cost_of(best)) best = std::move(other);
  }
  return best;
}

}  // namespace oddslog

#include "solvers/junction/schedule.h"

#include <algorithm>
#include <bit>
#include <string>
#include <unordered_map>
#include <utility>

#include "solvers/junction/weak_orders.h"

namespace oddslog::junction {
namespace {

constexpr std::uint32_t kNoTable = UINT32_MAX;

// Tables that steps make have their discrete variables first, then the levels cycle by cycle; and
// of each kind, those that are eliminated later come first.
class Scheduler {
 public:
  Scheduler(const FactorGraph& graph, std::span<const Variable> order, Schedule& schedule)
      : graph_(graph),
        schedule_(schedule),
        position_(order.size()),
        digit_of_(order.size(), kNoTable),
        buckets_(order.size() + 1, kNoTable) {
    for (std::uint32_t i = 0; i < order.size(); ++i) position_[order[i]] = i;
  }

  void add_factors(const Budget& budget) {
    for (const Factor& factor : graph_.factors) {
      budget.check();
      const auto written = graph_.scope(factor);
      scope_.assign(written.begin(), written.end());
      std::sort(scope_.end() - factor.levels, scope_.end(), layout_order());
      const std::uint32_t table = add_table();
      schedule_.tables[table].values = schedule_.entries.size();
      add_entries(factor, schedule_.tables[table].size);
      file(table);
    }
    scope_.clear();
    const std::uint32_t one = add_table();
    schedule_.tables[one].values = schedule_.entries.size();
    schedule_.entries.push_back(Slot::kOne);
    file(one);
  }

  // Without a variable, multiplies the tables that have none.
  void eliminate(Variable variable) {
    const bool last = variable == kNoVariable;
    if (!open_bucket(last ? position_.size() : position_[variable])) return;
    const std::uint64_t all = (std::uint64_t{1} << bag_.size()) - 1;
    premultiply(states_of(all));
    const std::uint64_t summed = last ? 0 : std::uint64_t{1} << digit_of_[variable];
    const std::uint32_t output = add_step(inputs_, all, summed);
    if (!last) file(output);
    for (const Variable member : bag_) digit_of_[member] = kNoTable;
  }

 private:
  struct Input {
    double states;
    std::uint64_t mask;  // Its variables, by their positions in the bag.
    std::uint32_t table;

    bool operator>(const Input& other) const {
      return std::tie(states, mask, table) > std::tie(other.states, other.mask, other.table);
    }
  };
  struct LayoutOrder {
    const Scheduler* owner;

    bool operator()(Variable a, Variable b) const {
      return std::pair(owner->graph_.domains[a].cycle, owner->position_[b]) <
             std::pair(owner->graph_.domains[b].cycle, owner->position_[a]);
    }
  };

  [[nodiscard]] LayoutOrder layout_order() const { return {this}; }
  [[nodiscard]] std::span<const Variable> scope_of(std::uint32_t table) const {
    return {scopes_.data() + first_variable_[table], scopes_.data() + first_variable_[table + 1]};
  }

  // A table over `scope_`.
  std::uint32_t add_table() {
    const double size = count_states(scope_, graph_.domains);
    if (size > UINT32_MAX) throw TooCostly();
    schedule_.tables.push_back({.size = static_cast<std::uint32_t>(size)});
    scopes_.append(scope_);
    first_variable_.push_back(scopes_.size());
    next_in_bucket_.push_back(kNoTable);
    return schedule_.tables.size() - 1;
  }

  void add_entries(const Factor& factor, std::size_t size) {
    const Slot* entries = &graph_.entries[factor.first_entry];
    if (factor.levels == 0) return schedule_.entries.append({entries, size});
    const auto levels = std::span(scope_).last(factor.levels);
    const Variable head =
        factor.has_head ? graph_.scope(factor)[scope_.size() - factor.levels] : kNoVariable;
    const auto& violated =
        violations(levels.size(), std::ranges::find(levels, head) - levels.begin());
    for (std::size_t row = 0; row < size / violated.size(); ++row) {
      for (const bool second : violated) schedule_.entries.push_back(entries[2 * row + second]);
    }
  }

  void file(std::uint32_t table) {
    std::uint32_t bucket = position_.size();
    for (const Variable variable : scope_of(table)) bucket = std::min(bucket, position_[variable]);
    next_in_bucket_[table] = std::exchange(buckets_[bucket], table);
  }

  bool open_bucket(std::size_t bucket) {
    bag_.clear();
    inputs_.clear();
    for (auto table = buckets_[bucket]; table != kNoTable; table = next_in_bucket_[table]) {
      inputs_.push_back({static_cast<double>(schedule_.tables[table].size), 0, table});
      for (const Variable variable : scope_of(table)) {
        if (std::exchange(digit_of_[variable], 0) == kNoTable) bag_.push_back(variable);
      }
    }
    if (bag_.size() >= 64) throw TooCostly();
    if (!bag_.empty()) schedule_.width = std::max<unsigned>(schedule_.width, bag_.size() - 1);
    std::sort(bag_.begin(), bag_.end(), layout_order());
    for (std::uint32_t i = 0; i < bag_.size(); ++i) digit_of_[bag_[i]] = i;
    for (Input& input : inputs_) {
      for (const Variable variable : scope_of(input.table)) {
        input.mask |= std::uint64_t{1} << digit_of_[variable];
      }
    }
    return !inputs_.empty();
  }

  void select(std::uint64_t mask) {
    scope_.clear();
    for (; mask != 0; mask &= mask - 1) scope_.push_back(bag_[std::countr_zero(mask)]);
  }
  double states_of(std::uint64_t mask) {
    select(mask);
    return count_states(scope_, graph_.domains);
  }

  // Multiplies small inputs beforehand, where that is cheaper than reading both in every state of
  // the bag, and until few enough are left.
  void premultiply(double bag_states) {
    constexpr std::size_t kPartners = 32;
    if (inputs_.size() < kMostTables && bag_states <= 256) return;
    std::sort(inputs_.begin(), inputs_.end(), std::greater());
    while (inputs_.size() > 1) {
      const Input smallest = inputs_.back();
      std::size_t partner = inputs_.size() - 2;
      double states = states_of(smallest.mask | inputs_[partner].mask);
      const std::size_t first = partner - std::min(partner, kPartners);
      for (std::size_t i = partner; i-- > first && inputs_[i].states < states;) {
        const double joint = states_of(smallest.mask | inputs_[i].mask);
        if (joint < states) std::tie(states, partner) = std::pair(joint, i);
      }
      if (inputs_.size() < kMostTables && (4 * states > bag_states || bag_states <= 256)) return;
      const std::uint64_t mask = smallest.mask | inputs_[partner].mask;
      const Input product{states, mask, add_step(std::array{inputs_[partner], smallest}, mask, 0)};
      inputs_.pop_back();
      inputs_.erase(inputs_.begin() + static_cast<std::ptrdiff_t>(partner));
      const auto larger = std::ranges::partition_point(inputs_, [&](const Input& input) {
        return std::tie(input.states, input.mask) >= std::tie(states, mask);
      });
      inputs_.insert(larger, product);
    }
  }

  std::uint32_t add_step(std::span<const Input> inputs, std::uint64_t mask, std::uint64_t summed) {
    select(mask & ~summed);
    Step step{.tables = {add_table()}};
    for (std::size_t i = 0; i < inputs.size(); ++i) step.tables[i + 1] = inputs[i].table;
    shape_.tables = inputs.size() + 1;
    shape_.states = states_of(mask);
    arrange(summed == 0 ? Domain{} : graph_.domains[bag_[std::countr_zero(summed)]]);
    for (std::size_t table = 0; table < shape_.tables; ++table) locate(table, step.tables[table]);
    step.shape = intern_shape();
    schedule_.steps.push_back(step);
    return step.tables[0];
  }

  // Orders the variables in `scope_` for the walk, and makes them digits. Innermost is the level
  // that is summed out; else the discrete variables, if they make a long enough row.
  void arrange(Domain summed) {
    double discrete_states = 1;
    shape_.has_levels = false;
    for (const Variable variable : scope_) {
      const Domain domain = graph_.domains[variable];
      shape_.has_levels = shape_.has_levels || domain.is_level();
      if (!domain.is_level()) discrete_states *= domain.size;
    }
    shape_.alternates = summed.is_level();
    if (shape_.has_levels && (summed.is_level() || discrete_states >= 16)) {
      std::stable_partition(scope_.begin(), scope_.end(), [&](Variable variable) {
        return graph_.domains[variable].cycle != summed.cycle;
      });
    }
    shape_.digits.clear();
    std::uint32_t cycle = 0;
    for (const Variable variable : scope_) {
      const Domain domain = graph_.domains[variable];
      walk_position_[digit_of_[variable]] = shape_.digits.size();
      shape_.digits.push_back({domain.size, domain.is_level() && domain.cycle != cycle});
      cycle = domain.cycle;
    }
  }

  void locate(std::size_t role, std::uint32_t table) {
    const auto scope = scope_of(table);
    std::uint32_t stride = 1;
    std::uint8_t later = 0;
    for (std::size_t i = scope.size(); i-- > 0;) {
      const Domain domain = graph_.domains[scope[i]];
      Digit& digit = shape_.digits[walk_position_[digit_of_[scope[i]]]];
      digit.stride[role] = stride;
      digit.later[role] = later;
      if (!domain.is_level()) {
        stride *= domain.size;
      } else if (++later; i == 0 || graph_.domains[scope[i - 1]].cycle != domain.cycle) {
        stride *= kCompletions[std::exchange(later, 0)][0];
      }
    }
  }

  std::uint32_t intern_shape() {
    static_assert(std::has_unique_object_representations_v<Digit>);
    key_.assign(1, static_cast<char>(shape_.tables));
    key_.append(reinterpret_cast<const char*>(shape_.digits.data()),
                shape_.digits.size() * sizeof(Digit));
    const auto [found, added] = shape_numbers_.try_emplace(key_, schedule_.shapes.size());
    if (added) schedule_.shapes.push_back(shape_);
    schedule_.alternates = schedule_.alternates || shape_.alternates;
    return found->second;
  }

  const FactorGraph& graph_;
  Schedule& schedule_;
  std::vector<std::uint32_t> position_;  // By variable, in the order.
  std::vector<std::uint32_t> digit_of_;  // By variable, in the bag.
  std::vector<std::uint32_t> buckets_;
  Buffer<std::uint32_t> next_in_bucket_;
  Buffer<std::uint32_t> first_variable_{1, 0};
  Buffer<Variable> scopes_;
  std::vector<Variable> bag_;
  std::vector<Variable> scope_;
  std::vector<Input> inputs_;
  std::array<std::uint8_t, 64> walk_position_{};
  Shape shape_;
  std::string key_;
  std::unordered_map<std::string, std::uint32_t> shape_numbers_;
};

void add_queries(const FactorGraph& graph, Schedule& schedule) {
  std::vector<std::uint32_t> marginal_of(graph.queries.empty() ? 0 : graph.domains.size(),
                                         kNoTable);
  for (Event query : graph.queries) {
    if (!query.is_constant()) {
      std::uint32_t& marginal = marginal_of[query.variable];
      if (marginal == kNoTable) {
        marginal = schedule.marginals.size();
        const std::uint32_t factor = graph.definitions[query.variable];
        const std::uint32_t stride = kCompletions[graph.factors[factor].levels][0];
        schedule.marginals.push_back({factor, stride, graph.domains[query.variable].size});
      }
      query.variable = marginal;
    }
    schedule.queries.push_back(query);
  }
}

}  // namespace

Schedule make_schedule(FactorGraph graph, std::span<const Variable> order, const Budget& budget) {
  Schedule schedule;
  Scheduler scheduler(graph, order, schedule);
  scheduler.add_factors(budget);
  for (const Variable variable : order) {
    budget.check();
    scheduler.eliminate(variable);
  }
  scheduler.eliminate(kNoVariable);
  add_queries(graph, schedule);
  schedule.tape = std::move(graph.tape);
  schedule.values = std::move(graph.values);
  place_tables(schedule);
  return schedule;
}

}  // namespace oddslog::junction

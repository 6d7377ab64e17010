#include "solvers/junction/schedule.h"

#include <algorithm>
#include <bit>
#include <cassert>
#include <string>
#include <utility>

#include "solvers/junction/sparse_join.h"
#include "solvers/junction/weak_orders.h"

namespace oddslog::junction {
namespace {

constexpr std::uint32_t kNoTable = UINT32_MAX;
constexpr double kMostPositions = 0x1p62;
constexpr double kMostListedInStep = 1 << 22;  // Listing them takes a tenth of a second.

// A table waits in the bucket of its first variable to be eliminated. When that one's turn comes,
// the bucket therefore holds every table that has it, and summing their product over it changes
// nothing about the total. The variables of a bucket are its bag.
//
// Tables that steps make have their discrete variables first, then the levels cycle by cycle; and
// of each kind, those that are eliminated later come first.
class BucketScheduler {
 public:
  BucketScheduler(const FactorGraph& graph, std::span<const Variable> order,
                  std::size_t most_listed, BucketSchedule& schedule)
      : graph_(graph),
        schedule_(schedule),
        most_listed_(most_listed),
        position_(order.size()),
        coordinate_of_(order.size(), kNoTable),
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
    assert((last ? bag_.empty() : coordinate_of_[variable] != kNoTable) && "a table was misfiled");
    const std::uint64_t all = (std::uint64_t{1} << bag_.size()) - 1;
    premultiply(states_of(all));
    const std::uint64_t summed = last ? 0 : std::uint64_t{1} << coordinate_of_[variable];
    const std::uint32_t output = add_step(inputs_, all, summed);
    if (!last) file(output);
    for (const Variable member : bag_) coordinate_of_[member] = kNoTable;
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
    const BucketScheduler* owner;

    bool operator()(Variable a, Variable b) const {
      return std::pair(owner->graph_.domains[a].cycle, owner->position_[b]) <
             std::pair(owner->graph_.domains[b].cycle, owner->position_[a]);
    }
  };

  [[nodiscard]] LayoutOrder layout_order() const { return {this}; }
  [[nodiscard]] std::span<const Variable> scope_of(std::uint32_t table) const {
    return {scopes_.data() + first_variable_[table], scopes_.data() + first_variable_[table + 1]};
  }

  [[nodiscard]] const std::vector<std::uint64_t>* positions_of(std::uint32_t table) const {
    const auto found = schedule_.sparse.find(table);
    return found == schedule_.sparse.end() ? nullptr : &found->second;
  }

  // A table over `scope_`. If it is sparse, its positions must be there already.
  std::uint32_t add_table() {
    const auto* positions = positions_of(schedule_.tables.size());
    const double size = positions != nullptr ? static_cast<double>(positions->size())
                                             : count_states(scope_, graph_.domains);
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
        if (std::exchange(coordinate_of_[variable], 0) == kNoTable) bag_.push_back(variable);
      }
    }
    if (bag_.size() >= 64) throw TooCostly();
    if (!bag_.empty()) schedule_.width = std::max<unsigned>(schedule_.width, bag_.size() - 1);
    std::sort(bag_.begin(), bag_.end(), layout_order());
    for (std::uint32_t i = 0; i < bag_.size(); ++i) coordinate_of_[bag_[i]] = i;
    for (Input& input : inputs_) {
      for (const Variable variable : scope_of(input.table)) {
        input.mask |= std::uint64_t{1} << coordinate_of_[variable];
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
      const std::uint32_t table = add_step(std::array{inputs_[partner], smallest}, mask, 0);
      states = schedule_.tables[table].size;
      const Input product{states, mask, table};
      inputs_.pop_back();
      inputs_.erase(inputs_.begin() + static_cast<std::ptrdiff_t>(partner));
      const auto larger = std::ranges::partition_point(inputs_, [&](const Input& input) {
        return std::tie(input.states, input.mask) >= std::tie(states, mask);
      });
      inputs_.insert(larger, product);
    }
  }

  // Follows the entries of the sparse input that leaves the fewest states, if they are few enough.
  // Else sparse inputs are made dense first.
  std::uint32_t add_step(std::span<const Input> given, std::uint64_t mask, std::uint64_t summed) {
    const auto is_dense = [&](const Input& input) { return positions_of(input.table) == nullptr; };
    if (std::ranges::all_of(given, is_dense)) return add_dense_step(given, mask, summed);
    const auto states_led_by = [&](const Input& input) {
      return is_dense(input) ? kMostPositions : input.states * states_of(mask & ~input.mask);
    };
    std::vector<Input> inputs(given.begin(), given.end());
    std::swap(inputs[0], *std::ranges::min_element(inputs, {}, states_led_by));
    const double listed = states_led_by(inputs[0]);
    const double dense = states_of(mask);
    const auto alternates = [&](Variable variable) {
      return graph_.domains[variable].alternates();
    };
    if (dense < kMostPositions && std::ranges::none_of(scope_, alternates) &&
        listed <= kMostListedInStep && is_sparse(static_cast<std::size_t>(listed), dense)) {
      return add_listed_step(inputs, mask, summed, true);
    }
    for (Input& input : inputs) {
      if (!is_dense(input)) input.table = add_listed_step({&input, 1}, input.mask, 0, false);
    }
    return add_dense_step(inputs, mask, summed);
  }

  std::uint32_t add_listed_step(std::span<const Input> inputs, std::uint64_t mask,
                                std::uint64_t summed, bool may_stay_sparse) {
    select(mask & ~inputs[0].mask);
    const std::vector<Variable> others = scope_;
    select(mask & ~summed);
    std::vector<TableView> operands{{scope_}};
    for (const Input& input : inputs) {
      operands.push_back({scope_of(input.table), positions_of(input.table)});
    }
    SparseJoin join = join_sparsely(operands, others, graph_.domains, may_stay_sparse);
    if ((schedule_.listed += join.states.size) > most_listed_) throw TooCostly();
    if (!join.positions.empty())
      schedule_.sparse[schedule_.tables.size()] = std::move(join.positions);
    BucketStep step{static_cast<std::uint32_t>(schedule_.indexings.size()), {add_table()}};
    for (std::size_t i = 0; i < inputs.size(); ++i) step.tables[i + 1] = inputs[i].table;
    Indexing& indexing = schedule_.indexings.emplace_back();
    indexing.tables = operands.size();
    indexing.states = static_cast<double>(join.states.size);
    indexing.listed = std::move(join.states);
    schedule_.steps.push_back(step);
    return step.tables[0];
  }

  std::uint32_t add_dense_step(std::span<const Input> inputs, std::uint64_t mask,
                               std::uint64_t summed) {
    select(mask & ~summed);
    BucketStep step{.tables = {add_table()}};
    for (std::size_t i = 0; i < inputs.size(); ++i) step.tables[i + 1] = inputs[i].table;
    indexing_.tables = inputs.size() + 1;
    indexing_.states = states_of(mask);
    arrange(summed == 0 ? kNoVariable : bag_[std::countr_zero(summed)]);
    for (std::size_t table = 0; table < indexing_.tables; ++table)
      locate(table, step.tables[table]);
    step.indexing = intern_indexing();
    schedule_.steps.push_back(step);
    return step.tables[0];
  }

  // Orders the variables in `scope_` for the walk, and makes them coordinates. Innermost is the one
  // that is summed out, if it alternates; else the discrete ones, if they make a long enough row.
  void arrange(Variable eliminated) {
    const Domain summed = eliminated == kNoVariable ? Domain{} : graph_.domains[eliminated];
    double discrete_states = 1;
    indexing_.may_cancel = false;
    for (const Variable variable : scope_) {
      const Domain domain = graph_.domains[variable];
      indexing_.may_cancel = indexing_.may_cancel || domain.alternates();
      if (!domain.is_level()) discrete_states *= domain.size;
    }
    indexing_.alternates = summed.alternates();
    if (indexing_.may_cancel && (summed.alternates() || discrete_states >= 16)) {
      std::stable_partition(scope_.begin(), scope_.end(), [&](Variable variable) {
        return graph_.domains[variable].cycle != summed.cycle;
      });
    }
    assert((!indexing_.alternates || scope_.back() == eliminated) &&
           "a walk signs the last coordinate");
    indexing_.coordinates.clear();
    std::uint32_t cycle = 0;
    for (const Variable variable : scope_) {
      const Domain domain = graph_.domains[variable];
      walk_position_[coordinate_of_[variable]] = indexing_.coordinates.size();
      indexing_.coordinates.push_back({domain.size, domain.is_level() && domain.cycle != cycle});
      cycle = domain.cycle;
    }
  }

  void locate(std::size_t role, std::uint32_t table) {
    const auto scope = scope_of(table);
    std::uint32_t stride = 1;
    std::uint8_t later = 0;
    for (std::size_t i = scope.size(); i-- > 0;) {
      const Domain domain = graph_.domains[scope[i]];
      Coordinate& coordinate = indexing_.coordinates[walk_position_[coordinate_of_[scope[i]]]];
      coordinate.stride[role] = stride;
      coordinate.later[role] = later;
      if (!domain.is_level()) {
        stride *= domain.size;
      } else if (++later; i == 0 || graph_.domains[scope[i - 1]].cycle != domain.cycle) {
        stride *= kCompletions[std::exchange(later, 0)][0];
      }
    }
  }

  std::uint32_t intern_indexing() {
    static_assert(std::has_unique_object_representations_v<Coordinate>);
    key_ = {static_cast<char>(indexing_.tables), static_cast<char>(indexing_.alternates),
            static_cast<char>(indexing_.may_cancel)};
    key_.append(reinterpret_cast<const char*>(indexing_.coordinates.data()),
                indexing_.coordinates.size() * sizeof(Coordinate));
    const auto [found, added] = indexing_numbers_.try_emplace(key_, schedule_.indexings.size());
    if (added) schedule_.indexings.push_back(indexing_);
    schedule_.alternates = schedule_.alternates || indexing_.alternates;
    return found->second;
  }

  const FactorGraph& graph_;
  BucketSchedule& schedule_;
  std::size_t most_listed_;
  std::vector<std::uint32_t> position_;       // By variable, in the order.
  std::vector<std::uint32_t> coordinate_of_;  // By variable, in the bag.
  std::vector<std::uint32_t> buckets_;
  Buffer<std::uint32_t> next_in_bucket_;
  Buffer<std::uint32_t> first_variable_{1, 0};
  Buffer<Variable> scopes_;
  std::vector<Variable> bag_;
  std::vector<Variable> scope_;
  std::vector<Input> inputs_;
  std::array<std::uint8_t, 64> walk_position_{};
  Indexing indexing_;
  std::string key_;
  HashMap<std::string, std::uint32_t> indexing_numbers_;
};

void add_queries(const FactorGraph& graph, BucketSchedule& schedule) {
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

BucketSchedule make_schedule(FactorGraph graph, std::span<const Variable> order,
                             std::size_t most_listed, const Budget& budget) {
  BucketSchedule schedule;
  schedule.sparse = std::move(graph.sparse);  // The factors are the first tables.
  BucketScheduler scheduler(graph, order, most_listed, schedule);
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

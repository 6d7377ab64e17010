#include "grounding/top_down/search.h"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <utility>

#include "grounding/bottom_up/join.h"

namespace oddslog::top_down {

Search::Search(Rulebook& book, std::vector<RootCall> roots, const SearchSettings& settings,
               const Budget& budget)
    : book_(book),
      terms_(book.terms()),
      settings_(settings),
      budget_(budget),
      roots_(std::move(roots)),
      chart_(settings.keeps_certain),
      frame_(terms_) {
  for (const RootCall& root : roots_) {
    budget_.check();
    arguments_ = root.arguments;
    root_tables_.push_back(
        open({root.procedure, &root.where, kNoRow, root.variables, 0, ProofOrder::kNone, false}));
  }
}

bool Search::is_finished() const {
  const std::size_t roots = root_tables_.size();
  for (std::size_t& i = complete_roots_; i < roots + chart_.negated_early.size(); ++i) {
    const Id table = i < roots ? root_tables_[i] : chart_.negated_early[i - roots];
    if (!chart_.tables[table].is_complete) return false;
  }
  return true;
}

bool Search::run(std::uint64_t steps) {
  const std::uint64_t end = steps_ + std::min(steps, UINT64_MAX - steps_);
  while (!is_finished() && steps_ < end) {
    budget_.check();
    const std::optional<Task> task = chart_.take();
    if (task) perform(*task);
    // The steps between two sweeps pay for them.
    if (!task || (steps_ >= next_sweep_ && chart_.has_awaited_tables())) {
      next_sweep_ = steps_ + 4 * chart_.sweep() + 64;
    }
  }
  return is_finished();
}

void Search::wind_up(std::uint64_t steps) {
  constexpr int kRounds = 4;
  chart_.sweep();
  try {
    for (int round = 0; round < kRounds && chart_.has_awaited_tables(); ++round) {
      chart_.wake_negations();
      run(steps / kRounds + 1);
    }
  } catch (const Error&) {
    // A negation that was not waited for may have been the guard against this error.
    budget_.check();
    has_lost_work_ = true;
  }
}

const Predicate* Search::endless_predicate() const {
  std::vector<std::size_t> sizes(chart_.relations.size());  // By procedure.
  const auto count = [&](const TabledCall& table) {
    const Procedure& procedure = *table.procedure;
    if (!table.is_complete && !procedure.is_pure && !procedure.is_part &&
        !procedure.predicate->in_library && !procedure.predicate->is_body_part) {
      ++sizes[procedure.number];
    }
  };
  for (const TabledCall& table : chart_.tables) count(table);
  for (const TabledAnswer& answer : chart_.answers) count(chart_.tables[answer.table]);
  const auto largest = std::ranges::max_element(sizes);
  if (largest == sizes.end() || *largest == 0) return nullptr;
  return chart_.relations[largest - sizes.begin()]->procedure.predicate;
}

void Search::check_growth(const TabledCall& table) const {
  const Procedure& procedure = *table.procedure;
  if (chart_.relation(table).growth <= settings_.limit) return;
  if (table.order == ProofOrder::kProofs) {
    throw Error(
        ErrorKind::kLimit,
        diagnose(*table.where, fmt::format("findall/3 meets more than {} proofs", settings_.limit),
                 "all/3 lists each solution once; or raise --grounding-limit"));
  }
  if (procedure.is_pure || procedure.is_part || procedure.definitions.empty()) return;
  const Predicate* endless = endless_predicate();
  const Signature named = (endless != nullptr ? endless : procedure.predicate)->signature;
  throw grounding_limit_error({.predicate = named}, *table.where, terms_, settings_.limit);
}

void Search::perform(Task task) {
  ++steps_;
  const Id table = task.is_waiter() ? chart_.waiters[task.subject].item.table : task.subject;
  if (chart_.tables[table].is_complete) return;
  check_growth(chart_.tables[table]);
  if (task.is_waiter()) {
    resume(task.subject);
  } else if (task.plan != nullptr) {
    start(table, *task.plan);
  } else {
    pass_on(table, task.row);
  }
  chart_.finish(table);
  steps_ += frame_.take_work() / 4;
}

Id Search::open(const TabledCall& table) {
  const auto [id, is_new] = chart_.open(table, arguments_);
  if (!is_new) return id;
  const Procedure& procedure = *table.procedure;
  GroundColumns adornment = 0;
  bindings_.clear();
  for (std::size_t i = 0; i < std::min<std::size_t>(arguments_.size(), 64); ++i) {
    if (terms_.has_variables(arguments_[i])) continue;
    adornment |= GroundColumns{1} << i;
    bindings_.push_back(arguments_[i]);
  }
  const bool keeps_order = table.order != ProofOrder::kNone;
  const Access*& access = accesses_[{&procedure, adornment, keeps_order}];
  if (access == nullptr) access = &book_.access(procedure, adornment, keeps_order);

  std::array<const RulePlan*, 2> plans{access->general, nullptr};
  if (!access->by_constant.empty()) {
    const auto keyed = access->by_constant.find(arguments_[access->column]);
    if (keyed != access->by_constant.end()) plans[1] = keyed->second;
  }
  for (const RulePlan* plan : plans) {
    if (plan != nullptr) chart_.schedule({plan, id, kNoRow}, plan->cost + kRuleCost);
  }
  rows_.clear();
  if (const Index* index = access->index) {
    for (Row row = index->first(procedure.facts->tuples(), bindings_.data()); row != kNoRow;
         row = index->next(row)) {
      rows_.push_back(row);
    }
  } else if (procedure.facts != nullptr) {
    for (Row row = 0; row < procedure.facts->size(); ++row) rows_.push_back(row);
  }
  for (auto row = rows_.rbegin(); row != rows_.rend(); ++row) {
    const double probability = procedure.facts->probability(*row);
    chart_.schedule({nullptr, id, *row}, probability == kCertain ? 0 : cost_of(probability));
  }
  steps_ += rows_.size() / 4;
  chart_.finish(id);
  return id;
}

}  // namespace oddslog::top_down

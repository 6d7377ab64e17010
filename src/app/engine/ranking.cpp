#include "app/engine/ranking.h"

#include <algorithm>
#include <functional>
#include <numeric>
#include <utility>

#include "app/engine/sorting.h"
#include "base/grouped.h"
#include "base/hash_map.h"

namespace oddslog {
namespace {

Grouped<std::size_t> answers_by_query(const Solution& solution) {
  const Buffer<AnswerList::Entry>& entries = solution.answers.entries;
  std::size_t queries = 0;
  for (const auto& entry : entries) queries = std::max<std::size_t>(queries, entry.source + 1);
  for (const auto& other : solution.unlisted) {
    queries = std::max<std::size_t>(queries, other.query + 1);
  }
  return {queries, [&](auto add) {
            for (std::size_t i = 0; i < entries.size(); ++i) add(entries[i].source, i);
          }};
}

// Of two equal answers, that of the earlier query stays.
void sort_by_text(Solution& solution, const Context& context) {
  std::vector<std::size_t> order(solution.answers.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::stable_sort(order, {},
                           [&](std::size_t i) { return solution.answers.entries[i].source; });
  keep_answers(solution, order);
  AnswerList sorted;
  sorted.entries = solution.answers.entries;
  for (std::size_t i = 0; i < sorted.size(); ++i) sorted.entries[i].source = i;
  sort_answers(sorted, context);
  order.clear();
  for (const AnswerList::Entry& entry : sorted.entries) order.push_back(entry.source);
  keep_answers(solution, order);
}

// Appends the positions of one query's answers that make the list. Returns whether any other could
// belong there, if those that were not found are no likelier than `unlisted`.
bool choose(const Solution& solution, std::span<const std::size_t> answers,
            std::optional<double> unlisted, const Options& options,
            std::vector<std::size_t>& kept) {
  const Buffer<Estimate>& estimates = solution.estimates;
  const double least = options.above.value_or(0);
  std::vector<std::size_t> own(answers.begin(), answers.end());
  auto end = std::partition(own.begin(), own.end(),
                            [&](std::size_t i) { return estimates[i].probability >= least; });
  double to_beat = -1;
  if (options.best) {
    const auto places = std::min<std::uint64_t>(*options.best, end - own.begin());
    const auto last = own.begin() + static_cast<std::ptrdiff_t>(places);
    std::partial_sort(own.begin(), last, end, [&](std::size_t a, std::size_t b) {
      return std::pair(-estimates[a].probability, solution.answers.text(a)) <
             std::pair(-estimates[b].probability, solution.answers.text(b));
    });
    end = last;
    if (places == *options.best) {
      to_beat = 1;
      for (auto i = own.begin(); i != end; ++i) to_beat = std::min(to_beat, estimates[*i].lower);
    }
  }
  kept.insert(kept.end(), own.begin(), end);
  const auto may_belong = [&](double upper) { return upper >= least && upper > to_beat; };
  return (unlisted && may_belong(*unlisted)) ||
         std::any_of(end, own.end(), [&](std::size_t i) { return may_belong(estimates[i].upper); });
}

}  // namespace

double cutoff(std::span<const Estimate> estimates, const Options& options) {
  const double least = options.above.value_or(0);
  if (!options.best || estimates.size() < *options.best) return least;
  std::vector<double> lowers;
  for (const Estimate& estimate : estimates) lowers.push_back(estimate.lower);
  const auto last = lowers.begin() + static_cast<std::ptrdiff_t>(*options.best - 1);
  std::nth_element(lowers.begin(), last, lowers.end(), std::greater());
  return std::max(least, *last);
}

std::vector<std::size_t> contenders(const Solution& solution, const Options& options) {
  const Grouped<std::size_t> by_query = answers_by_query(solution);
  std::vector<std::size_t> open;
  std::vector<Estimate> own;
  for (std::size_t query = 0; query < by_query.size(); ++query) {
    own.clear();
    for (const std::size_t i : by_query[query]) own.push_back(solution.estimates[i]);
    const double least = cutoff(own, options);
    for (const std::size_t i : by_query[query]) {
      if (!solution.estimates[i].exact && solution.estimates[i].upper >= least) open.push_back(i);
    }
  }
  return open;
}

void keep_answers(Solution& solution, std::span<const std::size_t> positions) {
  Buffer<AnswerList::Entry> entries;
  Buffer<Estimate> estimates;
  for (const std::size_t i : positions) {
    entries.push_back(solution.answers.entries[i]);
    estimates.push_back(solution.estimates[i]);
  }
  solution.answers.entries = std::move(entries);
  solution.estimates = std::move(estimates);
}

void select_answers(Solution& solution, bool is_sorted, const Options& options,
                    const Context& context) {
  if (!is_sorted && !options.best) sort_by_text(solution, context);
  if (!options.best && !options.above) {
    solution.complete = solution.complete && solution.unlisted.empty();
    return;
  }
  const Grouped<std::size_t> by_query = answers_by_query(solution);
  std::vector<std::optional<double>> unlisted(by_query.size());
  for (const Solution::Unlisted& other : solution.unlisted) unlisted[other.query] = other.upper;
  std::vector<std::size_t> kept;
  for (std::size_t query = 0; query < by_query.size(); ++query) {
    if (choose(solution, by_query[query], unlisted[query], options, kept))
      solution.complete = false;
  }
  AnswerList& list = solution.answers;
  if (!options.best) {
    std::ranges::sort(kept);
    return keep_answers(solution, kept);
  }
  HashSet<std::string_view, std::hash<std::string_view>> listed;
  std::erase_if(kept, [&](std::size_t i) { return !listed.insert(list.text(i)).second; });
  keep_answers(solution, kept);
  list.by_text.resize(list.size());
  std::iota(list.by_text.begin(), list.by_text.end(), 0);
  std::ranges::sort(list.by_text, {}, [&](std::size_t i) { return list.text(i); });
}

}  // namespace oddslog

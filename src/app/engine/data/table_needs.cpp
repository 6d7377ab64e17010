#include "app/engine/data/table_needs.h"

#include <algorithm>

namespace oddslog {
namespace {

// More selections than this cost more to test than the rows cost to store.
constexpr std::size_t kMostSelections = 8;

struct TableReading {
  std::vector<Selection> selections;
  bool is_whole = false;
  std::vector<bool> is_read;
};

void note_reading(const Subgoal& atom, const std::vector<std::uint32_t>& occurrences,
                  TableReading& reading) {
  Selection selection;
  for (std::uint32_t column = 0; column < atom.arguments.size(); ++column) {
    const Pattern& argument = atom.arguments[column];
    if (argument.is_constant()) selection.push_back({column, argument.term});
    if (!argument.is_variable() || occurrences[argument.variable] > 1)
      reading.is_read[column] = true;
  }
  if (selection.empty() || reading.selections.size() == kMostSelections) reading.is_whole = true;
  if (!reading.is_whole) reading.selections.push_back(std::move(selection));
}

}  // namespace

std::vector<TableRequest> table_needs(const Datalog& datalog, bool only_what_is_read) {
  std::vector<TableReading> readings;
  for (const Relation& relation : datalog.relations) {
    readings.push_back(
        {{}, !only_what_is_read, std::vector<bool>(relation.arity, !only_what_is_read)});
  }
  for (const Rule& rule : datalog.rules) {
    const std::vector<std::uint32_t> occurrences = count_occurrences(rule);
    for (const Subgoal& subgoal : rule.body) {
      if (subgoal.is_atom()) note_reading(subgoal, occurrences, readings[raw(subgoal.relation)]);
    }
  }
  std::vector<TableRequest> requests;
  for (std::size_t i = 0; i < readings.size(); ++i) {
    const Relation& relation = datalog.relations[i];
    if (relation.role != Relation::Role::kFacts) continue;
    TableRequest& request = requests.emplace_back(TableRequest{relation.predicate});
    if (!readings[i].is_whole) request.selections = std::move(readings[i].selections);
    for (std::uint32_t column = 0; column < relation.arity; ++column) {
      if (!readings[i].is_read[column]) request.unread_arguments.push_back(column);
    }
  }
  return requests;
}

}  // namespace oddslog

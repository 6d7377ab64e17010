#include "grounding/bottom_up/matches.h"

#include <algorithm>

namespace oddslog {
namespace {

void match_target(std::uint32_t number, const Target& target, Extension& extension,
                  const TermStore& terms, Buffer<Match>& matches) {
  Columns constant_columns;
  std::vector<Term> key;
  for (std::uint32_t column = 0; column < target.columns.size(); ++column) {
    if (!target.columns[column].is_constant()) continue;
    constant_columns.push_back(column);
    key.push_back(target.columns[column].term);
  }
  if (key.size() == target.columns.size()) {
    const Row row = extension.atoms.find(key.data());
    matches.push_back({number, {target.relation, row < extension.visible_end ? row : kNoRow}});
    return;
  }
  const Tuples& tuples = extension.tuples();
  std::vector<Term> bindings(target.variable_count);
  const auto offer = [&](Row row) {
    std::fill(bindings.begin(), bindings.end(), kNoTerm);
    for (std::size_t column = 0; column < target.columns.size(); ++column) {
      if (!match(terms, target.columns[column], tuples.cells(row)[column], bindings)) return;
    }
    matches.push_back({number, {target.relation, row}});
  };
  if (target.columns == distinct_variables(tuples.arity())) {
    Match* added = matches.extend(extension.visible_end);
    for (Row row = 0; row < extension.visible_end; ++row)
      added[row] = {number, {target.relation, row}};
    return;
  }
  if (key.empty()) {
    for (Row row = 0; row < extension.visible_end; ++row) offer(row);
    return;
  }
  Index& index = extension.indexes().on(constant_columns);
  index.update(tuples, extension.visible_end);
  for (Row row = index.first(tuples, key.data()); row != kNoRow; row = index.next(row)) offer(row);
}

}  // namespace

Buffer<Match> find_matches(Materialisation& model, TermStore& terms) {
  Buffer<Match> matches;
  const std::vector<Target>& targets = model.program.targets;
  for (std::uint32_t i = 0; i < targets.size(); ++i) {
    match_target(i, targets[i], model[targets[i].relation], terms, matches);
  }
  return matches;
}

}  // namespace oddslog

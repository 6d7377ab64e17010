#include "load/rdf/triple_set.h"

#include <fmt/core.h>

#include <array>
#include <utility>

#include "base/hash_map.h"
#include "language/syntax/writer.h"

namespace oddslog {

Row TripleSet::add(Triple triple, Origin origin) {
  const std::array key = {triple.subject, triple.predicate, triple.object};
  Row& row = rows_.place(triples_, key.data());
  if (row != kNoRow) return row;
  std::copy(key.begin(), key.end(), triples_.extend(1));
  origins_.push_back(origin);
  return row = size() - 1;
}

std::string TripleSet::text(Triple triple) const {
  return fmt::format("{} {} {}", text(triple.subject), text(triple.predicate), text(triple.object));
}

std::string TripleSet::text(Term node) const {
  if (!names.is_resource(node)) return term_text(terms_, node);
  if (names.is_blank(node)) return "[...]";
  const std::string_view iri = terms_.text(node);
  for (const auto& [prefix, space] : kStandardPrefixes) {
    if (iri.starts_with(space)) return fmt::format("{}:{}", prefix, iri.substr(space.size()));
  }
  return fmt::format("<{}>", iri);
}

void TripleSet::set_probability(Row row, double probability) {
  probabilities_.resize(size(), kCertain);
  probabilities_[row] = probability;
}

bool TripleSet::contains(Triple triple) const {
  const std::array key = {triple.subject, triple.predicate, triple.object};
  return rows_.find(triples_, key.data()) != kNoRow;
}

std::vector<Row> TripleSet::find(Term subject, Term predicate) const {
  if (by_subject_.indexed_rows() < size()) by_subject_.update(triples_, size());
  const std::array key = {subject, predicate};
  std::vector<Row> rows;
  for (Row row = by_subject_.first(triples_, key.data()); row != kNoRow;
       row = by_subject_.next(row)) {
    rows.push_back(row);
  }
  return rows;
}

std::optional<std::vector<Term>> TripleSet::list(Term head, std::vector<Row>& used) const {
  std::vector<Term> items;
  HashSet<Term> cells;
  while (head != names.nil) {
    const std::vector<Row> firsts = find(head, names.first);
    const std::vector<Row> rests = find(head, names.rest);
    if (firsts.size() != 1 || rests.size() != 1 || !cells.insert(head).second) return std::nullopt;
    used.insert(used.end(), {firsts.front(), rests.front()});
    items.push_back((*this)[firsts.front()].object);
    head = (*this)[rests.front()].object;
  }
  return items;
}

}  // namespace oddslog

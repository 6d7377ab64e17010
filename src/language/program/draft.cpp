#include "language/program/draft.h"

#include <algorithm>
#include <iterator>
#include <utility>

namespace oddslog {

void DraftTable::add(std::span<const Term> cells, double probability, const Source& source,
                     std::uint64_t line) {
  const bool certain = probability == kCertain;
  cells_.append(cells);
  if (!certain) probabilities_.push_back(probability);
  if (runs_.empty() || runs_.back().source != &source || runs_.back().certain != certain ||
      runs_.back().line + runs_.back().rows != line) {
    runs_.push_back({&source, line, 0, certain});
  }
  ++runs_.back().rows;
  ++size_;
}

void DraftTable::commit(Database& database) {
  FactTable& table = database.table(predicate_);
  std::span<const Term> cells = cells_;
  std::span<const double> probabilities = probabilities_;
  for (const Run& run : runs_) {
    const std::size_t choices = run.certain ? 0 : run.rows;
    table.append(run.rows, cells.first(run.rows * predicate_.arity), probabilities.first(choices),
                 run.source->name(), run.line);
    cells = cells.subspan(run.rows * predicate_.arity);
    probabilities = probabilities.subspan(choices);
  }
  *this = DraftTable(predicate_);
}

Draft::Draft(Program& program, Database& database)
    : prefixes(program.prefixes),
      unknown_fails(program.unknown_fails),
      memory(program.memory),
      program_(program),
      database_(database),
      kept_sources_(program.sources.size()) {}

Draft::~Draft() {
  while (program_.sources.size() > kept_sources_) program_.sources.pop_back();
}

const Source& Draft::add_source(std::string name, std::string text) {
  return program_.sources.emplace_back(std::move(name), std::move(text));
}

DraftTable& Draft::table(Signature predicate) {
  DraftTable*& table = by_predicate_[predicate];
  if (table == nullptr) table = &tables_.emplace_back(predicate);
  return *table;
}

bool Draft::defines(Signature predicate) const {
  const auto in_heads = [&](const Clause& clause) {
    return std::any_of(clause.heads.begin(), clause.heads.end(),
                       [&](const Head& head) { return head.predicate == predicate; });
  };
  return database_.find(predicate) != nullptr || !program_.rules.definitions(predicate).empty() ||
         by_predicate_.contains(predicate) || std::any_of(rules.begin(), rules.end(), in_heads);
}

Row Draft::fact_count(Signature predicate) const {
  const FactTable* earlier = database_.find(predicate);
  const auto own = by_predicate_.find(predicate);
  return (earlier != nullptr ? earlier->size() : 0) +
         (own != by_predicate_.end() ? own->second->size() : 0);
}

void Draft::commit() {
  kept_sources_ = program_.sources.size();
  for (DraftTable& table : tables_) table.commit(database_);
  for (Clause& clause : rules) program_.rules.add(std::move(clause));
  for (Clause& clause : library) program_.library.add(std::move(clause));
  std::move(queries.begin(), queries.end(), std::back_inserter(program_.queries));
  std::move(evidence.begin(), evidence.end(), std::back_inserter(program_.evidence));
  std::move(data.begin(), data.end(), std::back_inserter(program_.data));
  program_.declared.insert(declared.begin(), declared.end());
  program_.prefixes = std::move(prefixes);
  program_.unknown_fails = unknown_fails;
  program_.memory = std::move(memory);
}

}  // namespace oddslog

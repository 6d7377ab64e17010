#include "problem/simplify/cone.h"

#include <algorithm>
#include <bit>
#include <utility>

namespace oddslog {

// An odd factor gives each literal a hash of its own, so equal hashes need no second look.
inline std::uint32_t& ConeExtractor::number(Literal literal) {
  return numbers_.place(literal.positive().code() * 0x9E3779B1U,
                        [](std::uint32_t) { return true; });
}

inline void ConeExtractor::make_room(std::size_t literals) {
  constexpr std::size_t kFewestSlots = 128;
  const std::size_t slots = 2 * (atoms_.size() + choices_.size() + literals);
  if (slots > numbers_.capacity()) {
    numbers_ = IdTable(std::bit_ceil(std::max(slots, kFewestSlots)), numbers_);
  }
}

[[gnu::always_inline]] inline Literal ConeExtractor::renamed(Literal literal) {
  std::uint32_t& id = number(literal);
  if (id == IdTable::kNone && literal.is_choice()) {
    __builtin_prefetch(&lineage_->probabilities[raw(literal.choice())]);
    id = choices_.size();
    choices_.push_back(literal.choice());
  } else if (id == IdTable::kNone) {
    __builtin_prefetch(&lineage_->first_rule[raw(literal.atom())]);
    id = atoms_.size();
    atoms_.push_back(literal.atom());
  }
  return literal.with_id(id);
}

bool ConeExtractor::copy_atoms(std::size_t most) {
  Lineage& copy = cone_.lineage;
  while (copy.atom_count() < atoms_.size()) {
    const AtomId atom = atoms_[copy.atom_count()];
    const std::span<const Literal> bodies = lineage_->bodies(atom);
    const std::uint32_t begin = lineage_->rules_begin(atom);
    const std::uint32_t end = lineage_->rules_end(atom);
    const std::size_t size = copy.atom_count() + copy.rule_count() + copy.literals.size();
    if (size + (end - begin) + bodies.size() >= most) return false;

    const std::uint32_t shift = copy.literals.size() - lineage_->first_literal[begin];
    std::uint32_t* ends = copy.first_literal.extend(end - begin);
    for (auto rule = begin; rule < end; ++rule) *ends++ = lineage_->first_literal[rule + 1] + shift;
    make_room(bodies.size());
    Literal* out = copy.literals.extend(bodies.size());
    for (const Literal literal : bodies) *out++ = renamed(literal);
    copy.first_rule.push_back(copy.rule_count());
  }
  return true;
}

bool ConeExtractor::begin(std::span<const Literal> queries, std::size_t most) {
  // Clearing a table takes time in its capacity, which one large cone must not leave to all others.
  if (numbers_.capacity() > 16 * (atoms_.size() + choices_.size()) + 128) numbers_ = {};
  numbers_.clear();
  atoms_.clear();
  choices_.clear();
  cone_.lineage.clear();
  cone_.queries.clear();
  cone_.evidence.clear();
  make_room(queries.size());
  for (const Literal query : queries) cone_.queries.push_back(renamed(query));
  return copy_atoms(most);
}

bool ConeExtractor::observe(std::span<const Literal> evidence, std::size_t most) {
  make_room(evidence.size());
  for (const Literal seen : evidence) cone_.evidence.push_back(renamed(seen));
  return copy_atoms(most);
}

// The alternatives of a group must be neighbours again.
void ConeExtractor::gather_groups() {
  std::sort(choices_.begin(), choices_.end());
  std::vector<std::uint32_t> moved_to(choices_.size());
  std::vector<double> group;
  for (std::uint32_t i = 0; i < choices_.size(); ++i) {
    moved_to[number(Literal(choices_[i]))] = i;
    group.push_back(lineage_->probability(choices_[i]));
    if (i + 1 == choices_.size() ||
        lineage_->leader(choices_[i + 1]) != lineage_->leader(choices_[i])) {
      cone_.lineage.add_group(group);
      group.clear();
    }
  }
  for (const std::span<Literal> literals :
       {std::span<Literal>(cone_.lineage.literals), {cone_.queries}, {cone_.evidence}}) {
    for (Literal& literal : literals) {
      if (literal.is_choice()) literal = literal.with_id(moved_to[raw(literal.choice())]);
    }
  }
}

const Problem& ConeExtractor::finish() {
  if (!lineage_->leaders.empty()) {
    gather_groups();
    return cone_;
  }
  double* out = cone_.lineage.probabilities.extend(choices_.size());
  for (const ChoiceId choice : choices_) *out++ = lineage_->probability(choice);
  return cone_;
}

Problem ConeExtractor::extract(std::span<const Literal> queries,
                               std::span<const Literal> evidence) {
  begin(queries, SIZE_MAX);
  observe(evidence, SIZE_MAX);
  finish();
  return std::exchange(cone_, {});
}

}  // namespace oddslog

#include "problem/simplify/cone.h"

#include <algorithm>

namespace oddslog {

ConeExtractor::ConeExtractor(const Lineage& lineage)
    : lineage_(&lineage),
      pages_(2 * (std::max(lineage.atom_count(), lineage.choice_count()) / kPage + 1)) {}

std::uint32_t& ConeExtractor::number(Literal literal) {
  const std::size_t index = literal.code() >> 1;
  auto& page = pages_[index / kPage];
  if (!page) page = std::make_unique<std::array<std::uint32_t, kPage>>();
  return (*page)[index % kPage];
}

void ConeExtractor::visit(std::span<const Literal> literals) {
  for (const Literal literal : literals) {
    std::uint32_t& id = number(literal);
    if (id != 0) continue;
    if (literal.is_choice()) {
      choices_.push_back(literal.choice());
      id = choices_.size();
    } else {
      atoms_.push_back(literal.atom());
      id = atoms_.size();
    }
  }
}

void ConeExtractor::copy_choices(Lineage& cone) {
  // The alternatives of a group must be neighbours again.
  if (!lineage_->leaders.empty()) std::sort(choices_.begin(), choices_.end());
  std::vector<double> group;
  for (std::size_t i = 0; i < choices_.size(); ++i) {
    number(Literal(choices_[i])) = i + 1;
    group.push_back(lineage_->probability(choices_[i]));
    if (i + 1 == choices_.size() ||
        lineage_->leader(choices_[i + 1]) != lineage_->leader(choices_[i])) {
      cone.add_group(group);
      group.clear();
    }
  }
}

Literal ConeExtractor::renamed(Literal literal) {
  return Literal::with_code((number(literal) - 1) << 2 | (literal.code() & 3));
}

Problem ConeExtractor::extract(std::span<const Literal> queries,
                               std::span<const Literal> evidence) {
  for (const AtomId atom : atoms_) number(Literal(atom)) = 0;
  for (const ChoiceId choice : choices_) number(Literal(choice)) = 0;
  atoms_.clear();
  choices_.clear();
  visit(queries);
  visit(evidence);
  for (std::size_t done = 0; done < atoms_.size();) visit(lineage_->bodies(atoms_[done++]));

  Problem cone;
  cone.queries.assign(queries.begin(), queries.end());
  cone.evidence.assign(evidence.begin(), evidence.end());
  copy_choices(cone.lineage);
  for (const AtomId atom : atoms_) {
    for (auto rule = lineage_->rules_begin(atom); rule < lineage_->rules_end(atom); ++rule) {
      cone.lineage.add_rule(lineage_->body(rule));
    }
    cone.lineage.close_atom();
  }
  for (Literal& literal : cone.lineage.literals) literal = renamed(literal);
  for (Literal& literal : cone.queries) literal = renamed(literal);
  for (Literal& literal : cone.evidence) literal = renamed(literal);
  return cone;
}

}  // namespace oddslog

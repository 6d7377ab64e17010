#pragma once

#include <string>

#include "base/source.h"
#include "problem/lineage/problem.h"
#include "problem/lineage/provenance.h"

namespace oddslog::test {

// Names atoms a0, a1, ... and choices c0, c1, ..., all facts; each rule is from the same clause.
inline Provenance plain_provenance(const Lineage& lineage) {
  static const Source source("model.pl", "% A model.\n  the :- clause.\n");
  Provenance provenance;
  for (std::size_t atom = 0; atom < lineage.atom_count(); ++atom) {
    provenance.atoms.push_back({"a" + std::to_string(atom)});
  }
  provenance.rules.assign(lineage.rule_count(), {{&source, 13, 3}});
  for (std::uint32_t i = 0; i < lineage.choice_count(); ++i) {
    const std::string text = "c" + std::to_string(i);
    provenance.choices.push_back({i, text, true});
    provenance.parameters.push_back(
        {text, {"facts.tsv", i + 1}, raw(lineage.leader(ChoiceId{i})), lineage.probabilities[i]});
  }
  return provenance;
}

}  // namespace oddslog::test

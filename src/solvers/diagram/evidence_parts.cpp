#include "solvers/diagram/evidence_parts.h"

#include "problem/simplify/cone.h"
#include "problem/simplify/parts.h"

namespace oddslog {

EvidenceParts::EvidenceParts(const Problem& problem) {
  if (problem.evidence.empty()) return;
  part_of_.resize(problem.lineage.choice_count(), kNone);
  ConeExtractor extractor(problem.lineage);
  for (const Part& part : independent_parts(extractor.extract({}, problem.evidence))) {
    Observations observations;
    for (const std::uint32_t i : part.evidence)
      observations.literals.push_back(problem.evidence[i]);
    observations.cone_size = extractor.extract({}, observations.literals).lineage.literals.size();
    for (const ChoiceId choice : extractor.choices()) {
      part_of_[raw(problem.lineage.leader(choice))] = static_cast<std::uint32_t>(parts_.size());
    }
    parts_.push_back(std::move(observations));
  }
}

}  // namespace oddslog

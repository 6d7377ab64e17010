#include "app/engine/evidence.h"

#include <fmt/core.h>

#include <algorithm>
#include <numeric>

#include "app/engine/listing.h"

namespace oddslog {

Evidence::Evidence(const Materialisation& model, std::span<const Match> matches, TermStore& terms,
                   const Context& context)
    : atoms_(list_matches(model, matches, terms, context)) {
  for (const Match& match : matches) places_.push_back(model.program.targets[match.target].where);
}

Error Evidence::error(std::vector<std::size_t> conflict) const {
  constexpr std::size_t kMostShown = 10;
  if (conflict.empty()) {
    conflict.resize(atoms_.size());
    std::iota(conflict.begin(), conflict.end(), 0);
  }
  std::string list;
  for (std::size_t i = 0; i < std::min(conflict.size(), kMostShown); ++i) {
    list += i == 0 ? "" : i + 1 == conflict.size() ? " and " : ", ";
    list += atoms_.text(conflict[i]);
  }
  if (conflict.size() > kMostShown)
    list += fmt::format(" and {} more", conflict.size() - kMostShown);
  return {ErrorKind::kEvidence,
          diagnose(places_[conflict.back()],
                   fmt::format("inconsistent evidence: {} cannot hold{}", list,
                               conflict.size() > 1 ? " together" : ""))};
}

void require_instances_of_evidence(const Datalog& datalog, std::size_t query_targets,
                                   std::span<const Match> observed) {
  std::vector<bool> has_instance(datalog.targets.size());
  for (const Match& match : observed) has_instance[match.target] = true;
  for (std::size_t i = query_targets; i < datalog.targets.size(); ++i) {
    if (has_instance[i] || datalog.targets[i].negated) continue;
    throw Error(
        ErrorKind::kEvidence,
        diagnose(datalog.targets[i].where, "inconsistent evidence: no instance of it can hold"));
  }
}

}  // namespace oddslog

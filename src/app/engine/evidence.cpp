#include "app/engine/evidence.h"

#include <fmt/core.h>

#include <algorithm>
#include <numeric>

#include "app/engine/listing.h"

namespace oddslog {

Evidence::Evidence(std::span<const Ask> observations, const Materialisation& model,
                   std::span<const Match> matches, TermStore& terms, const Context& context)
    : observations_(observations), atoms_(list_matches(model, matches, terms, context)) {
  const std::size_t queries = model.program.targets.size() - observations.size();
  for (AnswerList::Entry& entry : atoms_.entries)
    entry.source = matches[entry.source].target - queries;
}

Evidence::Evidence(std::span<const Ask> observations, std::size_t queries,
                   std::span<const top_down::Instance> instances, const TermStore& terms,
                   const Context& context)
    : observations_(observations) {
  std::vector<SignedAtom> atoms;
  atoms.reserve(instances.size());
  for (const top_down::Instance& instance : instances) {
    atoms.push_back({instance.atom, observations[instance.root - queries].negated});
  }
  atoms_ = list_atoms(atoms, terms, context);
  for (AnswerList::Entry& entry : atoms_.entries)
    entry.source = instances[entry.source].root - queries;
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
          diagnose(observations_[atoms_.entries[conflict.back()].source].where,
                   fmt::format("inconsistent evidence: {} cannot hold{}", list,
                               conflict.size() > 1 ? " together" : ""))};
}

void Evidence::require_instances() const {
  std::vector<bool> has_instance(observations_.size());
  for (const AnswerList::Entry& entry : atoms_.entries) has_instance[entry.source] = true;
  for (std::size_t i = 0; i < observations_.size(); ++i) {
    if (has_instance[i] || observations_[i].negated) continue;
    throw Error(
        ErrorKind::kEvidence,
        diagnose(observations_[i].where, "inconsistent evidence: no instance of it can hold"));
  }
}

}  // namespace oddslog

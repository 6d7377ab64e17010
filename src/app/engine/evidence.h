#pragma once

#include <cstddef>
#include <span>
#include <vector>

#include "app/engine/answer_list.h"
#include "base/context.h"
#include "grounding/bottom_up/matches.h"
#include "grounding/rewrite/specialise.h"
#include "grounding/top_down/extract.h"

namespace oddslog {

// The instances of a question's observations, to word what is wrong with them.
class Evidence {
 public:
  // The observations are the last targets or roots, and must outlive this.
  Evidence(std::span<const Ask> observations, const Materialisation& model,
           std::span<const Match> matches, TermStore& terms, const Context& context);
  Evidence(std::span<const Ask> observations, std::size_t queries,
           std::span<const top_down::Instance> instances, const TermStore& terms,
           const Context& context);

  // Fails if an observation with variables, which must hold, has no instance.
  void require_instances() const;
  // `conflict` has positions among the instances. Empty, it stands for them all.
  [[nodiscard]] Error error(std::vector<std::size_t> conflict) const;

 private:
  std::span<const Ask> observations_;
  AnswerList atoms_;  // The source of each is its observation.
};

}  // namespace oddslog

#pragma once

#include <cstddef>
#include <span>
#include <vector>

#include "app/engine/answer_list.h"
#include "base/context.h"
#include "grounding/bottom_up/matches.h"

namespace oddslog {

// The observations of a question with their places, to word a conflict among them.
class Evidence {
 public:
  Evidence(const Materialisation& model, std::span<const Match> matches, TermStore& terms,
           const Context& context);

  // `conflict` has positions among the matches. Empty, it stands for them all.
  [[nodiscard]] Error error(std::vector<std::size_t> conflict) const;

 private:
  AnswerList atoms_;
  std::vector<Span> places_;
};

// Fails if an observation with variables, which must hold, has no instance among `observed`.
void require_instances_of_evidence(const Datalog& datalog, std::size_t query_targets,
                                   std::span<const Match> observed);

}  // namespace oddslog

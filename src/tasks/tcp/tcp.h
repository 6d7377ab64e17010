#pragma once

#include <cstddef>
#include <optional>

#include "base/buffer.h"
#include "base/context.h"
#include "grounding/bottom_up/evaluator.h"
#include "grounding/bottom_up/extension.h"
#include "grounding/bottom_up/matches.h"
#include "oddslog/methods.h"
#include "problem/lineage/problem.h"

namespace oddslog {

struct TcpSettings {
  RoundSchedule schedule;
  Knowledge knowledge = Knowledge::kSdd;
};

struct TcpResult {
  Buffer<Match> answers;
  Buffer<Estimate> estimates;  // By answer, with its target's negation applied.
  Buffer<Match> evidence;
  bool complete = true;  // No answer is missing.
  // The limit or interrupt that ended the run. The estimates are then the best bounds so far,
  // worked out in under a second more.
  std::optional<Error> cut_short;
};

// Evaluates `model.program` with the Tcp operator of Tsamoura, Gutiérrez-Basulto and Kimmig (2020),
// and counts the formulas of its targets. The first `query_targets` are queries and the rest
// evidence. An instance of a target with variables is left out if its formula is false. Rounds
// that grow too dear share the time with SingleAnswers.
//
// Refuses a predicate that depends on its own negation. Throws ImpossibleEvidence with positions
// among the evidence that find_matches gives.
TcpResult run_tcp(Materialisation& model, TermStore& terms, std::size_t query_targets,
                  const TcpSettings& settings, const Context& context);

}  // namespace oddslog

#pragma once

#include <cstdint>
#include <span>

#include "app/engine/evidence.h"
#include "app/engine/planning.h"

// From a question to its ground program, by whichever grounder can do it.
namespace oddslog {

struct Grounded {
  Evidence evidence;
  GroundProgram program;
};

struct Purpose {
  bool certain_atoms = false;  // As in Session::ground.
  bool with_provenance = false;
  bool may_give_up = false;
  bool is_retry = false;  // These queries were given up once, together with others.
};

// For some of the planning's queries, by number, and all its evidence. Bottom-up if the program is
// Datalog as it is called, and else top-down. May throw GivenUp, if the purpose allows it.
Grounded ground_whole(Planning& planning, std::span<const std::uint32_t> queries, Purpose purpose,
                      const Call& context);

// The likeliest derivations of those queries, with provenance, for proofs.
GroundProgram ground_likeliest(Planning& planning, std::span<const std::uint32_t> queries,
                               const Call& context);

}  // namespace oddslog

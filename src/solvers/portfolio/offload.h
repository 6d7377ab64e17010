#pragma once

#include "oddslog/cluster.h"
#include "solvers/portfolio/race.h"

namespace oddslog {

// Sends to a cluster what the race has left: a task for each affordable part, and the other queries
// in twice as many tasks as can run at once, so that the loss of a worker costs little.
void offload(const Workload& workload, const RaceResult& left, const Cluster& cluster);

}  // namespace oddslog

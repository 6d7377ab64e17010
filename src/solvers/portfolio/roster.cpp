#include "solvers/portfolio/roster.h"

#include "solvers/bounds/solver.h"
#include "solvers/diagram/solver.h"
#include "solvers/frontier/solver.h"
#include "solvers/junction/solver.h"
#include "solvers/sample/solver.h"
#include "solvers/search/solver.h"

namespace oddslog {

const Roster& full_roster() {
  static const Roster kRoster = [] {
    Roster roster;
    roster.exact = {
        {&kJunctionSolver, 1},
        {&kFrontierSolver, 1, 0.6},
        {&kDiagramSolver, 0.25, 0.08, 0.0625},
        {&kSearchSolver, 0.25, 0.15, 0.25},
    };
    roster.anytime = {
        {&kSamplingSolver, 0.4}, {&kChainSolver, 0.7}, {&kSplittingSolver, 0.8},
        {&kFlowSolver, 0.6},     {&kBoundsSolver, 1},
    };
    return roster;
  }();
  return kRoster;
}

}  // namespace oddslog

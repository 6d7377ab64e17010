#pragma once

#include <cstddef>
#include <span>

#include "base/context.h"
#include "base/function_ref.h"
#include "problem/lineage/problem.h"

namespace oddslog {

// Compiles the problem at a position, with an effort, and returns whether it has a circuit now.
using CompileAttempt = FunctionRef<bool(std::size_t, double, const Context&)>;

// Shares `seconds` among attempts to compile the problems. An effort only limits the gates of each
// solver, so an attempt that fails takes several times as long, unless the clock ends it.
//
// First each problem is tried with no effort, the smallest first, until the failures have used up
// the time. Successes are not counted, so many easy problems all get their circuits. Those that
// have failed then share what time is left.
void attempt_compiling(std::span<const Problem* const> problems, double seconds,
                       const Context& context, CompileAttempt compile);

}  // namespace oddslog

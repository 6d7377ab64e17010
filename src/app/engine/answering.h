#pragma once

#include "app/engine/planning.h"
#include "oddslog/cluster.h"

namespace oddslog {

// All that Session::answer does, for a question that has been read.
Solution answer_question(Planning& planning, const Call& context, const Cluster* cluster);

}  // namespace oddslog

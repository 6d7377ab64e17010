#pragma once

#include "grounding/rewrite/datalog.h"

namespace oddslog {

// Gives relations of their own to groups of body atoms that alone have some variable, so that the
// variable is projected away early. A chain or a star of k atoms then has a number of instances
// that grows with k, and not as a k-th power. A probabilistic rule is left whole: it makes a choice
// for each instance. Needs `traced` set.
void factorise_bodies(Datalog& datalog);

}  // namespace oddslog

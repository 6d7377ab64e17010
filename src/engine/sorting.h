#pragma once

#include "base/context.h"
#include "engine/answer_list.h"

namespace oddslog {

// Sorts by the bytes of the texts. Of equal ones, keeps the one with the least source.
void sort_answers(AnswerList& answers, const Context& context);

}  // namespace oddslog

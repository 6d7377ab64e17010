#pragma once

#include "app/engine/answer_list.h"
#include "base/context.h"

namespace oddslog {

// Sorts by the bytes of the texts. Of equal ones, keeps the one with the least source.
void sort_answers(AnswerList& answers, const Context& context);

}  // namespace oddslog

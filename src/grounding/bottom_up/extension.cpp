#include "grounding/bottom_up/extension.h"

#include <algorithm>

namespace oddslog {

Extension::Extension(const Relation& relation) : atoms(relation.arity), facts_(relation.facts) {
  if (facts_ == nullptr) return;
  old_end = visible_end = facts_->size();
  complete = true;
}

void Extension::revise(Row row) {
  if (row >= visible_end) return;  // It is new to the next round anyway.
  if (row >= marks_.size()) marks_.resize(visible_end, 0);
  if ((marks_[row] & kNext) != 0) return;
  marks_[row] |= kNext;
  next_revised_.push_back(row);
}

void Extension::make_sure(Row row) {
  if (row >= marks_.size()) marks_.resize(row + 1, 0);
  marks_[row] |= kSure;
}

void Extension::advance() {
  for (const Row row : revised) marks_[row] &= ~kNow;
  revised.swap(next_revised_);
  next_revised_.clear();
  std::sort(revised.begin(), revised.end());
  for (const Row row : revised) marks_[row] = (marks_[row] & kSure) | kNow;
  old_end = visible_end;
  visible_end = tuples().size();
}

void Extension::close() {
  for (const Row row : revised) marks_[row] &= ~kNow;
  revised.clear();
  old_end = visible_end;
}

}  // namespace oddslog

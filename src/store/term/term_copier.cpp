#include "store/term/term_copier.h"

namespace oddslog {

Term TermCopier::copy(Term term) {
  stack_.assign(1, term);
  for (;;) {
    const Term top = stack_.back();
    TermEntry entry = from_.entry(top);
    if (entry.kind == TermKind::kCompound) {
      words_.clear();
      for (const Term word : entry.words()) {
        const auto known = copies_.find(word);
        if (known != copies_.end() || is_small_integer(word)) {
          words_.push_back(is_small_integer(word) ? word : known->second);
        } else {
          stack_.push_back(word);
        }
      }
      if (stack_.back() != top) continue;
      entry.bytes = reinterpret_cast<const char*>(words_.data());
    }
    const Term copied = copies_[top] = intern_(entry.kind, entry.text());
    stack_.pop_back();
    if (stack_.empty()) return copied;
  }
}

}  // namespace oddslog

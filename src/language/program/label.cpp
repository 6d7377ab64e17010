#include "language/program/label.h"

#include <string_view>

namespace oddslog {
namespace {

Label label_named(std::string_view name, bool has_arguments) {
  if (name == "t" && has_arguments) return Label::kLearned;
  return name == "?" && !has_arguments ? Label::kDecided : Label::kGiven;
}

}  // namespace

Label label_of(Syntax label) { return label_named(label.name(), label.arity() > 0); }

Label label_of(const Head& head, const TermStore& terms) {
  if (!head.probability || head.probability->is_variable()) return Label::kGiven;
  const Term name = terms.functor(head.probability->term);
  if (terms.kind(name) != TermKind::kAtom) return Label::kGiven;
  return label_named(terms.text(name),
                     head.probability->is_compound() || name != head.probability->term);
}

Label label_of(const Clause& clause, const TermStore& terms) {
  for (const Head& head : clause.heads) {
    if (const Label label = label_of(head, terms); label != Label::kGiven) return label;
  }
  return Label::kGiven;
}

void require_labels(const Program& program, const TermStore& terms, Label allowed) {
  for (const Clause& clause : program.rules.clauses()) {
    for (const Head& head : clause.heads) {
      const Label label = label_of(head, terms);
      if (label == Label::kGiven || label == allowed) continue;
      if (label == Label::kDecided) {
        refuse(head.where, "decisions (?::) need the mode dt",
               "run `oddslog dt PROGRAM`, or call `model.decide`");
      }
      refuse(head.where, "probabilities to be learned (t(_)::) need the mode lfi",
             "run `oddslog lfi PROGRAM EXAMPLES`, or call `model.learn`");
    }
  }
}

}  // namespace oddslog

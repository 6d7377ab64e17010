#include "app/engine/idle_evidence.h"

#include <fmt/core.h>

#include <algorithm>
#include <string>
#include <utility>
#include <vector>

#include "base/hash_map.h"
#include "base/near_name.h"
#include "language/syntax/writer.h"

namespace oddslog {
namespace {

using VisitConstant = FunctionRef<void(Term)>;

void visit_patterns(const std::vector<Pattern>& patterns, const TermStore& terms,
                    VisitConstant visit) {
  std::vector<Term> pending;
  for (const Pattern& pattern : patterns) {
    if (pattern.is_constant()) pending.push_back(pattern.term);
    visit_patterns(pattern.arguments, terms, visit);
  }
  while (!pending.empty()) {
    const Term term = pending.back();
    pending.pop_back();
    visit(term);
    pending.insert(pending.end(), terms.arguments(term).begin(), terms.arguments(term).end());
  }
}

void visit_goals(const Conjunction& goals, const TermStore& terms, VisitConstant visit) {
  for (const Goal& goal : goals) {
    visit_patterns(goal.arguments, terms, visit);
    for (const Conjunction& branch : goal.branches) visit_goals(branch, terms, visit);
  }
}

// Stops soon after `is_done`.
void visit_constants(const Session& session, VisitConstant visit, FunctionRef<bool()> is_done) {
  const TermStore& terms = session.database.terms();
  for (const Clause& clause : session.program.rules.clauses()) {
    for (const Head& head : clause.heads) visit_patterns(head.arguments, terms, visit);
    visit_goals(clause.body, terms, visit);
  }
  for (const FactTable& table : session.database.tables()) {
    for (Row row = 0; row < table.size() && !is_done(); ++row) {
      for (const Term cell : table.tuples()[row]) {
        if (terms.arguments(cell).empty()) {
          visit(cell);
        } else {
          visit_patterns({Pattern::of_constant(cell)}, terms, visit);
        }
      }
    }
  }
}

// A head such as that of `0.5::heads(Coin).` holds of names that nothing mentions.
bool holds_of_any_name(const Program& program, Signature predicate) {
  return std::ranges::any_of(program.rules.definitions(predicate), [](const auto& definition) {
    const std::vector<Pattern>& arguments = definition.clause->heads[definition.head].arguments;
    return definition.clause->body.empty() && std::ranges::any_of(arguments, &Pattern::is_variable);
  });
}

}  // namespace

void warn_of_idle_evidence(std::span<const Ask> observations, const Session& session,
                           const Context& context) {
  const TermStore& terms = session.database.terms();
  HashSet<Term> unseen;
  for (const Ask& ask : observations) {
    if (!ask.negated || holds_of_any_name(session.program, ask.predicate)) continue;
    for (const Pattern& argument : ask.arguments) {
      if (argument.is_constant() && terms.kind(argument.term) == TermKind::kAtom) {
        unseen.insert(argument.term);
      }
    }
  }
  if (unseen.empty()) return;
  visit_constants(
      session, [&](Term term) { unseen.erase(term); }, [&] { return unseen.empty(); });
  bool wants_hint = true;  // Each costs a pass over the facts.
  for (const Ask& ask : observations) {
    for (const Pattern& argument : ask.arguments) {
      if (!ask.negated || !argument.is_constant() || unseen.erase(argument.term) == 0) continue;
      std::string hint;
      const auto suggest = [&](Term term) {
        if (hint.empty() && terms.kind(term) == TermKind::kAtom &&
            is_near_name(terms.text(term), terms.text(argument.term))) {
          hint = fmt::format("did you mean {}?", cite_term(terms, term));
        }
      };
      if (std::exchange(wants_hint, false)) {
        visit_constants(session, suggest,
                        [&] { return !hint.empty() || context.budget.stopped(); });
      }
      context.warn(diagnose(ask.where,
                            fmt::format("this observation is about {}, which is in no rule and in "
                                        "no fact that was read",
                                        cite_term(terms, argument.term)),
                            hint));
    }
  }
}

}  // namespace oddslog

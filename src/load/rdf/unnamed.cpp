#include "load/rdf/unnamed.h"

#include <algorithm>
#include <bit>
#include <string>
#include <utility>

#include "base/hash_map.h"
#include "load/rdf/sorted_bodies.h"

namespace oddslog {
namespace {

// A predicate with some unnamed arguments, of which a call binds the `inputs`. Without any unnamed
// arguments it is the predicate itself.
struct SortedCall {
  Signature predicate;
  ArgumentMask unnamed = 0;
  ArgumentMask inputs = 0;
};

// The variables of one copy. Y of $some(P,C,X,Y) becomes a term round X, so either is bound once
// the other is.
class SkolemBindings {
 public:
  SkolemBindings(const SortedBody& body, Term some, TermStore& terms)
      : is_bound_(body.sorts.size()) {
    for (std::uint32_t i = 0; i < body.sorts.size(); ++i)
      values_.push_back(Pattern::of_variable(i));
    // Of nested existentials, the outermost is written last.
    for (auto goal = body.goals.rbegin(); goal != body.goals.rend(); ++goal) {
      if ((*goal)->predicate.name != some) continue;
      const std::vector<Pattern>& parts = (*goal)->arguments;
      values_[parts[3].variable] = Pattern::of_compound(
          terms, terms.atom("unnamed"), {parts[0], parts[1], values_[parts[2].variable]});
    }
  }

  [[nodiscard]] std::vector<Pattern> substituted(std::vector<Pattern> arguments) const {
    for (Pattern& argument : arguments) {
      if (argument.is_variable()) argument = values_[argument.variable];
    }
    return arguments;
  }

  // Takes a substituted argument.
  void bind(const Pattern& argument) {
    for_each_variable(argument, [&](std::uint32_t variable) { is_bound_[variable] = true; });
  }

  // The arguments, as written, that are bound variables.
  [[nodiscard]] ArgumentMask bound_in(const Goal& goal) const {
    ArgumentMask mask = 0;
    for (std::size_t i = 0; i < std::min(goal.arguments.size(), kMaskBits); ++i) {
      if (!goal.arguments[i].is_variable()) continue;
      for_each_variable(values_[goal.arguments[i].variable],
                        [&](std::uint32_t root) { mask |= (is_bound_[root] ? 1U : 0U) << i; });
    }
    return mask;
  }

 private:
  std::vector<Pattern> values_;
  std::vector<bool> is_bound_;
};

}  // namespace

class UnnamedIndividuals::Extension {
 public:
  Extension(UnnamedIndividuals& owner, const Context& context)
      : owner_(owner), terms_(owner.terms_), names_(owner.terms_), context_(context) {}

  void run() {
    find_sorts();
    for (const Clause* clause : reached_) {
      for (const SortedBody& body : bodies_[clause]) {
        const Head& head = clause->heads.front();
        if (body.mask_of(head.arguments) == 0) copy(*clause, body, {head.predicate});
      }
    }
    while (!undefined_.empty()) {
      const SortedCall call = undefined_.back();
      undefined_.pop_back();
      for (const auto& definition : owner_.program_.rules.definitions(call.predicate)) {
        const Head& head = definition.clause->heads.front();
        for (const SortedBody& body : bodies_[definition.clause]) {
          if (body.mask_of(head.arguments) == call.unnamed) copy(*definition.clause, body, call);
        }
      }
    }
    for (auto& [key, clause] : fresh_) {
      if (!owner_.copied_.insert(key).second) continue;
      owner_.program_.rules.add(std::move(clause));
      owner_.copies_.insert(&owner_.program_.rules.clauses().back());
    }
  }

 private:
  // The least fixpoint of the sorts with which predicates can hold.
  void find_sorts() {
    HashMap<Signature, std::vector<const Clause*>> callers;
    for (const Clause& clause : owner_.program_.rules.clauses()) {
      if (clause.is_probabilistic() || owner_.copies_.contains(&clause)) continue;
      for_each_call(clause.body,
                    [&](const Goal& goal) { callers[goal.predicate].push_back(&clause); });
    }
    const Signature some{names_.some, 4};
    sorts_[some] = {0b1000, 0b1100};
    for (std::vector<Signature> grown = {some}; !grown.empty();) {
      const std::vector<const Clause*>& clauses = callers[grown.back()];
      grown.pop_back();
      for (const Clause* clause : clauses) {
        const Head& head = clause->heads.front();
        if (!bodies_.contains(clause)) reached_.push_back(clause);
        bodies_[clause] = sorted_bodies(*clause, sorts_, names_, context_);
        for (const SortedBody& body : bodies_[clause]) {
          const ArgumentMask mask = body.mask_of(head.arguments);
          if (mask == 0 || head.negative || !sorts_[head.predicate].insert(mask).second) continue;
          grown.push_back(head.predicate);
        }
      }
    }
  }

  Signature signature_of(SortedCall call) {
    if (call.unnamed == 0) return call.predicate;
    std::string name = std::string(terms_.text(call.predicate.name)) + " (";
    for (std::uint32_t i = 0; i < call.predicate.arity; ++i) {
      name += has_bit(call.inputs, i)    ? "+unnamed"
              : has_bit(call.unnamed, i) ? "-unnamed"
                                         : "named";
      name += i + 1 < call.predicate.arity ? ',' : ')';
    }
    const Signature sorted{terms_.atom(name), call.predicate.arity};
    if (called_.insert(sorted).second) undefined_.push_back(call);
    return sorted;
  }

  // A goal with an unnamed input explores a finite neighbourhood, and one with a named argument
  // starts from finitely many individuals. Any other would enumerate the chase, so it comes last.
  static int promise(const Goal& goal, const SortedBody& body, ArgumentMask bound) {
    if (goal.kind != Goal::Kind::kCall) return 0;
    const ArgumentMask unnamed = body.mask_of(goal.arguments);
    if (bound != 0) return (bound & unnamed) != 0 ? 4 : 3;
    return std::popcount(unnamed) < std::ssize(goal.arguments) || unnamed == 0 ? 2 : 1;
  }

  void copy(const Clause& clause, const SortedBody& body, SortedCall call) {
    context_.budget.check();
    std::vector<const Goal*> waiting = body.goals;
    std::erase_if(waiting, [&](const Goal* goal) { return goal->predicate.name == names_.some; });
    SkolemBindings variables(body, names_.some, terms_);
    Clause made{.heads = clause.heads, .variables = clause.variables, .where = clause.where};
    Head& head = made.heads.front();
    head.arguments = variables.substituted(head.arguments);
    head.predicate = signature_of(call);
    for (std::size_t i = 0; i < head.arguments.size(); ++i) {
      if (has_bit(call.inputs, i)) variables.bind(head.arguments[i]);
    }
    while (!waiting.empty()) {
      const auto next = choose(waiting, body, [&](const Goal* goal) {
        return 2 * promise(*goal, body, variables.bound_in(*goal)) +
               (shares_variable(*goal, head) ? 1 : 0);
      });
      Goal goal = **next;
      waiting.erase(next);
      if (goal.kind == Goal::Kind::kCall) {
        const ArgumentMask unnamed = body.mask_of(goal.arguments);
        goal.predicate =
            signature_of({goal.predicate, unnamed, unnamed & variables.bound_in(goal)});
      }
      goal.arguments = variables.substituted(goal.arguments);
      for (const Pattern& argument : goal.arguments) variables.bind(argument);
      made.body.push_back(std::move(goal));
    }

    std::vector<std::uintptr_t> key = {reinterpret_cast<std::uintptr_t>(&clause), call.inputs};
    for (const Goal* goal : body.goals) key.push_back(reinterpret_cast<std::uintptr_t>(goal));
    for (const Sort sort : body.sorts) key.push_back(raw(sort));
    fresh_.emplace_back(std::move(key), std::move(made));
  }

  static bool shares_variable(const Goal& goal, const Head& head) {
    return std::ranges::any_of(goal.arguments, [&](const Pattern& argument) {
      return argument.is_variable() && std::ranges::count(head.arguments, argument) > 0;
    });
  }

  // The best of the goals that may run next. A call of the graph's predicates, or of a copy, can
  // run at any time; any other goal may need those that are written before it.
  template <typename Score>
  std::vector<const Goal*>::iterator choose(std::vector<const Goal*>& waiting,
                                            const SortedBody& body, const Score& score) const {
    auto best = waiting.begin();
    for (auto goal = best; goal != waiting.end() && (*goal)->kind == Goal::Kind::kCall; ++goal) {
      const bool may_pass = body.mask_of((*goal)->arguments) != 0 ||
                            owner_.program_.declared.contains((*goal)->predicate);
      if (may_pass && score(*goal) > score(*best)) best = goal;
    }
    return best;
  }

  UnnamedIndividuals& owner_;
  TermStore& terms_;
  const Vocabulary names_;
  const Context& context_;
  KnownSorts sorts_;
  HashMap<const Clause*, std::vector<SortedBody>> bodies_;
  std::vector<const Clause*> reached_;  // The keys of `bodies_`, in a fixed order.
  HashSet<Signature> called_;
  std::vector<SortedCall> undefined_;
  std::vector<std::pair<std::vector<std::uintptr_t>, Clause>> fresh_;
};

void UnnamedIndividuals::extend_program(const Context& context) {
  if (program_.rules.clauses().size() == clauses_done_) return;
  Extension(*this, context).run();
  clauses_done_ = program_.rules.clauses().size();
}

}  // namespace oddslog

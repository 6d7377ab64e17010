#include "solvers/diagram/compile.h"

#include <algorithm>
#include <array>
#include <deque>
#include <memory>

#include "solvers/diagram/arrange.h"
#include "solvers/diagram/condition.h"

namespace oddslog {
namespace {

// The atoms that the queries and the evidence depend on.
struct CompilePlan {
  explicit CompilePlan(const Problem& problem);

  std::vector<std::uint32_t> component;      // By atom.
  std::vector<AtomId> atoms;                 // By component, each after those it reads.
  std::vector<std::uint32_t> uses;           // By atom: in bodies, queries and evidence.
  std::vector<std::vector<AtomId>> readers;  // By atom, within its component.
  std::size_t literals = 0;
};

CompilePlan::CompilePlan(const Problem& problem)
    : uses(problem.lineage.atom_count()), readers(problem.lineage.atom_count()) {
  const Lineage& lineage = problem.lineage;
  component = atom_components(lineage).of;
  const auto use = [&](Literal literal) {
    ++literals;
    if (!literal.is_choice() && uses[raw(literal.atom())]++ == 0) atoms.push_back(literal.atom());
  };
  std::for_each(problem.queries.begin(), problem.queries.end(), use);
  std::for_each(problem.evidence.begin(), problem.evidence.end(), use);
  for (std::size_t next = 0; next < atoms.size();) {
    const AtomId atom = atoms[next++];
    for (const Literal literal : lineage.bodies(atom)) {
      use(literal);
      if (!literal.is_choice() && component[raw(literal.atom())] == component[raw(atom)]) {
        readers[raw(literal.atom())].push_back(atom);
      }
    }
  }
  std::reverse(atoms.begin(), atoms.end());
  std::stable_sort(atoms.begin(), atoms.end(), [&](AtomId one, AtomId other) {
    return component[raw(one)] < component[raw(other)];
  });
}

// The groups of choices, by their leaders, in an order with small frontiers that tends to put what
// is read before its readers.
std::vector<ChoiceId> order_choices(const Lineage& lineage, const CompilePlan& plan,
                                    const Budget& budget) {
  const auto atoms = static_cast<std::uint32_t>(lineage.atom_count());
  Hypergraph graph{.vertices = atoms + static_cast<std::uint32_t>(lineage.choice_count())};
  for (const AtomId atom : plan.atoms) {
    for (std::uint32_t rule = lineage.rules_begin(atom); rule < lineage.rules_end(atom); ++rule) {
      for (const Literal literal : lineage.body(rule)) {
        graph.pins.push_back(literal.is_choice() ? atoms + raw(lineage.leader(literal.choice()))
                                                 : raw(literal.atom()));
      }
      graph.close_edge(raw(atom));
    }
  }
  std::vector<ChoiceId> choices;
  lay_out(graph, budget, [&](std::span<std::uint32_t> order) {
    std::vector<double> depths;
    for (const std::uint32_t vertex : order) {
      if (vertex < atoms) depths.push_back(plan.component[vertex]);
    }
    double trend = 0;
    for (std::size_t i = 0; i < depths.size() / 2; ++i) {
      trend += depths[depths.size() - 1 - i] - depths[i];
    }
    if (trend < 0) std::reverse(order.begin(), order.end());
    for (const std::uint32_t vertex : order) {
      if (vertex >= atoms) choices.push_back(ChoiceId{vertex - atoms});
    }
  });
  return choices;
}

// One attempt, with one vtree. After OutOfSteps it can go on.
class Compilation {
 public:
  // The groups in `stacked` get a right spine; for any others the vtree grows as they are met.
  Compilation(const Problem& problem, const CompilePlan& plan, std::span<const ChoiceId> stacked,
              Knowledge knowledge, const Budget& budget)
      : problem_(problem),
        plan_(plan),
        diagrams_(knowledge, budget),
        uses_(plan.uses),
        atoms_(problem.lineage.atom_count(), Node::kFalse),
        choices_(problem.lineage.choice_count(), Node::kFalse),
        is_made_(choices_.size()),
        is_queued_(atoms_.size()) {
    std::vector<VtreeId> members;
    for (const ChoiceId leader : stacked) {
      const std::span<const Node> group = make_group(leader);
      const auto event = std::find_if_not(group.begin(), group.end(), is_constant);
      if (event != group.end()) members.push_back(diagrams_.nodes().vtree(*event));
    }
    stack_trees(diagrams_.vtree(), members);
  }

  // Returns whether the atoms are compiled and `finish` has run.
  bool work(std::uint64_t steps, FunctionRef<void(Compilation&)> finish) {
    diagrams_.limit_steps(diagrams_.steps() + steps);
    try {
      while (begin_ < plan_.atoms.size()) compile_component();
      finish(*this);
      return true;
    } catch (const OutOfSteps&) {
      return false;
    }
  }

  std::vector<double> answer() {
    if (!condition_) condition_.emplace(diagrams_, formulas(problem_.evidence));
    while (answers_.size() < problem_.queries.size()) {
      collect_if_due();
      const Node query = formula(problem_.queries[answers_.size()]);
      answers_.push_back(condition_->probability(query));
    }
    return std::move(answers_);
  }

  CompiledQueries queries() { return {diagrams_, choices_, formulas(problem_.queries)}; }

 private:
  std::span<const Node> make_group(ChoiceId leader) {
    const Lineage& lineage = problem_.lineage;
    const std::vector<Node> events = diagrams_.add_alternatives(
        {&lineage.probabilities[raw(leader)], lineage.group_size(leader)});
    std::copy(events.begin(), events.end(), choices_.begin() + raw(leader));
    is_made_[raw(leader)] = true;
    return {&choices_[raw(leader)], events.size()};
  }

  Node formula(Literal literal) {
    if (!literal.is_choice()) return negate_if(literal.is_negative(), atoms_[raw(literal.atom())]);
    const ChoiceId leader = problem_.lineage.leader(literal.choice());
    if (!is_made_[raw(leader)]) make_group(leader);
    return negate_if(literal.is_negative(), choices_[raw(literal.choice())]);
  }

  // Valid until the next call.
  std::span<const Node> formulas(std::span<const Literal> literals) {
    factors_.clear();
    for (const Literal literal : literals) factors_.push_back(formula(literal));
    return factors_;
  }

  Node consequence(AtomId atom) {
    const Lineage& lineage = problem_.lineage;
    dnf_.clear();
    for (std::uint32_t rule = lineage.rules_begin(atom); rule < lineage.rules_end(atom); ++rule) {
      dnf_.add_term(formulas(lineage.body(rule)));
    }
    dnf_.close_dnf();
    arranger_.arrange(dnf_);
    return dnf_.compute(0, diagrams_);
  }

  void enqueue(AtomId atom) {
    if (!is_queued_[raw(atom)]) queue_.push_back(atom);
    is_queued_[raw(atom)] = true;
  }

  // Chaotic iteration to the least fixpoint. Then frees the formulas that nothing will read again.
  void compile_component() {
    const auto component = [&](std::size_t i) { return plan_.component[raw(plan_.atoms[i])]; };
    for (; end_ < plan_.atoms.size() && component(end_) == component(begin_); ++end_) {
      enqueue(plan_.atoms[end_]);
    }
    while (!queue_.empty()) {
      collect_if_due();
      const AtomId atom = queue_.front();
      const Node next = consequence(atom);
      queue_.pop_front();
      is_queued_[raw(atom)] = false;
      if (std::exchange(atoms_[raw(atom)], next) == next) continue;
      for (const AtomId reader : plan_.readers[raw(atom)]) enqueue(reader);
    }
    for (; begin_ < end_; ++begin_) {
      for (const Literal literal : problem_.lineage.bodies(plan_.atoms[begin_])) {
        if (!literal.is_choice() && --uses_[raw(literal.atom())] == 0) {
          atoms_[raw(literal.atom())] = Node::kFalse;
        }
      }
    }
  }

  void collect_if_due() {
    if (!diagrams_.collection_is_due()) return;
    diagrams_.collect_garbage(std::array<std::span<Node>, 3>{
        atoms_, choices_, condition_ ? condition_->roots() : std::span<Node>()});
  }

  const Problem& problem_;
  const CompilePlan& plan_;
  Diagrams diagrams_;
  Arranger arranger_{diagrams_};
  std::vector<std::uint32_t> uses_;
  std::vector<Node> atoms_;
  std::vector<Node> choices_;
  std::vector<bool> is_made_;
  std::vector<bool> is_queued_;
  std::size_t begin_ = 0;  // The present component, in the plan's atoms.
  std::size_t end_ = 0;
  std::deque<AtomId> queue_;
  Dnfs dnf_;
  std::vector<Node> factors_;
  std::optional<Condition> condition_;
  std::vector<double> answers_;
};

// No vtree suits every lineage, and a bad one costs exponentially more, so three take turns. The
// grown one is linear on chains and trees. Of the two with small frontiers, that with the inputs on
// top has the smaller diagrams, and its reverse shares more between them.
bool race_vtrees(const Problem& problem, Knowledge knowledge, std::uint64_t max_steps,
                 const Budget& budget, FunctionRef<void(Compilation&)> finish) {
  const CompilePlan plan(problem);
  std::array<std::unique_ptr<Compilation>, 3> attempts;
  std::vector<ChoiceId> order;
  for (std::uint64_t turn = 32 * plan.literals + 50'000; max_steps > 0; turn += turn / 4) {
    for (std::size_t i = 0; i < attempts.size() && max_steps > 0; ++i) {
      if (!attempts[i]) {
        if (i == 1) order = order_choices(problem.lineage, plan, budget);
        if (i == 2) std::reverse(order.begin(), order.end());
        attempts[i] = std::make_unique<Compilation>(problem, plan, order, knowledge, budget);
      }
      const std::uint64_t steps = std::min(turn, max_steps);
      if (attempts[i]->work(steps, finish)) return true;
      max_steps -= steps;
    }
  }
  return false;
}

}  // namespace

std::optional<std::vector<double>> solve_by_compiling(const Problem& problem, Knowledge knowledge,
                                                      std::uint64_t max_steps,
                                                      const Budget& budget) {
  std::optional<std::vector<double>> answers;
  race_vtrees(problem, knowledge, max_steps, budget,
              [&](Compilation& compilation) { answers = compilation.answer(); });
  return answers;
}

bool compile_queries(const Problem& problem, Knowledge knowledge, std::uint64_t max_steps,
                     const Budget& budget, FunctionRef<void(const CompiledQueries&)> use) {
  return race_vtrees(problem, knowledge, max_steps, budget,
                     [&](Compilation& compilation) { use(compilation.queries()); });
}

}  // namespace oddslog

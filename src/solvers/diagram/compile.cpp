#include "solvers/diagram/compile.h"

#include <algorithm>
#include <array>
#include <cassert>
#include <utility>

#include "solvers/arithmetic/inputs.h"

namespace oddslog {

Compilation::Compilation(const Problem& problem, const AtomComponents& components,
                         const CompileSettings& settings, const Budget& budget)
    : problem_(problem),
      components_(components),
      symbolic_(settings.symbolic),
      diagrams_(settings.knowledge, budget),
      uses_(problem.lineage.atom_count()),
      atoms_(uses_.size(), Node::kFalse),
      choices_(problem.lineage.choice_count(), Node::kFalse),
      is_made_(choices_.size()),
      is_queued_(atoms_.size()) {
  const Lineage& lineage = problem.lineage;
  readers_ = Grouped<AtomId>(atoms_.size(), [&](auto add) {
    for (std::uint32_t head = 0; head < atoms_.size(); ++head) {
      for (const Literal literal : lineage.bodies(AtomId{head})) {
        if (components.recursive(AtomId{head}, literal)) add(raw(literal.atom()), AtomId{head});
      }
    }
  });
  for (const auto literals :
       {std::span<const Literal>(lineage.literals), {problem.queries}, {problem.evidence}}) {
    for (const Literal literal : literals) {
      if (!literal.is_choice()) ++uses_[raw(literal.atom())];
    }
  }
  std::vector<VtreeId> members;
  for (const ChoiceId leader : settings.stacked) {
    const std::span<const Node> group = make_group(leader);
    const auto event = std::find_if_not(group.begin(), group.end(), is_constant);
    if (event != group.end()) members.push_back(diagrams_.nodes().vtree(*event));
  }
  stack_trees(diagrams_.vtree(), members);
}

std::span<const Node> Compilation::make_group(ChoiceId leader) {
  const std::uint32_t size = problem_.lineage.group_size(leader);
  const double* given = &problem_.lineage.probabilities[raw(leader)];
  std::vector<double> probabilities(given, given + size);
  if (symbolic_) probabilities.assign(size, 0.5 / size);
  const std::vector<Node> events = diagrams_.add_alternatives(probabilities);
  std::copy(events.begin(), events.end(), choices_.begin() + raw(leader));
  is_made_[raw(leader)] = true;
  return {&choices_[raw(leader)], size};
}

Node Compilation::formula(Literal literal) {
  if (!literal.is_choice()) return negate_if(literal.is_negative(), atoms_[raw(literal.atom())]);
  const ChoiceId leader = problem_.lineage.leader(literal.choice());
  if (!is_made_[raw(leader)]) make_group(leader);
  return negate_if(literal.is_negative(), choices_[raw(literal.choice())]);
}

// Valid until the next call.
std::span<Node> Compilation::formulas(std::span<const Literal> literals) {
  factors_.clear();
  for (const Literal literal : literals) factors_.push_back(formula(literal));
  return factors_;
}

Node Compilation::consequence(AtomId atom) {
  const Lineage& lineage = problem_.lineage;
  dnf_.clear();
  for (std::uint32_t rule = lineage.rules_begin(atom); rule < lineage.rules_end(atom); ++rule) {
    dnf_.add_term(formulas(lineage.body(rule)));
  }
  dnf_.close_dnf();
  arranger_.arrange(dnf_);
  return dnf_.compute(0, diagrams_);
}

void Compilation::enqueue(AtomId atom) {
  if (!is_queued_[raw(atom)]) queue_.push_back(atom);
  is_queued_[raw(atom)] = true;
}

// Chaotic iteration (Cousot 1977). A component's rules are monotone in its own atoms, whose
// formulas start false, so in each world they rise to the least model; and as diagrams are
// canonical, an unchanged node is an unchanged formula.
void Compilation::compile_atoms() {
  for (; component_ < components_.count; ++component_) {
    const std::span<const AtomId> members = components_.members[component_];
    // In a cone, the last atoms are the nearest to the facts.
    if (queue_.empty())
      std::for_each(members.rbegin(), members.rend(), [&](auto a) { enqueue(a); });
    while (!queue_.empty()) {
      collect_if_due();
      const AtomId atom = queue_.front();
      const Node next = consequence(atom);
      queue_.pop_front();
      is_queued_[raw(atom)] = false;
      if (std::exchange(atoms_[raw(atom)], next) == next) continue;
      for (const AtomId reader : readers_[raw(atom)]) enqueue(reader);
    }
    for (const AtomId member : members) {
      for (const Literal literal : problem_.lineage.bodies(member)) {
        if (literal.is_choice() || --uses_[raw(literal.atom())] > 0) continue;
        atoms_[raw(literal.atom())] = Node::kFalse;  // Nothing will read it again.
      }
    }
  }
}

void Compilation::collect_if_due() {
  if (!diagrams_.collection_is_due()) return;
  diagrams_.collect_garbage(std::array<std::span<Node>, 3>{
      atoms_, choices_, condition_ ? condition_->roots() : std::span<Node>()});
}

std::vector<double> Compilation::probabilities() {
  assert(!symbolic_ && "the weights of a symbolic compilation mean nothing");
  compile_atoms();
  if (!condition_) condition_.emplace(diagrams_, formulas(problem_.evidence));
  while (answers_.size() < problem_.queries.size()) {
    collect_if_due();
    answers_.push_back(condition_->probability(formula(problem_.queries[answers_.size()])));
  }
  return std::move(answers_);
}

// By variable and sign: the chance of the alternatives whose paths have that literal.
std::vector<Slot> Compilation::literal_weights(const Transcription& transcription) {
  const NodeStore& nodes = diagrams_.nodes();
  std::vector<Slot> weights(2 * diagrams_.variable_count(), Slot::kZero);
  const auto add_along = [&](Node path, std::uint32_t input) {
    const Slot chance = transcription.input(input);
    while (path != Node::kTrue) {
      Element step{path, Node::kTrue};
      if (!nodes.is_literal(path)) {
        step = nodes.element(path, nodes.element(path, 0).sub == Node::kFalse ? 1 : 0);
      }
      Slot& weight = weights[2 * nodes.variable(step.prime) + (is_negated(step.prime) ? 1 : 0)];
      weight = transcription.tape.add(weight, chance);
      path = step.sub;
    }
  };
  for (std::uint32_t first = 0; first < choices_.size(); ++first) {
    if (!is_made_[first]) continue;
    factors_.assign(&choices_[first],
                    &choices_[first] + problem_.lineage.group_size(ChoiceId{first}));
    for (std::uint32_t i = 0; i < factors_.size(); ++i) {
      add_along(factors_[i], probability_input(ChoiceId{first + i}));
    }
    add_along(~diagrams_.disjoin_all(factors_), remainder_input(ChoiceId{first}));
  }
  return weights;
}

// A group's variables halve its alternatives, and their true weights are conditional. A tape cannot
// divide, so a literal weighs the whole chance of its half, and only the last of a path's literals
// in the group counts. That is the same product, since a function of the alternatives that reads
// a variable has read just the halves above it, with nothing between if the group is stacked.
Transcript Compilation::transcribe(const Transcription& transcription) {
  assert(symbolic_ && "a tape must hold for any probabilities");
  compile_atoms();
  std::vector<Node> roots{diagrams_.conjoin_all(formulas(problem_.evidence))};
  for (const Literal query : problem_.queries) {
    roots.push_back(diagrams_.conjoin(formula(query), roots[0]));
  }
  diagrams_.limit_steps(UINT64_MAX);  // The rest is linear.
  const std::vector<Slot> weights = literal_weights(transcription);

  const NodeStore& nodes = diagrams_.nodes();
  const auto weight = [&](Node literal) {
    return weights[2 * nodes.variable(literal) + (is_negated(literal) ? 1 : 0)];
  };
  const auto top_group = [&](Node node) {
    const Node top = nodes.is_literal(node) ? node : nodes.binary(node).prime;
    return diagrams_.variable(nodes.variable(top)).group;
  };
  const auto stays_in_group = [&](Element element) {
    return !is_constant(element.sub) && top_group(element.prime) == top_group(element.sub);
  };
  Counter<Tape> counter(nodes);
  std::vector<Slot> counts(roots.size());
  std::ranges::transform(roots, counts.begin(), [&](Node root) {
    return counter.count(root, transcription.tape, weight, stays_in_group, diagrams_.budget());
  });
  return {counts[0], Slot::kZero, {counts.begin() + 1, counts.end()}};
}

}  // namespace oddslog

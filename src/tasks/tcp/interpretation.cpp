#include "tasks/tcp/interpretation.h"

#include <algorithm>
#include <utility>

namespace oddslog {

Interpretation::Interpretation(const Materialisation& model, Diagrams& diagrams, bool naive,
                               Pause pause)
    : model_(model),
      diagrams_(diagrams),
      naive_(naive),
      pause_(std::move(pause)),
      formulas_(model.program.relations.size()),
      seeds_(formulas_.size()) {
  for (const Datalog::Seed& seed : model.program.seeds) seeds_[raw(seed.relation)].push_back(&seed);
}

Node& Interpretation::stored(GroundAtom atom) {
  Buffer<Node>& formulas = formulas_[raw(atom.relation)];
  if (atom.row < formulas.size()) return formulas[atom.row];
  const Extension& extension = model_[atom.relation];
  formulas.resize(extension.tuples().size(), Node::kFalse);
  for (const Datalog::Seed* seed : std::exchange(seeds_[raw(atom.relation)], {})) {
    formulas[extension.atoms.find(seed->values.data())] = Node::kTrue;
  }
  return formulas[atom.row];
}

Node Interpretation::formula(GroundAtom atom) {
  if (atom.row == kNoRow) return Node::kFalse;
  const Relation& relation = model_.program[atom.relation];
  if (!relation.traced) return Node::kTrue;
  Node& node = stored(atom);
  if (node == Node::kFalse && relation.facts != nullptr) {
    const double probability = relation.facts->probability(atom.row);
    node = probability == kCertain ? Node::kTrue : diagrams_.add_choice(probability);
  }
  return node;
}

Node Interpretation::choice(const Draw& draw, std::uint32_t number) {
  if (number >= choices_.size()) {
    choices_.resize(model_.draws.size(), Node::kFalse);
    is_drawn_.resize(model_.draws.size());
  }
  const std::uint32_t first = number - draw.alternative;
  if (!is_drawn_[first]) {
    const std::vector<Node> events = diagrams_.add_alternatives(
        model_.draws.probabilities().subspan(first, draw.clause->heads.size()));
    std::copy(events.begin(), events.end(), &choices_[first]);
    is_drawn_[first] = true;
  }
  return choices_[number];
}

void Interpretation::consume(const Instances& instances) {
  const Rule& rule = instances.rule;
  const std::optional<Homes::Subject> subject = Homes::subject_of(rule, model_.program);
  for (std::size_t i = 0; i < instances.size(); ++i) {
    diagrams_.budget().check();
    Derivation derivation{{rule.head, instances.head(i)}, factors_.size()};
    if (stored(derivation.head) == Node::kTrue) continue;
    for (std::size_t j = 0; j < instances.body.size(); ++j) {
      factors_.push_back(formula(instances.atom(i, j)));
    }
    if (rule.draw) {
      const Node drawn = choice(*rule.draw, instances.choice(i));
      homes_.visit_choice(derivation.head, drawn, std::span(factors_).last(instances.body.size()));
      factors_.push_back(drawn);
    }
    derivation.factor_count = factors_.size() - derivation.first_factor;
    if (subject && !is_constant(factors_[derivation.first_factor + subject->atom])) {
      Node* factors = &factors_[derivation.first_factor];
      std::swap(factors[0], factors[subject->atom]);
      const GroundAtom atom = instances.atom(i, subject->atom);
      derivation.subject = model_[atom.relation].tuples()[atom.row][subject->column];
      derivation.subject_is_alone = subject->is_alone;
    }
    derivations_.push_back(derivation);
  }
}

void Interpretation::complement(GroundAtom atom, GroundAtom demand, GroundAtom negated) {
  derivations_.push_back({atom, factors_.size(), 2});
  factors_.push_back(formula(demand));
  factors_.push_back(~formula(negated));
}

// One DNF for each head. The naive operator forgets the old formula, but for a complement, whose
// instances are given only once.
void Interpretation::gather_dnfs() {
  const auto by_head = [&](const Derivation& one, const Derivation& other) {
    diagrams_.budget().check();
    return key_of(one.head) < key_of(other.head);
  };
  if (!std::is_sorted(derivations_.begin(), derivations_.end(), by_head)) {
    std::stable_sort(derivations_.begin(), derivations_.end(), by_head);
  }
  for (const Derivation* begin = derivations_.begin(); begin != derivations_.end();) {
    const Derivation* end = std::find_if(begin, std::as_const(derivations_).end(),
                                         [&](const auto& each) { return by_head(*begin, each); });
    if (!naive_ || model_.program[begin->head.relation].role == Relation::Role::kComplement) {
      dnfs_.add_term({&stored(begin->head), 1});
    }
    const bool is_wide = end - begin >= Homes::kWide;
    heads_.push_back(begin->head);
    for (; begin != end; ++begin) {
      const std::span<const Node> factors(factors_.data() + begin->first_factor,
                                          begin->factor_count);
      dnfs_.add_term(factors);
      if (is_wide && begin->subject != kNoTerm) {
        homes_.visit(begin->subject, factors[0], begin->subject_is_alone);
      }
    }
    dnfs_.close_dnf();
  }
}

Node Interpretation::compute(std::size_t dnf) {
  constexpr std::uint64_t kShare = 1 << 18;
  constexpr std::uint64_t kSharePerFactor = 256;
  std::optional<Node> result;
  for (std::uint64_t share = kShare + kSharePerFactor * dnfs_.factors(dnf).size(); !result;
       share *= 2) {
    diagrams_.limit_steps(diagrams_.steps() + share);
    try {
      result = dnfs_.compute(dnf, diagrams_);
    } catch (const OutOfSteps&) {
      // The nodes so far stay in the cache for the next try.
    }
    diagrams_.limit_steps(UINT64_MAX);
    pause_(!result);
  }
  return *result;
}

void Interpretation::end_round(FunctionRef<void(GroundAtom)> changed) {
  // After a round this dear, counting its formulas might not fit in the time that a stop leaves.
  constexpr std::uint64_t kStepsToCountAhead = 1 << 20;
  gather_dnfs();
  arranger_.arrange(dnfs_);
  const std::uint64_t steps_before = diagrams_.steps();
  for (std::size_t dnf = 0; dnf < dnfs_.size(); ++dnf) {
    if (diagrams_.collection_is_due()) collect_garbage({});
    results_.push_back(compute(dnf));
  }
  if (diagrams_.steps() - steps_before > kStepsToCountAhead) {
    const Stopwatch clock;
    for (const Node result : results_) diagrams_.count(result);
    counting_seconds_ += clock.seconds();
  }
  for (std::size_t i = 0; i < heads_.size(); ++i) {
    if (std::exchange(stored(heads_[i]), results_[i]) != results_[i]) changed(heads_[i]);
  }
  forget_round();
}

void Interpretation::forget_round() {
  derivations_.clear();
  factors_.clear();
  dnfs_.clear();
  heads_.clear();
  results_.clear();
}

void Interpretation::collect_garbage(std::initializer_list<std::span<Node>> others) {
  std::vector<std::span<Node>> roots(others);
  roots.insert(roots.end(), {choices_, dnfs_.all_factors(), results_});
  roots.insert(roots.end(), formulas_.begin(), formulas_.end());
  diagrams_.collect_garbage(roots);
}

}  // namespace oddslog

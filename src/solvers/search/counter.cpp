#include "solvers/search/counter.h"

#include <algorithm>
#include <cassert>
#include <numeric>
#include <utility>

#include "solvers/arithmetic/inputs.h"

namespace oddslog::search {
namespace {

constexpr std::size_t kDeepest = 3000;  // A level takes under a kilobyte of stack.
// An atom is refuted, not supported, if it has this many rules for each atom that needs support.
constexpr std::size_t kRulesToRefute = 8;

}  // namespace

ModelCounter::ModelCounter(const Lineage& lineage, std::vector<std::uint32_t> ranks,
                           std::vector<Slot> weights, Tape& tape)
    : lineage_(lineage),
      ranks_(std::move(ranks)),
      weights_(std::move(weights)),
      tape_(tape),
      residual_(lineage),
      splitter_(lineage, residual_),
      exclusion_(lineage) {
  whole_.rules.resize(lineage.rule_count());
  std::iota(whole_.rules.begin(), whole_.rules.end(), 0U);
  for (std::uint32_t index = 0; index < lineage.choice_count(); ++index) {
    const ChoiceId choice{index};
    if (lineage.leader(choice) == choice && !is_coin(lineage, choice)) {
      whole_.groups.push_back(choice);
    }
  }
}

// While the cache grows, its old table and one of twice the size are both there.
std::size_t ModelCounter::bytes() const {
  return 3 * cache_.bucket_count() * (sizeof(Fingerprint) + sizeof(ModelCount)) +
         exclusion_.bytes() + stacked_rules_ * sizeof(std::uint32_t);
}

std::optional<ModelCount> ModelCounter::count(std::span<const Literal> literals,
                                              FunctionRef<bool()> may_go_on) {
  may_go_on_ = &may_go_on;
  depth_ = stacked_rules_ = 0;
  residual_.restore({});
  try {
    return count_if(whole_, [&] {
      return std::ranges::all_of(literals, [&](Literal l) { return residual_.assume(l); }) &&
             residual_.examine_all();
    });
  } catch (const Stopped&) {
    return std::nullopt;
  }
}

ModelCount ModelCounter::count(const ResidualComponent& component) {
  if (const auto known = cache_.find(component.fingerprint); known != cache_.end()) {
    return known->second;
  }
  is_too_deep_ = is_too_deep_ || depth_ == kDeepest;
  if (is_too_deep_ || !(*may_go_on_)()) throw Stopped();
  ++depth_;
  stacked_rules_ += component.rules.size();
  const ModelCount result = branch(component);
  stacked_rules_ -= component.rules.size();
  --depth_;
  cache_.emplace(component.fingerprint, result);
  return result;
}

ModelCount ModelCounter::branch(const ResidualComponent& component) {
  const Outlook outlook = survey(component);
  const AtomId atom = outlook.widest;
  if (outlook.supported > 0 && !residual_.is_recursive(atom)) {
    if (outlook.supported == 1 && exclusion_.has_exclusive_rules(atom) &&
        !reads_assumed_atom(component)) {
      return sum_over_rules(component, atom);
    }
    // "Some rule holds" joins all the rules, and propagates nothing. "None holds" does better.
    if (outlook.most_rules >= kRulesToRefute * outlook.supported) {
      const ModelCount all =
          count_if(component, [&] { return residual_.impose(atom, Duty::kNone); });
      const ModelCount none =
          count_if(component, [&] { return residual_.impose(atom, Duty::kRefute); });
      return {tape_.subtract(all.value, none.value), tape_.add(all.gross, none.gross)};
    }
  }
  assert(residual_.is_open(outlook.first) && "atoms that only wait for each other are unfounded");
  const ModelCount yes = count_if(component, [&] { return residual_.assume(outlook.first); });
  return add(yes, count_if(component, [&] { return residual_.assume(~outlook.first); }));
}

ModelCount ModelCounter::sum_over_rules(const ResidualComponent& component, AtomId atom) {
  ModelCount sum;
  for (const std::uint32_t rule : component.rules) {
    if (residual_.head(rule) != atom) continue;
    sum = add(sum, count_if(component, [&] {
                return std::ranges::all_of(lineage_.body(rule),
                                           [&](Literal l) { return residual_.assume(l); });
              }));
  }
  return sum;
}

// The probability that the component's duties are met, and that what `assume` adds is true.
ModelCount ModelCounter::count_if(const ResidualComponent& component, FunctionRef<bool()> assume) {
  constexpr std::size_t kStepsForAnyBranch = 8;
  steps_ += kStepsForAnyBranch + component.rules.size();
  const Residual::Checkpoint checkpoint = residual_.checkpoint();
  residual_.focus(component.rules);
  ModelCount product;
  if (assume() && residual_.propagate()) {
    std::vector<ResidualComponent> parts = splitter_.split(component);
    Slot weight = weight_since(checkpoint);
    for (const ChoiceId leader : component.groups) {
      if (!splitter_.is_needed(leader)) weight = tape_.multiply(weight, weight_left(leader));
    }
    product = {weight, weight};
    // Small parts are the cheaper way to find that the product is zero.
    std::ranges::stable_sort(parts, {},
                             [](const ResidualComponent& part) { return part.rules.size(); });
    for (std::size_t i = 0; i < parts.size() && product.value != Slot::kZero; ++i) {
      product = multiply(product, count(parts[i]));
    }
  }
  residual_.restore(checkpoint);
  return product;
}

ModelCounter::Outlook ModelCounter::survey(const ResidualComponent& component) const {
  Outlook outlook{lineage_.body(component.rules[0])[0]};
  std::uint32_t highest = 0;
  std::size_t run = 0;
  for (std::size_t i = 0; i < component.rules.size(); ++i) {
    const AtomId head = residual_.head(component.rules[i]);
    if (residual_.duty(head) == Duty::kSupport) {
      // The splitter keeps the rules of one head together.
      run = i > 0 && head == residual_.head(component.rules[i - 1]) ? run + 1 : 1;
      outlook.supported += run == 1 ? 1 : 0;
      if (run > outlook.most_rules)
        std::tie(outlook.widest, outlook.most_rules) = std::pair(head, run);
    }
    for (const Literal literal : lineage_.body(component.rules[i])) {
      const std::uint32_t rank = 1 + ranks_[vertex_of(lineage_, literal)];
      if (rank > highest && residual_.is_open(literal)) {
        highest = rank;
        outlook.first = literal;
      }
    }
  }
  return outlook;
}

// A proof of exclusion may pass through such an atom, whose rules the component then lacks. One
// that a true choice derives is no mere assumption.
bool ModelCounter::reads_assumed_atom(const ResidualComponent& component) const {
  const auto is_chosen = [&](AtomId atom) {
    const auto body = lineage_.bodies(atom);
    return body.size() == 1 && body[0].is_choice() && residual_.holds(body[0]);
  };
  return std::ranges::any_of(component.rules, [&](std::uint32_t rule) {
    return std::ranges::any_of(lineage_.body(rule), [&](Literal literal) {
      return is_subgoal(literal) && residual_.holds(literal) && !is_chosen(literal.atom());
    });
  });
}

// Of the independent choices that were decided. A group is weighed once, when it drops out.
Slot ModelCounter::weight_since(Residual::Checkpoint checkpoint) {
  Slot weight = Slot::kOne;
  for (const Literal literal : residual_.since(checkpoint)) {
    if (!literal.is_choice() || !is_coin(lineage_, literal.choice())) continue;
    weight = tape_.multiply(weight, weights_[literal_input(literal)]);
  }
  return weight;
}

// The probability of the outcomes of a group that are still possible. Even all of them are added
// up, and not taken for 1: they may miss it by a rounding, which a subtraction would magnify.
Slot ModelCounter::weight_left(ChoiceId leader) {
  const std::uint32_t size = lineage_.group_size(leader);
  Slot sum = weights_[remainder_input(leader)];
  for (std::uint32_t i = 0; i < size; ++i) {
    const Literal alternative = Literal(leader).plus(i);
    const Slot weight = weights_[probability_input(alternative.choice())];
    if (residual_.holds(alternative)) return weight;
    if (residual_.is_open(alternative)) sum = tape_.add(sum, weight);
  }
  return sum;
}

ModelCount ModelCounter::add(ModelCount a, ModelCount b) {
  const Slot value = tape_.add(a.value, b.value);
  return {value, a.value == a.gross && b.value == b.gross ? value : tape_.add(a.gross, b.gross)};
}

ModelCount ModelCounter::multiply(ModelCount a, ModelCount b) {
  const Slot value = tape_.multiply(a.value, b.value);
  const bool is_plain = a.value == a.gross && b.value == b.gross;
  return {value, is_plain ? value : tape_.multiply(a.gross, b.gross)};
}

}  // namespace oddslog::search

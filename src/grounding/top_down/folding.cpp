#include "grounding/top_down/folding.h"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <utility>

#include "grounding/rewrite/variable_set.h"
#include "language/syntax/writer.h"

namespace oddslog::top_down {

Folding::Folding(const Goal& goal, const Span& where, Chart& chart, TermStore& terms,
                 std::uint64_t limit, const Budget& budget)
    : goal_(goal),
      folds_(goal.collection.folds),
      width_(folds_.size()),
      where_(where),
      chart_(chart),
      terms_(terms),
      limit_(limit),
      budget_(budget),
      sum_(Pattern::of_compound(terms, terms.atom("+"), distinct_variables(2))),
      quotient_(Pattern::of_compound(terms, terms.atom("/"), distinct_variables(2))) {}

void Folding::require_value(Term term) const {
  if (terms_.has_variables(term)) fail(where_, "expected a number, found an unbound variable");
}

// By the built-ins, so that the results are those of sum_list/2 and its kin to the last digit.
Term Folding::compute(const Pattern& expression, Term left, Term right) {
  static const Builtin& is = *find_builtin("is", 2);
  if (&expression == &sum_ && is_small_integer(left) && is_small_integer(right)) {
    return terms_.integer(small_integer_value(left) + small_integer_value(right));
  }
  require_value(right);
  Term value = kNoTerm;
  const std::array arguments{Pattern::of_variable(2), expression};
  is.solve({terms_, arguments, std::array{left, right}, 0b10, where_}, [&](auto solution) {
    value = solution[0];
    return false;
  });
  return value;
}

bool Folding::is_less(Term left, Term right) {
  static const Builtin& less = *find_builtin("<", 2);
  require_value(left);
  require_value(right);
  bool holds = false;
  const std::array arguments{Pattern::of_constant(left), Pattern::of_constant(right)};
  less.solve({terms_, arguments, {}, 0b11, where_}, [&](auto) { return holds = true; });
  return holds;
}

Term Folding::with_item(Fold fold, Term so_far, Term item) {
  const bool is_first = so_far == kNoTerm;
  const Term zero = small_integer(0);
  switch (fold) {
    case Fold::kList:
      return terms_.list({&item, 1}, is_first ? terms_.nil() : so_far);
    case Fold::kCount:
      return compute(sum_, is_first ? zero : so_far, small_integer(1));
    case Fold::kSum:
      return compute(sum_, is_first ? zero : so_far, item);
    case Fold::kMin:
      return is_first || is_less(item, so_far) ? item : so_far;
    case Fold::kMax:
      return is_first || is_less(so_far, item) ? item : so_far;
    case Fold::kAverage:
      break;
  }
  const auto part = [&](std::size_t i) { return is_first ? kNoTerm : terms_.arguments(so_far)[i]; };
  return terms_.compound(quotient_.term, std::array{with_item(Fold::kSum, part(0), item),
                                                    with_item(Fold::kCount, part(1), item)});
}

// kNoTerm if there is none.
Term Folding::result(Fold fold, Term state) {
  if (state != kNoTerm) {
    const std::span<const Term> parts = terms_.arguments(state);
    return fold == Fold::kAverage ? compute(quotient_, parts[0], parts[1]) : state;
  }
  if (!goal_.collection.may_be_empty) return kNoTerm;
  if (fold == Fold::kList) return terms_.nil();
  return fold == Fold::kCount || fold == Fold::kSum ? small_integer(0) : kNoTerm;
}

void Folding::absorb(std::span<Term> state, std::span<const Collected> items) {
  for (const Collected& item : items) {
    budget_.check();
    for (std::size_t i = 0; i < width_; ++i) state[i] = with_item(folds_[i], state[i], item.value);
  }
  work_ += items.size();
}

// kNone for an atom that is sure. An atom that only follows from one other gives way to that, so
// that items which stand or fall together are seen to.
Id Folding::condition(Id atom) const {
  if (chart_.atoms[atom].is_sure) return kNone;
  for (;;) {
    // An atom's first derivation is older than the atom, so this ends.
    const Justification& only = chart_.derivations[chart_.atoms[atom].first_derivation];
    if (only.next != kNone) return atom;
    Id cause = kNone;
    for (Id id = only.trail; id != kNone; id = chart_.events[id].before) {
      const TrailEntry& event = chart_.events[id];
      if (event.kind == TrailEntry::Kind::kDecision) continue;
      if (event.kind != TrailEntry::Kind::kAnswer) return atom;
      const Id used = chart_.answers[event.value].atom;
      if (!chart_.atoms[used].is_sure && std::exchange(cause, used) != kNone) return atom;
    }
    if (cause == kNone) return kNone;
    atom = cause;
  }
}

void Folding::arrange(std::vector<Collected>& items) {
  for (Collected& item : items) item.atom = condition(item.atom);
  // A list grows at its front. With the best first, an extreme changes only once.
  if (folds_[0] == Fold::kList) {
    std::ranges::reverse(items);
  } else if (width_ == 1 && (folds_[0] == Fold::kMin || folds_[0] == Fold::kMax) &&
             std::ranges::any_of(items, [](const Collected& item) { return item.atom != kNone; })) {
    std::ranges::stable_sort(items, [&](const Collected& a, const Collected& b) {
      return folds_[0] == Fold::kMin ? is_less(a.value, b.value) : is_less(b.value, a.value);
    });
  }
}

// Makes the next layer, for items that all have one condition.
void Folding::split(std::span<const Collected> items) {
  struct Way {
    Row to;
    Id from;
    std::optional<TrailEntry::Kind> needs;
  };
  has_split_ = true;
  TupleSet next(static_cast<std::uint32_t>(width_));
  std::vector<Way> ways;
  std::vector<Term> taken;
  for (std::size_t i = 0; i < state_atoms_.size(); ++i) {
    const Term* state = &states_[i * width_];
    taken.assign(state, state + width_);
    absorb(taken, items);
    const Row with = next.insert(taken.data());
    const Row without = next.insert(state);
    if (with == without) {
      ways.push_back({with, state_atoms_[i]});
      continue;
    }
    ways.push_back({with, state_atoms_[i], TrailEntry::Kind::kAtom});
    ways.push_back({without, state_atoms_[i], TrailEntry::Kind::kNotAtom});
  }
  std::vector<std::uint32_t> way_counts(next.size());
  for (const Way& way : ways) ++way_counts[way.to];
  state_atoms_.assign(next.size(), kNone);
  for (const Way& way : ways) {
    Id& atom = state_atoms_[way.to];
    if (!way.needs && way_counts[way.to] == 1) {
      atom = way.from;
      continue;
    }
    if (atom == kNone) atom = chart_.add_atom();
    Id trail =
        way.from == kNone ? kNone : chart_.add_event(kNone, TrailEntry::Kind::kAtom, way.from);
    if (way.needs) trail = chart_.add_event(trail, *way.needs, items[0].atom, 1);
    chart_.add_derivation(atom, nullptr, trail);
    ++states_made_;
  }
  states_.clear();
  for (Row row = 0; row < next.size(); ++row) {
    states_.insert(states_.end(), next.tuples().cells(row), next.tuples().cells(row) + width_);
  }
  if (states_made_ <= limit_) return;
  throw Error(
      ErrorKind::kLimit,
      diagnose(where_,
               fmt::format("{} has too many different results over its uncertain items",
                           signature_text(terms_, goal_.predicate)),
               "a list that is only read by length/2, sum_list/2, min_list/2 or max_list/2 in the "
               "same body is never made; or raise --grounding-limit"));
}

void Folding::add_group(Term key, std::vector<Collected> items) {
  arrange(items);
  states_.assign(width_, kNoTerm);
  state_atoms_ = {kNone};
  for (auto first = items.begin(); first != items.end();) {
    const auto last = std::find_if(first, items.end(),
                                   [&](const Collected& item) { return item.atom != first->atom; });
    const std::span<const Collected> alike(std::exchange(first, last), last);
    if (alike[0].atom != kNone) {
      split(alike);
      continue;
    }
    for (std::size_t i = 0; i < states_.size(); i += width_) absorb({&states_[i], width_}, alike);
  }
  std::vector<Term> values;
  for (std::size_t i = 0; i < state_atoms_.size(); ++i) {
    values = {key};
    for (std::size_t j = 0; j < width_; ++j) {
      values.push_back(result(folds_[j], states_[i * width_ + j]));
    }
    if (std::ranges::count(values, kNoTerm) > 0) continue;
    outcomes_.insert(outcomes_.end(), values.begin(), values.end());
    outcome_atoms_.push_back(state_atoms_[i]);
  }
}

}  // namespace oddslog::top_down

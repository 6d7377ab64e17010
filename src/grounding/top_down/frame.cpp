#include "grounding/top_down/frame.h"

#include <algorithm>

#include "base/hash_map.h"

namespace oddslog::top_down {
namespace {

// A term may share a subterm many times over, so a walk this long starts to remember its results.
constexpr std::size_t kShortWalk = 64;

}  // namespace

Term Frame::variable_term(std::uint32_t slot) {
  while (variables_.size() <= slot) {
    variables_.push_back(terms_.variable(static_cast<std::uint32_t>(variables_.size())));
  }
  return variables_[slot];
}

Term Frame::dereference(Term term) const {
  while (is_variable(term) && slots_[terms_.variable_number(term)] != kNoTerm) {
    term = slots_[terms_.variable_number(term)];
  }
  return term;
}

Term Frame::term_of(const Pattern& pattern) {
  if (pattern.is_constant()) return pattern.term;
  if (pattern.is_variable()) return term_of_variable(pattern.variable);
  std::vector<Term> arguments;
  arguments.reserve(pattern.arguments.size());
  for (const Pattern& argument : pattern.arguments) arguments.push_back(value(argument));
  return terms_.compound(pattern.term, arguments);
}

Term Frame::rebuild(Term root, bool follows, FunctionRef<Term(std::uint32_t)> replace) {
  HashMap<Term, Term> known;
  std::size_t walked = 0;
  built_.clear();
  open_compounds_.clear();
  const auto enter = [&](Term term) {
    if (follows) term = dereference(term);
    if (!terms_.has_variables(term)) return built_.push_back(term);
    if (is_variable(term)) return built_.push_back(replace(terms_.variable_number(term)));
    if (const auto found = known.find(term); found != known.end()) {
      return built_.push_back(found->second);
    }
    open_compounds_.emplace_back(term, built_.size());
  };
  for (enter(root); !open_compounds_.empty();) {
    const auto [compound, first] = open_compounds_.back();
    const std::span<const Term> arguments = terms_.arguments(compound);
    const std::span<const Term> parts = std::span(built_).subspan(first);
    if (parts.size() < arguments.size()) {
      enter(arguments[parts.size()]);
      continue;
    }
    const Term result = std::ranges::equal(parts, arguments)
                            ? compound
                            : terms_.compound(terms_.functor(compound), parts);
    if (++walked > kShortWalk) known.emplace(compound, result);
    open_compounds_.pop_back();
    built_.resize(first);
    built_.push_back(result);
  }
  work_ += walked;
  return built_.back();
}

Term Frame::value(Term term) {
  if (!terms_.has_variables(term)) return term;
  return rebuild(term, true, [&](std::uint32_t slot) { return variable_term(slot); });
}

Term Frame::shifted(Term term, std::uint32_t offset) {
  if (!terms_.has_variables(term)) return term;
  return rebuild(term, false, [&](std::uint32_t number) { return variable_term(number + offset); });
}

std::uint32_t Frame::renumber(std::span<Term> values) {
  std::uint32_t count = 0;
  const auto next_or_same = [&](std::uint32_t slot) {
    if (count == 0) numbers_.assign(slots_.size(), UINT32_MAX);
    if (numbers_[slot] == UINT32_MAX) numbers_[slot] = count++;
    return variable_term(numbers_[slot]);
  };
  for (Term& term : values) {
    if (terms_.has_variables(term)) term = rebuild(term, true, next_or_same);
  }
  return count;
}

bool Frame::bind(std::uint32_t slot, Term term) {
  bool occurs = false;
  if (terms_.has_variables(term)) {
    const bool is_alias = is_variable(dereference(term));
    term = rebuild(term, true, [&](std::uint32_t free) {
      occurs = occurs || free == slot;
      return variable_term(free);
    });
    if (occurs) return is_alias;
  }
  slots_[slot] = term;
  return true;
}

bool Frame::unify(Term left, Term right) {
  if (left == right) return true;
  if (!terms_.has_variables(left) && !terms_.has_variables(right)) return false;
  HashSet<std::pair<Term, Term>> entered;
  std::size_t walked = 0;
  for (equations_.assign(1, {left, right}); !equations_.empty();) {
    Term a = dereference(equations_.back().first);
    Term b = dereference(equations_.back().second);
    equations_.pop_back();
    if (a == b) continue;
    if (!is_variable(a)) std::swap(a, b);
    if (is_variable(a)) {
      if (bind(terms_.variable_number(a), b)) continue;
      return false;
    }
    const std::span<const Term> as = terms_.arguments(a);
    const std::span<const Term> bs = terms_.arguments(b);
    if ((!terms_.has_variables(a) && !terms_.has_variables(b)) || as.size() != bs.size() ||
        terms_.functor(a) != terms_.functor(b)) {
      return false;
    }
    if (++walked > kShortWalk && !entered.emplace(a, b).second) continue;
    for (std::size_t i = as.size(); i-- > 0;) equations_.emplace_back(as[i], bs[i]);
  }
  return true;
}

bool Frame::unify(const Pattern& pattern, Term term) {
  if (pattern.is_constant()) return unify(pattern.term, term);
  if (pattern.is_variable()) {
    const std::uint32_t slot = base_ + pattern.variable;
    return slots_[slot] == kNoTerm ? bind(slot, term) : unify(slots_[slot], term);
  }
  term = dereference(term);
  if (is_variable(term)) return unify(term, term_of(pattern));
  const std::span<const Term> arguments = terms_.arguments(term);
  return arguments.size() == pattern.arguments.size() && terms_.functor(term) == pattern.term &&
         unify_all(std::span(pattern.arguments), arguments, 0);
}

}  // namespace oddslog::top_down

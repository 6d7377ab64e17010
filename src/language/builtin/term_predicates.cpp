// The built-ins that test, compare, build and take apart terms.

#include <algorithm>
#include <compare>
#include <vector>

#include "language/builtin/call.h"
#include "language/builtin/order.h"

namespace oddslog::builtins {
namespace {

template <TermKind... Kinds>
void solve_kind(const BuiltinCall& call, Solutions solutions) {
  const TermKind kind =
      call.arguments[0].is_compound() ? TermKind::kCompound : call.terms.kind(value(call, 0));
  succeed_if(((kind == Kinds) || ...), solutions);
}

// There are no rational numbers and no database references.
void solve_never(const BuiltinCall& /*call*/, Solutions /*solutions*/) {}

void solve_ground(const BuiltinCall& call, Solutions solutions) {
  succeed_if(is_ground(call.terms, value(call, 0)), solutions);
}

// Visits items while `visit` returns true. Returns what follows the last one visited.
template <typename Visit>
Term walk_list(const TermStore& terms, Term list, const Visit& visit) {
  while (terms.is_cons(list)) {
    const std::span<const Term> cell = terms.arguments(list);
    list = cell[1];
    if (!visit(cell[0])) break;
  }
  return list;
}

std::vector<Term> list_items(const BuiltinCall& call, std::size_t argument) {
  std::vector<Term> items;
  const Term list = value(call, argument);
  const Term tail = walk_list(call.terms, list, [&](Term item) {
    items.push_back(item);
    return true;
  });
  if (tail != call.terms.nil()) reject_type(call, "a list", list);
  return items;
}

Term count_term(const BuiltinCall& call, std::size_t count) {
  return call.terms.integer(static_cast<std::int64_t>(count));
}

void solve_is_list(const BuiltinCall& call, Solutions solutions) {
  const Term tail = walk_list(call.terms, value(call, 0), [](Term) { return true; });
  succeed_if(tail == call.terms.nil(), solutions);
}

void solve_length(const BuiltinCall& call, Solutions solutions) {
  offer(call, solutions, kNoTerm, count_term(call, list_items(call, 0).size()));
}

// '$item'(List, Index, Item), counting from 0.
void solve_item(const BuiltinCall& call, Solutions solutions) {
  const Term wanted_index = is_bound(call, 1) ? value(call, 1) : kNoTerm;
  const Term wanted_item = is_bound(call, 2) ? value(call, 2) : kNoTerm;
  std::size_t count = 0;
  walk_list(call.terms, value(call, 0), [&](Term item) {
    const Term index = count_term(call, count++);
    if (wanted_index != kNoTerm && index != wanted_index) return true;
    const bool go_on = (wanted_item != kNoTerm && item != wanted_item) ||
                       solutions(std::array{kNoTerm, index, item});
    return go_on && wanted_index == kNoTerm;
  });
}

// '$without'(List, Index, Rest), for a list that has an item at that index.
void solve_without(const BuiltinCall& call, Solutions solutions) {
  const Term index = value(call, 1);
  std::vector<Term> before;
  const Term after = walk_list(call.terms, value(call, 0), [&](Term item) {
    if (count_term(call, before.size()) == index) return false;
    before.push_back(item);
    return true;
  });
  offer(call, solutions, kNoTerm, kNoTerm, call.terms.list(before, after));
}

template <bool kEqual>
void solve_identity(const BuiltinCall& call, Solutions solutions) {
  succeed_if((value(call, 0) == value(call, 1)) == kEqual, solutions);
}

template <bool (*Holds)(std::partial_ordering)>
void solve_order(const BuiltinCall& call, Solutions solutions) {
  succeed_if(Holds(compare_terms(call.terms, value(call, 0), value(call, 1))), solutions);
}

void solve_compare(const BuiltinCall& call, Solutions solutions) {
  const auto order = compare_terms(call.terms, value(call, 1), value(call, 2));
  const char* const sign = std::is_lt(order) ? "<" : std::is_gt(order) ? ">" : "=";
  offer(call, solutions, call.terms.atom(sign), kNoTerm, kNoTerm);
}

void solve_sort(const BuiltinCall& call, Solutions solutions) {
  std::vector<Term> items = list_items(call, 0);
  std::sort(items.begin(), items.end(),
            [&](Term a, Term b) { return std::is_lt(compare_terms(call.terms, a, b)); });
  items.erase(std::unique(items.begin(), items.end()), items.end());
  offer(call, solutions, kNoTerm, call.terms.list(items, call.terms.nil()));
}

void solve_functor(const BuiltinCall& call, Solutions solutions) {
  if (is_bound(call, 0)) {
    const Term term = value(call, 0);
    offer(call, solutions, kNoTerm, call.terms.functor(term),
          count_term(call, call.terms.arguments(term).size()));
    return;
  }
  if (integer_value(call, 2).as_float() != 0) {
    refuse(call.where, "functor/3 cannot make a term with unbound arguments",
           "build the term with `=..`");
  }
  const Term name = value(call, 1);
  if (!call.terms.arguments(name).empty()) reject_type(call, "a constant", name);
  offer(call, solutions, name, kNoTerm, kNoTerm);
}

void solve_arg(const BuiltinCall& call, Solutions solutions) {
  std::size_t position = 0;
  for (const Term argument : call.terms.arguments(value(call, 1))) {
    if (!offer(call, solutions, count_term(call, ++position), kNoTerm, argument)) return;
  }
}

void solve_univ(const BuiltinCall& call, Solutions solutions) {
  TermStore& terms = call.terms;
  if (is_bound(call, 0)) {
    const Term term = value(call, 0);
    const Term arguments = terms.list(terms.arguments(term), terms.nil());
    offer(call, solutions, kNoTerm, terms.list(std::array{terms.functor(term)}, arguments));
    return;
  }
  const std::vector<Term> parts = list_items(call, 1);
  if (parts.size() == 1 && terms.arguments(parts[0]).empty()) {
    offer(call, solutions, parts[0], kNoTerm);
  } else if (parts.size() > 1 && terms.kind(parts[0]) == TermKind::kAtom) {
    offer(call, solutions, terms.compound(parts[0], std::span(parts).subspan(1)), kNoTerm);
  } else {
    reject_type(call, "a list that begins with an atom", value(call, 1));
  }
}

constexpr std::array<ArgumentSet, 1> kLastTwo{0b110};
constexpr std::array<ArgumentSet, 2> kFirstOrLastTwo{0b001, 0b110};

using enum Builtin::Nature;
using enum TermKind;

// As in ProbLog, a string is neither an atom nor atomic.
constexpr Builtin kTermPredicates[] = {
    {"==", 2, kTest, kFirstTwo, solve_identity<true>},
    {"\\==", 2, kTest, kFirstTwo, solve_identity<false>},
    {"@<", 2, kTest, kFirstTwo, solve_order<std::is_lt>},
    {"@>", 2, kTest, kFirstTwo, solve_order<std::is_gt>},
    {"@=<", 2, kTest, kFirstTwo, solve_order<std::is_lteq>},
    {"@>=", 2, kTest, kFirstTwo, solve_order<std::is_gteq>},
    {"var", 1, kTest, kFirst, solve_kind<kVariable>},
    {"nonvar", 1, kTest, kFirst,
     solve_kind<kFloat, kInteger, kBigInteger, kAtom, kString, kCompound>},
    {"atom", 1, kTest, kFirst, solve_kind<kAtom>},
    {"atomic", 1, kTest, kFirst, solve_kind<kFloat, kInteger, kBigInteger, kAtom>},
    {"primitive", 1, kTest, kFirst, solve_kind<kFloat, kInteger, kBigInteger, kAtom>},
    {"simple", 1, kTest, kFirst, solve_kind<kVariable, kFloat, kInteger, kBigInteger, kAtom>},
    {"number", 1, kTest, kFirst, solve_kind<kFloat, kInteger, kBigInteger>},
    {"integer", 1, kTest, kFirst, solve_kind<kInteger, kBigInteger>},
    {"float", 1, kTest, kFirst, solve_kind<kFloat>},
    {"compound", 1, kTest, kFirst, solve_kind<kCompound>},
    {"callable", 1, kTest, kFirst, solve_kind<kAtom, kCompound>},
    {"rational", 1, kTest, kFirst, solve_never},
    {"dbreference", 1, kTest, kFirst, solve_never},
    {"ground", 1, kTest, kFirst, solve_ground},
    {"is_list", 1, kTest, kFirst, solve_is_list},
    {"compare", 3, kCompute, kLastTwo, solve_compare},
    {"sort", 2, kCompute, kFirst, solve_sort},
    {"functor", 3, kCompute, kFirstOrLastTwo, solve_functor},
    {"arg", 3, kCompute, kSecond, solve_arg, Builtin::Count::kMany},
    {"=..", 2, kCompute, kEitherOfTwo, solve_univ},
    // Behind library predicates, whose names a program may take for itself.
    {"$length", 2, kCompute, kFirst, solve_length},
    {"$item", 3, kCompute, kFirst, solve_item, Builtin::Count::kMany},
    {"$without", 3, kCompute, kFirstTwo, solve_without, Builtin::Count::kOne},
};

}  // namespace

std::span<const Builtin> term_predicates() { return kTermPredicates; }

}  // namespace oddslog::builtins

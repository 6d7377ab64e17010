// The built-ins that test, compare, build and take apart terms.

#include <algorithm>
#include <compare>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "base/hash_map.h"
#include "base/limits.h"
#include "base/utf8.h"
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

// As many new variables as the argument says, less `fewer`. Nothing if that is below zero.
std::optional<std::vector<Term>> new_variables(const BuiltinCall& call, std::size_t argument,
                                               std::size_t fewer) {
  constexpr double kMost = 1 << 20;
  const double count = integer_value(call, argument).as_float() - static_cast<double>(fewer);
  if (count < 0) return std::nullopt;
  if (count > kMost) fail(call.where, "this would make a term with over a million variables");
  if (count > 0 && call.next_variable == nullptr) {
    refuse(call.where, "a term with unbound variables needs the default method");
  }
  std::vector<Term> variables(static_cast<std::size_t>(count));
  for (Term& variable : variables) variable = call.terms.variable((*call.next_variable)++);
  return variables;
}

void solve_length(const BuiltinCall& call, Solutions solutions) {
  std::vector<Term> items;
  if (is_bound(call, 0)) {
    const Term tail = walk_list(call.terms, value(call, 0), [&](Term item) {
      items.push_back(item);
      return true;
    });
    if (tail == call.terms.nil()) {
      offer(call, solutions, kNoTerm, count_term(call, items.size()));
      return;
    }
    if (call.terms.kind(tail) != TermKind::kVariable || !is_bound(call, 1)) {
      reject_type(call, "a list", value(call, 0));
    }
  }
  const auto rest = new_variables(call, 1, items.size());
  if (!rest) return;
  const Term list = call.terms.list(items, call.terms.list(*rest, call.terms.nil()));
  solutions(std::array{list, kNoTerm});
}

// '$item'(List, Index, Item), counting from 0.
void solve_item(const BuiltinCall& call, Solutions solutions) {
  const Term wanted_index = is_bound(call, 1) ? value(call, 1) : kNoTerm;
  const Term wanted_item = is_bound(call, 2) ? value(call, 2) : kNoTerm;
  std::size_t count = 0;
  bool is_done = false;
  const Term tail = walk_list(call.terms, value(call, 0), [&](Term item) {
    const Term index = count_term(call, count++);
    if (wanted_index != kNoTerm && index != wanted_index) return true;
    const bool go_on = (wanted_item != kNoTerm && !may_equal(call, item, wanted_item)) ||
                       solutions(std::array{kNoTerm, index, item});
    is_done = !go_on || wanted_index != kNoTerm;
    return !is_done;
  });
  if (!is_done && call.terms.kind(tail) == TermKind::kVariable) {
    reject_type(call, "a list that has an end", value(call, 0));
  }
}

void solve_contains(const BuiltinCall& call, Solutions solutions) {
  const Term wanted = value(call, 1);
  bool is_missing = true;
  walk_list(call.terms, value(call, 0), [&](Term item) { return is_missing = item != wanted; });
  succeed_if(!is_missing, solutions);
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

// Whether the second term is an instance of the first. It is first matched with itself, so that its
// own variables stay as they are.
void solve_subsumes(const BuiltinCall& call, Solutions solutions) {
  const TermStore& terms = call.terms;
  const Term specific = value(call, 1);
  HashMap<std::uint32_t, Term> images;
  std::vector<std::pair<Term, Term>> open{{value(call, 0), specific}, {specific, specific}};
  while (!open.empty()) {
    const auto [part, image] = open.back();
    open.pop_back();
    const auto [entry, is_new] = images.try_emplace(raw(part), image);
    if (entry->second != image) return;
    if (!is_new || terms.kind(part) == TermKind::kVariable) continue;
    const std::span<const Term> from = terms.arguments(part);
    const std::span<const Term> to = terms.arguments(image);
    if (terms.functor(part) != terms.functor(image) || from.size() != to.size()) return;
    for (std::size_t i = 0; i < from.size(); ++i) open.emplace_back(from[i], to[i]);
  }
  succeed_if(true, solutions);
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
  const Term name = value(call, 1);
  const auto arguments = new_variables(call, 2, 0);
  if (!arguments) reject_type(call, "an arity", value(call, 2));
  if (arguments->empty() ? !call.terms.arguments(name).empty()
                         : call.terms.kind(name) != TermKind::kAtom) {
    reject_type(call, arguments->empty() ? "a constant" : "an atom", name);
  }
  offer(call, solutions, arguments->empty() ? name : call.terms.compound(name, *arguments), kNoTerm,
        kNoTerm);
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

std::string plain_text(const BuiltinCall& call, Term term) {
  const TermKind kind = call.terms.kind(term);
  return kind == TermKind::kAtom || kind == TermKind::kString ? std::string(call.terms.text(term))
                                                              : term_text(call.terms, term);
}

// '$join'(Separator, List, Atom).
void solve_join(const BuiltinCall& call, Solutions solutions) {
  const std::string separator = plain_text(call, value(call, 0));
  const std::vector<Term> items = list_items(call, 1);
  std::string text;
  for (const Term& item : items) {
    if (&item != items.data()) text += separator;
    text += plain_text(call, item);
    if (text.size() > limits::kTokenBytes) fail(call.where, "this text is too long for an atom");
  }
  offer(call, solutions, kNoTerm, kNoTerm, call.terms.atom(text));
}

// '$letters'(Text, List).
void solve_letters(const BuiltinCall& call, Solutions solutions) {
  const std::string text = plain_text(call, value(call, 0));
  std::vector<Term> letters;
  for (std::size_t begin = 0, end = 0; begin < text.size(); begin = end) {
    for (++end; end < text.size() && continues_character(text[end]);) ++end;
    letters.push_back(call.terms.atom(std::string_view(text).substr(begin, end - begin)));
  }
  offer(call, solutions, kNoTerm, call.terms.list(letters, call.terms.nil()));
}

constexpr std::array<ArgumentSet, 1> kLastTwo{0b110};
constexpr std::array<ArgumentSet, 2> kFirstOrLastTwo{0b001, 0b110};

using enum Builtin::Nature;
using enum Builtin::Count;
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
    {"compare", 3, kCompute, kLastTwo, solve_compare, kAtMostOne, true},
    {"sort", 2, kCompute, kFirst, solve_sort, kAtMostOne, true},
    {"functor", 3, kCompute, kFirstOrLastTwo, solve_functor, kAtMostOne, true},
    {"arg", 3, kCompute, kSecond, solve_arg, kMany, true},
    {"=..", 2, kCompute, kEitherOfTwo, solve_univ, kAtMostOne, true},
    // Behind library predicates, whose names a program may take for itself.
    {"$length", 2, kCompute, kEitherOfTwo, solve_length, kAtMostOne, true},
    {"$subsumes", 2, kTest, kFirstTwo, solve_subsumes},
    {"$contains", 2, kTest, kFirstTwo, solve_contains},
    {"$item", 3, kCompute, kFirst, solve_item, kMany, true},
    {"$without", 3, kCompute, kFirstTwo, solve_without, kOne, true},
    {"$join", 3, kCompute, kFirstTwo, solve_join},
    {"$letters", 2, kCompute, kFirst, solve_letters},
};

}  // namespace

std::span<const Builtin> term_predicates() { return kTermPredicates; }

}  // namespace oddslog::builtins

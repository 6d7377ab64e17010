#include "language/builtin/arithmetic.h"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <utility>
#include <vector>

#include "base/hash_map.h"
#include "language/builtin/functions.h"
#include "language/syntax/writer.h"

namespace oddslog {
namespace {

class ExpressionEvaluator {
 public:
  ExpressionEvaluator(const TermStore& terms, std::span<const Term> bindings, const Span& where)
      : terms_(terms), bindings_(bindings), where_(where) {}

  [[nodiscard]] Number value(const Pattern& pattern) const {
    if (pattern.is_compound()) {
      return apply(pattern.term, std::span(pattern.arguments),
                   [&](const Pattern& argument) { return value(argument); });
    }
    constexpr int kShallowDepth = 6;
    return value(pattern.is_variable() ? bindings_[pattern.variable] : pattern.term, kShallowDepth);
  }

 private:
  // Recurses, which needs no memory, while `depth` lasts.
  [[nodiscard]] Number value(Term term, int depth) const {
    if (auto number = Number::of_term(terms_, term)) return std::move(*number);
    if (depth == 0) return deep_value(term);
    return apply(terms_.functor(term), terms_.arguments(term),
                 [&](Term argument) { return value(argument, depth - 1); });
  }

  // Each distinct subterm is evaluated once: a term may share them many times over.
  [[nodiscard]] Number deep_value(Term root) const {
    HashMap<Term, Number> known;
    for (std::vector<Term> pending{root}; !pending.empty();) {
      const Term term = pending.back();
      const std::span<const Term> arguments = terms_.arguments(term);
      const auto missing = std::find_if(arguments.begin(), arguments.end(),
                                        [&](Term argument) { return !known.contains(argument); });
      if (missing != arguments.end()) {
        pending.push_back(*missing);
        continue;
      }
      const Number result = arguments.empty() ? value(term, 1)
                                              : apply(terms_.functor(term), arguments,
                                                      [&](Term part) { return known.at(part); });
      known.emplace(term, result);
      pending.pop_back();
    }
    return known.at(root);
  }

  template <typename Argument, typename Evaluate>
  [[nodiscard]] Number apply(Term name, std::span<const Argument> arguments,
                             const Evaluate& evaluate) const {
    const ArithmeticFunction function = terms_.kind(name) == TermKind::kAtom
                                            ? find_function(terms_.text(name), arguments.size())
                                            : nullptr;
    if (function == nullptr) reject_function(name, arguments.size());
    std::array<Number, 2> values{};
    for (std::size_t i = 0; i < arguments.size(); ++i) values[i] = evaluate(arguments[i]);
    Computed result = function(values[0], values[1]);
    if (result.fault != nullptr) {
      reject_result(result.fault, name, std::span(values).first(arguments.size()));
    }
    return std::move(result.value);
  }

  [[noreturn]] void reject_function(Term name, std::size_t arity) const {
    if (arity == 0) fail(where_, "expected a number, found " + cite_term(terms_, name));
    if (name == terms_.dot()) fail(where_, "expected a number, found a list");
    fail(where_, "unknown arithmetic function " +
                     signature_text(terms_, {name, static_cast<std::uint32_t>(arity)}));
  }

  [[noreturn]] void reject_result(const char* fault, Term name,
                                  std::span<const Number> values) const {
    TermStore scratch;
    std::vector<Term> arguments;
    for (const Number& number : values) arguments.push_back(number.as_term(scratch));
    Term call = scratch.atom(terms_.text(name));
    if (!arguments.empty()) call = scratch.compound(call, arguments);
    fail(where_, fmt::format("{} in {}", fault, cite_term(scratch, call)));
  }

  const TermStore& terms_;
  std::span<const Term> bindings_;
  const Span& where_;
};

}  // namespace

Number evaluate_expression(const TermStore& terms, const Pattern& expression,
                           std::span<const Term> bindings, const Span& where) {
  return ExpressionEvaluator(terms, bindings, where).value(expression);
}

}  // namespace oddslog

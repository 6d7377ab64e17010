#include "language/program/head.h"

#include <fmt/core.h>

#include "language/builtin/number.h"
#include "language/builtin/probability.h"
#include "language/program/body.h"
#include "language/program/label.h"
#include "language/program/names.h"

namespace oddslog {
namespace {

void refuse_distribution(Syntax label) {
  if (label.arity() > 0 && has_word("normal gaussian uniform beta poisson exponential triangular "
                                    "vonmises weibull constant discrete",
                                    label.name())) {
    refuse(label.where(), fmt::format("distributions such as {}/{} are not supported", label.name(),
                                      label.arity()));
  }
}

bool is_number(Syntax syntax) {
  return syntax.is_ground() && Number::of_term(syntax.tree().terms, syntax.signature().name);
}

Head build_head(Syntax syntax, FunctionRef<void(Syntax)> check) {
  Head head{.where = syntax.where()};
  if (const std::optional<Labelled> labelled = split_label(syntax)) {
    refuse_distribution(labelled->label);
    head.probability = labelled->label.pattern();
    syntax = labelled->atom;
  }
  head.negative = syntax.is_negation();
  if (head.negative) syntax = syntax[0];
  check(syntax);
  head.predicate = syntax.signature();
  head.arguments = syntax.argument_patterns();
  return head;
}

}  // namespace

std::optional<Labelled> split_label(Syntax head) {
  if (head.is("::", 2)) return Labelled{head[0], head[1]};
  if (!head.is(":", 2) || !head[0].is_callable()) return std::nullopt;
  // Anything else after the colon is a name whose prefix has not been declared.
  const Syntax label = head[1];
  const bool is_arithmetic = label.arity() > 0 && has_word("+ - * / ** ^", label.name());
  if (!is_number(label) && !label.is_variable() && !is_arithmetic) return std::nullopt;
  return Labelled{label, head[0]};
}

void check_definable(Syntax atom) {
  check_callable(atom);
  const Span where = atom.where();
  if (atom.is(",", 2)) {
    fail(where, "a head cannot be a conjunction",
         is_number(atom[0]) ? "a decimal number has a point, not a comma"
                            : "end each fact with a period, and separate alternatives with `;`");
  }
  if (atom.is(":", 2) && (is_number(atom[0]) || is_number(atom[1]))) {
    fail(where, "a probability stands before its atom, with two colons", "write `0.5::a`");
  }
  if (atom.is(";", 2) || atom.is(":-", 2) || atom.is("<-", 2)) {
    fail(where, "expected one atom here", "write `0.3::a; 0.7::b :- body`, without parentheses");
  }
  if (atom.is("-->", 2)) refuse(where, "grammar rules (-->) are not supported");
  if (atom.is("~", 2)) refuse(where, "distributions (~) are not supported");
  if (atom.is("query", 1) || atom.is("evidence", 1) || atom.is("evidence", 2)) {
    fail(where, fmt::format("{}/{} cannot have a probability or a negation before it", atom.name(),
                            atom.arity()));
  }
  if (is_reserved(atom.name(), atom.arity())) {
    fail(where, fmt::format("cannot redefine the built-in {}/{}", atom.name(), atom.arity()),
         "choose another name");
  }
}

double constant_probability(Syntax label) {
  refuse_distribution(label);
  return evaluate_probability(label.tree().terms, Pattern::of_constant(label.term()), {},
                              label.where());
}

std::vector<Head> build_heads(Syntax syntax, FunctionRef<void(Syntax)> check,
                              FunctionRef<void()> rescaled) {
  const std::vector<Syntax> alternatives = syntax.operands(";");
  std::vector<Head> heads;
  std::vector<double> constants;
  std::size_t decisions = 0;
  for (const Syntax alternative : alternatives) {
    const Head& head = heads.emplace_back(build_head(alternative, check));
    const std::optional<Labelled> labelled = split_label(alternative);
    const Label label = labelled ? label_of(labelled->label) : Label::kGiven;
    decisions += label == Label::kDecided ? 1 : 0;
    if (labelled && label == Label::kGiven && labelled->label.is_ground()) {
      constants.push_back(constant_probability(labelled->label));
    } else if (!labelled && alternatives.size() > 1) {
      fail(head.where, "each alternative of a disjunction needs a probability",
           "write `0.3::a; 0.7::b`");
    }
  }
  if (decisions > 0 && decisions < heads.size()) {
    fail(syntax.where(), "a disjunction is either decided or left to chance",
         "write `?::` before all its heads, or before none");
  }
  if (check_distribution(constants, syntax.where())) rescaled();
  return heads;
}

}  // namespace oddslog

#include "load/rdf/rule_writer.h"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "base/ascii.h"
#include "base/limits.h"
#include "language/program/names.h"
#include "language/syntax/writer.h"

namespace oddslog {
namespace {

constexpr std::size_t kDeepestExpression = 50;
constexpr std::size_t kMostExpressions = 20'000;
constexpr const char* kMalformed = "a malformed expression";
constexpr const char* kTooLarge = "an expression that is cyclic or too large";

std::string join_texts(const std::vector<std::string>& parts, std::string_view between) {
  std::string text;
  for (const std::string& part : parts) text.append(text.empty() ? "" : between).append(part);
  return text;
}

}  // namespace

RuleWriter::RuleWriter(const TripleSet& graph, const TermStore& terms, const Prefixes& prefixes)
    : graph_(graph),
      names_(graph.names),
      terms_(terms),
      prefixes_(prefixes),
      class_definers_{names_.intersection_of,  names_.union_of,        names_.one_of,
                      names_.some_values_from, names_.all_values_from, names_.has_value},
      universal_classes_{names_.owl("Thing"), names_.rdfs("Resource"), names_.rdfs("Literal")},
      structural_properties_{names_.type, names_.sub_class_of, names_.sub_property_of,
                             names_.domain, names_.range} {
  for (const char* name :
       {"complementOf", "datatypeComplementOf", "onDatatype", "hasSelf", "cardinality",
        "minCardinality", "maxCardinality", "qualifiedCardinality", "minQualifiedCardinality",
        "maxQualifiedCardinality"}) {
    class_definers_.push_back(names_.owl(name));
  }
}

bool RuleWriter::defines_class(Term predicate) const {
  return std::find(class_definers_.begin(), class_definers_.end(), predicate) !=
         class_definers_.end();
}

RuleWriter::Class RuleWriter::class_of(Term node) {
  Class found{node};
  if (!names_.is_blank(node)) return found;
  for (const Term definer : class_definers_) {
    for (const Row row : graph_.find(node, definer)) {
      if (found.definition != kNoRow) omit(kMalformed);
      if (found.definition == kNoRow) found.definition = row;
    }
  }
  return found;
}

void RuleWriter::subclass(Class sub, Class super) {
  if (const std::optional<Goals> body = body_of(sub, "X")) derive(super, "X", *body);
}

void RuleWriter::typed_end(Term property, bool of_objects, Term super) {
  if (const auto goal = property_atom(property, "X", "Y")) {
    derive(class_of(super), of_objects ? "Y" : "X", {*goal});
  }
}

void RuleWriter::subproperty(const std::vector<Term>& chain, Term super, bool inverted) {
  Goals body;
  std::string from = "X";
  for (std::size_t i = 0; i < chain.size(); ++i) {
    const std::string to = i + 1 < chain.size() ? fresh_variable() : "Y";
    const auto goal = property_atom(chain[i], std::exchange(from, to), to);
    if (!goal) return;
    body.push_back(*goal);
  }
  if (structural_properties_.contains(super)) return omit("a change to RDF's own vocabulary");
  add_rule(inverted ? property_atom(super, "Y", "X") : property_atom(super, "X", "Y"), body);
}

std::vector<Term> RuleWriter::list(Term head) {
  std::vector<Term> items = graph_.list(head, used_).value_or(std::vector<Term>());
  if (items.empty()) omit(kMalformed);
  return items;
}

void RuleWriter::omit(std::string reason) {
  if (axiom_.omission.empty()) axiom_.omission = std::move(reason);
}

RuleWriter::Axiom RuleWriter::finish(Row row) {
  if (row != kNoRow) used_.push_back(row);
  std::erase_if(used_, [&](Row used) { return graph_.probability(used) == kCertain; });
  std::sort(used_.begin(), used_.end());
  used_.erase(std::unique(used_.begin(), used_.end()), used_.end());
  if (used_.size() > limits::kBodyGoals / 2) axiom_ = {{}, kTooLarge};
  for (const Row used : used_) {
    const auto [subject, predicate, object] = graph_[used];
    const std::string goal =
        predicate == names_.type
            ? fmt::format(", {}({})", constant(object), constant(subject))
            : fmt::format(", {}({},{})", constant(predicate), constant(subject), constant(object));
    for (std::string& rule : axiom_.rules) rule += goal;
  }
  used_.clear();
  variables_ = 0;
  expressions_ = 0;
  return std::exchange(axiom_, {});
}

bool RuleWriter::may_descend() {
  if (depth_ < kDeepestExpression && ++expressions_ <= kMostExpressions) return true;
  omit(kTooLarge);
  return false;
}

std::optional<RuleWriter::Goals> RuleWriter::body_of(Class expression,
                                                     const std::string& variable) {
  if (!may_descend()) return std::nullopt;
  if (expression.definition != kNoRow) {
    used_.push_back(expression.definition);
    ++depth_;
    std::optional<Goals> goals = body_of_expression(graph_[expression.definition], variable);
    --depth_;
    if (!goals || goals->size() <= limits::kBodyGoals / 4) return goals;
    omit(kTooLarge);
    return std::nullopt;
  }
  if (universal_classes_.contains(expression.node)) return Goals();
  if (names_.is_in(kXsdNamespace, expression.node)) {
    omit("a datatype as a condition");
    return std::nullopt;
  }
  const auto goal = class_atom(expression.node, variable);
  return goal ? std::optional(Goals{*goal}) : std::nullopt;
}

std::optional<RuleWriter::Goals> RuleWriter::body_of_expression(Triple definition,
                                                                const std::string& variable) {
  const auto [node, kind, value] = definition;
  if (kind == names_.intersection_of) {
    std::optional<Goals> all;
    for (const Term member : list(value)) {
      const std::optional<Goals> goals = body_of(class_of(member), variable);
      if (!goals) return std::nullopt;
      if (!all) all.emplace();
      all->insert(all->end(), goals->begin(), goals->end());
    }
    return all;
  }
  if (kind == names_.union_of || kind == names_.disjoint_union_of || kind == names_.one_of) {
    return body_of_choice(definition, variable);
  }
  if (kind == names_.has_value) {
    const auto goal = restricted_atom(node, variable, constant(value));
    return goal ? std::optional(Goals{*goal}) : std::nullopt;
  }
  if (kind == names_.some_values_from) {
    const std::string filler = fresh_variable();
    const auto goal = restricted_atom(node, variable, filler);
    std::optional<Goals> goals = body_of(class_of(value), filler);
    if (!goal || !goals) return std::nullopt;
    goals->insert(goals->begin(), *goal);
    return goals;
  }
  omit(graph_.text(kind) + " as a subclass");
  return std::nullopt;
}

std::optional<RuleWriter::Goals> RuleWriter::body_of_choice(Triple definition,
                                                            const std::string& variable) {
  std::vector<std::string> branches;
  for (const Term member : list(definition.object)) {
    if (definition.predicate == names_.one_of) {
      branches.push_back(fmt::format("{} = {}", variable, constant(member)));
    } else if (std::optional<Goals> goals = body_of(class_of(member), variable)) {
      if (goals->empty()) return goals;
      branches.push_back(join_texts(*goals, ", "));
    }
  }
  if (branches.empty()) return std::nullopt;
  // A long disjunction is grouped, to stay within the reader's limits.
  constexpr std::ptrdiff_t kWidest = 100;
  for (; std::ssize(branches) > kWidest;
       std::rotate(branches.begin(), branches.end() - 1, branches.end())) {
    const std::vector<std::string> group(branches.end() - kWidest, branches.end());
    branches.resize(branches.size() - kWidest);
    branches.push_back(fmt::format("({})", join_texts(group, " ; ")));
  }
  return Goals{fmt::format("({})", join_texts(branches, " ; "))};
}

void RuleWriter::derive(Class expression, const std::string& variable, const Goals& body) {
  if (!may_descend()) return;
  if (expression.definition != kNoRow) {
    used_.push_back(expression.definition);
    ++depth_;
    derive_expression(graph_[expression.definition], variable, body);
    --depth_;
  } else if (names_.is_in(kOwlNamespace, expression.node) &&
             !universal_classes_.contains(expression.node)) {
    omit(graph_.text(expression.node) + " as a superclass");
  } else if (!universal_classes_.contains(expression.node)) {
    add_rule(class_atom(expression.node, variable), body);
  }
}

void RuleWriter::derive_expression(Triple definition, const std::string& variable,
                                   const Goals& body) {
  const auto [node, kind, value] = definition;
  if (kind == names_.intersection_of) {
    for (const Term member : list(value)) derive(class_of(member), variable, body);
  } else if (kind == names_.has_value) {
    add_rule(restricted_atom(node, variable, constant(value)), body);
  } else if (kind == names_.all_values_from) {
    const std::string filler = fresh_variable();
    if (const auto goal = restricted_atom(node, variable, filler)) {
      Goals longer = body;
      longer.push_back(*goal);
      derive(class_of(value), filler, longer);
    }
  } else {
    omit(graph_.text(kind) + " as a superclass");
  }
}

void RuleWriter::add_rule(const std::optional<std::string>& head, const Goals& body) {
  if (!head || (body.size() == 1 && body.front() == *head)) return;
  if (body.empty()) return omit("owl:Thing as a subclass");
  if (body.size() > limits::kBodyGoals / 2) return omit(kTooLarge);
  axiom_.rules.push_back(fmt::format("{} :- {}", *head, join_texts(body, ", ")));
}

std::optional<std::string> RuleWriter::class_atom(Term name, const std::string& member) {
  if (names_.is_resource(name) && !is_reserved(terms_.text(name), 1)) {
    return fmt::format("{}({})", constant(name), member);
  }
  omit(kMalformed);
  return std::nullopt;
}

std::optional<std::string> RuleWriter::property_atom(Term property, std::string from,
                                                     std::string to) {
  if (names_.is_blank(property)) {
    const std::vector<Row> inverses = graph_.find(property, names_.inverse_of);
    if (inverses.size() == 1) {
      used_.push_back(inverses.front());
      property = graph_[inverses.front()].object;
      std::swap(from, to);
    }
  }
  if (!names_.is_resource(property) || names_.is_blank(property) ||
      is_reserved(terms_.text(property), 2)) {
    omit(kMalformed);
  } else if (property == names_.type || names_.is_in(kOwlNamespace, property)) {
    omit(graph_.text(property) + " as a property");
  } else {
    return fmt::format("{}({},{})", constant(property), from, to);
  }
  return std::nullopt;
}

std::optional<std::string> RuleWriter::restricted_atom(Term restriction, const std::string& from,
                                                       const std::string& to) {
  const std::vector<Row> rows = graph_.find(restriction, names_.on_property);
  if (rows.size() != 1) {
    omit(kMalformed);
    return std::nullopt;
  }
  used_.push_back(rows.front());
  return property_atom(graph_[rows.front()].object, from, to);
}

// An IRI is shortened by the longest of the program's prefixes, if the rest is a plain name.
std::string RuleWriter::constant(Term term) const {
  const auto is_name = [](std::string_view text) {
    return !text.empty() && std::ranges::all_of(text, is_ascii_word);
  };
  const auto quote = [](std::string_view name) {
    return name.front() >= 'a' ? std::string(name) : fmt::format("'{}'", name);
  };
  std::string best = term_text(terms_, term);
  for (const auto& [prefix, space] : prefixes_) {
    if (!names_.is_in(space, term)) continue;
    const std::string_view rest = terms_.text(term).substr(space.size());
    if (!is_name(prefix) || !is_name(rest)) continue;
    const std::string shorter = quote(prefix) + ":" + quote(rest);
    if (std::pair(shorter.size(), shorter) < std::pair(best.size(), best)) best = shorter;
  }
  return best;
}

}  // namespace oddslog

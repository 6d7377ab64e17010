// The part of RuleWriter that follows class expressions: as a subclass, and as a superclass.

#include <fmt/core.h>

#include <algorithm>
#include <array>

#include "base/ascii.h"
#include "base/limits.h"
#include "language/program/names.h"
#include "load/rdf/rule_writer.h"

namespace oddslog {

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
  if (names_.is_in(kXsdNamespace, expression.node) || expression.node == names_.rdfs("Literal")) {
    return body_of_datatype(expression.node, variable);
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
  if (kind == names_.has_value || kind == names_.owl("hasSelf")) {
    const auto goal =
        restricted_atom(node, variable, kind == names_.has_value ? individual(value) : variable);
    return goal ? std::optional(Goals{*goal}) : std::nullopt;
  }
  if (kind == names_.some_values_from) return body_of_some(node, value, variable);
  if (const auto count = cardinality_of(definition); count && count->least <= 1 && !count->most) {
    return count->least == 0 ? Goals() : body_of_some(node, count->filler, variable);
  }
  omit(graph_.text(kind) + " as a subclass");
  return std::nullopt;
}

std::optional<RuleWriter::Goals> RuleWriter::body_of_some(Term restriction, Term filler,
                                                          const std::string& variable) {
  const std::string value = fresh_variable();
  const auto goal = restricted_atom(restriction, variable, value);
  std::optional<Goals> goals = body_of(class_of(filler), value);
  if (!goal || !goals) return std::nullopt;
  goals->insert(goals->begin(), *goal);
  return goals;
}

// A test, so it needs a value that some property has given.
std::optional<RuleWriter::Goals> RuleWriter::body_of_datatype(Term type,
                                                              const std::string& variable) {
  const std::string_view name = terms_.text(type).substr(terms_.text(type).find('#') + 1);
  if (variable.size() > 1) {
    if (name == "Literal") return Goals{fmt::format("\\+ atom({})", variable)};
    if (name == "integer") return Goals{fmt::format("integer({})", variable)};
    if (name == "string") {
      return Goals{fmt::format("\\+ (atom({0}) ; number({0}) ; compound({0}))", variable)};
    }
    if (has_word("boolean date dateTime anyURI", name)) {
      return Goals{fmt::format("{} = '^^'(_,{})", variable, constant(type))};
    }
  }
  omit("a datatype as a condition");
  return std::nullopt;
}

std::optional<RuleWriter::Goals> RuleWriter::body_of_choice(Triple definition,
                                                            const std::string& variable) {
  std::vector<std::string> branches;
  for (const Term member : list(definition.object)) {
    if (definition.predicate == names_.one_of) {
      branches.push_back(fmt::format("{} = {}", variable, individual(member)));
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
  } else if (!universal_classes_.contains(expression.node) &&
             expression.node != names_.rdfs("Literal")) {
    add_rule(class_atom(expression.node, variable), body);
  }
}

void RuleWriter::derive_expression(Triple definition, const std::string& variable,
                                   const Goals& body) {
  const auto [node, kind, value] = definition;
  if (kind == names_.intersection_of) {
    for (const Term member : list(value)) derive(class_of(member), variable, body);
  } else if (kind == names_.has_value) {
    add_rule(restricted_atom(node, variable, individual(value)), body);
  } else if (kind == names_.owl("hasSelf")) {
    add_rule(restricted_atom(node, variable, variable), body);
  } else if (kind == names_.some_values_from) {
    derive_some(node, value, variable, body);
  } else if (const auto only = kind == names_.one_of ? list(value) : std::vector<Term>();
             only.size() == 1 && names_.is_resource(only.front())) {
    add_equality(variable, individual(only.front()), binding(body));
  } else if (kind == names_.all_values_from) {
    const std::string filler = fresh_variable();
    if (const auto goal = restricted_atom(node, variable, filler)) {
      Goals longer = body;
      longer.push_back(*goal);
      derive(class_of(value), filler, longer);
    }
  } else {
    derive_cardinality(definition, variable, body);
  }
}

void RuleWriter::derive_some(Term restriction, Term filler, const std::string& variable,
                             Goals body) {
  const std::string value = fresh_variable();
  const auto link = restricted_atom(restriction, variable, value);
  if (!link) return;
  body = binding(body);
  body.insert(body.begin(), fmt::format("{}({},{},{},{})", constant(names_.some),
                                        constant(part_of(restriction, names_.on_property)),
                                        constant(filler), variable, value));
  add_rule(link, body);
  derive(class_of(filler), value, body);
  if (!graph_.find(names_.thing, names_.sub_class_of).empty()) {
    add_rule(class_atom(names_.thing, value), body);
  }
}

void RuleWriter::derive_cardinality(Triple definition, const std::string& variable,
                                    const Goals& body) {
  const std::optional<Cardinality> count = cardinality_of(definition);
  const bool equates = count && count->most == 1 &&
                       !has_literal_values(part_of(definition.subject, names_.on_property));
  if (!count || count->least > 1 || (count->most && !equates)) {
    omit(graph_.text(definition.predicate) + " as a superclass");
  }
  if (count && count->least > 0) derive_some(definition.subject, count->filler, variable, body);
  if (!equates) return;
  Goals longer = body;
  const std::array values = {fresh_variable(), fresh_variable()};
  for (const std::string& value : values) {
    const auto link = restricted_atom(definition.subject, variable, value);
    const std::optional<Goals> goals = body_of(class_of(count->filler), value);
    if (!link || !goals) return;
    longer.push_back(*link);
    longer.insert(longer.end(), goals->begin(), goals->end());
  }
  add_equality(values[0], values[1], longer);
}

std::optional<RuleWriter::Cardinality> RuleWriter::cardinality_of(Triple definition) {
  const std::string name = ascii_lower_case(graph_.text(definition.predicate));
  if (!name.ends_with("cardinality") || terms_.kind(definition.object) != TermKind::kInteger) {
    return std::nullopt;
  }
  Cardinality count{.filler = names_.thing};
  if (!name.starts_with("owl:max")) count.least = terms_.integer_value(definition.object);
  if (!name.starts_with("owl:min")) count.most = terms_.integer_value(definition.object);
  if (name.ends_with("qualifiedcardinality")) {
    count.filler = part_of(definition.subject, names_.owl("onClass"));
    if (count.filler == kNoTerm)
      count.filler = part_of(definition.subject, names_.owl("onDataRange"));
  }
  return count.filler == kNoTerm || count.least < 0 ? std::nullopt : std::optional(count);
}

}  // namespace oddslog

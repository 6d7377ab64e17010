#include "load/rdf/rule_writer.h"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "base/limits.h"
#include "language/program/names.h"
#include "language/syntax/writer.h"
#include "load/rdf/iri.h"

namespace oddslog {
namespace {

constexpr std::size_t kDeepestExpression = 50;
constexpr std::size_t kMostExpressions = 20'000;

}  // namespace

std::string constant_text(const TermStore& terms, Term term, const Prefixes& prefixes) {
  const std::string name =
      terms.kind(term) == TermKind::kAtom ? prefixed_name(terms.text(term), prefixes) : "";
  return name.empty() ? term_text(terms, term) : name;
}

RuleWriter::RuleWriter(const TripleSet& graph, const TermStore& terms, const Prefixes& prefixes)
    : graph_(graph),
      names_(graph.names),
      terms_(terms),
      prefixes_(prefixes),
      class_definers_{names_.intersection_of,  names_.union_of,        names_.one_of,
                      names_.some_values_from, names_.all_values_from, names_.has_value},
      universal_classes_{names_.thing, names_.rdfs("Resource")},
      structural_properties_{names_.type, names_.sub_class_of, names_.sub_property_of,
                             names_.domain, names_.range} {
  for (const char* name :
       {"complementOf", "datatypeComplementOf", "onDatatype", "hasSelf", "cardinality",
        "minCardinality", "maxCardinality", "qualifiedCardinality", "minQualifiedCardinality",
        "maxQualifiedCardinality"}) {
    class_definers_.push_back(names_.owl(name));
  }
}

std::string RuleWriter::join_texts(const Goals& parts, std::string_view between) {
  std::string text;
  for (const std::string& part : parts) text.append(text.empty() ? "" : between).append(part);
  return text;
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
  // Editors write these for a property that has no other above it.
  if (super == names_.owl("topObjectProperty") || super == names_.owl("topDataProperty")) return;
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

void RuleWriter::functional(Term property, bool of_inverse) {
  if (!of_inverse && has_literal_values(property)) return omit("a constraint on literals");
  const auto value = [&](const char* name) {
    return of_inverse ? property_atom(property, name, "X") : property_atom(property, "X", name);
  };
  const auto first = value("Y");
  const auto second = value("Z");
  if (first && second) add_equality("Y", "Z", {*first, *second});
}

void RuleWriter::reflexive(Term property) { add_rule(property_atom(property, "X", "X"), {}); }

void RuleWriter::key(Class owner, const std::vector<Term>& properties) {
  Goals body;
  for (const Term property : properties) {
    const std::string value = fresh_variable();
    for (const char* member : {"X", "Y"}) {
      const auto goal = property_atom(property, member, value);
      if (!goal) return;
      body.push_back(*goal);
    }
  }
  for (const char* member : {"X", "Y"}) {
    const std::optional<Goals> goals = body_of(owner, member);
    if (!goals || properties.empty()) return;
    body.push_back(fmt::format("atom({})", member));  // A key binds only named individuals.
    body.insert(body.end(), goals->begin(), goals->end());
  }
  add_equality("X", "Y", body);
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

Term RuleWriter::part_of(Term restriction, Term predicate) {
  const std::vector<Row> rows = graph_.find(restriction, predicate);
  if (rows.size() != 1) return kNoTerm;
  used_.push_back(rows.front());
  return graph_[rows.front()].object;
}

bool RuleWriter::has_literal_values(Term property) {
  if (!data_properties_) {
    data_properties_.emplace();
    const Term declared = names_.owl("DatatypeProperty");
    for (Row row = 0; row < graph_.size(); ++row) {
      const auto [subject, predicate, object] = graph_[row];
      if (!names_.is_resource(object)) data_properties_->insert(predicate);
      if (predicate == names_.type && object == declared) data_properties_->insert(subject);
    }
  }
  return data_properties_->contains(property);
}

std::string RuleWriter::individual(Term name) {
  if (names_.is_resource(name)) individuals.push_back(name);
  return constant(name);
}

RuleWriter::Goals RuleWriter::binding(const Goals& body) const {
  return body.empty() ? Goals{constant(names_.thing) + "(X)"} : body;
}

void RuleWriter::add_equality(const std::string& a, const std::string& b, Goals body) {
  body.push_back(fmt::format("{} \\== {}", a, b));
  add_rule(fmt::format("{}({},{})", constant(names_.equated), a, b), body);
}

void RuleWriter::add_rule(const std::optional<std::string>& head, const Goals& body) {
  if (!head || (body.size() == 1 && body.front() == *head)) return;
  if (body.size() > limits::kBodyGoals / 2) return omit(kTooLarge);
  axiom_.rules.push_back(fmt::format("{} :- {}", *head, join_texts(binding(body), ", ")));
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
  const Term property = part_of(restriction, names_.on_property);
  if (property != kNoTerm) return property_atom(property, from, to);
  omit(kMalformed);
  return std::nullopt;
}

}  // namespace oddslog

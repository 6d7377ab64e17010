#include "load/rdf/confidence.h"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <utility>
#include <vector>

#include "base/hash_map.h"
#include "base/limits.h"
#include "language/syntax/writer.h"
#include "load/cell.h"

namespace oddslog {
namespace {

// The properties that give a statement's subject, predicate and object.
using ReifyingProperties = std::array<Term, 3>;

[[noreturn]] void fail_at_triple(const TripleSet& graph, Row row, std::string message) {
  throw Error(ErrorKind::kInput, {std::move(message), graph.locate(row)});
}

// The triple that the subject of `row` describes, if it is a statement.
std::optional<Triple> reified_triple(const TripleSet& graph, Row row,
                                     const ReifyingProperties& properties) {
  std::array<std::vector<Row>, 3> parts;
  for (std::size_t i = 0; i < 3; ++i) parts[i] = graph.find(graph[row].subject, properties[i]);
  if (parts[0].empty() && parts[1].empty() && parts[2].empty()) return std::nullopt;
  std::array<Term, 3> nodes{};
  for (std::size_t i = 0; i < 3; ++i) {
    if (parts[i].size() != 1) {
      fail_at_triple(graph, row,
                     fmt::format("the statement with this confidence has {} values of {}, not one",
                                 parts[i].size(), graph.text(properties[i])));
    }
    nodes[i] = graph[parts[i].front()].object;
    if (i < 2 && !graph.names.is_resource(nodes[i])) {
      fail_at_triple(graph, parts[i].front(),
                     fmt::format("the value of {} is a literal", graph.text(properties[i])));
    }
  }
  return Triple{nodes[0], nodes[1], nodes[2]};
}

// Some writers give an annotated axiom copies of its class expressions, under other blank nodes.
// This finds the asserted axiom by its shape.
class AssertedAxioms {
 public:
  explicit AssertedAxioms(const TripleSet& graph) : graph_(graph), end_(graph.size()) {}

  // The triple itself if it is asserted, or if nothing like it is.
  Triple like(Triple triple) {
    if (!is_anonymous(triple) || graph_.contains(triple)) return triple;
    if (parts_.empty()) index();
    const auto found = by_shape_.find(shape(triple));
    return found == by_shape_.end() ? triple : graph_[found->second];
  }

 private:
  [[nodiscard]] bool is_anonymous(Triple triple) const {
    const Vocabulary& names = graph_.names;
    return names.is_blank(triple.subject) || names.is_blank(triple.object);
  }

  void index() {
    const Vocabulary& names = graph_.names;
    parts_[kNoTerm];
    for (Row row = 0; row < end_; ++row) {
      const auto [subject, predicate, object] = graph_[row];
      if (names.is_blank(subject) && names.is_standard(predicate) && predicate != names.type &&
          predicate != names.equivalent_class && !names.is_in(kRdfsNamespace, predicate)) {
        parts_[subject].push_back(row);
      }
    }
    for (Row row = 0; row < end_; ++row) {
      if (is_anonymous(graph_[row])) by_shape_.emplace(shape(graph_[row]), row);
    }
  }

  std::uint64_t shape(Triple triple) {
    return mix_hash(mix_hash(shape(triple.subject, 0), raw(triple.predicate)),
                    shape(triple.object, 0));
  }

  // A hash. A node without parts, or within itself, is like no other.
  std::uint64_t shape(Term node, std::size_t depth) {
    const auto parts = parts_.find(node);
    const std::uint64_t own = mix_hash(1, raw(node));
    if (parts == parts_.end() || depth > limits::kNesting) return own;
    if (const auto [known, is_new] = shapes_.try_emplace(node, own); !is_new) return known->second;
    std::uint64_t sum = 0;
    for (const Row row : parts->second) {
      sum +=
          mix_hash(mix_hash(shape(graph_[row].object, depth + 1), raw(graph_[row].predicate)), 0);
    }
    return shapes_[node] = sum;
  }

  const TripleSet& graph_;
  Row end_;
  HashMap<Term, std::vector<Row>> parts_;
  HashMap<Term, std::uint64_t> shapes_;
  HashMap<std::uint64_t, Row> by_shape_;
};

// It has had several namespaces.
bool is_disponte_probability(std::string_view iri) {
  return iri.ends_with("/disponte#probability");
}

void warn_of_unread_confidences(const TripleSet& graph, const HashSet<Term>& statements,
                                const TermStore& terms, const Context& context) {
  for (Row row = 0; row < graph.size() && !statements.empty(); ++row) {
    const auto [subject, predicate, object] = graph[row];
    if (terms.kind(object) != TermKind::kFloat || !is_probability(terms.real_value(object)) ||
        graph.names.is_standard(predicate) || !statements.contains(subject)) {
      continue;
    }
    return context.warn(
        {fmt::format("this value of {} may be the confidence of a triple, but is not read as one",
                     graph.text(predicate)),
         graph.locate(row),
         {},
         fmt::format("--confidence-property '{}' does that", terms.text(predicate))});
  }
}

double confidence_in(const TripleSet& graph, Row row, const TermStore& terms) {
  Term value = graph[row].object;
  if (terms.kind(value) == TermKind::kCompound) value = terms.arguments(value).front();
  const TermKind kind = terms.kind(value);
  const std::string text =
      kind == TermKind::kString ? std::string(terms.text(value)) : term_text(terms, value);
  const double confidence =
      kind == TermKind::kFloat ? terms.real_value(value) : read_probability(text);
  if (!is_probability(confidence)) fail_at_triple(graph, row, probability_fault(text));
  return confidence;
}

}  // namespace

void apply_confidences(TripleSet& graph, Term property, const TermStore& terms,
                       const Context& context) {
  const Vocabulary& names = graph.names;
  const ReifyingProperties statement = {names.subject, names.predicate, names.object};
  const ReifyingProperties axiom = {names.owl("annotatedSource"), names.owl("annotatedProperty"),
                                    names.owl("annotatedTarget")};
  std::size_t applied = 0;
  std::vector<Row> strays;
  HashSet<Term> statements;
  AssertedAxioms asserted(graph);
  for (Row row = 0; row < graph.size(); ++row) {
    const Term predicate = graph[row].predicate;
    if (predicate == statement[1] || predicate == axiom[1]) statements.insert(graph[row].subject);
    if (predicate != property && !is_disponte_probability(terms.text(predicate))) continue;
    context.budget.check();
    std::optional<Triple> triple = reified_triple(graph, row, statement);
    if (!triple) {
      triple = reified_triple(graph, row, axiom);
      if (triple) triple = asserted.like(*triple);
    }
    if (!triple) {
      strays.push_back(row);
      continue;
    }
    const double confidence = confidence_in(graph, row, terms);
    const Row described = graph.add(*triple, graph.origin(row));
    const double earlier = graph.probability(described);
    if (earlier != kCertain && earlier != confidence) {
      fail_at_triple(graph, row,
                     fmt::format("the triple {} has two confidences, {} and {}",
                                 graph.text(*triple), earlier, confidence));
    }
    graph.set_probability(described, confidence);
    ++applied;
  }
  if (!strays.empty()) {
    context.warn(
        {fmt::format("this value of {} belongs to no reified statement, and makes no triple "
                     "uncertain ({} in all)",
                     graph.text(graph[strays.front()].predicate), strays.size()),
         graph.locate(strays.front())});
  } else if (applied == 0 && property == kNoTerm) {
    warn_of_unread_confidences(graph, statements, terms, context);
  } else if (applied == 0) {
    context.warn({fmt::format("no statement has a value of {}, so every triple is certain",
                              graph.text(property))});
  }
}

}  // namespace oddslog

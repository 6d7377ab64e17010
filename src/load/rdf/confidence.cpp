#include "load/rdf/confidence.h"

#include <fmt/core.h>

#include <array>
#include <utility>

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
  const ReifyingProperties statement = {names.rdf("subject"), names.rdf("predicate"),
                                        names.rdf("object")};
  const ReifyingProperties axiom = {names.owl("annotatedSource"), names.owl("annotatedProperty"),
                                    names.owl("annotatedTarget")};
  std::size_t applied = 0;
  std::vector<Row> strays;
  for (Row row = 0; row < graph.size(); ++row) {
    if (graph[row].predicate != property) continue;
    context.budget.check();
    std::optional<Triple> triple = reified_triple(graph, row, statement);
    if (!triple) triple = reified_triple(graph, row, axiom);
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
                     graph.text(property), strays.size()),
         graph.locate(strays.front())});
  } else if (applied == 0) {
    context.warn({fmt::format("no statement has a value of {}, so every triple is certain",
                              graph.text(property))});
  }
}

}  // namespace oddslog

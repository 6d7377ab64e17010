#include "load/rdf/graph.h"

#include <fmt/core.h>

#include <array>
#include <map>
#include <unordered_set>
#include <utility>

#include "language/program/reader.h"
#include "load/rdf/axioms.h"
#include "load/rdf/confidence.h"
#include "load/table_finder.h"

namespace oddslog {
namespace {

std::string expand_iri(std::string_view name, const Program& program) {
  if (name.starts_with('<') && name.ends_with('>')) {
    return std::string(name.substr(1, name.size() - 2));
  }
  const std::size_t colon = name.find(':');
  const auto prefix = program.prefixes.find(std::string(name.substr(0, colon)));
  if (colon == name.npos || prefix == program.prefixes.end()) return std::string(name);
  return prefix->second + std::string(name.substr(colon + 1));
}

void report_imports(const TripleSet& graph, const Context& context) {
  const Term imports = graph.names.owl("imports");
  const Term ontology = graph.names.owl("Ontology");
  std::unordered_set<Term> reported;
  for (Row row = 0; row < graph.size(); ++row) {
    const auto [subject, predicate, object] = graph[row];
    if (predicate != imports || !reported.insert(object).second) continue;
    if (graph.contains({object, graph.names.type, ontology})) {
      context.note("graph", fmt::format("the import {} is among the files", graph.text(object)));
    } else {
      context.warn({fmt::format("owl:imports {} is not fetched", graph.text(object)),
                    graph.locate(row),
                    {},
                    "give its file with another --graph"});
    }
  }
}

void report_skipped_axioms(const TripleSet& graph, const std::vector<SkippedAxiom>& skipped,
                           bool list_each, const Context& context) {
  if (skipped.empty()) return;
  std::map<std::string_view, std::size_t> counts;
  for (const SkippedAxiom& axiom : skipped) {
    ++counts[axiom.reason];
    if (!list_each) continue;
    context.warn({fmt::format("left out{} for {}: {}", axiom.in_part ? " in part" : "",
                              axiom.reason, graph.text(graph[axiom.row])),
                  graph.locate(axiom.row)});
  }
  std::string reasons;
  for (const auto& [reason, count] : counts) {
    reasons += fmt::format("{}{} for {}", reasons.empty() ? "" : ", ", count, reason);
  }
  context.warn(
      {fmt::format(
           "{} left out, wholly or in part, so answers may be missing or too low: {}",
           skipped.size() == 1 ? "1 axiom is" : fmt::format("{} axioms are", skipped.size()),
           reasons),
       {},
       {},
       list_each ? "" : "--list-skipped-axioms lists them"});
}

struct TripleFact {
  TripleFact(const TripleSet& graph, Row row) {
    const auto [subject, predicate, object] = graph[row];
    const bool is_membership = predicate == graph.names.type && graph.names.is_resource(object);
    signature = is_membership ? Signature{object, 1} : Signature{predicate, 2};
    cells = {subject, object};
  }

  Signature signature;
  std::array<Term, 2> cells;
};

void add_triple_as_fact(const TripleSet& graph, Row row, Database& database) {
  const auto [signature, cells] = TripleFact(graph, row);
  const double probability = graph.probability(row);
  const TripleSet::Origin origin = graph.origin(row);
  database.table(signature).append(1, {cells.data(), signature.arity},
                                   {&probability, probability == kCertain ? 0U : 1U},
                                   graph.files()[origin.file], origin.line);
}

}  // namespace

std::optional<double> GraphLoader::earlier_probability(Signature predicate, const Term* cells) {
  FactTable* table = names_.empty() ? nullptr : database_.find(predicate);
  if (table == nullptr) return std::nullopt;
  Index& index = table->indexes().on(predicate.arity == 1 ? Columns{0} : Columns{0, 1});
  index.update(table->tuples(), table->size());
  for (Row row = index.first(table->tuples(), cells); row != kNoRow; row = index.next(row)) {
    if (names_.contains(table->origin(row).file)) return table->probability(row);
  }
  return std::nullopt;
}

void GraphLoader::load(const std::vector<std::string>& paths, const LoadOptions& options,
                       const Context& context) {
  const Stopwatch clock;
  TermStore& terms = database_.terms();
  TripleSet graph(terms);
  std::unordered_set<std::string> identities = identities_;
  for (const std::string& path : paths) {
    if (!identities.insert(file_identity(path)).second) {
      context.warn({"the graph is given twice, and read once", {path}});
      continue;
    }
    context.progress("reading " + path);
    // Each file adds a source below, so no later call can repeat this number.
    graph.read(path, program_.sources.size() + graph.files().size(), context);
  }
  if (graph.files().empty()) return;
  if (graph.size() == 0) context.warn({"the graph is empty", {graph.files().front()}});
  if (!options.confidence_property.empty()) {
    apply_confidences(graph, terms.atom(expand_iri(options.confidence_property, program_)), terms,
                      context);
  }

  std::vector<bool> is_new(graph.size());
  for (Row row = 0; row < graph.size(); ++row) {
    context.budget.check();
    const TripleFact fact(graph, row);
    const std::optional<double> earlier = earlier_probability(fact.signature, fact.cells.data());
    is_new[row] = !earlier;
    if (!earlier) continue;
    if (graph.probability(row) != kCertain && graph.probability(row) != *earlier) {
      throw Error(ErrorKind::kInput,
                  {fmt::format("the triple {} was added earlier, without this confidence",
                               graph.text(graph[row])),
                   graph.locate(row),
                   {},
                   "add both files in one call"});
    }
    graph.set_probability(row, *earlier);
  }
  Ontology ontology = translate_axioms(graph, terms, program_.prefixes, context);
  report_imports(graph, context);
  report_skipped_axioms(graph, ontology.skipped, options.list_skipped_axioms, context);

  for (Row row = 0; row < graph.size(); ++row) {
    if (is_new[row]) add_triple_as_fact(graph, row, database_);
  }
  identities_ = std::move(identities);
  names_.insert(graph.files().begin(), graph.files().end());
  program_.declared.insert(ontology.mentioned.begin(), ontology.mentioned.end());
  for (std::size_t file = 0; file < graph.files().size(); ++file) {
    read_program(program_, database_, graph.files()[file] + " (axioms)",
                 std::move(ontology.programs[file]), context);
  }
  context.phase("graph", clock.seconds(),
                fmt::format("{} triples, {} rules", graph.size(), ontology.rule_count));
}

}  // namespace oddslog

#include "load/rdf/graph.h"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <filesystem>
#include <map>
#include <utility>

#include "base/file_input.h"
#include "base/hash_map.h"
#include "language/program/reader.h"
#include "language/syntax/writer.h"
#include "load/rdf/axioms.h"
#include "load/rdf/confidence.h"
#include "load/rdf/iri.h"
#include "load/rdf/sorted_bodies.h"
#include "load/rdf/triple_reader.h"
#include "load/table_finder.h"

namespace oddslog {
namespace {

std::string expand_iri(std::string_view name, const Prefixes& prefixes) {
  if (name.starts_with('<') && name.ends_with('>')) {
    return std::string(name.substr(1, name.size() - 2));
  }
  const std::size_t colon = name.find(':');
  const auto prefix = prefixes.find(std::string(name.substr(0, colon)));
  if (colon == name.npos || prefix == prefixes.end()) return std::string(name);
  return prefix->second + std::string(name.substr(colon + 1));
}

void report_imports(const TripleSet& graph, const Context& context) {
  const Term imports = graph.names.owl("imports");
  const Term ontology = graph.names.owl("Ontology");
  HashSet<Term> reported;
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

// What the program, which was read first, would silently fail to match.
void report_mismatches(const TripleSet& graph, const Program& program, const TermStore& terms,
                       const Context& context) {
  for (const auto& [name, use] : program.memory.undeclared_prefixes) {
    if (!graph.prefixes.contains(name) || program.prefixes.contains(name)) continue;
    context.warn(diagnose(use, fmt::format("the prefix `{}` was not known yet here", name),
                          "declare it in the program, or add the graph first"));
  }
  const auto check = [&](const Goal& goal) {
    if (goal.arguments.size() != 2 || !goal.arguments[1].is_constant()) return;
    const Term value = goal.arguments[1].term;
    if (terms.kind(value) != TermKind::kFloat || !has_scheme(terms.text(goal.predicate.name)) ||
        terms.real_value(value) != std::trunc(terms.real_value(value))) {
      return;
    }
    context.warn(diagnose(goal.where, "this float matches no decimal of the graph",
                          "a whole decimal, such as 2.0, is the integer 2"));
  };
  for (const Clause& clause : program.rules.clauses()) {
    if (graph.has_whole_decimals) for_each_call(clause.body, check);
  }
}

// On one line, which the rules go on in, so that their lines keep their numbers.
std::string declarations(const Prefixes& prefixes, TermStore& terms) {
  std::string text;
  for (const auto& [name, space] : std::map(prefixes.begin(), prefixes.end())) {
    text += fmt::format(":- prefix({}, {}). ", term_text(terms, terms.atom(name)),
                        term_text(terms, terms.atom(space)));
  }
  return text;
}

struct TripleFact {
  TripleFact(const TripleSet& graph, Row row) {
    const auto [subject, predicate, object] = graph[row];
    const bool is_membership = predicate == graph.names.type && graph.names.is_resource(object);
    signature = is_membership ? Signature{object, 1} : Signature{predicate, 2};
    if (predicate == graph.names.same_as) signature.name = graph.names.equated;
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

std::vector<bool> GraphLoader::find_new_triples(TripleSet& graph, const Context& context) {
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
  return is_new;
}

Prefixes GraphLoader::prefixes_with(const TripleSet& graph) const {
  Prefixes all = program_.prefixes;
  all.insert(graph.prefixes.begin(), graph.prefixes.end());
  for (const auto& [name, space] : kStandardPrefixes) all.emplace(name, space);
  return all;
}

void GraphLoader::load_prefixes(const std::vector<std::string>& paths, const LoadOptions& options,
                                const Context& context) {
  if (paths.empty()) return;
  TermStore terms;
  TripleSet graph(terms);
  const Context silent(context.resources);
  for (const std::string& path : paths) {
    std::error_code missing;
    if (!std::filesystem::is_regular_file(path, missing)) continue;
    TripleSink sink(graph, terms, path, 0, silent);
    sink.wants_only_head = true;
    try {
      read_triples(stream_file(path, {}, context.budget), options.encoding, sink);
    } catch (const TripleSink::HeadEnds&) {
    } catch (const Error&) {
      context.budget.check();
    }
  }
  program_.prefixes = prefixes_with(graph);
}

void GraphLoader::load(const std::vector<std::string>& paths, const LoadOptions& options,
                       const Context& context) {
  const Stopwatch clock;
  TermStore& terms = database_.terms();
  TripleSet graph(terms);
  HashSet<std::string> identities = identities_;
  for (const std::string& path : paths) {
    if (!identities.insert(file_identity(path)).second) {
      context.warn({"the graph is given twice, and read once", {path}});
      continue;
    }
    context.progress("reading " + path);
    // Each file adds a source below, so no later call can repeat this number.
    TripleSink sink(graph, terms, input_name(path), program_.sources.size() + graph.files().size(),
                    context);
    read_triples(stream_file(path, {}, context.budget), options.encoding, sink);
  }
  if (graph.files().empty()) return;
  if (graph.size() == 0) context.warn({"the graph is empty", {graph.files().front()}});
  Prefixes prefixes = prefixes_with(graph);
  const Term confidence = options.confidence_property.empty()
                              ? kNoTerm
                              : terms.atom(expand_iri(options.confidence_property, prefixes));
  apply_confidences(graph, confidence, terms, context);
  const std::vector<bool> is_new = find_new_triples(graph, context);
  Ontology ontology = translate_axioms(graph, terms, prefixes, context);
  report_mismatches(graph, program_, terms, context);
  report_imports(graph, context);
  report_skipped_axioms(graph, ontology.skipped, options.list_skipped_axioms, context);

  if (!implicit_) implicit_.emplace(program_, database_);
  HashSet<Signature> met;
  const auto note = [&](Signature predicate) {
    implicit_->add_predicate(notes_.predicates.emplace_back(predicate));
  };
  for (Row row = 0; row < graph.size(); ++row) {
    if (!is_new[row]) continue;
    add_triple_as_fact(graph, row, database_);
    const Signature predicate = TripleFact(graph, row).signature;
    if (graph[row].predicate != confidence && met.insert(predicate).second) note(predicate);
  }
  for (const Signature predicate : ontology.mentioned) note(predicate);
  for (const Term name : ontology.individuals) {
    implicit_->add_individual(notes_.individuals.emplace_back(name));
  }
  program_.prefixes = std::move(prefixes);
  identities_ = std::move(identities);
  names_.insert(graph.files().begin(), graph.files().end());
  for (std::size_t file = 0; file < graph.files().size(); ++file) {
    const std::string name = graph.files()[file] + " (axioms)";
    notes_.axioms.push_back(
        {name, declarations(program_.prefixes, terms) + ontology.programs[file]});
    read_generated_rules(program_, database_, name, std::move(ontology.programs[file]), context);
  }
  context.phase("graph", clock.seconds(),
                fmt::format("{} triples, {} rules", graph.size(), ontology.rule_count));
}

void GraphLoader::restore(const std::string& path, const GraphNotes& notes,
                          const Context& context) {
  names_.insert(path);
  if (notes.axioms.empty()) return;
  if (!implicit_) implicit_.emplace(program_, database_);
  for (const Signature predicate : notes.predicates) implicit_->add_predicate(predicate);
  for (const Term name : notes.individuals) implicit_->add_individual(name);
  for (const auto& [name, text] : notes.axioms) {
    const Prefixes earlier = program_.prefixes;
    read_generated_rules(program_, database_, name, text, context);
    for (const auto& [prefix, space] : earlier) program_.prefixes[prefix] = space;
  }
}

}  // namespace oddslog

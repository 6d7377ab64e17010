// Any bytes, read as an RDF graph, give valid triples or an Error that names the file; and whatever
// their axioms are, the rules made of them can be read and extended to unnamed individuals.

#include <cstdint>
#include <cstdlib>
#include <string>
#include <string_view>

#include "base/text_encoding.h"
#include "language/program/reader.h"
#include "load/rdf/axioms.h"
#include "load/rdf/confidence.h"
#include "load/rdf/triple_reader.h"
#include "load/rdf/unnamed.h"

namespace oddslog {
namespace {

void require(bool condition) {
  if (!condition) std::abort();
}

void check_triples(const TripleSet& graph, const TermStore& terms) {
  for (Row row = 0; row < graph.size(); ++row) {
    const auto [subject, predicate, object] = graph[row];
    require(graph.names.is_resource(subject) && graph.names.is_resource(predicate));
    require(is_utf8(terms.text(subject)) && is_utf8(terms.text(predicate)) &&
            is_utf8(graph.text(object)));
    require(graph.origin(row).line > 0);
  }
}

void read_as_graph(std::string_view bytes) {
  static const Context context({.threads = 1});
  Database database;
  TermStore& terms = database.terms();
  TripleSet graph(terms);
  try {
    TripleSink sink(graph, terms, "g", 0, context);
    read_triples(stream_bytes(bytes), {}, sink);
    apply_confidences(graph, terms.atom("p"), terms, context);
  } catch (const Error& error) {
    return require(error.diagnostic().where.file == "g" && is_utf8(error.what()));
  }
  check_triples(graph, terms);
  Program program{.prefixes = graph.prefixes};
  Ontology ontology = translate_axioms(graph, terms, program.prefixes, context);
  read_program(program, database, "axioms", std::move(ontology.programs.front()), context);
  try {
    UnnamedIndividuals(program, terms).extend_program(context);
  } catch (const Error& error) {
    require(error.kind() == ErrorKind::kUnsupported);
  }
}

}  // namespace
}  // namespace oddslog

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  oddslog::read_as_graph({reinterpret_cast<const char*>(data), size});
  return 0;
}

#include "load/rdf/triple_reader.h"

#include <fmt/core.h>

#include <utility>

#include "base/file_input.h"
#include "load/archive.h"
#include "load/file_name.h"

namespace oddslog {
namespace {

// An IRI in angle brackets holds no space, and the root element of RDF/XML must.
bool looks_like_xml(std::string_view start) {
  if (start.starts_with("<?xml") || start.starts_with("<!")) return true;
  const std::string_view tag = start.substr(0, start.find('>'));
  return tag.starts_with('<') && tag.find("xmlns") != tag.npos &&
         tag.find_first_of(" \t\r\n") != tag.npos;
}

// Null if nothing suggests a syntax that is not supported.
const char* unsupported_syntax(std::string_view extension, std::string_view start) {
  if (extension == "nq") return "N-Quads";
  if (extension == "trig") return "TriG";
  if (extension == "jsonld" || start.starts_with('{')) return "JSON-LD";
  if (start.starts_with("Prefix(") || start.starts_with("Ontology("))
    return "OWL functional syntax";
  if (start.starts_with("Prefix:") || start.starts_with("Ontology:")) return "Manchester syntax";
  const bool is_owl_xml = looks_like_xml(start) && start.find("<Ontology") != start.npos &&
                          start.find("RDF") == start.npos;
  return is_owl_xml ? "OWL/XML" : nullptr;
}

}  // namespace

void read_triples(const std::string& path, TripleSink sink, const Context& context) {
  constexpr std::size_t kSniffedBytes = 2048;
  const std::string name = input_name(path);
  auto input = decompress(stream_file(path, {}, context.budget), name);
  const std::string bytes = peek_bytes(input, kSniffedBytes);
  auto text = narrow_text(stream_bytes(bytes));
  std::string start = peek_bytes(text, kSniffedBytes);
  start.erase(0, start.find_first_not_of(" \t\r\n"));

  if (is_table_extension(split_file_name(path).extension) && !start.starts_with('<')) {
    throw Error(ErrorKind::kInput,
                {"this is a table, not an RDF graph", {name}, {}, "--facts reads a table"});
  }
  if (const char* syntax = unsupported_syntax(split_file_name(path).extension, start)) {
    throw Error(ErrorKind::kUnsupported, {fmt::format("{} is not supported", syntax),
                                          {name},
                                          {},
                                          "save the graph as Turtle, N-Triples or RDF/XML"});
  }
  if (looks_like_xml(start)) {
    read_rdf_xml(*input, name, sink, context);  // XML declares its own encoding.
  } else {
    read_turtle(*narrow_text(std::move(input)), name, sink, context);
  }
}

}  // namespace oddslog

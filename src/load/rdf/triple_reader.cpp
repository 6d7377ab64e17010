#include "load/rdf/triple_reader.h"

#include <fmt/core.h>

#include <utility>

#include "base/ascii.h"
#include "base/text_encoding.h"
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
  const std::size_t second = start.find_first_not_of(" \t\r\n", 1);
  const bool is_json = (start.starts_with('{') || start.starts_with('[')) && second != start.npos &&
                       (start[second] == '"' || start[second] == '{');
  if (extension == "jsonld" || is_json) return "JSON-LD";
  if (start.starts_with("format-version:")) return "OBO";
  if (start.starts_with("Prefix(") || start.starts_with("Ontology("))
    return "OWL functional syntax";
  if (start.starts_with("Prefix:") || start.starts_with("Ontology:")) return "Manchester syntax";
  const bool is_owl_xml = looks_like_xml(start) && start.find("<Ontology") != start.npos &&
                          start.find("RDF") == start.npos;
  return is_owl_xml ? "OWL/XML" : nullptr;
}

// Empty if the XML declaration names none, or a form of Unicode, which shows in the bytes.
std::string declared_encoding(std::string_view start, const TripleSink& sink) {
  if (!start.starts_with("<?xml")) return {};
  start = start.substr(0, start.find("?>"));
  const std::size_t open = start.find_first_of("\"'", start.find("encoding"));
  if (open == start.npos) return {};
  start.remove_prefix(open + 1);
  std::string name = ascii_lower_case(start.substr(0, start.find_first_of("\"'")));
  if (name.starts_with("utf")) return {};
  try {
    const TextDecoder trial({}, name);
  } catch (const Error&) {
    sink.fail_here("the XML declaration names an unknown encoding");
  }
  return name;
}

}  // namespace

void read_triples(std::unique_ptr<ByteStream> input, const std::string& legacy_encoding,
                  TripleSink& sink) {
  constexpr std::size_t kSniffedBytes = 2048;
  const std::string name = sink.here().file;
  const std::string extension = split_file_name(name).extension;
  input = decompress(std::move(input), name);
  const std::string bytes = peek_bytes(input, kSniffedBytes);
  auto text = narrow_text(stream_bytes(bytes));
  std::string start = peek_bytes(text, kSniffedBytes);
  start.erase(0, start.find_first_not_of(" \t\r\n"));

  if (is_table_extension(extension) && !start.starts_with('<')) {
    throw Error(ErrorKind::kInput,
                {"this is a table, not an RDF graph", Location{name}, {}, "--facts reads a table"});
  }
  if (const char* syntax = unsupported_syntax(extension, start)) {
    throw Error(ErrorKind::kUnsupported, {fmt::format("{} is not supported", syntax),
                                          Location{name},
                                          {},
                                          "save the graph as Turtle, N-Triples or RDF/XML"});
  }
  const std::string declared = declared_encoding(start, sink);
  input = narrow_text(std::move(input), declared.empty() ? legacy_encoding : declared);
  if (looks_like_xml(start)) return read_rdf_xml(*input, sink);
  // Elsewhere a fourth term is a missing comma.
  read_turtle(*input, extension != "ttl" && extension != "nt" && extension != "trig", sink);
}

}  // namespace oddslog

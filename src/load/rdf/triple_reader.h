#pragma once

#include <cstdint>
#include <string>
#include <string_view>

#include "base/context.h"
#include "base/function_ref.h"
#include "load/byte_stream.h"

// The syntaxes of RDF. No reader touches the network or another file. Each fails, with the file's
// name and the line, on the first fault.
namespace oddslog {

struct RdfNode {
  enum class Kind : std::uint8_t { kIri, kBlank, kLiteral };

  Kind kind;
  std::string_view text;
  std::string_view datatype;  // Of a literal, if it has one.
  std::string_view language;
};

// Takes a subject, a predicate, an object and their line. The text lasts only for the call.
using TripleSink = FunctionRef<void(const RdfNode&, const RdfNode&, const RdfNode&, std::uint64_t)>;

// Any of the syntaxes, compressed or not. The content decides which it is.
void read_triples(const std::string& path, TripleSink sink, const Context& context);

// Turtle, which includes N-Triples. Without @base, a relative IRI stays as it is written.
void read_turtle(ByteStream& input, const std::string& name, TripleSink sink,
                 const Context& context);

void read_rdf_xml(ByteStream& input, const std::string& name, TripleSink sink,
                  const Context& context);

}  // namespace oddslog

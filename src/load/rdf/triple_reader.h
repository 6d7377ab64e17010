#pragma once

#include <memory>
#include <string>

#include "load/byte_stream.h"
#include "load/rdf/triple_sink.h"

// The syntaxes of RDF. No reader touches the network or another file. Each fails, with the file's
// name and the line, on the first fault. The graphs of a dataset are read as their union.
namespace oddslog {

// Any of the syntaxes, compressed or not. The content decides which it is.
void read_triples(std::unique_ptr<ByteStream> input, const std::string& legacy_encoding,
                  TripleSink& sink);

// These two take UTF-8.

// TriG and RDF-star, which include Turtle and N-Triples; and N-Quads if it `may_be_quads`. Without
// @base, a relative IRI stays as it is written.
void read_turtle(ByteStream& input, bool may_be_quads, TripleSink& sink);

void read_rdf_xml(ByteStream& input, TripleSink& sink);

}  // namespace oddslog

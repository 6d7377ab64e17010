#pragma once

#include <span>
#include <string>
#include <string_view>

#include "load/byte_stream.h"
#include "load/rdf/triple_sink.h"

namespace oddslog {

struct XmlName {
  std::string_view space;
  std::string_view local;
  std::string_view prefix;

  [[nodiscard]] std::string iri() const { return std::string(space).append(local); }
  [[nodiscard]] std::string written() const {
    return std::string(prefix).append(prefix.empty() ? "" : ":").append(local);
  }
};

struct XmlAttribute {
  XmlName name;
  std::string_view value;
};

// The texts last only for the call.
class XmlHandler {
 public:
  virtual ~XmlHandler() = default;

  virtual void open(const XmlName& name, std::span<const XmlAttribute> attributes) = 0;
  virtual void close(const XmlName& name) = 0;
  virtual void text(std::string_view piece) = 0;
};

// Reads UTF-8 with Expat, whatever the declaration says. `sink` gets the lines and the namespaces.
void read_xml(ByteStream& input, XmlHandler& handler, TripleSink& sink);

}  // namespace oddslog

#include "load/rdf/xml_reader.h"

#include <expat.h>
#include <fmt/core.h>

#include <algorithm>
#include <exception>
#include <memory>
#include <new>
#include <utility>
#include <vector>

namespace oddslog {
namespace {

constexpr char kNameSeparator = '\1';  // No XML text can hold it.

XmlName split_xml_name(std::string_view text) {
  const auto take = [&] {
    const std::string_view part = text.substr(0, text.find(kNameSeparator));
    text.remove_prefix(std::min(text.size(), part.size() + 1));
    return part;
  };
  if (text.find(kNameSeparator) == text.npos) return {.local = text};
  return {take(), take(), take()};
}

class XmlReader {
 public:
  XmlReader(XmlHandler& handler, TripleSink& sink) : handler_(handler), sink_(sink) {
    XML_Parser parser = parser_.get();
    if (parser == nullptr) throw std::bad_alloc();
    XML_SetUserData(parser, this);
    XML_SetReturnNSTriplet(parser, 1);
    XML_SetParamEntityParsing(parser, XML_PARAM_ENTITY_PARSING_ALWAYS);
    XML_SetElementHandler(parser, callback<&XmlReader::open>, callback<&XmlReader::close>);
    XML_SetCharacterDataHandler(parser, callback<&XmlReader::text>);
    XML_SetStartNamespaceDeclHandler(parser, callback<&XmlReader::declare>);
    XML_SetSkippedEntityHandler(parser, callback<&XmlReader::miss_entity>);
    // Expat itself opens nothing.
    XML_SetExternalEntityRefHandler(parser, [](XML_Parser caller, auto...) -> int {
      callback<&XmlReader::pass_over_entity>(XML_GetUserData(caller));
      return XML_STATUS_OK;
    });
  }

  void run(ByteStream& input) {
    std::string chunk(1 << 16, 0);
    for (bool last = false; !last;) {
      sink_.context.budget.check();
      const std::size_t size = input.read(chunk.data(), chunk.size());
      last = size < chunk.size();
      const XML_Status status =
          XML_Parse(parser_.get(), chunk.data(), static_cast<int>(size), last ? 1 : 0);
      if (failure_) std::rethrow_exception(failure_);
      if (status == XML_STATUS_OK) continue;
      const XML_Error fault = XML_GetErrorCode(parser_.get());
      if (fault == XML_ERROR_NO_MEMORY) throw std::bad_alloc();
      sink_.line = XML_GetCurrentLineNumber(parser_.get());
      sink_.fail_here(fmt::format("this is not valid XML: {}", XML_ErrorString(fault)),
                      fault == XML_ERROR_INVALID_TOKEN
                          ? "is an `&` or `<` not escaped, or the declared encoding not the file's?"
                          : "");
    }
  }

 private:
  // Carries an exception past Expat's frames, through which it must not unwind.
  template <auto kMethod, typename... Arguments>
  static void callback(void* handle, Arguments... arguments) {
    XmlReader& reader = *static_cast<XmlReader*>(handle);
    if (reader.failure_) return;
    try {
      reader.sink_.line = XML_GetCurrentLineNumber(reader.parser_.get());
      (reader.*kMethod)(arguments...);
    } catch (...) {
      reader.failure_ = std::current_exception();
      XML_StopParser(reader.parser_.get(), XML_FALSE);
    }
  }

  void open(const char* name, const char** pairs) {
    attributes_.clear();
    for (; *pairs != nullptr; pairs += 2)
      attributes_.push_back({split_xml_name(pairs[0]), pairs[1]});
    handler_.open(split_xml_name(name), attributes_);
  }
  void close(const char* name) { handler_.close(split_xml_name(name)); }
  void text(const char* bytes, int size) { handler_.text({bytes, static_cast<std::size_t>(size)}); }
  void declare(const char* prefix, const char* space) {
    if (prefix != nullptr && space != nullptr) sink_.declare_prefix(prefix, space);
  }
  void miss_entity(const char* name, int /*is_parameter*/) {
    sink_.fail_here(fmt::format("the entity {} is not declared in this file", name));
  }
  void pass_over_entity() {
    if (std::exchange(warned_of_entities_, true)) return;
    sink_.context.warn({"external entities are not read, and stand for no text", sink_.here()});
  }

  XmlHandler& handler_;
  TripleSink& sink_;
  std::unique_ptr<XML_ParserStruct, void (*)(XML_Parser)> parser_{
      XML_ParserCreateNS("UTF-8", kNameSeparator), XML_ParserFree};
  std::exception_ptr failure_;
  std::vector<XmlAttribute> attributes_;
  bool warned_of_entities_ = false;
};

}  // namespace

void read_xml(ByteStream& input, XmlHandler& handler, TripleSink& sink) {
  XmlReader(handler, sink).run(input);
}

}  // namespace oddslog

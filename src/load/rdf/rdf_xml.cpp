// The grammar of "RDF 1.1 XML Syntax", section 7. Raptor, the usual library for it, would bring
// some forty others with it.

#include <fmt/core.h>

#include <algorithm>
#include <map>
#include <optional>
#include <utility>
#include <vector>

#include "base/limits.h"
#include "language/program/names.h"
#include "load/cell.h"
#include "load/rdf/iri.h"
#include "load/rdf/triple_reader.h"
#include "load/rdf/xml_reader.h"

namespace oddslog {
namespace {

constexpr std::string_view kXmlNamespace = "http://www.w3.org/XML/1998/namespace";
constexpr std::string_view kSyntaxWords = "RDF ID about parseType resource nodeID datatype";

using Attributes = std::span<const XmlAttribute>;

// Old files leave out the namespace of these attributes.
bool is_rdf_name(const XmlName& name) { return name.space == kRdfNamespace || name.space.empty(); }

std::optional<std::string_view> rdf_attribute(Attributes attributes, std::string_view local) {
  for (const auto& [name, value] : attributes) {
    if (name.local == local && is_rdf_name(name)) return value;
  }
  return std::nullopt;
}

bool is_property_attribute(const XmlAttribute& attribute) {
  const XmlName& name = attribute.name;
  return name.space != kXmlNamespace &&
         !(is_rdf_name(name) && has_word(kSyntaxWords, name.local)) &&
         !(name.space.empty() && name.local.starts_with("xml"));
}

bool is_xml_space(std::string_view text) { return text.find_first_not_of(" \t\r\n") == text.npos; }

void append_escaped(std::string& out, std::string_view text, bool in_attribute) {
  for (const char c : text) {
    const char* entity = c == '&'                    ? "&amp;"
                         : c == '<'                  ? "&lt;"
                         : c == '>' && !in_attribute ? "&gt;"
                         : c == '"' && in_attribute  ? "&quot;"
                                                     : nullptr;
    out += entity != nullptr ? std::string_view(entity) : std::string_view(&c, 1);
  }
}

class RdfXmlReader final : public XmlHandler {
 public:
  explicit RdfXmlReader(TripleSink& sink) : sink_(sink) {
    open_.push_back({.base = file_iri(sink.here().file)});
  }

  void open(const XmlName& name, Attributes attributes) override {
    if (open_.size() > limits::kNesting) {
      sink_.fail_here(
          fmt::format("elements are nested too deeply: more than {} levels", limits::kNesting));
    }
    const Holds context = open_.back().holds;
    if (context == Holds::kMarkup) return open_markup(name, attributes);
    Element element{.base = open_.back().base, .language = open_.back().language};
    for (const auto& [key, value] : attributes) {
      if (key.space != kXmlNamespace) continue;
      if (key.local == "base") element.base = resolve_iri(element.base, value);
      if (key.local == "lang") element.language = value;
    }
    const bool is_syntax = name.space == kRdfNamespace && has_word(kSyntaxWords, name.local);
    if (open_.size() > 1 || !is_syntax || name.local != "RDF") {
      if (is_syntax || name.space.empty()) {
        sink_.fail_here(fmt::format("the element {} can be no class or property{}",
                                    quote_excerpt(name.written()),
                                    is_syntax ? "" : ": it has no namespace"));
      }
      context == Holds::kProperties ? open_property(name, attributes, element)
                                    : open_node(name, attributes, element);
    }
    open_.push_back(std::move(element));
  }

  void close(const XmlName& name) override {
    Element element = std::move(open_.back());
    open_.pop_back();
    if (element.holds == Holds::kMarkup && element.predicate == kNoTerm) {
      text_ += fmt::format("</{}>", name.written());
    }
    if (element.predicate == kNoTerm) return;
    if (element.holds == Holds::kItems) {
      element.node = sink_.list(element.items);
    } else if (element.node == kNoTerm) {
      element.node =
          sink_.literal(text_, element.datatype, element.datatype.empty() ? element.language : "");
    }
    text_.clear();
    const Triple triple{open_.back().node, element.predicate, element.node};
    sink_.add(triple);
    if (element.statement == kNoTerm) return;
    sink_.add({element.statement, sink_.names.type, sink_.names.rdf("Statement")});
    sink_.reify(element.statement, triple);
  }

  void text(std::string_view piece) override {
    const Holds holds = open_.back().holds;
    if (holds == Holds::kMarkup) {
      append_escaped(text_, piece, false);
    } else if (holds == Holds::kValue) {
      text_ += piece;
    } else if (!is_xml_space(piece)) {
      sink_.fail_here(fmt::format("the text {} is the value of no property", quote_excerpt(piece)));
    }
  }

 private:
  enum class Holds : std::uint8_t { kNodes, kProperties, kValue, kItems, kMarkup, kNothing };

  struct Element {
    Holds holds = Holds::kNodes;
    std::string base;
    std::string language;
    Term node = kNoTerm;       // The subject of what it holds; and of a property, its value.
    Term predicate = kNoTerm;  // Of a property.
    Term statement = kNoTerm;  // What its rdf:ID names.
    std::string datatype;
    std::vector<Term> items;
    std::size_t members = 0;                    // Its rdf:li so far.
    std::map<std::string, std::string> spaces;  // That the markup has declared.
  };

  Term iri_in(const Element& element, std::string_view reference) {
    return sink_.iri(resolve_iri(element.base, reference));
  }

  // kNoTerm if the attributes name no node.
  Term named_node(const Element& element, Attributes attributes, std::string_view key) {
    const auto reference = rdf_attribute(attributes, key);
    const auto label = rdf_attribute(attributes, "nodeID");
    if (reference && label)
      sink_.fail_here(fmt::format("a node has both rdf:{} and rdf:nodeID", key));
    return reference ? iri_in(element, *reference) : label ? sink_.blank(*label) : kNoTerm;
  }

  Term identified(const Element& element, Attributes attributes) {
    const auto id = rdf_attribute(attributes, "ID");
    return id ? iri_in(element, std::string("#").append(*id)) : kNoTerm;
  }

  void add_attributes(const Element& element, Attributes attributes) {
    for (const XmlAttribute& attribute : attributes) {
      if (!is_property_attribute(attribute)) continue;
      const auto& [name, value] = attribute;
      if (name.local == "type" && is_rdf_name(name)) {
        sink_.add({element.node, sink_.names.type, iri_in(element, value)});
      } else if (name.space.empty()) {
        sink_.context.warn({fmt::format("the attribute {} has no namespace, and is left out",
                                        quote_excerpt(name.local)),
                            sink_.here()});
      } else {
        sink_.add(
            {element.node, sink_.iri(name.iri()), sink_.literal(value, {}, element.language)});
      }
    }
  }

  void open_node(const XmlName& name, Attributes attributes, Element& element) {
    Element& parent = open_.back();
    if (parent.holds == Holds::kNothing || !is_xml_space(text_)) {
      sink_.fail_here("a property has more than one value",
                      "repeat the property; for markup, write rdf:parseType=\"Literal\"");
    }
    text_.clear();
    element.holds = Holds::kProperties;
    element.node = named_node(element, attributes, "about");
    if (element.node == kNoTerm) element.node = identified(element, attributes);
    if (element.node == kNoTerm) element.node = sink_.fresh_blank();
    if (name.space != kRdfNamespace || name.local != "Description") {
      sink_.add({element.node, sink_.names.type, sink_.iri(name.iri())});
    }
    add_attributes(element, attributes);
    if (parent.holds == Holds::kItems) parent.items.push_back(element.node);
    if (parent.holds == Holds::kValue) {
      parent.node = element.node;
      parent.holds = Holds::kNothing;
    }
  }

  void open_property(const XmlName& name, Attributes attributes, Element& element) {
    const bool is_member = name.space == kRdfNamespace && name.local == "li";
    element.predicate = is_member ? sink_.names.rdf(fmt::format("_{}", ++open_.back().members))
                                  : sink_.iri(name.iri());
    element.statement = identified(element, attributes);
    element.node = named_node(element, attributes, "resource");
    const auto parse_type = rdf_attribute(attributes, "parseType");
    if (parse_type == "Resource") {
      element.holds = Holds::kProperties;
    } else if (parse_type == "Collection") {
      element.holds = Holds::kItems;
    } else if (parse_type) {
      element.holds = Holds::kMarkup;
      element.datatype = std::string(kRdfNamespace) + "XMLLiteral";
    } else if (element.node != kNoTerm || std::ranges::any_of(attributes, [](const auto& some) {
                 return is_property_attribute(some) && !some.name.space.empty();
               })) {
      element.holds = Holds::kNothing;
    } else {
      element.holds = Holds::kValue;
      const auto datatype = rdf_attribute(attributes, "datatype");
      if (datatype) element.datatype = resolve_iri(element.base, *datatype);
    }
    if (element.holds != Holds::kProperties && element.holds != Holds::kNothing) return;
    if (element.node == kNoTerm) element.node = sink_.fresh_blank();
    add_attributes(element, attributes);
  }

  // Within an XML literal, which is written as in exclusive canonical XML, without comments.
  void open_markup(const XmlName& name, Attributes attributes) {
    Element element{.holds = Holds::kMarkup, .spaces = open_.back().spaces};
    std::map<std::string, std::string_view> declarations;
    const auto declare = [&](const XmlName& used) {
      std::string& known = element.spaces[std::string(used.prefix)];
      if (known == used.space || used.space == kXmlNamespace) return;
      known = used.space;
      declarations[std::string(used.prefix.empty() ? "xmlns" : "xmlns:").append(used.prefix)] =
          known;
    };
    const auto write = [&](const std::string& key, std::string_view value) {
      append_escaped(text_ += fmt::format(" {}=\"", key), value, true);
      text_ += '"';
    };
    declare(name);
    std::vector<XmlAttribute> sorted(attributes.begin(), attributes.end());
    std::ranges::sort(sorted, {}, [](const XmlAttribute& attribute) {
      return std::pair(attribute.name.space, attribute.name.local);
    });
    for (const XmlAttribute& attribute : sorted) {
      if (!attribute.name.prefix.empty()) declare(attribute.name);
    }
    text_ += '<' + name.written();
    for (const auto& [key, space] : declarations) write(key, space);
    for (const XmlAttribute& attribute : sorted) write(attribute.name.written(), attribute.value);
    text_ += '>';
    open_.push_back(std::move(element));
  }

  TripleSink& sink_;
  std::vector<Element> open_;
  std::string text_;  // Of the innermost property.
};

}  // namespace

void read_rdf_xml(ByteStream& input, TripleSink& sink) {
  RdfXmlReader reader(sink);
  read_xml(input, reader, sink);
}

}  // namespace oddslog

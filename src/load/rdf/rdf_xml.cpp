#include <fmt/core.h>

#include <algorithm>
#include <atomic>
#include <mutex>
#include <new>
#include <utility>

#include "base/limits.h"
#include "load/rdf/callback_guard.h"
#include "load/rdf/raptor.h"
#include "load/rdf/triple_reader.h"
#include "load/rdf/xml_depth.h"

namespace oddslog {
namespace {

template <typename Object>
using RaptorOwned = std::unique_ptr<Object, void (*)(Object*)>;

template <typename Object>
RaptorOwned<Object> own(Object* object, void (*release)(Object*)) {
  if (object == nullptr) throw std::bad_alloc();
  return {object, release};
}

std::string_view raptor_text(const unsigned char* text, std::size_t size) {
  return {reinterpret_cast<const char*>(text), size};
}

// Whether a document type declares an entity whose text lies elsewhere.
bool declares_external_entity(std::string_view xml) {
  for (std::size_t at = xml.find("<!ENTITY"); at != xml.npos; at = xml.find("<!ENTITY", at + 1)) {
    const std::string_view head = xml.substr(at, xml.find_first_of("\"'>", at) - at);
    if (head.find(" SYSTEM") != head.npos || head.find(" PUBLIC") != head.npos) return true;
  }
  return false;
}

// Raptor's options do not stop libxml2 from fetching a parameter entity. While this lives, libxml2
// loads nothing for this thread; other threads keep the loader that the process had.
class EntityBarrier {
 public:
  explicit EntityBarrier(const Raptor& raptor) : raptor_(raptor) {
    previous_ = raptor_.get_entity_loader();
    is_barred_ = true;
    raptor_.set_entity_loader([](const char* url, const char* id, xmlParserCtxtPtr parser) {
      return is_barred_ ? nullptr : previous_.load()(url, id, parser);
    });
  }
  EntityBarrier(const EntityBarrier&) = delete;
  EntityBarrier& operator=(const EntityBarrier&) = delete;
  ~EntityBarrier() {
    raptor_.set_entity_loader(previous_);
    is_barred_ = false;
  }

 private:
  static inline std::atomic<xmlExternalEntityLoader> previous_ = nullptr;
  static inline thread_local bool is_barred_ = false;
  const Raptor& raptor_;
};

class RdfXmlReader {
 public:
  RdfXmlReader(const std::string& name, TripleSink sink, const Context& context)
      : name_(name), sink_(sink), context_(context) {
    raptor_.world_set_flag(world_.get(), RAPTOR_WORLD_FLAG_WWW_SKIP_INIT_FINISH, 1);
    raptor_.world_set_log_handler(world_.get(), this, on_message);
    parser_ = own(raptor_.new_parser(world_.get(), "rdfxml"), raptor_.free_parser);
    // No rdf:nodeID can begin with a digit, so these labels clash with none.
    std::string label_prefix = "0";
    raptor_.world_set_generate_bnodeid_parameters(world_.get(), label_prefix.data(), 1);
    raptor_.parser_set_option(parser_.get(), RAPTOR_OPTION_NO_NET, nullptr, 1);
    raptor_.parser_set_option(parser_.get(), RAPTOR_OPTION_NO_FILE, nullptr, 1);
    raptor_.parser_set_option(parser_.get(), RAPTOR_OPTION_LOAD_EXTERNAL_ENTITIES, nullptr, 0);
    raptor_.parser_set_statement_handler(parser_.get(), this, on_statement);
  }

  void run(ByteStream& input) {
    const EntityBarrier barrier(raptor_);
    const auto base =
        own(raptor_.new_uri_from_uri_or_file_string(
                world_.get(), nullptr, reinterpret_cast<const unsigned char*>(name_.c_str())),
            raptor_.free_uri);
    int status = raptor_.parser_parse_start(parser_.get(), base.get());
    std::string chunk(1 << 16, 0);
    XmlDepth depth;
    for (bool first = true, last = false; !last && status == 0; first = false) {
      const std::size_t size = input.read(chunk.data(), chunk.size());
      last = size < chunk.size();
      // Zero bytes mean UTF-16, which is not followed.
      const std::string_view bytes(chunk.data(), size);
      if (bytes.find('\0') == bytes.npos && depth.read(bytes) > limits::kNesting) {
        throw Error(
            ErrorKind::kInput,
            {fmt::format("elements are nested too deeply: more than {} levels", limits::kNesting),
             {name_}});
      }
      if (first && declares_external_entity(bytes)) {
        context_.warn({"external entities are not read, and stand for no text", {name_}});
      }
      status = raptor_.parser_parse_chunk(
          parser_.get(), reinterpret_cast<const unsigned char*>(chunk.data()), size, last ? 1 : 0);
      guard_.rethrow();
    }
    if (status != 0) throw Error(ErrorKind::kInput, {"this is not valid RDF/XML", here(nullptr)});
  }

 private:
  static constexpr unsigned kMostWarnings = 10;

  [[nodiscard]] Location here(const raptor_locator* locator) const {
    if (parser_ && (locator == nullptr || locator->line <= 0)) {
      locator = raptor_.parser_get_locator(parser_.get());
    }
    return {name_, static_cast<std::uint64_t>(locator != nullptr ? std::max(locator->line, 0) : 0)};
  }

  [[nodiscard]] std::string_view iri_text(raptor_uri* iri) const {
    std::size_t size = 0;
    const unsigned char* text =
        iri != nullptr ? raptor_.uri_as_counted_string(iri, &size) : nullptr;
    return raptor_text(text, size);
  }

  [[nodiscard]] RdfNode node_of(const raptor_term& term) const {
    if (term.type == RAPTOR_TERM_TYPE_URI) return {RdfNode::Kind::kIri, iri_text(term.value.uri)};
    if (term.type == RAPTOR_TERM_TYPE_BLANK) {
      return {RdfNode::Kind::kBlank,
              raptor_text(term.value.blank.string, term.value.blank.string_len)};
    }
    const raptor_term_literal_value& literal = term.value.literal;
    return {RdfNode::Kind::kLiteral, raptor_text(literal.string, literal.string_len),
            iri_text(literal.datatype), raptor_text(literal.language, literal.language_len)};
  }

  static void on_statement(void* handle, raptor_statement* triple) {
    auto& reader = *static_cast<RdfXmlReader*>(handle);
    reader.guarded([&] {
      reader.sink_(reader.node_of(*triple->subject), reader.node_of(*triple->predicate),
                   reader.node_of(*triple->object), reader.here(nullptr).line);
    });
  }

  static void on_message(void* handle, raptor_log_message* message) {
    auto& reader = *static_cast<RdfXmlReader*>(handle);
    reader.guarded([&] {
      Diagnostic diagnostic{message->text, reader.here(message->locator)};
      std::replace(diagnostic.message.begin(), diagnostic.message.end(), '\n', ' ');
      if (message->level > RAPTOR_LOG_LEVEL_WARN) {
        throw Error(ErrorKind::kInput, std::move(diagnostic));
      }
      if (message->level == RAPTOR_LOG_LEVEL_WARN && reader.warnings_++ < kMostWarnings) {
        reader.context_.warn(diagnostic);
      }
    });
  }

  void guarded(FunctionRef<void()> action) {
    if (!guard_.run(action) && parser_) raptor_.parser_parse_abort(parser_.get());
  }

  const std::string& name_;
  TripleSink sink_;
  const Context& context_;
  CallbackGuard guard_;
  unsigned warnings_ = 0;
  Raptor raptor_;
  RaptorOwned<raptor_world> world_ =
      own(raptor_.new_world_internal(RAPTOR_VERSION), raptor_.free_world);
  RaptorOwned<raptor_parser> parser_{nullptr, nullptr};
};

}  // namespace

void read_rdf_xml(ByteStream& input, const std::string& name, TripleSink sink,
                  const Context& context) {
  static std::mutex one_at_a_time;  // Raptor sets libxml2's global handlers.
  const std::lock_guard lock(one_at_a_time);
  RdfXmlReader(name, sink, context).run(input);
}

}  // namespace oddslog

#include <fmt/core.h>
#include <serd/serd.h>

#include <algorithm>
#include <array>
#include <cstdio>
#include <new>
#include <utility>

#include "base/ascii.h"
#include "base/text_encoding.h"
#include "base/utf8.h"
#include "load/cell.h"
#include "load/rdf/callback_guard.h"
#include "load/rdf/triple_reader.h"

namespace oddslog {
namespace {

std::string_view serd_text(const SerdNode& node) {
  return {reinterpret_cast<const char*>(node.buf), node.n_bytes};
}

class TurtleReader {
 public:
  TurtleReader(ByteStream& input, const std::string& name, TripleSink sink, const Context& context)
      : input_(input), name_(name), sink_(sink), context_(context) {}

  void run() {
    const std::unique_ptr<SerdReader, decltype(&serd_reader_free)> reader(
        serd_reader_new(SERD_TURTLE, this, nullptr, on_base, on_prefix, on_triple, nullptr),
        &serd_reader_free);
    if (!reader || !names_) throw std::bad_alloc();
    serd_reader_set_strict(reader.get(), true);
    serd_reader_set_error_sink(reader.get(), on_error, this);
    // Serd does not tell where it is, so it gets one byte at a time, and the lines are counted
    // here.
    const SerdStatus status = serd_reader_read_source(
        reader.get(), give_byte, [](void*) { return 0; }, this, nullptr, 1);
    guard_.rethrow();
    if (status > SERD_FAILURE || !ended_ || next_ < text_.size()) fail_here("invalid syntax");
  }

 private:
  // Serd recurses on nested brackets, at up to a kilobyte a level.
  static constexpr std::uintptr_t kStackLimit = 1 << 20;

  static TurtleReader& self(void* handle) { return *static_cast<TurtleReader*>(handle); }
  static std::uintptr_t stack_position() {
    return reinterpret_cast<std::uintptr_t>(__builtin_frame_address(0));
  }

  [[noreturn]] void fail_here(std::string message, std::string hint = {}) const {
    throw Error(ErrorKind::kInput, {std::move(message), {name_, line_}, {}, std::move(hint)});
  }

  [[nodiscard]] char recent_byte(unsigned age) const {
    return static_cast<char>(recent_ >> 8 * age);
  }

  static std::size_t give_byte(void* byte, std::size_t, std::size_t, void* handle) {
    TurtleReader& reader = self(handle);
    if (reader.next_ >= reader.text_.size() || reader.guard_.failed()) {
      const auto refill = [&] { reader.refill(); };
      if (!reader.guard_.run(refill) || reader.text_.empty()) {
        reader.recent_ <<= 8;
        return 0;
      }
    }
    // Serd looks one byte ahead, so a line ends only once the byte after its end is asked for.
    reader.line_ += reader.recent_byte(0) == '\n' ? 1 : 0;
    const char next = *static_cast<char*>(byte) = reader.text_[reader.next_++];
    reader.recent_ = reader.recent_ << 8 | static_cast<unsigned char>(next);
    return 1;
  }

  void refill() {
    constexpr std::size_t kChunkBytes = 1 << 16;
    text_.clear();
    next_ = 0;
    if (ended_) return;
    const std::size_t kept = bytes_.size();
    bytes_.resize(kept + kChunkBytes);
    bytes_.resize(kept + input_.read(bytes_.data() + kept, kChunkBytes));
    ended_ = bytes_.size() < kept + kChunkBytes;
    std::size_t cut = ended_ ? bytes_.size() : bytes_.rfind('\n') + 1;
    if (cut == 0 && !ended_) {  // A very long line: cut between characters, and not within CRLF.
      cut = bytes_.size() - 1;
      for (int i = 0; i < 3 && continues_character(bytes_[cut]); ++i) --cut;
    }
    const TextFaults faults = clean_lines(std::string_view(bytes_).substr(0, cut), text_);
    bytes_.erase(0, cut);
    const std::uint64_t lines_before = line_ - (recent_byte(0) == '\n' ? 0 : 1);
    if (faults.binary_line != 0) {
      throw Error(ErrorKind::kInput, binary_text_error({name_, lines_before + faults.binary_line}));
    }
    if (faults.first_legacy_line != 0 && !std::exchange(warned_of_legacy_, true)) {
      context_.warn(legacy_text_warning({name_, lines_before + faults.first_legacy_line}));
    }
    check_blank_labels();
  }

  // Serd renames _:b1 to _:B1, to make room for labels of its own, and would merge the two.
  void check_blank_labels() {
    for (std::size_t at = text_.find("_:"); at != text_.npos; at = text_.find("_:", at + 2)) {
      if (at + 3 >= text_.size() || !is_ascii_digit(text_[at + 3])) continue;
      has_small_b_ = has_small_b_ || text_[at + 2] == 'b';
      has_capital_b_ = has_capital_b_ || text_[at + 2] == 'B';
    }
    if (has_small_b_ && has_capital_b_) {
      throw Error(ErrorKind::kUnsupported,
                  {"one file cannot have blank nodes of both the forms _:b1 and _:B1", {name_}});
    }
  }

  static SerdStatus on_error(void* handle, const SerdError* error) {
    std::array<char, 256> text{};
    std::vsnprintf(text.data(), text.size(), error->fmt, *error->args);
    self(handle).guard_.run([&] {
      std::string message;
      clean_lines(text.data(), message);  // It may quote half a character.
      while (message.ends_with('\n')) message.pop_back();
      std::replace(message.begin(), message.end(), '\n', ' ');
      self(handle).fail_here(message);
    });
    return SERD_SUCCESS;
  }

  static SerdStatus on_base(void* handle, const SerdNode* iri) {
    self(handle).has_base_ = true;
    return serd_env_set_base_uri(self(handle).names_.get(), iri);
  }

  static SerdStatus on_prefix(void* handle, const SerdNode* name, const SerdNode* iri) {
    return serd_env_set_prefix(self(handle).names_.get(), name, iri);
  }

  static SerdStatus on_triple(void* handle, SerdStatementFlags, const SerdNode*,
                              const SerdNode* subject, const SerdNode* predicate,
                              const SerdNode* object, const SerdNode* datatype,
                              const SerdNode* language) {
    TurtleReader& reader = self(handle);
    const bool fine = reader.guard_.run([&] {
      if (stack_position() + kStackLimit < reader.stack_start_) {
        reader.fail_here("brackets are nested too deeply");
      }
      auto& [first, second, third, fourth] = reader.expansions_;
      RdfNode value = reader.resolve(*object, third);
      if (datatype != nullptr) value.datatype = reader.resolve(*datatype, fourth).text;
      // Serd forgets the type of an integer that touches the statement's period, as in `:age 30.`
      if (datatype == nullptr && object->type == SERD_LITERAL && reader.recent_byte(1) == '.' &&
          is_ascii_digit(reader.recent_byte(2))) {
        value.datatype = "http://www.w3.org/2001/XMLSchema#integer";
      }
      if (language != nullptr) value.language = serd_text(*language);
      reader.sink_(reader.resolve(*subject, first), reader.resolve(*predicate, second), value,
                   reader.line_);
    });
    return fine ? SERD_SUCCESS : SERD_ERR_BAD_ARG;
  }

  RdfNode resolve(const SerdNode& node, std::string& expansion) const {
    if (node.type == SERD_BLANK) return {RdfNode::Kind::kBlank, serd_text(node)};
    if (node.type == SERD_LITERAL) return {RdfNode::Kind::kLiteral, serd_text(node)};
    if (node.type == SERD_URI && (!has_base_ || serd_uri_string_has_scheme(node.buf))) {
      return {RdfNode::Kind::kIri, serd_text(node)};
    }
    SerdNode full = serd_env_expand_node(names_.get(), &node);
    const std::unique_ptr<SerdNode, decltype(&serd_node_free)> owner(&full, &serd_node_free);
    if (full.buf == nullptr) {
      fail_here(fmt::format("the prefix of {} is not declared", quote_excerpt(serd_text(node))));
    }
    expansion = serd_text(full);
    return {RdfNode::Kind::kIri, expansion};
  }

  ByteStream& input_;
  const std::string& name_;
  TripleSink sink_;
  const Context& context_;
  CallbackGuard guard_;
  std::uintptr_t stack_start_ = stack_position();

  std::string bytes_;  // Read, but not yet cleaned.
  std::string text_;
  std::size_t next_ = 0;
  std::uint32_t recent_ = 0;  // The last bytes that Serd got, the newest lowest; the end is a 0.
  std::uint64_t line_ = 1;
  bool ended_ = false;
  bool warned_of_legacy_ = false;
  bool has_small_b_ = false;
  bool has_capital_b_ = false;

  std::unique_ptr<SerdEnv, decltype(&serd_env_free)> names_{serd_env_new(nullptr), &serd_env_free};
  bool has_base_ = false;
  std::array<std::string, 4> expansions_;
};

}  // namespace

void read_turtle(ByteStream& input, const std::string& name, TripleSink sink,
                 const Context& context) {
  TurtleReader(input, name, sink, context).run();
}

}  // namespace oddslog

// By recursive descent on the grammars of TriG 1.2 and N-Quads. Serd, the usual library for these,
// reads no quoted triples.

#include <fmt/core.h>

#include <vector>

#include "base/limits.h"
#include "load/cell.h"
#include "load/rdf/iri.h"
#include "load/rdf/triple_reader.h"
#include "load/rdf/turtle_lexer.h"

namespace oddslog {
namespace {

class TurtleReader {
 public:
  TurtleReader(ByteStream& input, bool may_be_quads, TripleSink& sink)
      : lexer_(input, sink), sink_(sink), may_be_quads_(may_be_quads) {}

  void run() {
    while (lexer_.peek() != 0) {
      if (lexer_.accept("@")) {
        if (!directive()) lexer_.reject("`prefix` or `base`");
        lexer_.expect(".");
      } else if (lexer_.accept_word("graph")) {
        resource();
        block();
      } else if (lexer_.at("{")) {
        block();
      } else if (!directive()) {
        statement();
      }
    }
  }

 private:
  bool directive() {
    if (lexer_.accept_word("prefix")) {
      lexer_.peek();
      const std::string name(lexer_.name(false));
      lexer_.expect(":");
      sink_.declare_prefix(name, prefixes_[name] = resolve_iri(base_, lexer_.iri()));
      may_be_quads_ = false;
    } else if (lexer_.accept_word("base")) {
      base_ = resolve_iri(base_, lexer_.iri());
    } else if (lexer_.accept_word("version")) {
      if (!at_string()) lexer_.reject("a string");
      lexer_.string();
    } else {
      return false;
    }
    return true;
  }

  void statement() {
    const bool may_stand_alone = at_description();
    const Term subject = resource();
    if (lexer_.at("{")) return block();
    if (!may_stand_alone || !lexer_.at(".")) properties(subject);
    if (may_be_quads_ && (lexer_.at("<") || lexer_.at("_:"))) resource();
    lexer_.expect(".");
  }

  void block() {
    lexer_.expect("{");
    while (!lexer_.accept("}")) {
      const bool may_stand_alone = at_description();
      const Term subject = resource();
      if (!may_stand_alone || !at_end_of_properties()) properties(subject);
      if (!lexer_.at("}")) lexer_.expect(".");
    }
  }

  bool at_end_of_properties() {
    const char next = lexer_.peek();
    return next == '.' || next == ']' || next == '}' || next == '|';
  }
  bool at_description() { return lexer_.at("[") || lexer_.at("<<"); }
  bool at_string() { return lexer_.peek() == '"' || lexer_.peek() == '\''; }

  // A bracket with properties counts twice.
  void descend() {
    if (++depth_ > 2 * limits::kNesting) sink_.fail_here("brackets are nested too deeply");
  }

  void properties(Term subject) {
    descend();
    do {
      const Term predicate = verb();
      do assert_object(subject, predicate);
      while (lexer_.accept(","));
      if (!lexer_.at(";")) break;
      while (lexer_.accept(";")) {
      }
    } while (!at_end_of_properties());
    --depth_;
  }

  void assert_object(Term subject, Term predicate) {
    if (predicate == reifies_ && lexer_.accept("<<(")) {
      sink_.reify(subject, inner_triple());
      return lexer_.expect(")>>");
    }
    const Triple triple{subject, predicate, object()};
    sink_.add(triple);
    while (lexer_.at("~") || lexer_.at("{|")) {
      const Term node = reifier(triple);
      if (!lexer_.accept("{|")) continue;
      properties(node);
      lexer_.expect("|}");
    }
  }

  // What follows `~`; without that, the node of the quoted triple.
  Term reifier(Triple triple) {
    if (!lexer_.accept("~")) return sink_.quoted(triple);
    const bool is_named = std::string_view(">{.,;]}|~").find(lexer_.peek()) == std::string::npos;
    const Term node = is_named ? resource() : sink_.fresh_blank();
    sink_.reify(node, triple);
    return node;
  }

  Triple inner_triple() {
    const Term subject = resource();
    const Term predicate = verb();
    return {subject, predicate, object()};
  }

  Term verb() { return lexer_.accept_word("a") ? sink_.names.type : sink_.iri(iri("a property")); }

  Term object() {
    if (at_string()) return string_literal();
    if (lexer_.at_number()) {
      const std::string_view text = lexer_.number();
      return typed(text, text.find_first_of("eE") != text.npos ? "double"
                         : text.find('.') != text.npos         ? "decimal"
                                                               : "integer");
    }
    for (const char* truth : {"true", "false"}) {
      if (lexer_.accept_word(truth)) return typed(truth, "boolean");
    }
    return resource();
  }

  Term typed(std::string_view text, std::string_view type) {
    return sink_.literal(text, std::string(kXsdNamespace).append(type), {});
  }

  Term string_literal() {
    const std::string text(lexer_.string());
    if (lexer_.touches('@')) return sink_.literal(text, {}, lexer_.language());
    return sink_.literal(text, lexer_.accept("^^") ? iri("a datatype") : std::string_view(), {});
  }

  Term resource() {
    if (lexer_.accept("_:")) {
      const std::string_view label = lexer_.name(false);
      if (label.empty() || label.front() == '-') lexer_.reject("the label of a blank node");
      return sink_.blank(label);
    }
    if (!lexer_.at("[") && !lexer_.at("(") && !lexer_.at("<<")) return sink_.iri(iri("a term"));
    descend();
    const Term node = bracketed();
    --depth_;
    return node;
  }

  Term bracketed() {
    if (lexer_.accept("(")) {
      std::vector<Term> items;
      while (!lexer_.accept(")")) items.push_back(object());
      return sink_.list(items);
    }
    Term node = kNoTerm;
    if (lexer_.accept("[")) {
      node = sink_.fresh_blank();
      if (!lexer_.at("]")) properties(node);
      lexer_.expect("]");
    } else if (lexer_.accept("<<(")) {
      node = sink_.quoted(inner_triple());
      lexer_.expect(")>>");
    } else {
      lexer_.expect("<<");
      node = reifier(inner_triple());
      lexer_.expect(">>");
    }
    return node;
  }

  // Valid until the next token is read.
  std::string_view iri(std::string_view expected) {
    if (lexer_.at("<")) {
      const std::string_view text = lexer_.iri();
      return base_.empty() ? text : std::string_view(expansion_ = resolve_iri(base_, text));
    }
    expansion_ = lexer_.name(false);
    if (!lexer_.touches(':')) {
      if (expansion_.empty()) lexer_.reject(expected);
      sink_.fail_here(fmt::format("expected {}, found {}", expected, quote_excerpt(expansion_)));
    }
    lexer_.expect(":");
    const std::string_view local = lexer_.name(true);
    const auto space = prefixes_.find(expansion_);
    if (space == prefixes_.end()) {
      sink_.fail_here(fmt::format("the prefix of {} is not declared",
                                  quote_excerpt(expansion_.append(":").append(local))));
    }
    return expansion_.assign(space->second).append(local);
  }

  TurtleLexer lexer_;
  TripleSink& sink_;
  bool may_be_quads_;
  const Term reifies_ = sink_.names.rdf("reifies");
  Prefixes prefixes_;
  std::string base_;
  std::string expansion_;
  std::size_t depth_ = 0;
};

}  // namespace

void read_turtle(ByteStream& input, bool may_be_quads, TripleSink& sink) {
  TurtleReader(input, may_be_quads, sink).run();
}

}  // namespace oddslog

// The directives of SourceReader.

#include <fmt/core.h>
#include <sys/stat.h>

#include "base/limits.h"
#include "language/builtin/arithmetic.h"
#include "language/program/library.h"
#include "language/program/names.h"
#include "language/program/source_reader.h"
#include "language/syntax/writer.h"

namespace oddslog {
namespace {

// The text of an atom or a string.
std::string directive_text(Syntax syntax, std::string_view expected) {
  const TermStore& terms = syntax.tree().terms;
  const bool is_constant = syntax.is_ground() && syntax.arity() == 0;
  if (!is_constant || Number::of_term(terms, syntax.term())) {
    fail(syntax.where(), fmt::format("expected {}", expected), "put it in single quotes");
  }
  return std::string(terms.text(syntax.term()));
}

// A list, a conjunction or a single term.
std::vector<Syntax> directive_items(Syntax syntax) {
  return syntax.is(".", 2) || syntax.is("[]", 0) ? syntax.items() : syntax.operands(",");
}

std::vector<Signature> read_signatures(Syntax syntax) {
  std::vector<Signature> signatures;
  for (const Syntax item : directive_items(syntax)) {
    if (item.is("as", 2)) refuse(item.where(), "renaming an import (as) is not supported");
    const bool has_form = item.is("/", 2) && item.is_ground() && item[0].is_callable() &&
                          item[0].arity() == 0 && is_small_integer(item[1].term());
    const std::int64_t arity = has_form ? small_integer_value(item[1].term()) : -1;
    if (arity < 0 || arity > std::int64_t{limits::kArity}) {
      fail(item.where(), "expected a predicate as name/arity");
    }
    signatures.push_back({item[0].term(), static_cast<std::uint32_t>(arity)});
  }
  return signatures;
}

bool is_program_file(const std::string& path) {
  struct stat status {};
  return stat(path.c_str(), &status) == 0 && !S_ISDIR(status.st_mode);
}

}  // namespace

void SourceReader::run_directive(Syntax goal) {
  check_callable(goal);
  if (goal.is("consult", 1) || goal.is("use_module", 1) || goal.is("ensure_loaded", 1)) {
    consult(goal[0]);
  } else if (goal.is("use_module", 2)) {
    // Importing more than was asked for is harmless: a clash of names is never merged.
    read_signatures(goal[1].is("except", 1) ? goal[1][0] : goal[1]);
    consult(goal[0]);
  } else if (goal.is(".", 2)) {
    consult(goal);
  } else if (goal.is("module", 2)) {
    open_module(goal[1]);
  } else if (goal.is("unknown", 1)) {
    set_unknown(goal[0]);
  } else if (goal.is("prefix", 2)) {
    declare_prefix(goal[0], goal[1]);
  } else if (goal.is("dynamic", 1)) {
    for (const Signature predicate : read_signatures(goal[0])) draft_.declared.push_back(predicate);
  } else if (goal.is("discontiguous", 1) || goal.is("table", 1)) {
    read_signatures(goal[0]);  // Both hold of every predicate already.
  } else if (goal.is("csv_load", 2)) {
    const Term name = terms_.atom(directive_text(goal[1], "a predicate's name"));
    draft_.data.push_back({DataDirective::Kind::kCsv, resolve(goal[0]), name, goal.where()});
  } else if (goal.is("sqlite_load", 1)) {
    draft_.data.push_back({DataDirective::Kind::kSqlite, resolve(goal[0]), kNoTerm, goal.where()});
  } else if (goal.is("true", 0) || is_output(goal.name(), goal.arity())) {
    bodies_.build(goal);
  } else if (goal.arity() > 0 ||
             !has_word("pita mc begin_lpad end_lpad begin_plp end_plp", goal.name())) {
    // Those frame a program for cplint, and mean nothing here.
    refuse(
        goal.where(),
        fmt::format("the directive {} is not supported", signature_text(terms_, goal.signature())),
        goal.is("query", 1) || goal.name() == "evidence" ? "leave out the `:-`" : "");
  }
}

void SourceReader::consult(Syntax files) {
  for (const Syntax file : directive_items(files)) {
    if (file.is("library", 1)) {
      use_library(file[0]);
      continue;
    }
    std::string path = resolve(file);
    if (!is_program_file(path) && is_program_file(path + ".pl")) path += ".pl";
    if (path.ends_with(".py") || (!is_program_file(path) && is_program_file(path + ".py"))) {
      refuse(file.where(), "Python modules are not supported",
             "compute the facts in Python and pass them to `model.add_facts`");
    }
    include_file(target_, path, file.where());
  }
}

void SourceReader::use_library(Syntax name) {
  const std::string library = directive_text(name, "a library's name");
  if (std::string text = library_text(library); !text.empty()) {
    include_library(draft_, "library(lists)", library_text("lists"));  // The others build on it.
    if (library == "collect") include_library(draft_, "library(string)", library_text("string"));
    include_library(draft_, fmt::format("library({})", library), std::move(text));
    if (library == "aggregate") bodies_.know_aggregate();
  } else if (!has_word("db pita mcintyre assert", library)) {
    // The predicates of library(assert) are refused where a query reaches them.
    refuse(name.where(), fmt::format("library({}) is not supported", library),
           "the supported libraries are lists, apply, aggregate, collect, cut, string and db");
  }
}

void SourceReader::open_module(Syntax exports) {
  if (module_) fail(exports.where(), "a file can declare only one module");
  module_.emplace();
  for (const Signature predicate : read_signatures(exports)) {
    if (draft_.defines(predicate)) {
      refuse(
          exports.where(),
          fmt::format("{} is also defined outside this module", signature_text(terms_, predicate)),
          "rename one of the two");
    }
    module_->exports.insert(predicate);
    draft_.memory.exporters.emplace(predicate, &source_);
  }
}

void SourceReader::set_unknown(Syntax mode) {
  if (!mode.is("fail", 0) && !mode.is("error", 0)) fail(mode.where(), "expected `fail` or `error`");
  draft_.unknown_fails = mode.is("fail", 0);
}

void SourceReader::declare_prefix(Syntax name, Syntax iri) {
  const std::string prefix = directive_text(name, "a name for the prefix");
  // An earlier `prefix:name` was read as a compound, which would silently match nothing.
  for (const auto* uses :
       {&std::as_const(draft_.memory.undeclared_prefixes), &parser_.undeclared_prefixes()}) {
    if (const auto use = uses->find(prefix); use != uses->end()) {
      fail(use->second, fmt::format("the prefix `{}` is used before it is declared", prefix),
           "move the directive before this clause, or its file before this file");
    }
  }
  draft_.prefixes[prefix] = directive_text(iri, "an IRI");
}

// A relative path starts at the folder of the file that gives it.
std::string SourceReader::resolve(Syntax path) const {
  std::string text = directive_text(path, "a file's name");
  if (text.empty() || text.find('\0') != std::string::npos) {
    fail(path.where(), "expected a file's name");
  }
  if (text.starts_with('/')) return text;
  const std::string resolved = source_.name().substr(0, source_.name().rfind('/') + 1) + text;
  return resolved == "-" ? "./-" : resolved;
}

}  // namespace oddslog

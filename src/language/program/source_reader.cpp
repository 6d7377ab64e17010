#include "language/program/source_reader.h"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "base/hash_map.h"
#include "language/builtin/probability.h"
#include "language/program/head.h"
#include "language/program/label.h"
#include "language/program/lone_variables.h"
#include "language/program/names.h"
#include "language/program/request.h"
#include "language/syntax/writer.h"

namespace oddslog {
namespace {

Parser::Warn warnings_to(const Context& context) {
  return [&context](const Diagnostic& warning) { context.warn(warning); };
}

bool is_rule(Syntax syntax) { return syntax.is(":-", 2) || syntax.is("<-", 2); }

bool is_directive(Syntax syntax) { return syntax.is(":-", 1) || syntax.is("?-", 1); }

bool is_evidence(Syntax head) { return head.is("evidence", 1) || head.is("evidence", 2); }

}  // namespace

SourceReader::SourceReader(const ReadTarget& target, const Source& source)
    : target_(target),
      draft_(target.draft),
      terms_(target.draft.terms()),
      source_(source),
      parser_(source, terms_, draft_.prefixes, warnings_to(target.context)),
      bodies_(warnings_to(target.context)) {}

void SourceReader::read() {
  while (const std::optional<Syntax> syntax = parser_.next_clause()) {
    target_.context.budget.check();
    if (!add_fact(*syntax)) add(*syntax);
  }
  if (module_) close_module();
  draft_.memory.undeclared_prefixes.insert(parser_.undeclared_prefixes().begin(),
                                           parser_.undeclared_prefixes().end());
}

// The path of most clauses: a ground fact goes to its table, and no Clause is made.
bool SourceReader::add_fact(Syntax syntax) {
  if (!syntax.is_ground() || module_) return false;
  const std::optional<Labelled> choice = split_label(syntax);
  if (choice && label_of(choice->label) != Label::kGiven) return false;
  const Syntax atom = choice ? choice->atom : syntax;
  const double probability = choice ? constant_probability(choice->label) : kCertain;
  DraftTable* table = fact_table(atom);
  if (table == nullptr) return false;
  atom.argument_terms(cells_);
  table->add(cells_, probability, source_, line_at(syntax.where().offset));
  return true;
}

// Null if the term may be some other kind of clause, or its name does not settle the checks.
DraftTable* SourceReader::fact_table(Syntax atom) {
  if (const auto known = tables_.find(atom.signature()); known != tables_.end()) {
    return known->second;
  }
  if (is_rule(atom) || is_directive(atom) || atom.is(";", 2) || atom.is_negation() ||
      atom.is(":", 2) || atom.is("query", 1) || is_evidence(atom)) {
    return nullptr;
  }
  check_head(atom);
  if (const auto doubt = doubt_of_name(atom)) target_.context.warn(*doubt);
  return tables_[atom.signature()] = &draft_.table(atom.signature());
}

std::uint64_t SourceReader::line_at(std::size_t offset) {
  const char* const text = source_.text().data();
  line_ += std::count(text + counted_, text + offset, '\n');
  counted_ = offset;
  return line_;
}

void SourceReader::add(Syntax syntax) {
  if (is_directive(syntax)) {
    if (syntax.name() == "?-") {
      refuse(syntax.where(), "`?-` is not supported", "ask with `query(Goal).`");
    }
    for (const Syntax goal : syntax[0].operands(",")) run_directive(goal);
    return;
  }
  const Syntax head = is_rule(syntax) ? syntax[0] : syntax;
  const auto body = [&] { return is_rule(syntax) ? bodies_.build(syntax[1]) : Conjunction(); };
  if (head.is("query", 1)) {
    draft_.queries.push_back(build_request(head[0], std::nullopt, body()));
  } else if (is_evidence(head)) {
    const auto value = head.arity() == 2 ? std::optional(head[1]) : std::nullopt;
    if (head[0].is("=", 2)) {
      fail(head[0].where(), "an equation cannot be observed",
           "write `evidence(Atom, true).` or `evidence(Atom, false).`");
    }
    // ProbLog's way to say that the atom was not observed.
    if (value && value->is("none", 0)) return;
    draft_.evidence.push_back(build_request(head[0], value, body()));
    if (const auto doubt = doubt_of_observation(draft_.evidence.back()))
      target_.context.warn(*doubt);
  } else {
    const auto warn_once = [&] {
      if (!std::exchange(has_rescaled_, true))
        target_.context.warn(rescaling_warning(head.where()));
    };
    if (const auto doubt = is_rule(syntax) ? doubt_of_variables(syntax) : doubt_of_name(head)) {
      target_.context.warn(*doubt);
    }
    std::vector<Head> heads = build_heads(
        head, [&](Syntax atom) { check_head(atom); }, warn_once);
    for (Head& one : heads) one.facts_before = draft_.fact_count(one.predicate);
    Clause clause{std::move(heads), body(), syntax.tree().variables, syntax.where()};
    expand_aggregate_head(clause, terms_);
    (module_ ? module_->clauses : draft_.rules).push_back(std::move(clause));
  }
}

void SourceReader::check_head(Syntax atom) const {
  check_definable(atom);
  // ProbLog keeps a module's definition apart, so merging the two would change the answers.
  const Signature predicate = atom.signature();
  const auto exporter = draft_.memory.exporters.find(predicate);
  if (exporter == draft_.memory.exporters.end() || exporter->second == &source_) return;
  refuse(atom.where(),
         fmt::format("{} is also defined by the module in {}", signature_text(terms_, predicate),
                     exporter->second->name()),
         "rename one of the two");
}

// What a module defines and does not export gets a name that no other file uses.
void SourceReader::close_module() {
  Module& module = *module_;
  HashMap<Signature, Term> hidden;
  for (const Clause& clause : module.clauses) {
    for (const Head& head : clause.heads) {
      if (module.exports.contains(head.predicate)) continue;
      hidden[head.predicate] = private_name(terms_, source_, terms_.text(head.predicate.name));
    }
  }
  const auto hide = [&](auto& atom) {
    const auto found = hidden.find(atom.predicate);
    if (found != hidden.end()) atom.predicate.name = found->second;
  };
  for (Clause& clause : module.clauses) {
    std::for_each(clause.heads.begin(), clause.heads.end(), hide);
    for_each_nested_goal(clause.body, hide);
    draft_.rules.push_back(std::move(clause));
  }
}

}  // namespace oddslog

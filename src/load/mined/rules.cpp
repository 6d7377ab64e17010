#include "load/mined/rules.h"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "base/file_input.h"
#include "base/hash_map.h"
#include "base/limits.h"
#include "language/program/draft.h"
#include "language/syntax/writer.h"
#include "load/cell.h"
#include "load/mined/rule_syntax.h"
#include "load/table_finder.h"
#include "load/whole_text.h"

namespace oddslog {
namespace {

// What the same text means in a table's cell.
Term mined_constant(std::string_view text, TermStore& terms) {
  const Cell cell = read_cell(text);
  if (cell.kind == Cell::Kind::kInteger) return terms.integer(cell.integer);
  if (cell.kind == Cell::Kind::kBigInteger) return terms.big_integer(cell.text);
  if (cell.kind == Cell::Kind::kReal) return terms.real(cell.real);
  return terms.atom(unquote_atom(text).value_or(std::string(text)));
}

std::vector<Pattern> mined_arguments(const MinedAtom& atom, Clause& clause, TermStore& terms) {
  std::vector<Pattern> patterns;
  for (const auto& [text, is_variable] : atom.arguments) {
    if (!is_variable) {
      patterns.push_back(Pattern::of_constant(mined_constant(text, terms)));
      continue;
    }
    std::string name(text);
    if (name[0] == '?') name[0] = '_';
    const auto number = std::ranges::find(clause.variables, name) - clause.variables.begin();
    if (number == std::ssize(clause.variables)) clause.variables.push_back(std::move(name));
    patterns.push_back(Pattern::of_variable(static_cast<std::uint32_t>(number)));
  }
  return patterns;
}

// Nothing if the body does not bind the head.
std::optional<Clause> mined_clause(const MinedRule& rule, bool once, TermStore& terms) {
  if (rule.body.size() > limits::kBodyGoals) {
    fail(rule.where, fmt::format("a body may have at most {} atoms", limits::kBodyGoals));
  }
  Clause clause{.where = rule.where};
  for (const MinedAtom& atom : rule.body) {
    Goal& goal = clause.body.emplace_back();
    goal.where = atom.where;
    goal.predicate = {terms.atom(atom.relation), 2};
    goal.arguments = mined_arguments(atom, clause, terms);
    goal.reads_only_facts = once;
  }
  const std::size_t bound = clause.variables.size();
  Head& head = clause.heads.emplace_back();
  head.predicate = {terms.atom(rule.head.relation), 2};
  head.arguments = mined_arguments(rule.head, clause, terms);
  head.probability = Pattern::of_constant(terms.real(rule.confidence));
  head.where = rule.where;
  if (clause.variables.size() > bound) return std::nullopt;
  return clause;
}

// The rules were mined from facts, so a relation without any is likely to be spelt otherwise there.
void warn_of_relations_without_facts(const Draft& draft, const Database& database,
                                     const Catalog& catalog, const Context& context) {
  const std::vector<Term> tables = catalog.names();
  if (tables.empty() && database.tables().empty()) return;  // They may be added later.
  HashSet<Term> seen(tables.begin(), tables.end());
  std::vector<const Goal*> lacking;
  for (const Clause& clause : draft.rules) {
    for (const Goal& goal : clause.body) {
      if (seen.insert(goal.predicate.name).second && database.find(goal.predicate) == nullptr) {
        lacking.push_back(&goal);
      }
    }
  }
  if (lacking.empty()) return;
  context.warn(diagnose(
      lacking[0]->where,
      fmt::format("there are no facts of {}{}",
                  signature_text(database.terms(), lacking[0]->predicate),
                  lacking.size() > 1
                      ? fmt::format(", nor of {} more relations in these rules", lacking.size() - 1)
                      : ""),
      "a relation must be spelt as in the triples"));
}

}  // namespace

void load_mined_rules(const std::string& path, bool once, const LoadOptions& options,
                      Program& program, Database& database, const Catalog& catalog,
                      const Context& context) {
  Draft draft(program, database);
  const Source& source =
      draft.add_source(input_name(path), read_whole_text(path, options.encoding, context));
  if (!draft.memory.included.insert("rules " + file_identity(path)).second) {
    return context.warn({"the rules are given twice, and read once", {source.name()}});
  }
  MinedRuleReader reader(source);
  std::vector<Span> skipped;
  while (const std::optional<MinedRule> rule = reader.next()) {
    context.budget.check();
    std::optional<Clause> clause = mined_clause(*rule, once, draft.terms());
    if (!clause) {
      skipped.push_back(rule->where);
      continue;
    }
    for (const Goal& goal : clause->body) draft.declared.push_back(goal.predicate);
    draft.rules.push_back(std::move(*clause));
  }
  if (!skipped.empty()) {
    context.warn(
        diagnose(skipped[0],
                 fmt::format("skipped {} rule{} like this, whose body does not bind the head",
                             skipped.size(), skipped.size() == 1 ? "" : "s"),
                 "such a rule says something of every constant"));
  } else if (draft.rules.empty()) {
    context.warn({"there are no rules in this file", {source.name()}});
  }
  warn_of_relations_without_facts(draft, database, catalog, context);
  context.note("rules", fmt::format("{} from {}", draft.rules.size(), source.name()));
  draft.commit();
}

}  // namespace oddslog

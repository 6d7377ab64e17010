#include "grounding/rewrite/print.h"

#include <fmt/core.h>

#include <algorithm>

#include "grounding/rewrite/variable_set.h"
#include "language/syntax/writer.h"

namespace oddslog {
namespace {

class RulePrinter {
 public:
  RulePrinter(const Datalog& datalog, TermStore& terms, std::string& out)
      : datalog_(datalog), terms_(terms), out_(out) {}

  void print(const Rule& rule) {
    name_variables(rule.clause, rule.variable_count);
    if (rule.draw) {
      write_pattern(out_, terms_, *rule.draw->clause->heads[rule.draw->alternative].probability,
                    names_);
      out_ += "::";
    }
    goal(datalog_[rule.head].name, rule.arguments);
    for (const Subgoal& subgoal : rule.body) {
      out_ += &subgoal == rule.body.data() ? " :- " : ", ";
      print(subgoal);
    }
    out_ += ".\n";
  }

  void print(const Relation& deferred) {
    const Relation& source = datalog_[deferred.source];
    if (deferred.role == Relation::Role::kAggregate) {
      out_ += fmt::format("% {} folds the groups of {}\n", deferred.name, source.name);
      return;
    }
    name_variables(nullptr, deferred.arity);
    const std::vector<Pattern> columns = distinct_variables(deferred.arity);
    goal(deferred.name, columns);
    out_ += " :- ";
    goal(datalog_[deferred.demand].name, columns);
    out_ += ", \\+";
    goal(source.name, columns);
    out_ += ".\n";
  }

  void print(const Target& target) {
    name_variables(nullptr, target.variable_count);
    out_ += target.negated ? "% asked: \\+" : "% asked: ";
    goal(datalog_[target.relation].name, target.columns);
    out_ += '\n';
  }

 private:
  // An anonymous variable may occur twice after the rewriting, so it needs a name.
  void name_variables(const Clause* clause, std::uint32_t count) {
    names_ = clause != nullptr ? clause->variables : std::vector<std::string>();
    names_.resize(std::max<std::size_t>(count, names_.size()), "_");
    for (std::size_t i = 0; i < names_.size(); ++i) {
      if (names_[i] == "_") names_[i] = fmt::format("{}{}", clause != nullptr ? "_V" : "X", i + 1);
    }
  }

  void goal(std::string_view name, const std::vector<Pattern>& arguments) {
    write_pattern(out_, terms_, Pattern::of_compound(terms_, terms_.atom(name), arguments), names_);
  }

  void print(const Subgoal& subgoal) {
    if (subgoal.is_atom()) return goal(datalog_[subgoal.relation].name, subgoal.arguments);
    if (subgoal.kind == Subgoal::Kind::kUnify) {
      return goal(subgoal.negated ? "\\=" : "=", subgoal.arguments);
    }
    if (subgoal.kind == Subgoal::Kind::kShare) return goal("in_share", subgoal.arguments);
    if (subgoal.kind == Subgoal::Kind::kError) {
      const Term message = terms_.string(datalog_.errors[subgoal.error].what());
      return goal("error", {Pattern::of_constant(message)});
    }
    if (subgoal.negated) out_ += "\\+ ";
    goal(subgoal.builtin->name, subgoal.arguments);
  }

  const Datalog& datalog_;
  TermStore& terms_;
  std::string& out_;
  std::vector<std::string> names_;
};

}  // namespace

std::string datalog_text(const Datalog& datalog, TermStore& terms) {
  std::string out;
  RulePrinter printer(datalog, terms, out);
  for (const Target& target : datalog.targets) printer.print(target);
  for (const Datalog::Seed& seed : datalog.seeds) {
    write_atom(out, terms, terms.atom(datalog[seed.relation].name), seed.values);
    out += ".\n";
  }
  for (const Rule& rule : datalog.rules) printer.print(rule);
  for (const Relation& relation : datalog.relations) {
    const bool is_asked = relation.demand != relation.source;
    if (relation.is_deferred() && is_asked) printer.print(relation);
  }
  return out;
}

void write_row(std::string& out, TermStore& terms, const Relation& relation,
               std::span<const Term> row) {
  if (relation.auxiliary) return write_atom(out, terms, terms.atom(relation.name), row);
  if (relation.shape.empty()) return write_atom(out, terms, relation.predicate.name, row);
  std::vector<Term> arguments;
  for (const Pattern& argument : relation.shape) {
    arguments.push_back(instantiate(terms, argument, row));
  }
  write_atom(out, terms, relation.predicate.name, arguments);
}

}  // namespace oddslog

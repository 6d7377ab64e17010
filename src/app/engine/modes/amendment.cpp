#include "app/engine/modes/amendment.h"

#include <fmt/core.h>

#include <string_view>
#include <utility>

#include "language/program/body.h"
#include "language/syntax/writer.h"

namespace oddslog {
namespace {

// Not zero, so that a grounder takes it for possible; and lost in the rounding of a disjunction.
constexpr double kPlaceholder = 1e-15;

// Its result would rest on the placeholders.
void refuse_subqueries(const Conjunction& body, const Program& program, const TermStore& terms) {
  for_each_nested_goal(body, [&](const Goal& goal) {
    if (goal.kind == Goal::Kind::kCall && terms.text(goal.predicate.name) == "subquery" &&
        program.rules.definitions(goal.predicate).empty()) {
      refuse(goal.where, "subquery is not supported while learning or deciding");
    }
  });
}

// The texts of the atoms that are more than a choice of the same text.
HashSet<std::string_view> derived_texts(const GroundProgram& program) {
  const Lineage& lineage = program.problem.lineage;
  HashSet<std::string_view> texts;
  for (std::uint32_t atom = 0; atom < lineage.atom_count(); ++atom) {
    const std::string& text = program.provenance.atoms[atom].text;
    const std::span<const Literal> body = lineage.bodies(AtomId{atom});
    const bool is_choice =
        lineage.rules_end(AtomId{atom}) == lineage.rules_begin(AtomId{atom}) + 1 &&
        body.size() == 1 && body[0].is_choice() && !body[0].is_negative() &&
        program.provenance.choices[raw(body[0].choice())].text == text;
    if (!is_choice) texts.insert(text);
  }
  return texts;
}

}  // namespace

Amendment::Amendment(Session& session, Label label)
    : program_(session.program), queries_(program_.queries), evidence_(program_.evidence) {
  TermStore& terms = session.database.terms();
  require_labels(program_, terms, label);
  ClauseSet amended;
  for (const Clause& clause : program_.rules.clauses()) {
    refuse_subqueries(clause.body, program_, terms);
    Clause copy = clause;
    for (Head& head : copy.heads) {
      if (label_of(head, terms) == label)
        head.probability = Pattern::of_constant(terms.real(kPlaceholder));
    }
    amended.add(std::move(copy));
    if (label_of(clause, terms) != label) continue;
    by_place_[{clause.where.source, clause.where.offset}] = labelled_.size();
    labelled_.push_back(&clause);
  }
  rules_ = std::exchange(program_.rules, std::move(amended));  // The clauses keep their addresses.
}

Amendment::~Amendment() {
  program_.rules = std::move(rules_);
  program_.queries = std::move(queries_);
  program_.evidence = std::move(evidence_);
}

std::optional<std::size_t> Amendment::find(const Provenance::Choice& choice) const {
  const auto found = by_place_.find({choice.clause.source, choice.clause.offset});
  return found == by_place_.end() ? std::nullopt : std::optional(found->second);
}

Term answer_atom(const AnswerList& answers, std::size_t i, TermStore& terms) {
  const Signature predicate = answers.entries[i].predicate;
  return predicate.arity == 0 ? predicate.name
                              : terms.compound(predicate.name, answers.arguments(i));
}

std::vector<std::string> choice_names(const GroundProgram& program,
                                      std::span<const ChoiceId> choices, bool as_atoms,
                                      const TermStore& terms) {
  const Provenance& provenance = program.provenance;
  HashSet<std::string_view> misleading =
      as_atoms ? derived_texts(program) : HashSet<std::string_view>();
  HashSet<std::string_view> seen;
  for (const ChoiceId choice : choices) {
    const std::string& text = provenance.choices[raw(choice)].text;
    if (!seen.insert(text).second || text.starts_with("\\+")) misleading.insert(text);
  }
  std::vector<std::string> names;
  HashMap<std::string, std::size_t> repeats;  // Facts have no column, and tables may share a line.
  for (const ChoiceId id : choices) {
    const Provenance::Choice& choice = provenance.choices[raw(id)];
    std::string& name = names.emplace_back(choice.text);
    if (!misleading.contains(choice.text)) continue;
    const Location& where = provenance.parameters[choice.parameter].where;
    name = fmt::format("choice({}:{},{}", where.line, where.column, name);
    for (const std::uint32_t value : choice.bindings) {
      if (Term{value} != kNoTerm) write_term(name += ',', terms, Term{value});
    }
    const std::size_t earlier = repeats[name]++;
    name += earlier == 0 ? ")" : fmt::format(",copy({}))", earlier);
  }
  return names;
}

}  // namespace oddslog

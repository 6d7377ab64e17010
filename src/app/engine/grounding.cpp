#include "app/engine/grounding.h"

#include <fmt/core.h>

#include <algorithm>

#include "app/engine/partial/pace.h"
#include "grounding/bottom_up/evaluator.h"
#include "grounding/record/describe.h"
#include "problem/lineage/stratify.h"

namespace oddslog {
namespace {

bool is_stratified(const Datalog& program) {
  return std::ranges::all_of(program.relations, &Relation::stratified);
}

// Frees what it can of each relation as soon as no rule will read it again.
class FrugalRecorder final : public PacedRecorder {
 public:
  FrugalRecorder(Materialisation& model, Recording recording, const Call& context)
      : PacedRecorder(model, recording.may_give_up, recording.is_retry, context),
        extensions_(model.extensions),
        frees_facts_(recording.is_last) {
    const bool names_atoms = recording.with_provenance || !is_stratified(model.program);
    needs_.assign(extensions_.size(), names_atoms ? Need::kValues : Need::kNothing);
    const auto need = [&](RelationId relation, Need least) {
      needs_[raw(relation)] = std::max(needs_[raw(relation)], least);
    };
    for (const Target& target : model.program.targets) {
      need(target.relation, target.is_ground() ? Need::kLookUp : Need::kValues);
    }
    for (std::size_t i = 0; i < needs_.size(); ++i) {
      if (model.program.relations[i].role != Relation::Role::kComplement) continue;
      need(make_id<RelationId>(i), Need::kValues);
      need(model.program.relations[i].source, Need::kLookUp);
    }
  }

  void retire(RelationId relation) override {
    Extension& extension = extensions_[raw(relation)];
    if (needs_[raw(relation)] == Need::kLookUp) return;
    extension.freeze();
    if (frees_facts_) extension.indexes() = Indexes(extension.tuples());
    if (needs_[raw(relation)] == Need::kNothing) extension.atoms = TupleSet(0);
  }
  // Once no atom will be looked up.
  void retire_all() {
    for (std::size_t i = 0; i < needs_.size(); ++i) {
      needs_[i] = std::min(needs_[i], Need::kValues);
      retire(make_id<RelationId>(i));
    }
  }

 private:
  // Of a relation's atoms, after the evaluation.
  enum class Need : std::uint8_t { kNothing, kValues, kLookUp };

  std::deque<Extension>& extensions_;
  bool frees_facts_;
  std::vector<Need> needs_;
};

void remove_negative_cycles(Grounding& grounding, Buffer<RuleOrigin>& origins,
                            const Materialisation& model, const Numbering& numbering,
                            TermStore& terms, const Budget& budget) {
  Stratified stratified = stratify(grounding.lineage, grounding.literals, budget);
  if (!stratified.negative_cycle.empty()) {
    const auto atom_of = [&](AtomId atom) { return ground_atom_of(model, numbering, atom); };
    // The cycle's first literal is in the rule of a complement, whose atom is therefore its last.
    const Span where =
        model.program[atom_of(stratified.negative_cycle.back().atom()).relation].where;
    fail_on_negative_cycle(stratified.negative_cycle, where, [&](AtomId id) {
      const GroundAtom atom = atom_of(id);
      return Provenance::Atom{atom_text(model, atom, terms),
                              model.program[atom.relation].auxiliary};
    });
  }
  grounding.lineage = std::move(stratified.lineage);
  if (!origins.empty()) {
    for (std::size_t i = 0; i < stratified.kept_rules.size(); ++i) {
      origins[i] = origins[stratified.kept_rules[i]];
    }
    origins.truncate(stratified.kept_rules.size());
  }
  std::size_t kept = 0;
  for (std::size_t i = 0; i < grounding.matches.size(); ++i) {
    const AtomId atom = grounding.literals[i].atom();
    const bool is_false = grounding.lineage.rules_begin(atom) == grounding.lineage.rules_end(atom);
    if (is_false && !model.program.targets[grounding.matches[i].target].is_ground()) continue;
    grounding.matches[kept] = grounding.matches[i];
    grounding.literals[kept++] = grounding.literals[i];
  }
  grounding.matches.truncate(kept);
  grounding.literals.truncate(kept);
}

}  // namespace

Grounding record_lineage(Materialisation& model, TermStore& terms, Recording recording,
                         const Call& context) {
  const Datalog& program = model.program;
  const bool with_provenance = recording.with_provenance;
  Stopwatch clock;
  FrugalRecorder recorder(model, recording, context);
  Evaluator evaluator(model, terms, recorder);
  try {
    evaluator.run({}, context);
  } catch (const Error& error) {
    if (recording.may_give_up && is_endless_by_default(error, context.options))
      throw recorder.give_up();
    throw;
  }
  std::size_t atoms = 0;
  std::size_t demands = 0;
  for (std::size_t i = 0; i < program.relations.size(); ++i) {
    if (program.relations[i].role == Relation::Role::kFacts) continue;
    const bool is_demand = program.relations[i].role == Relation::Role::kDemand;
    (is_demand ? demands : atoms) += model.extensions[i].visible_end;
  }
  context.phase("ground", clock.seconds(),
                fmt::format("{} atoms, {} magic atoms, {} rule instances, {} rounds", atoms,
                            demands, evaluator.instances(), evaluator.rounds()));

  clock = {};
  log_complements(model, recorder.logs);
  Grounding grounding;
  grounding.matches = find_matches(model, terms);
  recorder.retire_all();
  const Numbering numbering(model, recorder.logs, with_provenance);
  Buffer<RuleOrigin> origins;
  grounding.lineage = assemble_lineage(model, recorder.logs, numbering,
                                       with_provenance ? &origins : nullptr, context);
  for (const Match& match : grounding.matches) {
    const Literal literal = numbering.literal(match.atom);
    grounding.literals.push_back(program.targets[match.target].negated ? ~literal : literal);
  }
  if (!is_stratified(program)) {
    remove_negative_cycles(grounding, origins, model, numbering, terms, context.budget);
  }
  if (with_provenance) {
    grounding.provenance = describe_lineage(model, numbering, origins, terms, context.budget);
  }
  for (const Relation& relation : program.relations) {
    if (recording.is_last && relation.facts != nullptr)
      *relation.facts = FactTable(relation.facts->signature());
  }
  context.phase("lineage", clock.seconds(), lineage_size_text(grounding.lineage));
  return grounding;
}

std::string lineage_size_text(const Lineage& lineage) {
  return fmt::format("{} atoms, {} rules, {} choices", lineage.atom_count(), lineage.rule_count(),
                     lineage.choice_count());
}

}  // namespace oddslog

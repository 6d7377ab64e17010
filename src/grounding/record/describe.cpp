#include "grounding/record/describe.h"

#include <fmt/core.h>

#include <algorithm>

#include "grounding/record/parameters.h"
#include "grounding/rewrite/print.h"

namespace oddslog {
namespace {

class Describer {
 public:
  Describer(const Materialisation& model, const Numbering& numbering, TermStore& terms,
            const Budget& budget)
      : model_(model), numbering_(numbering), terms_(terms), budget_(budget) {}

  Provenance describe(const Buffer<RuleOrigin>& origins) && {
    result_.atoms = {{"fail", true}, {"true", true}};
    for (std::size_t i = 0; i < model_.program.relations.size(); ++i) {
      describe_relation(make_id<RelationId>(i));
    }
    result_.choices.resize(numbering_.first_draw() + model_.draws.size());
    const auto choice_of = [&](std::uint32_t draw) {
      return std::optional(ChoiceId{numbering_.first_draw() + draw});
    };
    describe_draws(model_.draws, choice_of, terms_, budget_, result_);
    for (const RuleOrigin origin : origins) result_.rules.push_back(describe_rule(origin));
    sort_parameters(result_);
    return std::move(result_);
  }

 private:
  void describe_relation(RelationId id) {
    const Relation& relation = model_.program[id];
    const Numbering::Block& block = numbering_.block(id);
    for (std::uint32_t i = 0; i < block.size; ++i) {
      budget_.check();
      const Row row = block.row(i);
      std::string text = atom_text(model_, {id, row}, terms_);
      if (relation.facts == nullptr) {
        const auto is_open = [&](Term value) { return !is_ground(terms_, value); };
        result_.atoms.push_back({std::move(text), relation.auxiliary,
                                 std::ranges::any_of(model_[id].tuples()[row], is_open)});
        continue;
      }
      describe_fact(std::move(text), *relation.facts, row, result_);
    }
  }

  Provenance::Rule describe_rule(RuleOrigin origin) {
    budget_.check();
    Provenance::Rule rule;
    if (origin.log == nullptr || origin.log->rule == nullptr) return rule;
    const InstanceLog& log = *origin.log;
    if (log.rule->clause != nullptr) rule.clause = log.rule->clause->where;
    for (std::size_t j = 0; j < log.body.size(); ++j) {
      const GroundAtom atom{log.body[j], log.words[origin.instance * log.width() + 1 + j]};
      if (numbering_.literal(atom) == Literal(kTrueAtom)) {
        rule.certain.push_back(atom_text(model_, atom, terms_));
      }
    }
    return rule;
  }

  const Materialisation& model_;
  const Numbering& numbering_;
  TermStore& terms_;
  const Budget& budget_;
  Provenance result_;
};

}  // namespace

Provenance describe_lineage(const Materialisation& model, const Numbering& numbering,
                            const Buffer<RuleOrigin>& origins, TermStore& terms,
                            const Budget& budget) {
  return Describer(model, numbering, terms, budget).describe(origins);
}

void fail_on_negative_cycle(std::span<const Literal> cycle, Span where,
                            FunctionRef<Provenance::Atom(AtomId)> describe) {
  constexpr std::size_t kMostShown = 20;
  std::vector<std::string> atoms;
  std::size_t length = 0;
  bool is_negated = false;
  for (const Literal literal : cycle) {
    const Provenance::Atom atom = describe(literal.atom());
    is_negated = is_negated != literal.is_negative();
    if (atom.auxiliary) continue;
    if (atoms.size() > kMostShown) atoms.pop_back();
    atoms.push_back((is_negated ? "\\+" : "") + atom.text);
    is_negated = false;
    ++length;
  }
  if (is_negated && !atoms.empty() && !atoms[0].starts_with("\\+")) atoms[0].insert(0, "\\+");
  std::string path =
      atoms.empty() ? "" : atoms.back().substr(atoms.back().starts_with("\\+") ? 2 : 0);
  for (const std::string& atom : atoms) {
    if (&atom == &atoms.back() && length > atoms.size()) path += " -> ...";
    path += " -> " + atom;
  }
  fail(where, fmt::format("negative cycle: {}", path),
       "an atom must not depend on its own negation; each arrow leads to a goal of a rule's body");
}

GroundAtom ground_atom_of(const Materialisation& model, const Numbering& numbering, AtomId atom) {
  for (std::size_t i = 0;; ++i) {
    const auto id = make_id<RelationId>(i);
    const Numbering::Block& block = numbering.block(id);
    const std::uint32_t row = raw(atom) - block.first;
    if (model.program[id].facts == nullptr && row < block.size) return {id, row};
  }
}

std::string atom_text(const Materialisation& model, GroundAtom atom, TermStore& terms) {
  std::string text;
  write_row(text, terms, model.program[atom.relation], model[atom.relation].tuples()[atom.row]);
  return text;
}

}  // namespace oddslog

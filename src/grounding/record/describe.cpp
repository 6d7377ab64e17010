#include "grounding/record/describe.h"

#include <algorithm>
#include <numeric>
#include <tuple>

#include "grounding/rewrite/print.h"
#include "language/syntax/writer.h"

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
    for (const Draws::Table& table : model_.draws.tables()) describe_draws(table);
    for (const RuleOrigin origin : origins) result_.rules.push_back(describe_rule(origin));
    sort_parameters();
    return std::move(result_);
  }

 private:
  std::uint32_t add_parameter(std::string text, Location where, std::size_t group, double value) {
    result_.parameters.push_back(
        {std::move(text), std::move(where), static_cast<std::uint32_t>(group), value});
    return static_cast<std::uint32_t>(result_.parameters.size() - 1);
  }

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
      const std::uint32_t parameter =
          add_parameter(text, relation.facts->origin(row), result_.parameters.size(),
                        relation.facts->probability(row));
      result_.choices.push_back({parameter, std::move(text), true});
    }
  }

  void describe_draws(const Draws::Table& table) {
    const Clause& clause = table.clause;
    std::vector<Term> bindings(clause.variables.size(), kNoTerm);
    std::size_t group = 0;
    for (Row row = 0; row < table.first_choice.size(); ++row) {
      budget_.check();
      for (std::size_t i = 0; i < table.variables.size(); ++i) {
        bindings[table.variables[i]] = table.keys.tuples()[row][i];
      }
      const bool has_own_parameters = row == 0 || !table.has_constant_probabilities;
      if (has_own_parameters) group = result_.parameters.size();
      for (std::uint32_t i = 0; i < clause.heads.size(); ++i) {
        const Head& head = clause.heads[i];
        const Pattern atom = Pattern::of_compound(terms_, head.predicate.name, head.arguments);
        std::string ground = head.negative ? "\\+" : "";
        std::string written = ground;
        write_term(ground, terms_, instantiate(terms_, atom, bindings));
        const std::uint32_t draw = table.first_choice[row] + i;
        if (has_own_parameters) {
          write_pattern(written, terms_, atom, clause.variables);
          add_parameter(table.has_constant_probabilities ? written : ground,
                        diagnose(head.where, {}).where, group, model_.draws.probabilities()[draw]);
        }
        result_.choices[numbering_.first_draw() + draw] = {static_cast<std::uint32_t>(group + i),
                                                           std::move(ground), false};
      }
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

  // The alternatives of a group stay together, since they go by the place of their first.
  void sort_parameters() {
    std::vector<Parameter>& parameters = result_.parameters;
    std::vector<std::uint32_t> order(parameters.size());
    std::iota(order.begin(), order.end(), 0);
    std::stable_sort(order.begin(), order.end(), [&](std::uint32_t a, std::uint32_t b) {
      const Location& x = parameters[parameters[a].group].where;
      const Location& y = parameters[parameters[b].group].where;
      return std::tie(x.file, x.line, x.column) < std::tie(y.file, y.line, y.column);
    });
    std::vector<std::uint32_t> place(order.size());
    std::vector<Parameter> sorted;
    std::uint32_t groups = 0;
    for (const std::uint32_t old : order) {
      if (parameters[old].group == old) ++groups;
      place[old] = static_cast<std::uint32_t>(sorted.size());
      sorted.push_back(std::move(parameters[old]));
      sorted.back().group = groups - 1;
    }
    for (Provenance::Choice& choice : result_.choices) choice.parameter = place[choice.parameter];
    parameters = std::move(sorted);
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

#include "grounding/record/parameters.h"

#include <algorithm>
#include <numeric>
#include <tuple>
#include <utility>

#include "language/syntax/writer.h"

namespace oddslog {
namespace {

std::uint32_t add_parameter(Provenance& provenance, std::string text, Location where,
                            std::size_t group, double value) {
  provenance.parameters.push_back(
      {std::move(text), std::move(where), static_cast<std::uint32_t>(group), value});
  return static_cast<std::uint32_t>(provenance.parameters.size() - 1);
}

void describe_clause(const Draws::Table& table, std::span<const double> probabilities,
                     ChoiceOf choice_of, TermStore& terms, const Budget& budget,
                     Provenance& provenance) {
  const Clause& clause = table.clause;
  std::vector<Term> bindings(clause.variables.size(), kNoTerm);
  std::size_t group = 0;
  for (Row row = 0; row < table.first_choice.size(); ++row) {
    budget.check();
    for (std::size_t i = 0; i < table.variables.size(); ++i) {
      bindings[table.variables[i]] = table.keys.tuples()[row][i];
    }
    const bool has_own_parameters = row == 0 || !table.has_constant_probabilities;
    const std::optional<ChoiceId> first = choice_of(table.first_choice[row]);
    if (has_own_parameters) group = provenance.parameters.size();
    for (std::uint32_t i = 0; i < clause.heads.size(); ++i) {
      const Head& head = clause.heads[i];
      const Pattern atom = Pattern::of_compound(terms, head.predicate.name, head.arguments);
      std::string ground = head.negative ? "\\+" : "";
      std::string written = ground;
      write_term(ground, terms, instantiate(terms, atom, bindings));
      const std::uint32_t draw = table.first_choice[row] + i;
      if (has_own_parameters) {
        write_pattern(written, terms, atom, clause.variables);
        add_parameter(provenance, table.has_constant_probabilities ? written : ground,
                      diagnose(head.where, {}).where, group, probabilities[draw]);
      }
      if (!first) continue;
      Provenance::Choice& choice = provenance.choices[raw(*first) + i];
      choice = {static_cast<std::uint32_t>(group + i), std::move(ground), false, clause.where};
      for (const Term value : bindings) choice.bindings.push_back(raw(value));
    }
  }
}

}  // namespace

void describe_fact(std::string text, const FactTable& facts, Row row, Provenance& provenance) {
  const std::uint32_t parameter = add_parameter(
      provenance, text, facts.origin(row), provenance.parameters.size(), facts.probability(row));
  provenance.choices.push_back({parameter, std::move(text), true});
}

void describe_draws(const Draws& draws, ChoiceOf choice_of, TermStore& terms, const Budget& budget,
                    Provenance& provenance) {
  for (const Draws::Table& table : draws.tables()) {
    describe_clause(table, draws.probabilities(), choice_of, terms, budget, provenance);
  }
}

// The alternatives of a group stay together, since they go by the place of their first.
void sort_parameters(Provenance& provenance) {
  std::vector<Parameter>& parameters = provenance.parameters;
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
  for (Provenance::Choice& choice : provenance.choices) choice.parameter = place[choice.parameter];
  parameters = std::move(sorted);
}

}  // namespace oddslog

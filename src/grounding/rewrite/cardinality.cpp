#include "grounding/rewrite/cardinality.h"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "base/components.h"
#include "grounding/rewrite/analysis.h"

namespace oddslog {
namespace {

// For a variable that a caller or arithmetic binds.
constexpr double kUnknownDomain = 100;
constexpr int kRecursivePasses = 3;

double tuples_possible(const std::vector<double>& distinct) {
  double tuples = 1;
  for (const double values : distinct) tuples = std::min(tuples * values, 1e30);
  return tuples;
}

}  // namespace

const Cardinality* selected_cardinality(const Subgoal& atom, const Datalog& datalog) {
  FactTable* facts = atom.is_atom() ? datalog[atom.relation].facts : nullptr;
  const Cardinality* least = nullptr;
  for (std::uint32_t column = 0; facts != nullptr && column < atom.arguments.size(); ++column) {
    const Pattern& argument = atom.arguments[column];
    if (!argument.is_constant()) continue;
    Census& census = facts->census();
    const Census::Spread& spread = census.of(facts->tuples(), column);
    if (!spread.has_many_repeats || spread.distinct == 1) continue;
    const Cardinality& size =
        census.where(facts->tuples(), facts->indexes(), column, argument.term);
    if (least == nullptr || size.rows < least->rows) least = &size;
  }
  return least;
}

Cardinalities::Cardinalities(const Datalog& datalog, const Workers& workers) : datalog_(datalog) {
  for (const Relation& relation : datalog.relations) {
    sizes_.push_back({1, std::vector<double>(relation.arity, 1)});
  }
  count_facts(workers);
  const auto dependencies = datalog.dependencies();
  const Components components = strong_components(dependencies);
  std::vector<std::vector<RelationId>> members(components.count);
  for (std::size_t i = 0; i < sizes_.size(); ++i) {
    members[components.of[i]].push_back(make_id<RelationId>(i));
  }
  const auto rules = datalog.rules_by_head();
  for (const std::vector<RelationId>& component : members) {
    const std::vector<std::uint32_t>& read = dependencies[raw(component[0])];
    const bool is_recursive = component.size() > 1 ||
                              std::find(read.begin(), read.end(), raw(component[0])) != read.end();
    for (int pass = 0; pass < (is_recursive ? kRecursivePasses : 1); ++pass) {
      for (const RelationId id : component) {
        if (!rules[raw(id)].empty()) estimate(id, rules[raw(id)], components.of);
      }
    }
  }
}

void Cardinalities::count_facts(const Workers& workers) {
  std::vector<std::size_t> tables;
  std::size_t uncounted = 0;
  for (std::size_t i = 0; i < sizes_.size(); ++i) {
    FactTable* facts = datalog_.relations[i].facts;
    if (facts == nullptr || facts->size() == 0) continue;
    tables.push_back(i);
    if (facts->tuples().arity() > 0 && !facts->census().is_current(facts->tuples(), 0)) {
      uncounted += facts->size();
    }
  }
  const std::size_t grain = uncounted > 100'000 ? 1 : tables.size() + 1;
  workers.for_ranges(tables.size(), grain, [&](std::size_t begin, std::size_t end, unsigned) {
    for (std::size_t i = begin; i < end; ++i) {
      FactTable& facts = *datalog_.relations[tables[i]].facts;
      Cardinality& size = sizes_[tables[i]];
      size.rows = facts.size();
      for (std::uint32_t column = 0; column < size.distinct.size(); ++column) {
        size.distinct[column] =
            static_cast<double>(facts.census().of(facts.tuples(), column).distinct);
      }
    }
  });
}

void Cardinalities::estimate(RelationId id, const std::vector<std::uint32_t>& rules,
                             const std::vector<std::uint32_t>& component_of) {
  std::vector<double> distinct(datalog_[id].arity, 1);
  std::vector<double> constants(distinct.size(), 0);
  double from_exits = 0;
  double from_recursion = 0;
  bool is_closure = false;
  for (const std::uint32_t position : rules) {
    const Rule& rule = datalog_.rules[position];
    const Ordering ordering =
        order(rule, input_variables(rule, datalog_[id]), JoinQuestion::Preference::kCheapest);
    const bool computes = std::any_of(rule.body.begin(), rule.body.end(), is_opaque);
    const double rows =
        ordering.solutions.back() * (computes || datalog_[id].has_inputs() ? kUnknownDomain : 1);
    for (std::size_t i = 0; i < distinct.size(); ++i) {
      const Pattern& argument = rule.arguments[i];
      const double domain = argument.is_variable() ? ordering.domains[argument.variable] : 0;
      const double values = argument.is_constant() ? ++constants[i] : domain > 0 ? domain : rows;
      distinct[i] = std::max(distinct[i], argument.is_constant() ? values : std::min(values, rows));
    }
    const bool is_recursive = std::any_of(rule.body.begin(), rule.body.end(), [&](const auto& s) {
      return s.is_atom() && component_of[raw(s.relation)] == component_of[raw(id)];
    });
    const auto links = std::count_if(rule.body.begin(), rule.body.end(), [](const Subgoal& s) {
      return s.is_atom() && s.arguments.size() > 1;
    });
    is_closure = is_closure || (is_recursive && links > 1);
    if (is_recursive) {
      from_recursion = std::max(from_recursion, rows);
    } else {
      from_exits += rows;
    }
  }
  const double possible = tuples_possible(distinct);
  double rows = std::max(from_exits, from_recursion);
  // A closure may hold anything between its seeds and all pairs.
  if (is_closure) rows = std::max(rows, std::sqrt(std::max(1.0, from_exits) * possible));
  sizes_[raw(id)] = {std::clamp(rows, 1.0, possible), std::move(distinct)};
}

Ordering Cardinalities::order(const Rule& rule, const VariableSet& bound,
                              JoinQuestion::Preference preference) const {
  const auto is_complement = [&](std::size_t i) {
    return datalog_[rule.body[i].relation].role == Relation::Role::kComplement;
  };
  std::vector<const Cardinality*> sizes;
  for (const Subgoal& subgoal : rule.body) {
    const Cardinality* selected = selected_cardinality(subgoal, datalog_);
    sizes.push_back(selected != nullptr ? selected : &(*this)[subgoal.relation]);
  }
  // A complement is only ever a filter, and is taken to keep all.
  const auto rows = [&](std::size_t i) { return is_complement(i) ? 1e30 : sizes[i]->rows; };
  const auto distinct = [&](std::size_t i, std::uint32_t column) {
    return is_complement(i) ? 0 : sizes[i]->distinct[column];
  };
  const auto waits = [&](std::size_t i) {
    const Subgoal& subgoal = rule.body[i];
    return subgoal.is_atom() ? datalog_[subgoal.relation].ordered : may_raise(subgoal);
  };
  return order_join({rule.body, rule.variable_count, rows, distinct, waits, bound, {}, preference});
}

}  // namespace oddslog

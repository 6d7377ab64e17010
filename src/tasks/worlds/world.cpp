#include "tasks/worlds/world.h"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "problem/lineage/remainder.h"
#include "problem/simplify/parts.h"
#include "tasks/circuit/switches.h"

namespace oddslog {

Outcomes::Outcomes(const Lineage& lineage) {
  for (std::uint32_t choice = 0; choice < lineage.choice_count(); ++choice) {
    if (raw(lineage.leader(ChoiceId{choice})) == choice) leaders_.push_back(choice);
    group_of_.push_back(groups() - 1);
  }
  chances_ = Grouped<double>(groups(), [&](auto add) {
    for (std::uint32_t group = 0; group < groups(); ++group) {
      const std::span given(&lineage.probabilities[leader(group)],
                            lineage.group_size(ChoiceId{leader(group)}));
      for (const double probability : given) add(group, probability);
      add(group, std::max(0.0, group_remainder(given)));
    }
  });
}

// Of equals, none is preferred.
std::uint32_t Outcomes::likeliest(std::uint32_t group) const {
  const std::span<const double> all = chances(group);
  const auto best = std::ranges::max_element(all);
  return *best == all.back() ? all.size() - 1 : best - all.begin();
}

void Outcomes::set(World& world, std::uint32_t group, std::uint32_t outcome) const {
  for (std::uint32_t i = 0; i + 1 < chances(group).size(); ++i) {
    world[leader(group) + i] = i == outcome;
  }
}

World Outcomes::likeliest_world() const {
  World world(group_of_.size());
  for (std::uint32_t group = 0; group < groups(); ++group) set(world, group, likeliest(group));
  return world;
}

World Outcomes::draw(std::mt19937_64& random) const {
  World world(group_of_.size());
  for (std::uint32_t group = 0; group < groups(); ++group) {
    set(world, group, draw_weighted(chances(group), random));
  }
  return world;
}

double Outcomes::log_probability(const World& world) const {
  long double sum = 0;
  for (std::uint32_t group = 0; group < groups(); ++group) {
    std::size_t outcome = 0;
    while (outcome + 1 < chances(group).size() && !world[leader(group) + outcome]) ++outcome;
    sum += std::log(chances(group)[outcome]);
  }
  return static_cast<double>(sum);
}

std::uint32_t draw_weighted(std::span<const double> weights, std::mt19937_64& random) {
  double left = static_cast<double>(random() >> 11) * 0x1p-53 *
                std::accumulate(weights.begin(), weights.end(), 0.0);
  std::uint32_t drawn = 0;
  for (std::uint32_t i = 0; i < weights.size() && left >= 0; left -= weights[i++]) {
    if (weights[i] > 0) drawn = i;
  }
  return drawn;
}

LeastModel::LeastModel(const Lineage& lineage) : lineage_(lineage), components_(lineage) {
  readers_ = Grouped<Step>(lineage.atom_count(), [&](auto add) {
    for (std::uint32_t atom = 0; atom < lineage.atom_count(); ++atom) {
      const AtomId head{atom};
      for (auto rule = lineage.rules_begin(head); rule < lineage.rules_end(head); ++rule) {
        for (const Literal literal : lineage.body(rule)) {
          if (components_.recursive(head, literal)) add(raw(literal.atom()), Step{head, rule});
        }
      }
    }
  });
}

void LeastModel::fire(Step step) {
  const auto is_true = [&](Literal literal) { return holds(literal); };
  if (atoms_[raw(step.head)] || !std::ranges::all_of(lineage_.body(step.rule), is_true)) return;
  atoms_[raw(step.head)] = true;
  steps_.push_back(step);
}

void LeastModel::derive(const World& world) {
  world_ = &world;
  atoms_.assign(lineage_.atom_count(), false);
  steps_.clear();
  std::size_t next = 0;
  for (std::uint32_t component = 0; component < components_.count; ++component) {
    for (const AtomId head : components_.members[component]) {
      for (auto rule = lineage_.rules_begin(head); rule < lineage_.rules_end(head); ++rule) {
        fire({head, rule});
      }
    }
    for (; next < steps_.size(); ++next) {
      for (const Step reader : readers(steps_[next].head)) fire(reader);
    }
  }
}

// Asking about every choice keeps the groups whole.
std::vector<EvidencePart> evidence_parts(const Problem& problem, const Budget& budget) {
  Problem cut = with_switches(problem, {}).problem;
  for (std::uint32_t choice = 0; choice < cut.lineage.choice_count(); ++choice) {
    cut.queries.emplace_back(ChoiceId{choice});
  }
  ConeExtractor extractor(cut.lineage);
  std::vector<EvidencePart> parts;
  for (const Part& part : independent_parts(cut)) {
    budget.check();
    if (part.evidence.empty()) continue;
    EvidencePart& added = parts.emplace_back();
    added.problem = extract_part(cut, part, extractor);
    added.problem.queries.clear();
    added.choices.assign(extractor.choices().begin(), extractor.choices().end());
  }
  return parts;
}

}  // namespace oddslog

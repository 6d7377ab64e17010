#include "tasks/learn/corpus.h"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <iterator>
#include <map>
#include <utility>

#include "base/hash_map.h"
#include "base/sort_unique.h"
#include "problem/lineage/structure.h"
#include "tasks/circuit/switches.h"

namespace oddslog {
namespace {

// The rest of each rule that reads a group, by its leader. Nothing for a group that is to count as
// active in every world: that is always sound, and only slows convergence where it is not true.
using Conditions = std::map<ChoiceId, std::optional<std::vector<std::vector<Literal>>>>;

Conditions conditions_of_groups(const Problem& problem, FunctionRef<bool(ChoiceId)> is_learned) {
  const Lineage& lineage = problem.lineage;
  const AtomComponents components(lineage);
  const auto is_open = [&](Literal literal) {
    return literal.is_choice() && is_learned(literal.choice());
  };
  Conditions conditions;
  for (const auto* observed : {&problem.queries, &problem.evidence}) {
    for (const Literal literal : *observed) {
      if (is_open(literal)) conditions[lineage.leader(literal.choice())] = std::nullopt;
    }
  }
  for (std::uint32_t atom = 0; atom < lineage.atom_count(); ++atom) {
    const AtomId head{atom};
    for (auto rule = lineage.rules_begin(head); rule < lineage.rules_end(head); ++rule) {
      const std::span<const Literal> body = lineage.body(rule);
      std::vector<Literal> rest;
      std::ranges::remove_copy_if(body, std::back_inserter(rest), is_open);
      // Watching the inside of a cycle can cost far more than the cycle itself.
      const bool is_watched =
          !rest.empty() && rest.size() + 1 == body.size() &&
          std::ranges::none_of(rest, [&](Literal one) { return components.recursive(head, one); });
      for (const Literal literal : body) {
        if (!is_open(literal)) continue;
        auto& known =
            conditions.try_emplace(lineage.leader(literal.choice()), std::in_place).first->second;
        if (!is_watched) known.reset();
        if (known && std::ranges::count(*known, rest) == 0) known->push_back(rest);
      }
    }
  }
  return conditions;
}

}  // namespace

Corpus::Corpus(const LearningProblem& given, double effort, const Context& context)
    : given_(given), context_(context) {
  const Stopwatch clock;
  for (const Multinomial& multinomial : given.multinomials) {
    first_slot_.push_back(first_slot_.back() + multinomial.members.size() + 1);
  }
  merge_repeats();
  std::size_t done = 0;
  std::size_t gates = 0;
  const std::vector<std::span<const Case>> all = similar_cases();
  const std::size_t stride = 8 * std::size_t{context.workers.size()};
  for (std::size_t first = 0; first < all.size(); first += stride) {
    context.progress(fmt::format("compiling: {} of {} distinct examples", done, cases_.size()));
    std::vector<std::vector<Batch>> made(std::min(stride, all.size() - first));
    context.workers.for_each(made.size(), [&](std::size_t i, unsigned) {
      made[i] = compile_similar(all[first + i], effort);
    });
    for (std::vector<Batch>& some : made) {
      for (Batch& batch : some) {
        done += batch.cases.size();
        gates += batch.circuit ? batch.circuit->gates() : 0;
        batches_.push_back(std::move(batch));
      }
    }
  }
  context.phase("compile", clock.seconds(),
                fmt::format("{} distinct examples, {} circuits, {} gates", cases_.size(),
                            batches_.size(), gates));
}

void Corpus::merge_repeats() {
  std::map<Example, std::pair<std::size_t, double>> distinct;
  for (std::size_t i = 0; i < given_.examples.size(); ++i) {
    context_.budget.check();
    Example example = given_.examples[i];
    sort_unique(example);
    if (std::ranges::adjacent_find(example, {}, [](auto code) { return code / 2; }) !=
        example.end()) {
      throw ImpossibleExample(i);
    }
    if (!example.empty()) ++distinct.try_emplace(std::move(example), i, 0).first->second.second;
  }
  for (const auto& [example, uses] : distinct) cases_.push_back({example, uses.first, uses.second});
}

// A shared circuit covers all that its cases observe. That stays within a constant factor of what
// they do on average, and so the time stays linear.
std::vector<std::span<const Corpus::Case>> Corpus::similar_cases() const {
  constexpr std::size_t kSpread = 4;
  constexpr std::size_t kSlack = 16;
  std::vector<std::span<const Case>> runs;
  HashSet<std::uint32_t> observed;
  std::size_t total = 0;
  for (const Case& next : cases_) {
    for (const std::uint32_t code : next.observations) observed.insert(code / 2);
    total += next.observations.size();
    if (!runs.empty() && observed.size() <= kSpread * total / (runs.back().size() + 1) + kSlack) {
      runs.back() = {runs.back().data(), runs.back().size() + 1};
      continue;
    }
    runs.emplace_back(&next, 1);
    observed = {};
    for (const std::uint32_t code : next.observations) observed.insert(code / 2);
    total = next.observations.size();
  }
  return runs;
}

// A circuit for one example knows its values, and can be exponentially smaller than a shared one.
std::vector<Corpus::Batch> Corpus::compile_similar(std::span<const Case> cases,
                                                   double effort) const {
  constexpr std::size_t kSharedFactor = 32;  // Lanes, and the compiling that is saved.
  constexpr std::size_t kSmallCircuit = 20'000;
  constexpr double kEffortPerGate = 1e-7;
  std::vector<Batch> batches(cases.size());
  batches[0] = compile_alone(cases[0], effort);
  if (cases.size() == 1) return batches;
  const std::size_t worth = kSmallCircuit + kSharedFactor * batches[0].circuit->gates();
  Batch shared = compile(cases, std::min(effort, kEffortPerGate * static_cast<double>(worth)));
  if (shared.circuit && shared.circuit->gates() <= worth) return {std::move(shared)};
  context_.workers.for_each(cases.size() - 1, [&](std::size_t i, unsigned) {
    batches[i + 1] = compile_alone(cases[i + 1], effort);
  });
  return batches;
}

Corpus::Batch Corpus::compile_alone(const Case& one, double effort) const {
  Batch batch = compile({&one, 1}, effort);
  if (batch.circuit) return batch;
  throw Error(
      ErrorKind::kLimit,
      {.message = fmt::format("no exact circuit is affordable for example {}", one.first + 1),
       .hint = "learning needs one; allow more effort or memory, or observe more atoms"});
}

Corpus::Batch Corpus::compile(std::span<const Case> cases, double effort) const {
  std::map<std::uint32_t, std::array<std::size_t, 2>> times;  // By query and value.
  for (const Case& one : cases) {
    for (const std::uint32_t code : one.observations) ++times[code / 2][code % 2];
  }
  Batch batch{cases};
  std::vector<Literal> varying;
  std::vector<Literal> constant;
  std::vector<Observable> observables;
  for (const auto& [query, seen] : times) {
    const Literal literal = given_.problem.queries[query];
    if (seen[0] == cases.size() || seen[1] == cases.size()) {
      constant.push_back(seen[0] == 0 ? literal : ~literal);
      continue;
    }
    batch.switched.push_back(query);
    varying.push_back(literal);
    observables.push_back({literal, seen[0] + seen[1] == cases.size()});
  }
  ConeExtractor extractor(given_.problem.lineage);
  Problem cone = extractor.extract(varying, constant);
  for (std::size_t i = 0; i < observables.size(); ++i) observables[i].literal = cone.queries[i];
  std::vector<std::uint32_t> variable_of = assign_variables(cone, extractor.choices(), batch);
  const Switched switched = with_switches(cone, observables);
  for (const Switch& one : switched.switches) {
    variable_of.push_back(batch.slots.size() + 2 * one.observable + (one.value ? 1 : 0));
  }
  batch.circuit = Likelihood::compile(
      switched.problem, variable_of, batch.slots.size() + 2 * observables.size(), effort, context_);
  return batch;
}

// By choice. A grounding that may be idle gets a probe: a choice of weight z = 0, with evidence
// that it is not true while the grounding is active. The derivative of the log-likelihood by z is
// then minus the posterior of being active. A multinomial's probes share its last slot.
std::vector<std::uint32_t> Corpus::assign_variables(Problem& cone,
                                                    std::span<const ChoiceId> origins,
                                                    Batch& batch) const {
  const auto multinomial_of = [&](ChoiceId choice) {
    return given_.multinomial_of[raw(origins[raw(choice)])];
  };
  HashMap<std::uint32_t, std::uint32_t> first_variable;
  std::vector<std::uint32_t> variable_of(origins.size(), Likelihood::kFixed);
  for (std::uint32_t choice = 0; choice < origins.size(); ++choice) {
    const std::uint32_t multinomial = multinomial_of(ChoiceId{choice});
    if (multinomial == LearningProblem::kNoMultinomial) continue;
    const auto [entry, is_new] = first_variable.try_emplace(multinomial, batch.slots.size());
    for (auto slot = first_slot(multinomial); is_new && slot < first_slot(multinomial + 1);
         ++slot) {
      batch.slots.push_back(slot);
      batch.ever_active.push_back(slot + 1 == first_slot(multinomial + 1) ? std::optional(0.0)
                                                                          : std::nullopt);
    }
    const ChoiceId origin = origins[choice];
    variable_of[choice] = entry->second + raw(origin) - raw(given_.problem.lineage.leader(origin));
  }
  const auto is_learned = [&](ChoiceId choice) {
    return variable_of[raw(choice)] != Likelihood::kFixed;
  };
  for (auto& [leader, bodies] : conditions_of_groups(cone, is_learned)) {
    const std::uint32_t multinomial = multinomial_of(leader);
    const std::uint32_t last =
        first_variable[multinomial] + given_.multinomials[multinomial].members.size();
    if (!bodies) {
      batch.ever_active[last] = batch.ever_active[last].value_or(0) + 1;
      continue;
    }
    const Literal probe(cone.lineage.add_choice(0.5));
    variable_of.push_back(last);
    for (std::vector<Literal>& body : *bodies) {
      body.push_back(probe);
      cone.lineage.add_rule(body);
    }
    cone.evidence.push_back(~Literal(cone.lineage.close_atom()));
  }
  return variable_of;
}

// Its slopes are by variable of the batch.
Corpus::Expectation Corpus::expect(const Batch& batch, std::span<const Case> cases,
                                   std::span<const double> point) const {
  const std::size_t slots = batch.slots.size();
  Expectation sum{0, std::vector<double>(slots)};
  const auto fill = [&](std::size_t row, std::span<double> weights) {
    for (std::size_t i = 0; i < slots; ++i)
      weights[i] = batch.ever_active[i] ? 0 : point[batch.slots[i]];
    std::size_t at = 0;
    for (const std::uint32_t code : cases[row].observations) {
      while (at < batch.switched.size() && batch.switched[at] < code / 2) ++at;
      if (at == batch.switched.size()) break;
      if (batch.switched[at] == code / 2) weights[slots + 2 * at + code % 2] = 1;
    }
  };
  const auto take = [&](std::size_t row, const Likelihood::Result& result) {
    const Case& one = cases[row];
    if (std::isinf(result.log))
      sum.impossible = std::min(one.first, sum.impossible.value_or(one.first));
    sum.log_likelihood += one.count * result.log;
    for (std::size_t i = 0; i < slots; ++i) {
      const std::optional<double>& ever = batch.ever_active[i];
      sum.slopes[i] += one.count * (ever ? *ever - result.gradient[i] : result.gradient[i]);
    }
  };
  batch.circuit->evaluate(cases.size(), fill, take, true, context_.budget);
  return sum;
}

// The shares are added in order, so that the sum does not depend on the threads.
Corpus::Expectation Corpus::expect(std::span<const double> point) const {
  constexpr std::size_t kGrain = 64;
  std::vector<std::pair<const Batch*, std::span<const Case>>> jobs;
  for (const Batch& batch : batches_) {
    for (std::size_t first = 0; first < batch.cases.size(); first += kGrain) {
      jobs.emplace_back(&batch,
                        batch.cases.subspan(first, std::min(kGrain, batch.cases.size() - first)));
    }
  }
  std::vector<Expectation> shares(jobs.size());
  context_.workers.for_each(jobs.size(), [&](std::size_t i, unsigned) {
    shares[i] = expect(*jobs[i].first, jobs[i].second, point);
  });
  Expectation sum{0, std::vector<double>(slots())};
  for (std::size_t i = 0; i < jobs.size(); ++i) {
    const Expectation& share = shares[i];
    sum.log_likelihood += share.log_likelihood;
    if (share.impossible) {
      sum.impossible = std::min(*share.impossible, sum.impossible.value_or(SIZE_MAX));
    }
    for (std::size_t j = 0; j < share.slopes.size(); ++j)
      sum.slopes[jobs[i].first->slots[j]] += share.slopes[j];
  }
  return sum;
}

}  // namespace oddslog

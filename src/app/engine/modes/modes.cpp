#include "app/engine/modes/modes.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <deque>
#include <utility>

#include "app/engine/modes/amendment.h"
#include "app/engine/requests.h"
#include "base/hash_map.h"
#include "language/builtin/arithmetic.h"
#include "language/program/reader.h"
#include "language/syntax/writer.h"
#include "problem/simplify/cone.h"
#include "tasks/optimise/decide.h"
#include "tasks/optimise/map.h"
#include "tasks/optimise/mpe.h"
#include "tasks/worlds/draw.h"
#include "tasks/worlds/world.h"

namespace oddslog {
namespace {

// What the queries and the evidence depend on.
struct Relevant {
  Problem problem;
  std::vector<std::string> names;  // By query.
  std::vector<ChoiceId> choices;   // What its choices are in the ground program.
};

Relevant relevant_part(const GroundProgram& program) {
  ConeExtractor extractor(program.problem.lineage);
  Relevant relevant{extractor.extract(program.problem.queries, program.problem.evidence)};
  relevant.choices.assign(extractor.choices().begin(), extractor.choices().end());
  for (std::size_t i = 0; i < program.answers.size(); ++i) {
    relevant.names.emplace_back(program.answers.text(i));
  }
  return relevant;
}

// With `only_atoms`, those that are not the same as an atom are left out.
void ask_about_choices(Relevant& relevant, const GroundProgram& program, bool only_atoms,
                       const TermStore& terms) {
  const HashSet<std::string> asked(relevant.names.begin(), relevant.names.end());
  std::vector<std::string> names = choice_names(program, relevant.choices, true, terms);
  for (std::uint32_t i = 0; i < names.size(); ++i) {
    const bool is_atom = names[i] == program.provenance.choices[raw(relevant.choices[i])].text;
    if (asked.contains(names[i]) || (only_atoms && !is_atom)) continue;
    relevant.problem.queries.emplace_back(ChoiceId{i});
    relevant.names.push_back(std::move(names[i]));
  }
}

// Ordinary inference says which observations conflict, and where they stand.
template <typename Solve>
auto given_evidence(Session& session, const Query& query, const Call& context, Solve solve) {
  try {
    return solve();
  } catch (const ImpossibleEvidence&) {
    session.answer(query, context);
    throw Error(ErrorKind::kEvidence, {"inconsistent evidence: it has probability 0"});
  }
}

Optimum optimum_of(const char* task, std::vector<std::string> names, Best best) {
  Optimum optimum{task, {}, best.score, best.lower, best.upper, best.is_proved};
  for (std::size_t i = 0; i < names.size(); ++i) {
    optimum.assignment.emplace_back(std::move(names[i]), best.assignment[i]);
  }
  std::ranges::sort(optimum.assignment);
  optimum.stopped = std::move(best.stopped);
  return optimum;
}

Optimum from_logarithms(Optimum optimum) {
  optimum.log = {optimum.score, optimum.lower, optimum.upper};
  for (double* number : {&optimum.score, &optimum.lower, &optimum.upper})
    *number = std::exp(*number);
  return optimum;
}

bool has_no_query(const Session& session, const Query& query) {
  return query.goals.empty() && session.program.queries.empty();
}

// The instances of utility/2 whose bodies can hold, as queries of the program.
class Utilities {
 public:
  Utilities(Session& session, const Call& context) : terms_(session.database.terms()) {
    Program& program = session.program;
    const Signature predicate{terms_.atom("utility"), 2};
    const auto definitions = program.rules.definitions(predicate);
    const Span where = definitions.empty() ? Span{} : definitions[0].clause->where;
    HashSet<Signature> used = session.uses();
    used.insert(predicate);
    session.register_tables(used, context, false);
    if (definitions.empty() && session.database.find(predicate) == nullptr &&
        !session.catalog.supplies(predicate, context)) {
      fail({}, "the program has no utility/2, so there is nothing to decide",
           "add one such as `utility(wet, -10).`; without a mode, oddslog gives probabilities");
    }
    std::vector<Request> evidence = std::exchange(program.evidence, {});
    const AnswerList found = session.ground({{"utility(_,_)"}}, false, context).answers;
    program.evidence = std::move(evidence);
    program.queries.clear();
    for (std::size_t i = 0; i < found.size(); ++i) {
      const Source& source =
          sources_.emplace_back("<utility>", term_text(terms_, found.arguments(i)[0]));
      const Pattern amount = Pattern::of_constant(found.arguments(i)[1]);
      const double value = evaluate_expression(terms_, amount, {}, where).as_float();
      if (!std::isfinite(value)) fail(where, fmt::format("{} is not finite", found.text(i)));
      add(program.queries.emplace_back(read_query(program, terms_, source)), value);
    }
  }

  // By answer to those queries.
  std::vector<double> of(const AnswerList& answers) {
    std::vector<double> values;
    for (std::size_t i = 0; i < answers.size(); ++i) {
      const Term atom = answer_atom(answers, i, terms_);
      const bool is_negated = answers.entries[i].negated;
      double& value = values.emplace_back(ground_[{atom, is_negated}]);
      for (const Open& open : open_) {
        std::vector<Term> bindings(open.variables, kNoTerm);
        if (open.is_negated == is_negated && match(terms_, open.atom, atom, bindings))
          value += open.value;
      }
    }
    return values;
  }

 private:
  struct Open {
    Pattern atom;
    std::size_t variables;
    bool is_negated;
    double value;
  };

  void add(const Request& request, double value) {
    const std::optional<Ask> ask = ask_of_instance(request, {}, terms_);
    if (!ask) return;
    Pattern atom = ask->arguments.empty()
                       ? Pattern::of_constant(ask->predicate.name)
                       : Pattern::of_compound(terms_, ask->predicate.name, ask->arguments);
    if (atom.is_constant()) {
      ground_[{atom.term, ask->negated}] += value;
    } else {
      open_.push_back({std::move(atom), ask->variable_count, ask->negated, value});
    }
  }

  TermStore& terms_;
  std::deque<Source> sources_;
  HashMap<std::pair<Term, bool>, double> ground_;
  std::vector<Open> open_;
};

// The leaders of those that the utilities or the evidence depend on.
std::vector<ChoiceId> relevant_decisions(const GroundProgram& program, const Amendment& amendment) {
  std::vector<ChoiceId> leaders;
  for (const ChoiceId choice : relevant_part(program).choices) {
    if (!amendment.find(program.provenance.choices[raw(choice)])) continue;
    leaders.push_back(program.problem.lineage.leader(choice));
  }
  std::ranges::sort(leaders);
  leaders.erase(std::unique(leaders.begin(), leaders.end()), leaders.end());
  return leaders;
}

}  // namespace

Optimum solve_mpe(Session& session, const Query& query, const Call& context) {
  const GroundProgram program = session.ground(query, false, context);
  Relevant relevant = relevant_part(program);
  if (has_no_query(session, query)) {
    if (relevant.problem.evidence.empty()) {
      context.warn({.message = "there is neither evidence nor a query, so nothing is explained"});
    }
    ask_about_choices(relevant, program, false, session.database.terms());
  }
  Best best = given_evidence(session, query, context, [&] {
    return most_probable_explanation(relevant.problem, context.options.effort, context);
  });
  return from_logarithms(optimum_of("mpe", std::move(relevant.names), std::move(best)));
}

Optimum solve_map(Session& session, const Query& query, const Call& context) {
  Relevant relevant = relevant_part(session.ground(query, false, context));
  if (has_no_query(session, query)) {
    fail({}, "map needs queries, whose likeliest joint values it finds",
         "add one such as `query(fault(_)).`; `oddslog mpe` explains the evidence by all choices");
  }
  Best best = given_evidence(session, query, context, [&] {
    return maximum_a_posteriori(relevant.problem, context.solving(), context);
  });
  return from_logarithms(optimum_of("map", std::move(relevant.names), std::move(best)));
}

Optimum solve_decisions(Session& session, const Query& query, const Call& context) {
  const Amendment amendment(session, Label::kDecided);
  Utilities utilities(session, context);
  GroundProgram program = session.ground(query, false, context);
  DecisionProblem given{Problem(), utilities.of(program.answers),
                        relevant_decisions(program, amendment)};
  std::vector<ChoiceId> choices;
  for (const ChoiceId leader : given.decisions) {
    for (std::uint32_t i = 0; i < program.problem.lineage.group_size(leader); ++i) {
      choices.push_back(ChoiceId{raw(leader) + i});
    }
  }
  if (choices.empty()) context.warn({.message = "no decision (?::) bears on any utility"});
  std::vector<std::string> names = choice_names(program, choices, false, session.database.terms());
  given.problem = std::move(program.problem);
  try {
    return optimum_of("dt", std::move(names), decide(given, context.solving(), context));
  } catch (const ImpossibleEvidence&) {
    throw Error(ErrorKind::kEvidence,
                {"inconsistent evidence: it has probability 0, whatever is decided"});
  }
}

Samples draw_samples(Session& session, const Query& query, const SampleOptions& how,
                     const Call& context) {
  const GroundProgram program = session.ground(query, false, context);
  Relevant relevant = relevant_part(program);
  if (how.with_facts)
    ask_about_choices(relevant, program, how.as_evidence, session.database.terms());
  if (relevant.names.empty()) {
    context.warn({.message = "there is no query, so the samples are empty",
                  .hint = "add one such as `query(path(a,_)).`, or use --query"});
  }
  const Problem& problem = relevant.problem;
  const Outcomes outcomes(problem.lineage);
  World world(problem.lineage.choice_count());
  Samples samples{
      .atoms = std::move(relevant.names), .queries = program.answers.size(), .options = how};
  const auto take = [&](Holds holds) {
    for (const Literal asked : problem.queries) samples.values.push_back(holds(asked));
    if (how.with_probability) {
      for (std::uint32_t i = 0; i < world.size(); ++i) world[i] = holds(Literal(ChoiceId{i}));
      samples.log_probabilities.push_back(outcomes.log_probability(world));
    }
    if (++samples.size % 65536 == 0) context.progress(fmt::format("{} worlds", samples.size));
  };
  try {
    given_evidence(session, query, context, [&] {
      draw_worlds(problem, {how.n, context.options.seed, context.options.effort}, context, take);
    });
  } catch (const Error& error) {
    if (!is_stop(error) || samples.size == 0) throw;
    samples.stopped = error;
  }
  return samples;
}

}  // namespace oddslog

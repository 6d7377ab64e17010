#include <fmt/core.h>

#include <algorithm>
#include <map>
#include <utility>

#include "app/engine/modes/amendment.h"
#include "app/engine/modes/examples.h"
#include "app/engine/modes/learned_text.h"
#include "app/engine/modes/modes.h"
#include "grounding/rewrite/substitution.h"
#include "language/builtin/probability.h"
#include "language/syntax/writer.h"

namespace oddslog {
namespace {

void check_learn_options(const LearnOptions& how) {
  // Each condition is false of NaN.
  const auto require = [](bool holds, const char* message) {
    if (!holds) throw Error(ErrorKind::kUsage, {message});
  };
  const double leak = how.leak_probabilities.value_or(0);
  require(how.min_improv >= 0, "--min-improv must be 0 or more");
  require(leak >= 0 && leak <= 1, "--leak-probabilities must be from 0 to 1");
  require(how.pseudo_count >= 0 && how.pseudo_count < 1e100, "--pseudo-count must be 0 or more");
}

// The variables after the first argument of any t(...) of the clause.
std::vector<std::uint32_t> keys_of(const Clause& clause, const TermStore& terms) {
  std::vector<std::uint32_t> keys;
  for (const Head& head : clause.heads) {
    if (label_of(head, terms) != Label::kLearned || !head.probability) continue;
    for (std::size_t i = 1; i < head.probability->arguments.size(); ++i) {
      for_each_variable(head.probability->arguments[i], [&](std::uint32_t variable) {
        if (clause.variables[variable] != "_") keys.push_back(variable);
      });
    }
  }
  return keys;
}

Multinomial multinomial_of_clause(const Clause& clause, bool normalize, TermStore& terms) {
  Multinomial multinomial;
  for (const Head& head : clause.heads) {
    const bool is_learned = label_of(head, terms) == Label::kLearned;
    const Pattern label = head.probability.value_or(Pattern{});
    const Pattern number = is_learned ? arguments_of(terms, label)[0] : label;
    Multinomial::Member& member = multinomial.members.emplace_back(Multinomial::Member{is_learned});
    if (number.is_constant()) {
      member.value = evaluate_probability(terms, number, {}, head.where);
    } else if (!is_learned) {
      refuse(head.where, "beside a probability to be learned, the others must be constants");
    }
  }
  multinomial.is_exhaustive = normalize && std::ranges::count(multinomial.members, true,
                                                              &Multinomial::Member::is_learned) > 1;
  return multinomial;
}

// One call of learn_from.
class Lesson {
 public:
  Lesson(Session& session, const Examples& examples, const LearnOptions& how, const Call& context)
      : session_(session),
        terms_(session.database.terms()),
        how_(how),
        context_(context),
        amendment_(session, Label::kLearned),
        reader_(examples, session, context) {
    if (amendment_.clauses().empty()) {
      fail({}, "the program has no probability to be learned",
           "mark one as in `t(_)::burglary.`; without a mode, oddslog gives probabilities");
    }
    if (reader_.examples.empty()) context.warn({"there are no examples"});
    if (!session.program.evidence.empty()) {
      context.warn(diagnose(session.program.evidence[0].where,
                            "learning ignores the program's own evidence",
                            "put it into each example that it holds of"));
    }
    ground();
  }

  Learned learn() {
    const LearningSettings settings{how_.max_iter,         how_.min_improv,
                                    how_.restarts,         how_.pseudo_count,
                                    context_.options.seed, context_.options.effort};
    try {
      return describe(oddslog::learn(given_, settings, context_));
    } catch (const ImpossibleExample& impossible) {
      const bool may_be_none =
          std::ranges::any_of(given_.multinomials, &Multinomial::is_exhaustive);
      throw Error(
          ErrorKind::kEvidence,
          reader_.diagnose_example(
              impossible.example,
              fmt::format("example {} is impossible, whatever is learned", impossible.example + 1),
              std::string("with --leak-probabilities, any atom may be true without a cause") +
                  (may_be_none ? "; with --nonormalize, a disjunction may choose no head" : "")));
    }
  }

 private:
  void ground() {
    Program& program = session_.program;
    program.evidence.clear();
    program.queries.clear();
    for (const auto& [term, where] : reader_.atoms) {
      program.queries.push_back({.goal = Pattern::of_constant(term), .where = where});
    }
    if (how_.leak_probabilities) add_leaks(*how_.leak_probabilities);
    GroundProgram grounded = session_.ground({}, false, context_);
    find_multinomials(grounded.provenance);
    HashMap<Term, Literal> literals;
    for (std::size_t i = 0; i < grounded.answers.size(); ++i) {
      literals[answer_atom(grounded.answers, i, terms_)] = grounded.problem.queries[i];
    }
    given_.problem.lineage = std::move(grounded.problem.lineage);
    for (const auto& atom : reader_.atoms) given_.problem.queries.push_back(literals.at(atom.term));
    given_.examples = std::move(reader_.examples);
  }

  // A fact for each atom that some example has true.
  void add_leaks(double probability) {
    std::vector<bool> is_seen_true(reader_.atoms.size());
    for (const Example& example : reader_.examples) {
      for (const std::uint32_t code : example)
        is_seen_true[code / 2] = is_seen_true[code / 2] || code % 2 == 1;
    }
    for (std::size_t i = 0; i < is_seen_true.size(); ++i) {
      if (!is_seen_true[i]) continue;
      const auto [term, where] = reader_.atoms[i];
      Clause leak{.heads = std::vector<Head>(1), .where = where};
      Head& head = leak.heads[0];
      head.arguments = arguments_of(terms_, Pattern::of_constant(term));
      head.predicate = {terms_.functor(term), static_cast<std::uint32_t>(head.arguments.size())};
      head.probability = Pattern::of_constant(terms_.real(probability));
      head.where = where;
      session_.program.rules.add(std::move(leak));
      leaks_ += fmt::format("{}::{}.\n", probability, term_text(terms_, term));
    }
  }

  // The clause's variables, with its keys as the choice has them.
  [[nodiscard]] std::vector<std::string> instance_of(const Clause& clause,
                                                     const Provenance::Choice& choice) const {
    std::vector<std::string> variables = clause.variables;
    for (const std::uint32_t key : keys_of(clause, terms_)) {
      const Term value{choice.bindings[key]};
      if (value == kNoTerm || !is_ground(terms_, value)) {
        fail(clause.where,
             fmt::format("{} has no value, so it cannot select a probability",
                         clause.variables[key]),
             "bind it in the head or the body");
      }
      variables[key] = term_text(terms_, value);
    }
    return variables;
  }

  // A clause that no example reaches has one multinomial all the same.
  void find_multinomials(const Provenance& provenance) {
    const std::span<const Clause* const> clauses = amendment_.clauses();
    std::vector<std::map<std::vector<std::string>, std::vector<std::size_t>>> members(
        clauses.size());
    for (std::size_t i = 0; i < provenance.choices.size(); ++i) {
      const auto clause = amendment_.find(provenance.choices[i]);
      if (clause)
        members[*clause][instance_of(*clauses[*clause], provenance.choices[i])].push_back(i);
    }
    given_.multinomial_of.assign(provenance.choices.size(), LearningProblem::kNoMultinomial);
    for (std::size_t i = 0; i < clauses.size(); ++i) {
      if (members[i].empty()) members[i].try_emplace(clauses[i]->variables);
      for (const auto& [variables, choices] : members[i]) {
        for (const std::size_t choice : choices) given_.multinomial_of[choice] = learned_.size();
        given_.multinomials.push_back(multinomial_of_clause(*clauses[i], how_.normalize, terms_));
        learned_.push_back({clauses[i], variables});
      }
    }
  }

  [[nodiscard]] std::string head_text(const Head& head, const LearnedClause& learned) const {
    std::string text;
    write_pattern(text, terms_, head.probability.value_or(Pattern{}), learned.variables);
    text += head.negative ? "::\\+" : "::";
    write_pattern(text, terms_, Pattern::of_compound(terms_, head.predicate.name, head.arguments),
                  learned.variables);
    return text;
  }

  Learned describe(Fit fit) {
    constexpr std::size_t kMostWarnings = 10;
    Learned result{fit.log_likelihoods.back(), fit.log_likelihoods.size() - 1, fit.has_converged};
    std::size_t untouched = 0;
    for (std::uint32_t multinomial = 0; multinomial < learned_.size(); ++multinomial) {
      LearnedClause& learned = learned_[multinomial];
      learned.probabilities = std::move(fit.values[multinomial]);
      for (std::size_t i = 0; i < learned.probabilities.size(); ++i) {
        if (!given_.multinomials[multinomial].members[i].is_learned) continue;
        const Head& head = learned.clause->heads[i];
        const std::string text = head_text(head, learned);
        const Diagnostic doubt =
            diagnose(head.where,
                     fmt::format("no example bears on {}, so it keeps its starting value", text));
        result.parameters.push_back({text, doubt.where, multinomial, learned.probabilities[i]});
        if (!fit.is_touched[multinomial] && untouched++ < kMostWarnings) context_.warn(doubt);
      }
    }
    if (untouched > kMostWarnings) {
      context_.warn(
          {fmt::format("no example bears on {} more parameters", untouched - kMostWarnings)});
    }
    result.history = std::move(fit.log_likelihoods);
    result.stopped = std::move(fit.stopped);
    result.program = learned_text(session_.program, learned_, terms_) + leaks_;
    return result;
  }

  Session& session_;
  TermStore& terms_;
  const LearnOptions& how_;
  const Call& context_;
  const Amendment amendment_;
  ExampleReader reader_;
  LearningProblem given_;
  std::vector<LearnedClause> learned_;  // By multinomial.
  std::string leaks_;
};

}  // namespace

Learned learn_from(Session& session, const Examples& examples, const LearnOptions& how,
                   const Call& context) {
  check_learn_options(how);
  return Lesson(session, examples, how, context).learn();
}

}  // namespace oddslog

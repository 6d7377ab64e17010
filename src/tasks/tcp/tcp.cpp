#include "tasks/tcp/tcp.h"

#include <fmt/core.h>

#include <algorithm>
#include <deque>
#include <exception>
#include <map>

#include "base/system_memory.h"
#include "grounding/bottom_up/evaluator.h"
#include "language/syntax/writer.h"
#include "tasks/tcp/estimator.h"
#include "tasks/tcp/interpretation.h"
#include "tasks/tcp/single_answers.h"

namespace oddslog {
namespace {

void refuse_own_negation(const Datalog& program, const TermStore& terms) {
  for (const Relation& relation : program.relations) {
    if (relation.role != Relation::Role::kComplement || relation.stratified) continue;
    refuse(relation.where,
           fmt::format("the tcp methods do not support a predicate that depends on its own "
                       "negation, as {} does",
                       signature_text(terms, relation.predicate)),
           "they only ever add to a formula; the default method takes this program");
  }
}

// The answers taken one by one have made the rest of the rounds needless.
struct DepthReached : std::exception {};

class TcpRun {
 public:
  TcpRun(Materialisation& model, TermStore& terms, std::size_t query_targets,
         const TcpSettings& settings, const Context& context)
      : model_(model),
        terms_(terms),
        query_targets_(query_targets),
        context_(context),
        settings_(settings),
        diagrams_(settings.knowledge, context.budget),
        interpretation_(model, diagrams_, schedule_.naive,
                        [this](bool has_outgrown) { take_turns(has_outgrown); }),
        evaluator_(model, terms, interpretation_) {}

  TcpResult run() {
    try {
      materialise();
    } catch (const DepthReached&) {
      is_superseded_ = true;
    }
    const double materialising = clock_.seconds() - interpretation_.counting_seconds();
    context_.phase("materialise", materialising,
                   fmt::format("{} rounds, {} rule instances, {} variables, {} steps of apply",
                               evaluator_.rounds(), evaluator_.instances(),
                               diagrams_.variable_count(), diagrams_.steps()));
    if (!is_superseded_) count();
    if (singles_ && (is_superseded_ || result_.cut_short)) add_deepened_bounds();
    context_.phase("count", clock_.seconds() - materialising,
                   fmt::format("{} answers, {} nodes in memory", result_.answers.size(),
                               diagrams_.nodes().size()));
    return std::move(result_);
  }

 private:
  // Runs `step` under the limits in force, and returns false if one of them ended it.
  template <typename Step>
  bool within_limits(Step step) {
    try {
      step();
      return true;
    } catch (const Error& error) {
      if (!is_stop(error)) throw;
      if (!result_.cut_short) result_.cut_short = error;
      return false;
    }
  }

  // The rounds over all atoms are the fastest way to the fixpoint, if it can be reached at all.
  // Once that is in doubt, they share the time with work on single answers.
  void take_turns(bool has_outgrown) {
    constexpr double kPatience = 2;  // Seconds, in a run that is content with a depth.
    constexpr double kSlightPromise = 1e-3;
    if (!graces_.empty()) return;
    const double now = clock_.seconds();
    if (!singles_) {
      const bool is_late =
          now > context_.budget.seconds_left() / 7 || (schedule_.depth && now > kPatience);
      if (!has_outgrown && !is_late) return;
      singles_.emplace(model_.program, terms_, query_targets_, settings_, context_);
    }
    credit_ += now - turn_begin_;
    while (credit_ > 0) {
      const Stopwatch clock;
      const double promise = singles_->advance();
      if (singles_->has_reached_depth()) throw DepthReached();
      if (promise == 0) break;
      credit_ -= clock.seconds() * (promise > kSlightPromise ? 0.25 : 4);
    }
    turn_begin_ = clock_.seconds();
  }

  void add_deepened_bounds() {
    std::map<std::pair<std::uint32_t, Row>, std::size_t> listed;
    for (std::size_t i = 0; i < result_.answers.size(); ++i) {
      const auto [target, atom] = result_.answers[i];
      listed[{target, model_.program.targets[target].is_ground() ? kNoRow : atom.row}] = i;
    }
    for (const auto& [instance, found] : singles_->answers()) {
      const Target& target = model_.program.targets[instance.first];
      if (found.lower == 0 && !target.is_ground()) continue;
      const Row row = target.is_ground()
                          ? kNoRow
                          : model_[target.relation].atoms.insert(instance.second.data());
      const auto [entry, is_new] =
          listed.try_emplace({instance.first, row}, result_.answers.size());
      if (is_new) {
        result_.answers.push_back({instance.first, {target.relation, row}});
        result_.estimates.push_back({});
      }
      raise_bound(result_.estimates[entry->second], found.lower, found.is_exact, target.negated);
    }
    if (is_superseded_) result_.complete = singles_->lists_all_answers();
  }

  // After a stop, each of the two steps that are left gets a little more time and memory.
  const Context& grant_grace() {
    constexpr double kSeconds = 0.35;
    Resources more = context_.resources;
    more.timeout = kSeconds;
    if (context_.budget.stop() == Stop::kMemory) {
      const std::size_t limit = resident_memory() + context_.budget.memory_left();
      more.memory = limit + limit / 25;
    }
    more.interrupt = nullptr;
    const Context& grace = graces_.emplace_back(more);
    diagrams_.set_budget(grace.budget);
    return grace;
  }

  // The last finished round's formulas still have to reach the targets, through the non-recursive
  // rules of the later components.
  void materialise() {
    if (within_limits([&] { evaluator_.run(schedule_, context_); })) return;
    interpretation_.forget_round();
    if (context_.budget.stop() == Stop::kMemory) interpretation_.collect_garbage({});
    within_limits([&] { evaluator_.run({schedule_.naive, 0}, grant_grace()); });
    interpretation_.forget_round();
    grant_grace();
  }

  [[nodiscard]] bool may_lack_instances(const Target& target) const {
    return target.variable_count > 0 && !model_[target.relation].complete;
  }

  Bracket bracket(const Match& match) {
    const Target& target = model_.program.targets[match.target];
    const Node formula = interpretation_.formula(match.atom);
    const Bracket atom{formula, model_[target.relation].complete ? formula : Node::kTrue};
    return target.negated ? ~atom : atom;
  }

  // Returns the evidence, with something that holds for each instance that is left out.
  std::vector<Bracket> list_matches() {
    const std::vector<Target>& targets = model_.program.targets;
    std::vector<Bracket> evidence;
    for (const Match& match : find_matches(model_, terms_)) {
      const bool is_listed = targets[match.target].variable_count == 0 ||
                             interpretation_.formula(match.atom) != Node::kFalse;
      const bool is_query = match.target < query_targets_;
      if (is_listed) (is_query ? result_.answers : result_.evidence).push_back(match);
      if (!is_query)
        evidence.push_back(is_listed ? bracket(match) : Bracket{Node::kTrue, Node::kTrue});
    }
    for (std::size_t i = 0; i < targets.size(); ++i) {
      if (!may_lack_instances(targets[i])) continue;
      if (i < query_targets_) {
        result_.complete = false;
      } else {
        evidence.push_back({Node::kFalse, Node::kTrue});
      }
    }
    return evidence;
  }

  // An answer that there was no time to count keeps the bounds 0 and 1.
  void count() {
    const std::vector<Bracket> evidence = list_matches();
    std::optional<Estimator> estimator;
    const auto count_the_rest = [&] {
      if (!estimator) estimator.emplace(diagrams_, evidence);
      while (result_.estimates.size() < result_.answers.size()) {
        if (diagrams_.collection_is_due()) interpretation_.collect_garbage({estimator->roots()});
        const Bracket query = bracket(result_.answers[result_.estimates.size()]);
        result_.estimates.push_back(estimator->estimate(query));
      }
    };
    if (!within_limits(count_the_rest) && graces_.empty()) {
      grant_grace();
      within_limits(count_the_rest);
    }
    result_.estimates.resize(result_.answers.size(), {});
  }

  Materialisation& model_;
  TermStore& terms_;
  std::size_t query_targets_;
  const Context& context_;
  std::deque<Context> graces_;
  TcpSettings settings_;
  const RoundSchedule& schedule_ = settings_.schedule;
  Diagrams diagrams_;
  Interpretation interpretation_;
  Evaluator evaluator_;
  TcpResult result_;
  const Stopwatch clock_;
  std::optional<SingleAnswers> singles_;
  double turn_begin_ = 0;  // Of the rounds.
  double credit_ = 0;      // Seconds that they have had more than their share.
  bool is_superseded_ = false;
};

}  // namespace

TcpResult run_tcp(Materialisation& model, TermStore& terms, std::size_t query_targets,
                  const TcpSettings& settings, const Context& context) {
  refuse_own_negation(model.program, terms);
  return TcpRun(model, terms, query_targets, settings, context).run();
}

}  // namespace oddslog

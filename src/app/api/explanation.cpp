#include "oddslog/explanation.h"

#include <algorithm>

#include "app/api/impl.h"
#include "tasks/explain/explain.h"

namespace oddslog {
namespace {

std::string draw(const GroundProgram& program, const Budget& budget) {
  return lineage_dot(program.problem.lineage, program.provenance, program.problem.queries, budget);
}

Options after(Options options, const Stopwatch& clock) {
  if (options.timeout) options.timeout = std::max(0.0, *options.timeout - clock.seconds());
  return options;
}

}  // namespace

struct Explanation::Impl {
  // `listed` is the list of `answers`, with whole IRIs.
  void find_reasons(Session& session, const Query& asked, const AnswerList& listed, std::size_t top,
                    const Call& context) {
    program = session.ground(asked, true, context, true);
    QueryExplainer explainer(program.problem, program.provenance, context.solving(), context);
    for (std::size_t i = 0; i < listed.size(); ++i) {
      const auto query = find_answer(program.answers, listed.text(i));
      reasons.push_back(query ? explainer.explain(*query, top) : QueryExplanation{});
      if (!program.is_partial.empty() && (!query || program.is_partial[*query])) {
        reasons.back().proofs_are_best = reasons.back().sensitivities_are_exact = false;
      }
    }
  }

  Answers answers;  // They also keep alive the sources that `program` points into.
  GroundProgram program;
  std::vector<QueryExplanation> reasons;
  std::optional<Error> stopped;
};

Explanation Model::explain(const Query& query, std::size_t top, const Options& options) try {
  const Stopwatch clock;
  auto found = std::make_shared<Explanation::Impl>();
  found->answers = this->query(query, options);
  found->stopped = found->answers.stopped();
  if (found->stopped) return Explanation(found);

  Options rest = after(options, clock);
  rest.effort /= static_cast<double>(std::max<std::size_t>(found->answers.size(), 1));
  Listener listener = impl_->listener;
  listener.warning = nullptr;  // The query gave them.
  const AnswerList& listed = found->answers.impl_->solution.answers;
  try {
    guarded(
        [&] { found->find_reasons(*impl_->session, query, listed, top, Call(rest, listener)); });
  } catch (const ImpossibleEvidence&) {
    throw Error(ErrorKind::kEvidence, {"the evidence has probability 0"});
  } catch (const Error& error) {
    if (!is_stop(error)) throw;
    found->stopped = error;
  }
  for (QueryExplanation& reasons : found->reasons) {
    for (Proof& proof : reasons.proofs) {
      for (ProofStep& step : proof.steps) impl_->show_iris(step.text, options);
    }
    for (Sensitivity& each : reasons.sensitivities) impl_->show_iris(each.text, options);
  }
  return Explanation(found);
} catch (...) {
  rethrow_guarded();
}

std::string Model::lineage(const Query& query, const Options& options) {
  return impl_->call(options, [&](const Call& context) {
    return draw(impl_->session->ground(query, true, context), context.budget);
  });
}

Explanation::Explanation(std::shared_ptr<const Impl> impl) : impl_(std::move(impl)) {}

const Answers& Explanation::answers() const { return impl_->answers; }

const std::vector<QueryExplanation>& Explanation::reasons() const { return impl_->reasons; }

const std::optional<Error>& Explanation::stopped() const { return impl_->stopped; }

std::string Explanation::text() const {
  return guarded([&] {
    std::string out;
    for (std::size_t i = 0; i < answers().size(); ++i) {
      if (i > 0 && i <= reasons().size()) out += '\n';
      out += answers()[i].atom + ":\t" + answers().probability_text(i) + '\n';
      if (i < reasons().size()) out += explanation_text(reasons()[i]);
    }
    return out;
  });
}

std::string Explanation::dot(const Options& options) const {
  validate(options);
  return guarded([&] { return draw(impl_->program, Budget(resources_of(options))); });
}

}  // namespace oddslog

#include "oddslog/model.h"

#include <fmt/core.h>

#include "app/api/impl.h"
#include "app/engine/gathering.h"
#include "solvers/portfolio/task.h"
#include "tasks/explain/ground_text.h"

namespace oddslog {
namespace {

// Not after a stop, whose error says as much, nor with --depth, which asks for a partial result.
void warn_of_weak_estimates(const Solution& solution, const Call& call) {
  std::size_t partial = 0;
  std::size_t baseless = 0;
  for (const Estimate& estimate : solution.estimates) {
    partial += !estimate.exact && estimate.basis == Basis::kPartial ? 1 : 0;
    baseless += !estimate.exact && estimate.basis == Basis::kNone ? 1 : 0;
  }
  if (partial + baseless == 0 || solution.cut_short || call.options.depth) return;
  std::string message;
  const auto say = [&](std::size_t count, std::string_view basis) {
    if (count == 0) return;
    message += fmt::format("{}{} of {} probabilities {} on {}", message.empty() ? "" : ", and ",
                           count, solution.estimates.size(), count == 1 ? "rests" : "rest", basis);
  };
  say(partial, "only a part of the ground program");
  say(baseless, "nothing but a wide interval");
  call.warn({.message = message,
             .hint = "their bounds hold; a larger --effort, or fewer queries, would help"});
}

// What `solve` gives. After a limit or an interrupt, nothing but the reason.
template <typename Solve>
Solution unless_stopped(const Solve& solve) try {
  return solve();
} catch (const Error& error) {
  if (!is_stop(error)) throw;
  return {.complete = false, .cut_short = error};
}

}  // namespace

std::string_view version() { return ODDSLOG_VERSION; }

Answers Model::Impl::answer(const Query& query, const Options& options, const Cluster* cluster,
                            bool is_last) try {
  auto answers =
      std::make_shared<Answers::Impl>(Answers::Impl{session, options, session->program.prefixes});
  answers->solution = unless_stopped([&] {
    return call(options, [&](const Call& context) {
      if (cluster != nullptr && (!cluster->run || cluster->slots == 0)) {
        misuse("a cluster needs `run` and a slot");
      }
      spent = is_last;
      Solution solution = session->answer(query, context, cluster, is_last);
      if (query.goals.empty() && session->program.queries.empty()) {
        context.warn({.message = "there is no query",
                      .hint = "add one such as `query(path(a,_)).`, or use --query"});
      }
      warn_of_weak_estimates(solution, context);
      return solution;
    });
  });
  answers->apply_prefixes();
  return Answers(std::move(answers));
} catch (...) {
  rethrow_guarded();
}

Model::Model(Listener listener) try : impl_(std::make_unique<Impl>()) {
  impl_->listener = std::move(listener);
} catch (...) {
  rethrow_guarded();
}

Model::Model(Model&&) noexcept = default;
Model& Model::operator=(Model&&) noexcept = default;
Model::~Model() = default;

Answers Model::query(const Query& query, const Options& options, const Cluster* cluster) & {
  return impl_->answer(query, options, cluster, false);
}

Answers Model::query(const Query& query, const Options& options) && {
  return impl_->answer(query, options, nullptr, true);
}

std::string Model::fingerprint() const { return oddslog::fingerprint(*impl_->session); }

std::string Model::query_share(const Query& query, const Options& options) {
  Session& session = *impl_->session;
  const Solution solution = unless_stopped([&] {
    return impl_->call(options, [&](const Call& call) { return session.answer(query, call); });
  });
  const TermStore& terms = session.database.terms();
  return guarded([&] { return pack_solution(solution, terms, terms.stored_size()); });
}

Answers Model::gather(const std::vector<std::string>& shares, const Options& options) {
  const std::shared_ptr<Session>& session = impl_->session;
  auto answers =
      std::make_shared<Answers::Impl>(Answers::Impl{session, options, session->program.prefixes});
  // What the shares have found is listed even after a limit.
  Options unlimited = options;
  unlimited.timeout.reset();
  unlimited.memory = UINT64_MAX;
  impl_->call(unlimited, [&](const Call& context) {
    answers->solution =
        gather_solutions(shares, session->database.terms(),
                         {.message = "a share from the cluster cannot be read",
                          .hint = "install the same version of oddslog on every worker"});
    warn_of_weak_estimates(answers->solution, context);
    answers->apply_prefixes();
  });
  return Answers(std::move(answers));
}

std::string Model::ground(const Query& query, const Options& options) {
  return impl_->call(options, [&](const Call& context) {
    const GroundProgram program = impl_->session->ground(query, false, context);
    return ground_text(program.problem, program.provenance, answer_texts(program.answers),
                       context.budget);
  });
}

std::string Model::transformed(const Query& query, const Options& options) {
  return impl_->call(
      options, [&](const Call& context) { return impl_->session->rewritten(query, context); });
}

std::string Cluster::solve(std::string_view task, const Options& machine) {
  return guarded([&] { return solve_task(task, resources_of(machine)); });
}

}  // namespace oddslog

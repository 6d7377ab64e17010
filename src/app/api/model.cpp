#include "oddslog/model.h"

#include <fmt/core.h>

#include "app/api/impl.h"
#include "app/engine/data/fact_changes.h"
#include "app/engine/data/storing.h"
#include "app/engine/gathering.h"
#include "language/program/reader.h"
#include "load/file_name.h"
#include "solvers/portfolio/task.h"
#include "tasks/explain/ground_text.h"

namespace oddslog {

namespace {

// After a stop, its error says as much; and whoever sets a depth asks for a part.
void warn_of_weak_estimates(const Solution& solution, const Call& call) {
  std::size_t partial = 0;
  std::size_t baseless = 0;
  for (const Estimate& estimate : solution.estimates) {
    partial += !estimate.exact && estimate.basis == Basis::kPartial ? 1 : 0;
    baseless += !estimate.exact && estimate.basis == Basis::kNone ? 1 : 0;
  }
  if (partial + baseless == 0 || solution.cut_short || call.options.depth) return;
  std::string message = fmt::format("of {} estimates,", solution.estimates.size());
  if (partial > 0) message += fmt::format(" {} rest on only a part of the ground program", partial);
  if (partial > 0 && baseless > 0) message += " and";
  if (baseless > 0) message += fmt::format(" {} are only a point in a wide interval", baseless);
  call.warn({.message = message,
             .hint = "their bounds hold; a larger --effort, or fewer queries, would help"});
}

Error with_hint_for_data(const Error& error, const std::string& path) {
  const std::string extension = split_file_name(path).extension;
  const bool is_table = is_table_extension(extension);
  if (error.kind() != ErrorKind::kInput || !(is_table || is_graph_extension(extension)))
    return error;
  Diagnostic said = error.diagnostic();
  said.hint = fmt::format("this file is read as a program; --{} reads it as data",
                          is_table ? "facts" : "graph");
  return {error.kind(), said};
}

}  // namespace

std::string_view version() { return ODDSLOG_VERSION; }

Answers Model::Impl::answer(const Query& query, const Options& options, const Cluster* cluster,
                            bool is_last) try {
  auto answers =
      std::make_shared<Answers::Impl>(Answers::Impl{session, options, session->program.prefixes});
  try {
    answers->solution = call(options, [&](const Call& context) {
      if (cluster != nullptr && (!cluster->run || cluster->slots == 0)) {
        misuse("a cluster needs `run` and a slot");
      }
      spent = is_last;
      if (query.goals.empty() && session->program.queries.empty()) {
        context.warn({.message = "there is no query",
                      .hint = "add one such as `query(path(a,_)).`, or use --query"});
      }
      Solution solution = session->answer(query, context, cluster, is_last);
      warn_of_weak_estimates(solution, context);
      return solution;
    });
  } catch (const Error& error) {
    if (!is_stop(error)) throw;
    answers->solution = {.complete = false, .cut_short = error};
  }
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

void Model::add_program(std::string text, std::string name, const Options& options) {
  Session& session = *impl_->session;
  impl_->call(options, [&](const Call& context) {
    read_program(session.program, session.database, std::move(name), std::move(text), context);
  });
}

void Model::add_program_file(const std::string& path, const Options& options,
                             const LoadOptions& how) {
  Session& session = *impl_->session;
  impl_->call(options, [&](const Call& context) {
    try {
      read_program_file(session.program, session.database, path, context, how.encoding);
    } catch (const Error& error) {
      throw with_hint_for_data(error, path);
    }
  });
}

void Model::add_facts(std::string_view predicate, const std::vector<FactColumn>& columns,
                      std::optional<std::size_t> probability, const Options& options) {
  impl_->call(options, [&](const Call& context) {
    impl_->session->add_facts(predicate, columns, probability, context);
  });
}

void Model::replace_facts(std::string_view predicate, const std::vector<FactColumn>& columns,
                          std::optional<std::size_t> probability, const Options& options) {
  impl_->call(options, [&](const Call& context) {
    replace_facts_in(*impl_->session, predicate, columns, probability, context);
  });
}

std::size_t Model::remove_facts(std::string_view predicate, const std::vector<FactColumn>& columns,
                                const Options& options) {
  return impl_->call(options, [&](const Call& context) {
    return remove_facts_from(*impl_->session, predicate, columns, context);
  });
}

void Model::add_tables(const std::vector<std::string>& sources, const LoadOptions& how,
                       const Options& options) {
  Session& session = *impl_->session;
  impl_->call(options, [&](const Call& context) {
    session.table_options = how;
    add_fact_files(session, sources, how, context);
  });
}

void Model::add_table(const std::string& source, std::vector<FactColumn> columns,
                      const LoadOptions& how, const Options& options) {
  impl_->call(options, [&](const Call& context) {
    impl_->session->catalog.add_columns(source, std::move(columns), how, context);
  });
}

void Model::load_tables(const Options& options) {
  impl_->call(options, [&](const Call& context) { impl_->session->load_tables(context); });
}

void Model::add_graph_prefixes(const std::vector<std::string>& files, const LoadOptions& how,
                               const Options& options) {
  impl_->call(options, [&](const Call& context) {
    impl_->session->graphs.load_prefixes(files, how, context);
  });
}

void Model::add_graph(const std::vector<std::string>& files, const LoadOptions& how,
                      const Options& options) {
  impl_->call(
      options, [&](const Call& context) { impl_->session->graphs.load(files, how, context); },
      how.list_skipped_axioms);
}

Answers Model::query(const Query& query, const Options& options, const Cluster* cluster) & {
  return impl_->answer(query, options, cluster, false);
}

Answers Model::query(const Query& query, const Options& options) && {
  return impl_->answer(query, options, nullptr, true);
}

std::string Model::fingerprint() const { return oddslog::fingerprint(*impl_->session); }

std::string Model::query_share(const Query& query, const Options& options) {
  Session& session = *impl_->session;
  Solution solution;
  try {
    solution = impl_->call(options, [&](const Call& call) { return session.answer(query, call); });
  } catch (const Error& error) {
    if (!is_stop(error)) throw;
    solution = {.complete = false, .cut_short = error};
  }
  return guarded([&] { return pack_share(solution, session.database.terms()); });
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
    answers->solution = gather_shares(shares, session->database.terms(), context);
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

#include "oddslog/model.h"

#include "api/impl.h"
#include "explain/ground_text.h"
#include "load/graph.h"
#include "program/reader.h"

namespace oddslog {

std::string_view version() { return ODDSLOG_VERSION; }

Question to_question(const Query& query) {
  Question question{.queries = query.goals,
                    .program_queries = query.goals.empty() || query.with_program_queries};
  for (const std::string& literal : query.evidence) question.evidence.push_back({literal});
  return question;
}

Answers Model::Impl::answer(const Question& question, const Options& options,
                            const Cluster* cluster) {
  auto answers =
      std::make_shared<Answers::Impl>(Answers::Impl{session, options, session->program.prefixes});
  try {
    answers->solution = call(options, [&](const Context& context) {
      spent = question.is_last;
      if (question.queries.empty() && session->program.queries.empty()) {
        context.warn({.message = "there is no query",
                      .hint = "add one such as `query(path(a,_)).`, or use --query"});
      }
      if (cluster == nullptr) return session->answer(question, context);
      if (!cluster->run || cluster->slots == 0) misuse("a cluster needs `run` and a slot");
      const Offload offload{cluster->run, cluster->slots};
      return session->answer(question, context, &offload);
    });
  } catch (const Error& error) {
    if (!is_stop(error)) throw;
    answers->solution = {.complete = false, .cut_short = error};
  }
  return Answers(std::move(answers));
}

Model::Model(Listener listener) : impl_(std::make_unique<Impl>()) {
  impl_->listener = std::move(listener);
}

Model::Model(Model&&) noexcept = default;
Model& Model::operator=(Model&&) noexcept = default;
Model::~Model() = default;

void Model::add_program(std::string text, std::string name, const Options& options) {
  Session& session = *impl_->session;
  impl_->call(options, [&](const Context& context) {
    read_program(session.program, session.database, std::move(name), std::move(text), context);
  });
}

void Model::add_program_file(const std::string& path, const Options& options) {
  Session& session = *impl_->session;
  impl_->call(options, [&](const Context& context) {
    read_program_file(session.program, session.database, path, context);
  });
}

void Model::add_tables(const std::vector<std::string>& sources, const LoadOptions& how,
                       const Options& options) {
  Session& session = *impl_->session;
  impl_->call(options, [&](const Context& context) {
    session.table_options = {how.header, how.text};
    for (const std::string& source : sources) {
      session.catalog.add_facts(source, session.table_options, context);
    }
  });
}

void Model::load_tables(const Options& options) {
  impl_->call(options, [&](const Context& context) { impl_->session->load_tables(context); });
}

void Model::add_graph(const std::vector<std::string>& files, const LoadOptions& how,
                      const Options& options) {
  Session& session = *impl_->session;
  impl_->call(options, [&](const Context& context) {
    load_graphs(files, {how.confidence_property, how.list_skipped_axioms}, session.program,
                session.database, context);
  });
}

Answers Model::query(const Query& query, const Options& options, const Cluster* cluster) & {
  return impl_->answer(to_question(query), options, cluster);
}

Answers Model::query(const Query& query, const Options& options) && {
  Question question = to_question(query);
  question.is_last = true;
  return impl_->answer(question, options, nullptr);
}

std::string Model::ground(const Query& query, const Options& options) {
  return impl_->call(options, [&](const Context& context) {
    const GroundProgram program = impl_->session->ground(to_question(query), false, context);
    return ground_text(program.problem, program.provenance, answer_texts(program.answers),
                       context.budget);
  });
}

std::string Model::transformed(const Query& query, const Options& options) {
  return impl_->call(options, [&](const Context& context) {
    return impl_->session->rewritten(to_question(query), context);
  });
}

std::string Cluster::solve(std::string_view task, const Options& machine) {
  return guarded([&] { return solve_task(task, machine); });
}

}  // namespace oddslog

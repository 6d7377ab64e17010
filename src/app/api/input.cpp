// The members of Model that add or remove programs and facts.

#include <fmt/core.h>

#include <filesystem>
#include <utility>

#include "app/api/impl.h"
#include "app/engine/data/fact_changes.h"
#include "app/engine/data/storing.h"
#include "language/program/reader.h"
#include "load/file_name.h"
#include "load/mined/rules.h"
#include "load/mined/triples.h"

namespace oddslog {
namespace {

Error with_hint_for_data(const Error& error, const std::string& path) {
  const std::string extension = split_file_name(path).extension;
  std::error_code missing;
  const bool is_facts = is_table_extension(extension) || extension == "odb" ||
                        std::filesystem::is_directory(path, missing);
  if (error.kind() != ErrorKind::kInput || !(is_facts || is_graph_extension(extension)))
    return error;
  Diagnostic said = error.diagnostic();
  said.hint =
      fmt::format("this is read as a program; --{} reads it as data", is_facts ? "facts" : "graph");
  return {error.kind(), said};
}

}  // namespace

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

void Model::add_triples(const std::string& path, const LoadOptions& how, const Options& options) {
  Session& session = *impl_->session;
  impl_->call(options, [&](const Call& context) {
    load_triples(path, how, session.program, session.database, context);
  });
}

void Model::add_triples(const std::vector<FactColumn>& columns,
                        std::optional<std::size_t> probability, const Options& options) {
  impl_->call(options, [&](const Call& context) {
    load_triples(columns, probability, impl_->session->database, context);
  });
}

void Model::add_rules(const std::string& path, bool once, const LoadOptions& how,
                      const Options& options) {
  Session& session = *impl_->session;
  impl_->call(options, [&](const Call& context) {
    load_mined_rules(path, once, how, session.program, session.database, session.catalog, context);
  });
}

}  // namespace oddslog

// The members of Model that read triples and mined rules.

#include "app/api/impl.h"
#include "load/mined/rules.h"
#include "load/mined/triples.h"
#include "oddslog/model.h"

namespace oddslog {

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

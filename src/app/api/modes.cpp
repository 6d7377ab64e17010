#include "app/engine/modes/modes.h"

#include "app/api/impl.h"

namespace oddslog {

Optimum Model::mpe(const Query& query, const Options& options) {
  return impl_->optimise(solve_mpe, query, options);
}

Optimum Model::map(const Query& query, const Options& options) {
  return impl_->optimise(solve_map, query, options);
}

Optimum Model::decide(const Query& query, const Options& options) {
  if (!query.goals.empty()) misuse("dt takes no queries: it maximises utility/2");
  return impl_->optimise(solve_decisions, query, options);
}

Learned Model::learn(const Examples& examples, const LearnOptions& how, const Options& options) {
  return impl_->call(options, [&](const Call& call) {
    Learned learned = learn_from(*impl_->session, examples, how, call);
    for (Parameter& parameter : learned.parameters) impl_->show_iris(parameter.text, options);
    return learned;
  });
}

Samples Model::sample(const Query& query, const SampleOptions& how, const Options& options) {
  return impl_->call(options, [&](const Call& call) {
    if (how.n == 0) misuse("the number of samples must be 1 or more");
    Samples samples = draw_samples(*impl_->session, query, how, call);
    for (std::string& atom : samples.atoms) impl_->show_iris(atom, options);
    return samples;
  });
}

}  // namespace oddslog

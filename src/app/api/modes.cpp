#include "app/engine/modes/modes.h"

#include "app/api/impl.h"

namespace oddslog {

Optimum Model::mpe(const Query& query, const Options& options) {
  return impl_->call(options,
                     [&](const Call& call) { return solve_mpe(*impl_->session, query, call); });
}

Optimum Model::map(const Query& query, const Options& options) {
  return impl_->call(options,
                     [&](const Call& call) { return solve_map(*impl_->session, query, call); });
}

Optimum Model::decide(const Query& query, const Options& options) {
  return impl_->call(options, [&](const Call& call) {
    if (!query.goals.empty()) misuse("dt takes no queries: it maximises utility/2");
    return solve_decisions(*impl_->session, query, call);
  });
}

Learned Model::learn(const Examples& examples, const LearnOptions& how, const Options& options) {
  return impl_->call(
      options, [&](const Call& call) { return learn_from(*impl_->session, examples, how, call); });
}

Samples Model::sample(const Query& query, const SampleOptions& how, const Options& options) {
  return impl_->call(options, [&](const Call& call) {
    if (how.n == 0) misuse("the number of samples must be 1 or more");
    return draw_samples(*impl_->session, query, how, call);
  });
}

}  // namespace oddslog

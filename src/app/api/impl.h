#pragma once

#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "app/api/guard.h"
#include "app/api/warning_tally.h"
#include "app/engine/session.h"
#include "app/output/answer_table.h"
#include "load/rdf/iri.h"
#include "oddslog/internal.h"
#include "tasks/circuit/circuit.h"

// What the public classes hide.
namespace oddslog {

// Runs `work(context)` as one call of the API. Warnings that repeat are counted, unless
// `all_warnings` are wanted.
template <typename Work>
auto api_call(const Options& options, const Listener& listener, const Work& work,
              bool all_warnings = false) {
  validate(options);
  WarningTally tally(listener);
  return guarded([&] { return work(Call(options, all_warnings ? listener : tally.listener())); });
}

struct Model::Impl {
  template <typename Work>
  auto call(const Options& options, const Work& work, bool all_warnings = false) {
    if (spent) misuse("the model has answered its last query");
    return api_call(options, listener, work, all_warnings);
  }

  // One call of `solve(session, query, context)`, which is that of mpe, map or dt.
  template <typename Solve>
  Optimum optimise(const Solve& solve, const Query& query, const Options& options) {
    return call(options, [&](const Call& context) {
      Optimum optimum = solve(*session, query, context);
      for (auto& [atom, value] : optimum.assignment) show_iris(atom, options);
      return optimum;
    });
  }

  Answers answer(const Query& query, const Options& options, const Cluster* cluster, bool is_last);

  // Rewrites the IRIs in a term's text as Options::iris asks.
  void show_iris(std::string& text, const Options& options) const {
    if (options.iris == Iris::kPrefixed)
      text = with_prefixed_names(text, session->program.prefixes);
  }

  Listener listener;
  // Shared with the results, whose terms it holds.
  std::shared_ptr<Session> session = std::make_shared<Session>();
  bool spent = false;
};

std::vector<std::string> answer_texts(const AnswerList& list);
// The position of `text` in a sorted list.
std::optional<std::size_t> find_answer(const AnswerList& list, std::string_view text);

struct Circuit::Impl {
  ArithmeticCircuit circuit;
  std::vector<Parameter> parameters;
  std::vector<std::string> answers;
};

struct Answers::Impl {
  [[nodiscard]] AnswerTable table() const {
    return {solution, session->database.terms(), options.confidence,
            options.method == Method::kSample, shown()};
  }
  [[nodiscard]] const AnswerList& shown() const { return prefixed ? *prefixed : solution.answers; }
  // Sets `prefixed`, if the options ask for it.
  void apply_prefixes();

  // Only its terms are used, since they alone are safe while the model is busy.
  std::shared_ptr<Session> session;
  Options options;
  decltype(Program::prefixes) prefixes;
  Solution solution;
  std::optional<AnswerList> prefixed;  // The same answers, with other texts.
};

}  // namespace oddslog

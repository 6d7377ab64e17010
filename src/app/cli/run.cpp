#include "app/cli/run.h"

#include <fmt/core.h>
#include <sys/resource.h>

#include <algorithm>
#include <cstdlib>
#include <optional>

#include "app/cli/console.h"
#include "app/cli/database_command.h"
#include "app/cli/destination.h"
#include "app/cli/signals.h"
#include "base/budget.h"
#include "oddslog/internal.h"

namespace oddslog::cli {
namespace {

bool tells_anything(const Answers& answers) {
  for (std::size_t i = 0; i < answers.size(); ++i) {
    const Answer answer = answers[i];
    if (answer.lower > 0 || answer.upper < 1 || answer.sampled) return true;
  }
  return false;
}

std::string what_is_missing(const Answers& answers) {
  if (answers.size() == 0)
    return answers.complete() ? "there are no answers" : "no answer is known";
  const std::size_t inexact = answers.inexact_count();
  return fmt::format("{}; {} of the {} listed {} not exact",
                     answers.complete() ? "every answer is listed" : "answers may be missing",
                     inexact, answers.size(), inexact == 1 ? "is" : "are");
}

// One run of the command.
class Run {
 public:
  explicit Run(Invocation invocation)
      : invocation_(std::move(invocation)),
        console_(invocation_.quiet, invocation_.statistics),
        destination_(invocation_.output),
        model_(console_.listener()) {}

  // Returns the exit status.
  int perform() {
    int status = 0;
    try {
      act();
    } catch (const Error& error) {
      console_.error(error.diagnostic());
      status = exit_status(error);
      if (!missing_.empty()) console_.note(missing_);
    }
    rusage usage{};
    getrusage(RUSAGE_SELF, &usage);
    console_.statistic("total", clock_.seconds(),
                       fmt::format("{} MB at most", usage.ru_maxrss >> 10));
    return status;
  }

 private:
  // For the next call: the timeout is of the whole run.
  [[nodiscard]] Options options() const {
    Options now = invocation_.options;
    if (now.timeout) now.timeout = std::max(0.0, *now.timeout - clock_.seconds());
    return now;
  }

  void act() {
    if (invocation_.action == Action::kPrintNotice) return print(invocation_.notice);
    if (invocation_.action == Action::kDatabase) {
      return print(run_database_command(invocation_, console_.listener()));
    }
    try {
      read_input();
    } catch (const Error& error) {
      if (!is_stop(error) || invocation_.action != Action::kAnswer) throw;
      return print(Answers(), error);
    }
    const Query& query = invocation_.query;
    switch (invocation_.action) {
      case Action::kGround:
        return print(model_.ground(query, options()));
      case Action::kPrintTransformed:
        return print(model_.transformed(query, options()));
      case Action::kDrawLineage:
        return print(model_.lineage(query, options()));
      case Action::kExplain:
        return print(model_.explain(query, invocation_.top, options()));
      case Action::kMpe:
        return print_best(model_.mpe(query, options()));
      case Action::kMap:
        return print_best(model_.map(query, options()));
      case Action::kDecide:
        return print_best(model_.decide(query, options()));
      case Action::kSample:
        return print_best(model_.sample(query, invocation_.sampling, options()));
      case Action::kLearn:
        return learn();
      default:
        answers_ = std::move(model_).query(query, options());
        return print(*answers_, answers_->stopped());
    }
  }

  void learn() {
    std::optional<Destination> program;
    if (!invocation_.output_model.empty()) program.emplace(invocation_.output_model);
    const Learned learned = model_.learn(invocation_.examples, invocation_.learning, options());
    if (program) {
      program->write(learned.program);
      program->commit();
    }
    print_best(learned);
    if (!learned.converged) console_.warning({"learning had not converged within --max-iter"});
  }

  template <typename Result>
  void print_best(const Result& result) {
    console_.clear_progress();
    result.write(invocation_.format, [&](std::string_view text) { destination_.write(text); });
    destination_.commit();
    if (!result.stopped) return;
    missing_ = "the output is what was found until then";
    throw Error(*result.stopped);
  }

  void read_input() {
    // Only a database that comes first is read in place.
    std::vector<std::string>& facts = invocation_.facts;
    if (const auto first = std::ranges::find_if(facts, is_database); first != facts.end()) {
      model_.add_tables({*first}, invocation_.load, options());
      facts.erase(first);
    }
    (model_.*Internal::kAddGraphPrefixes)(invocation_.graphs, invocation_.load, options());
    for (const std::string& path : invocation_.programs) {
      model_.add_program_file(path, options(), invocation_.load);
    }
    if (!invocation_.graphs.empty())
      model_.add_graph(invocation_.graphs, invocation_.load, options());
    console_.statistic("read", clock_.seconds(), "programs and graphs");
    LoadOptions load = invocation_.load;
    for (const std::string& path : invocation_.triples) model_.add_triples(path, load, options());
    // Drop `--columns triples:...` and `--text triples:...`: among the tables they name nothing.
    const auto is_of_triples = [&](const std::string& value) {
      return !invocation_.triples.empty() && value.starts_with("triples:");
    };
    std::erase_if(load.text, is_of_triples);
    std::erase_if(load.columns, is_of_triples);
    model_.add_tables(invocation_.facts, load, options());
    for (const std::string& path : invocation_.rules)
      model_.add_rules(path, invocation_.once, load, options());
  }

  void print(const std::string& text) {
    console_.clear_progress();
    destination_.write(text);
    destination_.commit();
  }

  // A run that was stopped with nothing to show is no reason to lose an earlier result.
  void keep_old_file(const Answers& answers, const std::optional<Error>& stop) {
    if (!stop || !destination_.replaces_file() || tells_anything(answers)) return;
    missing_ = fmt::format("no answer is known, so {} is left as it was", invocation_.output);
    throw Error(*stop);
  }

  void print(const Explanation& explanation) {
    keep_old_file(explanation.answers(), explanation.stopped());
    print(explanation.text());
    if (const std::optional<Error>& stop = explanation.stopped()) {
      missing_ = fmt::format("{}; {} explained", what_is_missing(explanation.answers()),
                             explanation.reasons().size());
      throw Error(*stop);
    }
  }

  void print(const Answers& answers, const std::optional<Error>& stop) {
    keep_old_file(answers, stop);
    console_.clear_progress();
    const double start = clock_.seconds();
    // What a stopped run knows is always written. Any other may still be stopped, but gets a
    // moment more, so that answers which were found just in time are not lost.
    const Options limits = options();
    const Budget budget(
        {.timeout = limits.timeout ? std::optional(*limits.timeout + 1) : std::nullopt,
         .memory = UINT64_MAX,
         .interrupt = limits.interrupt});
    const auto write = [&](std::string_view text) {
      if (!stop) budget.check();
      destination_.write(text);
    };
    answers.write(invocation_.format, write, limits.threads);
    destination_.commit();
    console_.statistic("output", clock_.seconds() - start,
                       fmt::format("{} answers", answers.size()));
    if (stop) {
      missing_ = what_is_missing(answers);
      throw Error(*stop);
    }
    if (!answers.complete()) console_.warning({"answers may be missing from the list"});
  }

  const Stopwatch clock_;
  Invocation invocation_;
  Console console_;
  Destination destination_;
  Model model_;
  std::optional<Answers> answers_;
  std::string missing_;  // What a stop has left undone.
};

}  // namespace

int exit_status(const Error& error) {
  switch (error.kind()) {
    case ErrorKind::kUsage:
      return 2;
    case ErrorKind::kLimit:
      return 3;
    case ErrorKind::kInterrupted:
      return kInterruptedStatus;
    default:
      return 1;
  }
}

void run_and_exit(Invocation invocation) {
  Run run(std::move(invocation));
  const int status = run.perform();
  discard_unfinished_file();
  std::_Exit(status);  // Freeing a large model piece by piece would only cost time.
}

}  // namespace oddslog::cli

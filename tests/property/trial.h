#pragma once

#include <fmt/core.h>

#include <cstddef>
#include <functional>
#include <optional>
#include <stdexcept>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "app/engine/session.h"
#include "oddslog/model.h"
#include "property/scope.h"
#include "property/worlds.h"

namespace oddslog::sketch {

// The engine disagrees with enumeration.
struct Fault : std::runtime_error {
  using std::runtime_error::runtime_error;
};

template <typename... Arguments>
void require(bool holds, fmt::format_string<Arguments...> otherwise, Arguments&&... arguments) {
  if (!holds) throw Fault(fmt::format(otherwise, std::forward<Arguments>(arguments)...));
}

// But for rounding. The tolerance is relative, so a tiny probability needs its digits too.
bool is_at_most(double a, double b);
inline bool is_same(double a, double b) { return is_at_most(a, b) && is_at_most(b, a); }
// Whether a mean of so many independent worlds can be believed. By Hoeffding's inequality, a true
// one fails less than once in 10^10 tries.
bool is_near(double mean, double truth, std::size_t worlds);

// One program under one setting. A check draws the setting, runs the engine and compares.
struct Trial {
  Sketch sketch;
  Truth truth;
  Dice dice;
  Options options{.threads = 1};
  std::string setting;                 // What has been drawn, in words.
  bool is_limited = false;             // Results may be bounded, or missing.
  std::optional<std::size_t> stop_at;  // The allocation at which a Run's budget is stopped.
  bool is_telling = false;             // The check has seen what it is meant to test.

  // Sets an option as the command would.
  void set(std::string_view name, const std::string& value);
  // Threads, magic, join order and diagram.
  void draw_strategy();
  void draw_sampling();
  // One of the limits that Options has.
  void draw_limit();
  void draw_stop();

  // Enumerates a changed sketch. False if it has become too large.
  bool revise();
  [[nodiscard]] Model model() const;

  // What is said of one answer must be true.
  void check(const std::string& answer, const Estimate& estimate);
  // The same for a list, which must also have the answers that the options ask for.
  void check(const Answers& answers);
  void check(const Solution& solution);

 private:
  using Listed = std::vector<std::pair<std::string, Estimate>>;
  void check(const Listed& listed, bool is_complete, const std::optional<Error>& stopped);
  void check_selection(const Listed& listed) const;
};

// The engine behind the API, whose budget can be stopped at any point and in every run alike.
class Run {
 public:
  explicit Run(const Trial& trial);
  ~Run();

  const Call call;
  Session session;
};

struct Check {
  std::string name;
  std::size_t weight;  // Its share of the seeds.
  std::function<void(Trial&)> run;
};

std::vector<Check> answer_checks();
std::vector<Check> solver_checks();
std::vector<Check> task_checks();

}  // namespace oddslog::sketch

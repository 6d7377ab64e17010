#pragma once

#include <map>
#include <string>

#include "app/engine/session.h"
#include "language/program/reader.h"

namespace oddslog::test {

// A session that has read one program.
class Loaded {
 public:
  explicit Loaded(const std::string& text, const Options& options = {})
      : context_(options,
                 {.statistic = [this](const std::string& phase, double, const std::string& detail) {
                   details[phase] = detail;
                 }}) {
    read_program(session_.program, session_.database, "test.pl", text, context_);
  }

  Solution solve() { return session_.answer({}, context_); }
  std::string rewritten() { return session_.rewritten({}, context_); }

  std::map<std::string, double> answers() {
    const Solution solution = solve();
    std::map<std::string, double> found;
    for (std::size_t i = 0; i < solution.answers.size(); ++i) {
      found.emplace(solution.answers.text(i), solution.estimates[i].probability);
    }
    return found;
  }

  // The number that stands before `what` in a phase's statistics.
  std::size_t count(const std::string& phase, const std::string& what) {
    const std::string detail = " " + details.at(phase);
    return std::stoul(detail.substr(detail.rfind(' ', detail.find(" " + what) - 1)));
  }

  std::map<std::string, std::string> details;

 private:
  Call context_;
  Session session_;
};

}  // namespace oddslog::test

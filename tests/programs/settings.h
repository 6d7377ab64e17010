#pragma once

#include <string>
#include <utility>
#include <vector>

#include "oddslog/options.h"

namespace oddslog::test {

// One way to answer a query. All that accept a program must agree on it.
struct Setting {
  std::string flags;
  Options options;

  [[nodiscard]] bool is_sampling() const { return options.method == Method::kSample; }
  [[nodiscard]] bool is_tcp() const {
    return options.method == Method::kTcp || options.method == Method::kTcpNaive;
  }
};

// The first is the default.
inline std::vector<Setting> all_settings() {
  std::vector<Setting> settings{
      {"-j1", {.threads = 1}},
      {"-j2", {.threads = 2}},
      {"--method exact", {.method = Method::kExact, .threads = 1}},
      {"--method sample", {.method = Method::kSample, .epsilon = 0.05, .threads = 1}},
      {"--magic off", {.magic = Magic::kOff, .threads = 1}},
      {"--join-order written", {.join_order = JoinOrder::kWritten, .threads = 1}},
      {"-k bdd", {.knowledge = Knowledge::kBdd, .threads = 1}},
      {"-k sdd", {.knowledge = Knowledge::kSdd, .threads = 1}},
  };
  for (const Method method : {Method::kTcp, Method::kTcpNaive}) {
    for (const auto& [magic, name] :
         {std::pair{Magic::kOpt, "opt"}, {Magic::kPlain, "plain"}, {Magic::kOff, "off"}}) {
      // Over the six, each value of these two meets each method and each magic setting.
      const bool sdd = settings.size() % 2 == 0;
      const bool written = sdd != (magic == Magic::kOff);
      settings.push_back(
          {std::string(method == Method::kTcp ? "--method tcp" : "--method tcp-naive") +
               " --magic " + name + (sdd ? " -k sdd" : " -k bdd") +
               (written ? " --join-order written" : ""),
           {.method = method,
            .magic = magic,
            .join_order = written ? JoinOrder::kWritten : JoinOrder::kCost,
            .knowledge = sdd ? Knowledge::kSdd : Knowledge::kBdd,
            .threads = 1}});
    }
  }
  return settings;
}

}  // namespace oddslog::test

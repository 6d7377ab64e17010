#include "oddslog/options.h"

#include <gtest/gtest.h>

#include <string>
#include <utility>

#include "oddslog/error.h"

namespace oddslog {
namespace {

using Settings = std::initializer_list<std::pair<const char*, const char*>>;

Options with(Settings settings) {
  Options options;
  for (const auto& [name, value] : settings) set_option(options, name, value);
  validate(options);
  return options;
}

TEST(Options, ChoicesNameTheirEnumerators) {
  EXPECT_EQ(with({{"method", "auto"}}).method, Method::kAuto);
  EXPECT_EQ(with({{"method", "exact"}}).method, Method::kExact);
  EXPECT_EQ(with({{"method", "sample"}}).method, Method::kSample);
  EXPECT_EQ(with({{"method", "tcp"}}).method, Method::kTcp);
  EXPECT_EQ(with({{"method", "tcp-naive"}}).method, Method::kTcpNaive);
  EXPECT_EQ(with({{"magic", "plain"}, {"method", "tcp"}}).magic, Magic::kPlain);
  EXPECT_EQ(with({{"magic", "off"}}).magic, Magic::kOff);
  EXPECT_EQ(with({{"join-order", "written"}}).join_order, JoinOrder::kWritten);
  EXPECT_EQ(with({{"knowledge", "sdd"}}).knowledge, Knowledge::kSdd);
  EXPECT_EQ(with({{"knowledge", "bdd"}}).knowledge, Knowledge::kBdd);
}

TEST(Options, ProbLogsBackEndsChooseTheNearestMethod) {
  EXPECT_EQ(with({{"knowledge", "ddnnf"}}).method, Method::kExact);
  EXPECT_EQ(with({{"knowledge", "fsdd"}}).method, Method::kTcp);
  EXPECT_EQ(with({{"knowledge", "fbdd"}}).knowledge, Knowledge::kBdd);
  EXPECT_EQ(with({{"knowledge", "kbest"}}).method, Method::kAuto);
  EXPECT_EQ(with({{"method", "sample"}, {"knowledge", "fsdd"}}).method, Method::kSample);
}

TEST(Options, Sizes) {
  for (const char* text : {"1536M", "1.5G", "1.5gb", "1.5 GiB", "1610612736", "1572864k"}) {
    EXPECT_EQ(with({{"memory", text}}).memory, 3ULL << 29) << text;
  }
}

TEST(Options, ATimeoutOfZeroIsNone) { EXPECT_FALSE(with({{"timeout", "0"}}).timeout); }

TEST(Options, BadValuesAreUsageErrorsThatNameTheOption) {
  const Settings bad = {
      {"method", "tc"},    {"knowledge", "zdd"},    {"effort", "-1"},           {"effort", "nan"},
      {"effort", "1s"},    {"convergence", "2"},    {"relative", "2"},          {"epsilon", "0"},
      {"confidence", "1"}, {"seed", "-1"},          {"timeout", "-2"},          {"memory", "4X"},
      {"memory", "0"},     {"memory", "G"},         {"memory", "1e30"},         {"threads", "1.5"},
      {"threads", ""},     {"depth", "3"},          {"threads", "99999999999"}, {"magic", "plain"},
      {"efort", "1"},      {"grounding-limit", "0"}};
  for (const auto& [name, value] : bad) {
    try {
      with({{name, value}});
      ADD_FAILURE() << name << ' ' << value << " was accepted";
    } catch (const Error& error) {
      EXPECT_EQ(error.kind(), ErrorKind::kUsage);
      EXPECT_NE(std::string(error.what()).find(name), std::string::npos) << error.what();
    }
  }
}

}  // namespace
}  // namespace oddslog

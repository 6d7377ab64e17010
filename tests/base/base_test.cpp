#include <gtest/gtest.h>
#include <sys/wait.h>
#include <unistd.h>

#include <atomic>
#include <filesystem>
#include <fstream>
#include <numeric>
#include <sstream>
#include <stdexcept>

#include "base/budget.h"
#include "base/buffer.h"
#include "base/components.h"
#include "base/near_name.h"
#include "base/source.h"
#include "base/system_memory.h"
#include "base/workers.h"

namespace oddslog {
namespace {

TEST(Buffer, KeepsItsValuesAsItGrowsIntoMappedMemory) {
  Buffer<std::uint64_t> values;
  constexpr std::uint64_t kCount = 1'000'000;
  for (std::uint64_t i = 0; i < kCount; ++i) values.push_back(i);
  const Buffer<std::uint64_t> copy = values;
  values.clear();
  EXPECT_EQ(std::accumulate(copy.begin(), copy.end(), std::uint64_t{0}), kCount * (kCount - 1) / 2);
}

TEST(Workers, ThrowsTheErrorOfTheEarliestTask) {
  const Workers workers;
  try {
    workers.for_each(1000, [](std::size_t i, unsigned) {
      if (i >= 500) throw std::runtime_error(std::to_string(i));
    });
    FAIL();
  } catch (const std::runtime_error& error) {
    EXPECT_STREQ(error.what(), "500");
  }
}

TEST(Workers, CoversNestedRanges) {
  const Workers workers;
  std::atomic<std::size_t> covered = 0;
  workers.for_each(10, [&](std::size_t, unsigned) {
    workers.for_ranges(
        1001, 10, [&](std::size_t begin, std::size_t end, unsigned) { covered += end - begin; });
  });
  EXPECT_EQ(covered, 10'010);
}

TEST(Budget, NamesTheLimitThatStoppedIt) {
  const std::atomic<bool> interrupt = true;
  EXPECT_EQ(Budget().stop(), Stop::kNone);
  EXPECT_EQ(Budget({.timeout = 0}).stop(), Stop::kTimeout);
  EXPECT_EQ(Budget({.memory = 1}).stop(), Stop::kMemory);
  EXPECT_EQ(Budget({.interrupt = &interrupt}).error().kind(), ErrorKind::kInterrupted);
  EXPECT_THROW(Budget().reserve(SIZE_MAX), Error);
}

// It would hang if no one watched.
void wait_for_timeout() {
  const Budget budget({.timeout = 0.01});
  while (!budget.stopped()) usleep(1000);
}

TEST(Budget, IsWatchedAfterAPauseAndInTheChildOfAFork) {
  wait_for_timeout();
  usleep(20'000);
  wait_for_timeout();
  const Budget of_parent;
  const pid_t child = fork();
  if (child == 0) {
    alarm(60);
    wait_for_timeout();
    _exit(0);
  }
  int status = -1;
  waitpid(child, &status, 0);
  EXPECT_EQ(status, 0);
}

TEST(Budget, RefusesABlockBeforeItIsFilled) {
  const Budget budget({.memory = resident_memory() + (200 << 20)});
  EXPECT_THROW(Buffer<char>(std::size_t{4} << 30, 1), std::bad_alloc);
  EXPECT_EQ(budget.stop(), Stop::kMemory);
}

TEST(Components, ComeAfterThoseTheyReachEvenOnALongPath) {
  constexpr std::uint32_t kNodes = 200'000;
  std::vector<std::vector<std::uint32_t>> graph(kNodes);
  for (std::uint32_t i = 0; i + 1 < kNodes; ++i) graph[i] = {i + 1};
  graph[20].push_back(10);
  const Components components = strong_components(graph);
  EXPECT_EQ(components.count, kNodes - 10);
  EXPECT_EQ(components.of[10], components.of[20]);
  EXPECT_GT(components.of[9], components.of[10]);
  EXPECT_GT(components.of[20], components.of[21]);
}

TEST(Source, CountsColumnsInCharacters) {
  const Source source("a.pl", "x.\n'é', y.\n");
  const Diagnostic diagnostic = diagnose({&source, source.text().find('y')}, "here");
  EXPECT_EQ(diagnostic.where.line, 2);
  EXPECT_EQ(diagnostic.where.column, 6);
  EXPECT_EQ(diagnostic.source_line, "'é', y.");
}

TEST(NearName, AllowsASlipButNotAnotherWord) {
  EXPECT_TRUE(is_near_name("edge", "egde"));
  EXPECT_TRUE(is_near_name("takesCourse", "takes_course"));
  EXPECT_FALSE(is_near_name("edge", "node"));
  EXPECT_FALSE(is_near_name("p", "q"));
}

TEST(SystemMemory, TakesTheTightestLimitOfTheEnclosingControlGroups) {
  const std::string mount = ::testing::TempDir() + "oddslog-groups-" + std::to_string(getpid());
  std::filesystem::create_directories(mount + "/batch/job");
  std::filesystem::create_directories(mount + "/memory/old");
  std::ofstream(mount + "/batch/memory.max") << "5000\n";
  std::ofstream(mount + "/batch/job/memory.max") << "max\n";
  std::ofstream(mount + "/memory/old/memory.limit_in_bytes") << "7000\n";
  const auto limit = [&](const char* listed) {
    std::istringstream groups(listed);
    return control_group_limit(groups, mount);
  };
  EXPECT_EQ(limit("0::/batch/job\n"), 5000);
  EXPECT_EQ(limit("5:cpu:/batch\n4:memory:/old/gone\n0::/\n"), 7000);
  EXPECT_EQ(limit(""), SIZE_MAX);
  std::filesystem::remove_all(mount);
}

TEST(SystemMemory, RoundsTheTightestCpuQuotaUpToCores) {
  const std::string mount = ::testing::TempDir() + "oddslog-quotas-" + std::to_string(getpid());
  std::filesystem::create_directories(mount + "/batch/job");
  std::filesystem::create_directories(mount + "/cpu/old");
  std::ofstream(mount + "/batch/cpu.max") << "250000 100000\n";
  std::ofstream(mount + "/batch/job/cpu.max") << "max 100000\n";
  std::ofstream(mount + "/cpu/cpu.cfs_quota_us") << "-1\n";
  std::ofstream(mount + "/cpu/cpu.cfs_period_us") << "100000\n";
  std::ofstream(mount + "/cpu/old/cpu.cfs_quota_us") << "50000\n";
  std::ofstream(mount + "/cpu/old/cpu.cfs_period_us") << "100000\n";
  const auto cores = [&](const char* listed) {
    std::istringstream groups(listed);
    return control_group_cores(groups, mount);
  };
  EXPECT_EQ(cores("0::/batch/job\n"), 3);
  EXPECT_EQ(cores("5:cpu,cpuacct:/old\n4:cpuset:/\n0::/\n"), 1);
  EXPECT_EQ(cores("4:cpuset:/old\n"), SIZE_MAX);
  std::filesystem::remove_all(mount);
}

}  // namespace
}  // namespace oddslog

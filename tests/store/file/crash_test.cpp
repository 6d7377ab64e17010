#include <gtest/gtest.h>
#include <unistd.h>

#include <cerrno>
#include <filesystem>
#include <functional>
#include <optional>

#include "store/file/changes.h"
#include "store/file/check.h"
#include "support/thrown.h"

namespace oddslog::test {
namespace {

// Notes the writes, syncs and renames of the library, and fails some of them.
struct FaultyDisk {
  enum class Kind : std::uint8_t { kWrite, kSync, kRename };
  struct Step {
    Kind kind;
    std::size_t offset = 0;
    std::string bytes = {};
  };

  bool fails(Step step) {
    steps.push_back(std::move(step));
    errno = ENOSPC;
    return steps.size() > first_failure && steps.size() - first_failure <= failures;
  }

  std::size_t first_failure = 0;
  std::size_t failures = 0;
  std::vector<Step> steps = {};
};

FaultyDisk* disk = nullptr;

std::optional<Error> run_on(FaultyDisk& faulty, const std::function<void()>& action) {
  disk = &faulty;
  std::optional<Error> error = thrown_by(action);
  disk = nullptr;
  return error;
}

class Crash : public DatabaseTest {
 protected:
  // Nothing if there is no file.
  std::optional<Facts> state() {
    return std::filesystem::exists(path) ? std::optional(read_facts(path)) : std::nullopt;
  }

  // The next writer must get on from whatever is there.
  void expect_usable() {
    facts = state().value_or(Facts());
    change(99, 5);
    EXPECT_EQ(state(), facts);
    odb::check(path, context);
  }

  // A failure of all steps from some point on is also what a kill leaves.
  void fail_each_step(const std::function<void()>& action, const Facts& after) {
    const std::optional<Facts> before = state();
    const std::string bytes = read_bytes(path);
    for (const std::size_t failures : {std::size_t{1}, SIZE_MAX}) {
      for (std::size_t step = 0;; ++step) {
        SCOPED_TRACE(testing::Message() << failures << " failures from step " << step);
        before ? write_bytes(path, bytes) : static_cast<void>(std::filesystem::remove(path));
        FaultyDisk faulty{step, failures};
        const std::optional<Error> error = run_on(faulty, action);
        const bool is_unsure = error && !error->diagnostic().hint.empty();
        EXPECT_FALSE(is_unsure && failures == 1);
        EXPECT_TRUE(state() == (error ? before : after) || (is_unsure && state() == after));
        expect_usable();
        if (faulty.steps.size() > step) continue;
        EXPECT_GE(step, 6);
        break;
      }
    }
  }

  // A cut keeps all that was synchronised, and of later writes any bytes or none.
  void cut_power_at_each_step(RandomChange change) {
    const Facts before = facts;
    const Facts after = change.after(facts);
    ASSERT_NE(before, after);
    const std::string start = read_bytes(path);
    FaultyDisk log;
    ASSERT_FALSE(run_on(log, [&] { change.apply(path, context); }));
    std::mt19937 random(0);
    for (std::size_t cut = 0; cut <= log.steps.size(); ++cut) {
      for (unsigned trial = 0; trial < 8; ++trial) {
        write_bytes(path, image_after(start, std::span(log.steps).first(cut), random));
        const std::optional<Facts> found = state();
        EXPECT_TRUE(found == after || (found == before && cut < log.steps.size())) << cut;
        if (trial == 0) expect_usable();
      }
    }
  }

  static std::string image_after(std::string image, std::span<const FaultyDisk::Step> steps,
                                 std::mt19937& random) {
    for (std::size_t i = 0; i < steps.size(); ++i) {
      const FaultyDisk::Step& step = steps[i];
      const bool is_synced = std::ranges::any_of(steps.subspan(i), [](const auto& later) {
        return later.kind == FaultyDisk::Kind::kSync;
      });
      const unsigned quarters_kept = is_synced ? 4 : random() % 5;
      if (quarters_kept == 0) continue;
      image.resize(std::max(image.size(), step.offset + step.bytes.size()));
      for (std::size_t at = 0; at < step.bytes.size(); at += 16) {
        if (random() % 4 < quarters_kept) image.replace(step.offset + at, 16, step.bytes, at, 16);
      }
    }
    return image;
  }
};

TEST_F(Crash, WhileCreating) {
  RandomChange first(1, 20, false);
  fail_each_step([&] { first.apply(path, context); }, first.after({}));
}

TEST_F(Crash, WhileAdding) {
  change(1, 20);
  RandomChange added(2, 20, false);
  fail_each_step([&] { added.apply(path, context); }, added.after(facts));
}

TEST_F(Crash, WhileRemoving) {
  change(1, 300);
  RandomChange removed(1, 300, true);
  fail_each_step([&] { removed.apply(path, context); }, removed.after(facts));
}

TEST_F(Crash, WhileCompacting) {
  change(1, 100);
  change(2, 20, true);
  fail_each_step([&] { odb::compact(path, context); }, Facts(facts));
}

TEST_F(Crash, PowerCutWhileAdding) {
  change(1, 20);
  cut_power_at_each_step(RandomChange(2, 20, false));
}

TEST_F(Crash, PowerCutAfterAnotherHasTornARoot) {
  change(1, 20);
  for (const std::size_t torn : {std::size_t{0}, odb::kBlock}) {
    write_bytes(path, read_bytes(path).replace(torn + 20, 8, "whatever"));
    cut_power_at_each_step(RandomChange(3, 20, false));
    facts = read_facts(path);
  }
}

TEST_F(Crash, ANewFileIsOnTheDiskBeforeItGetsItsName) {
  FaultyDisk log;
  ASSERT_FALSE(run_on(log, [&] { change(1, 20); }));
  using enum FaultyDisk::Kind;
  const auto last = std::span(log.steps).last(3);
  EXPECT_EQ((std::array{last[0].kind, last[1].kind, last[2].kind}),
            (std::array{kSync, kRename, kSync}));
}

}  // namespace
}  // namespace oddslog::test

// NOLINTBEGIN(bugprone-reserved-identifier,readability-identifier-naming): the linker's names.
extern "C" {
using oddslog::test::disk;
using Kind = oddslog::test::FaultyDisk::Kind;

ssize_t __real_pwrite(int file, const void* bytes, size_t size, off_t offset);
int __real_rename(const char* from, const char* to);

ssize_t __wrap_pwrite(int file, const void* bytes, size_t size, off_t offset) {
  if (disk == nullptr || !disk->fails({Kind::kWrite, static_cast<std::size_t>(offset),
                                       std::string(static_cast<const char*>(bytes), size)})) {
    return __real_pwrite(file, bytes, size, offset);
  }
  if (disk->steps.size() == disk->first_failure + 1) __real_pwrite(file, bytes, 28, offset);
  errno = ENOSPC;
  return -1;
}

// No real power is cut, so nothing need reach the real disk.
int __wrap_fsync(int /*file*/) { return disk != nullptr && disk->fails({Kind::kSync}) ? -1 : 0; }

int __wrap_rename(const char* from, const char* to) {
  return disk != nullptr && disk->fails({Kind::kRename}) ? -1 : __real_rename(from, to);
}
}
// NOLINTEND(bugprone-reserved-identifier,readability-identifier-naming)

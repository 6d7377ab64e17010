#include <gtest/gtest.h>

#include "store/file/changes.h"
#include "store/file/check.h"
#include "support/thrown.h"

namespace oddslog::test {
namespace {

class Damage : public DatabaseTest {
 protected:
  // Two segments, and no byte that is left over from a merge.
  Damage() {
    change(4, 400);
    change(5, 10, true);
    sound = read_bytes(path);
  }

  std::string sound;
};

TEST_F(Damage, AFlippedBitIsFoundAndChangesNoFact) {
  ASSERT_EQ(odb::Snapshot::open(path)->segments().size(), 2);
  for (std::size_t at = 0; at < sound.size(); at += at % odb::kBlock < 64 ? 3 : 211) {
    std::string bytes = sound;
    bytes[at] = static_cast<char>(bytes[at] ^ 1 << at % 8);
    write_bytes(path, bytes);
    thrown_by([&] { EXPECT_EQ(read_facts(path), facts) << "byte " << at; });
    const auto error = thrown_by([&] { odb::check(path, context); });
    ASSERT_TRUE(error) << "byte " << at;
    EXPECT_EQ(error->diagnostic().where.file, path);
  }
}

TEST_F(Damage, ACutFileDoesNotOpen) {
  for (std::size_t size = 0; size < sound.size(); size += size < 80 ? 1 : 509) {
    write_bytes(path, sound.substr(0, size));
    EXPECT_TRUE(thrown_by([&] { return odb::Snapshot::open(path); })) << size;
  }
}

TEST_F(Damage, OpeningReadsNoBlock) {
  const std::uint64_t body = odb::Snapshot::open(path)->segments()[0].body.size();
  write_bytes(path, sound.replace(odb::kRootBytes, body, body, 'x'));
  const auto snapshot = odb::Snapshot::open(path);
  EXPECT_TRUE(thrown_by([&] { return read_facts(snapshot); }));
}

TEST_F(Damage, ALaterVersionIsRefusedAndLeftAlone) {
  sound[offsetof(odb::Root, version)] = 2;
  write_bytes(path, sound);
  const auto error = thrown_by([&] { change(6, 5); });
  ASSERT_TRUE(error);
  EXPECT_EQ(error->kind(), ErrorKind::kUnsupported);
  EXPECT_EQ(read_bytes(path), sound);
}

TEST_F(Damage, ForgedChecksumsCauseNoCrash) {
  const std::string original = ODDSLOG_SOURCE_DIR "/tests/store/file/version1.odb";
  const Forger forger(original);
  ASSERT_EQ(forger.forge(""), read_bytes(original));
  std::mt19937 random(0);
  unsigned refused = 0;
  for (unsigned trial = 0; trial < 1000; ++trial) {
    std::string edits(3 + trial % 4 * 3, ' ');
    for (char& byte : edits) byte = static_cast<char>(random());
    write_bytes(path, forger.forge(edits));
    refused += thrown_by([&] { return read_facts(path); }) ? 1 : 0;
    thrown_by([&] { odb::check(path, context); });
  }
  EXPECT_GT(refused, 100);
}

}  // namespace
}  // namespace oddslog::test

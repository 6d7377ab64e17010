// Whatever is changed in a database, and though its checksums are made to fit, reading it gives
// facts or an Error. A file that passes the check can be compacted, and keeps its facts.

#include <unistd.h>

#include <cstdint>
#include <cstdlib>
#include <filesystem>
#include <string>

#include "store/file/check.h"
#include "store/file/image.h"
#include "store/file/transaction.h"

namespace oddslog {
namespace {

void read_as_database(const std::string& path) {
  static const Context context({.threads = 1});
  test::Facts facts;
  try {
    facts = test::read_facts(path);
    odb::check(path, context);
  } catch (const Error&) {
    return;
  }
  odb::compact(path, context);
  if (test::read_facts(path) != facts) std::abort();
}

}  // namespace
}  // namespace oddslog

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  static const oddslog::test::Forger forger(ODDSLOG_SOURCE_DIR "/tests/store/file/version1.odb");
  static const std::string path =
      std::filesystem::temp_directory_path() / ("oddslog-fuzz-" + std::to_string(getpid()));
  oddslog::test::write_bytes(path, forger.forge(std::string(data, data + size)));
  oddslog::read_as_database(path);
  std::filesystem::remove(path);
  return 0;
}

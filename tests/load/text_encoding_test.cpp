#include "base/text_encoding.h"

#include <sys/stat.h>

#include "base/file_input.h"
#include "load/loader.h"

namespace oddslog {
namespace {

using std::string_literals::operator""s;

TEST(TextEncoding, ReadsUnicodeInEachForm) {
  const std::string clean = "a\u00E9\n\U0001F600\n";
  for (const std::string& bytes : {clean, "\xEF\xBB\xBF" + clean, "a\u00E9\r\n\U0001F600\r"s,
                                   "\xFF\xFE"
                                   "a\0\xE9\0\r\0\n\0\x3D\xD8\0\xDE\n\0"s,
                                   "\xFE\xFF\0a\0\xE9\0\n\xD8\x3D\xDE\0\0\n"s,
                                   "\xFF\xFE\0\0a\0\0\0\xE9\0\0\0\n\0\0\0\0\xF6\x01\0\n\0\0\0"s}) {
    const DecodedText decoded = decode_text(bytes, "f");
    EXPECT_EQ(decoded.text, clean);
    EXPECT_FALSE(decoded.warning);
  }
  EXPECT_EQ(decode_text("a\0.\0\n\0"s, "f").text, "a.\n");
  EXPECT_EQ(decode_text("\0a\0.\0\n"s, "f").text, "a.\n");
}

TEST(TextEncoding, ReadsOtherLinesAsWindows1252) {
  const DecodedText decoded = decode_text("\u00E9\r\xE9\x80\n\xC0\xAF", "f");
  EXPECT_EQ(decoded.text, "\u00E9\n\u00E9\u20AC\n\u00C0\u00AF");
  EXPECT_EQ(decoded.warning.value_or(Diagnostic()).where.line, 2U);
}

TEST(TextEncoding, KeepsUtf8RoundAStrayByte) {
  EXPECT_EQ(decode_text("\u00E9\u00E8 \xEB", "f").text, "\u00E9\u00E8 \u00EB");
  EXPECT_EQ(decode_text("\x84gro\xDF\x93", "f").text, "\u201Egro\u00DF\u201C");
}

TEST(TextEncoding, RefusesWhatIsNotText) {
  EXPECT_TRUE(has(error_of([] { decode_text("a.\nb.\nc\0d.\n"s, "f"); }), "f:3: this is not text"));
  EXPECT_TRUE(has(error_of([] { decode_text("\xFF\xFE\n\0\x3D\xD8"s, "f"); }), "f:2: this is not"));
  EXPECT_TRUE(has(error_of([] { decode_text("\xFF\xFEx\0y"s, "f"); }), "f:1: this is not"));
}

TEST(FileInput, NamesTheFileAndTheCause) {
  const Loader loader;
  Loader::write("long", std::string(10'000, 'x'));
  EXPECT_EQ(read_file("long").size(), 10'000U);
  EXPECT_TRUE(has(error_of([] { read_file("none"); }), "none: cannot read the file: No such file"));
  EXPECT_TRUE(has(error_of([] { read_file("."); }), "Is a directory"));
}

TEST(FileInput, StopsWaitingOnASilentPipe) {
  const Loader loader;
  ASSERT_EQ(mkfifo("pipe", 0600), 0);
  const Budget budget({.timeout = 0.01});
  EXPECT_TRUE(has(error_of([&] { read_file("pipe", {}, &budget); }), "time limit"));
}

}  // namespace
}  // namespace oddslog

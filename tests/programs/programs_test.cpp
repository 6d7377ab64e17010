// Runs each .pl file of this folder under every setting. Comments state what must happen:
//
//   % expect: ATOM PROBABILITY   One for each answer.
//   % refused by: FLAGS          The settings whose flags contain FLAGS refuse the program.
//   %    ^ KIND: TEXT            An error or a warning at this place in the line above, whose
//                                message or hint contains TEXT. `%<` marks the first column.
//   % KIND: TEXT                 The same, at any place.

#include <gtest/gtest.h>

#include <algorithm>
#include <filesystem>
#include <fstream>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "oddslog/model.h"
#include "programs/settings.h"

namespace oddslog::test {
namespace {

struct Remark {
  std::optional<ErrorKind> kind;  // Nothing for a warning.
  std::string text;
  std::uint64_t line = 0;
  std::uint64_t column = 0;
};

struct Expectations {
  std::map<std::string, double> answers;
  std::vector<std::string> refusers;
  std::optional<Remark> error;
  std::vector<Remark> warnings;
};

void read_comment(const std::string& line, std::uint64_t number, Expectations& expected) {
  const std::map<std::string, std::optional<ErrorKind>> kinds{
      {"error", ErrorKind::kInput},
      {"unsupported", ErrorKind::kUnsupported},
      {"impossible", ErrorKind::kEvidence},
      {"limit", ErrorKind::kLimit},
      {"warning", std::nullopt}};
  const std::size_t start = line.find_first_not_of("% ^<");
  const std::size_t colon = line.find(": ");
  if (!line.starts_with('%') || colon == std::string::npos) return;
  const std::string key = line.substr(start, colon - start);
  const std::string text = line.substr(colon + 2);
  if (key == "expect") {
    expected.answers[text.substr(0, text.rfind(' '))] = std::stod(text.substr(text.rfind(' ')));
  } else if (key == "refused by") {
    expected.refusers.push_back(text);
  } else if (kinds.contains(key)) {
    Remark remark{kinds.at(key), text};
    if (const std::size_t mark = line.find_first_of("^<"); mark < start) {
      remark.line = number - 1;
      remark.column = line[mark] == '<' ? 1 : mark + 1;
    }
    (remark.kind ? expected.error.emplace() : expected.warnings.emplace_back()) = remark;
  }
}

Expectations read_expectations(const std::string& path) {
  Expectations expected;
  std::ifstream file(path);
  std::uint64_t number = 0;
  for (std::string line; std::getline(file, line);) read_comment(line, ++number, expected);
  return expected;
}

void expect_remark(const Diagnostic& said, const Remark& remark) {
  const std::string text = said.message + " (" + said.hint + ')';
  EXPECT_NE(text.find(remark.text), std::string::npos) << text;
  if (remark.line == 0) return;
  EXPECT_EQ(std::pair(said.where.line, said.where.column), std::pair(remark.line, remark.column))
      << text;
}

void expect_answers(const Answers& answers, const Expectations& expected, const Setting& setting) {
  EXPECT_FALSE(expected.error) << "there was no error";
  EXPECT_EQ(answers.size(), expected.answers.size());
  for (std::size_t i = 0; i < answers.size(); ++i) {
    const Answer answer = answers[i];
    const auto found = expected.answers.find(answer.atom);
    ASSERT_NE(found, expected.answers.end()) << "unexpected answer " << answer.atom;
    EXPECT_TRUE(answer.exact || setting.is_sampling()) << answer.atom;
    EXPECT_NEAR(answer.probability, found->second,
                answer.exact ? 1e-9 : 2 * setting.options.epsilon)
        << answer.atom;
    EXPECT_LE(answer.lower, found->second * (1 + 1e-9)) << answer.atom;
    EXPECT_GE(answer.upper, found->second * (1 - 1e-9)) << answer.atom;
  }
}

void run_program(const std::string& path, const Expectations& expected, const Setting& setting) {
  const bool refuses = std::any_of(
      expected.refusers.begin(), expected.refusers.end(),
      [&](const std::string& flags) { return setting.flags.find(flags) != std::string::npos; });
  std::vector<Diagnostic> warnings;
  Model model({.warning = [&](const Diagnostic& said) { warnings.push_back(said); }});
  Options options = setting.options;
  options.grounding_limit = 2000;
  try {
    model.add_program_file(path, options);
    const Answers answers = model.query({}, options);
    if (answers.stopped()) throw Error(*answers.stopped());
    EXPECT_FALSE(refuses) << "the program was not refused";
    expect_answers(answers, expected, setting);
  } catch (const Error& error) {
    if (refuses && error.kind() == ErrorKind::kUnsupported) return;
    ASSERT_TRUE(expected.error) << error.diagnostic().where.line << ": " << error.what();
    EXPECT_EQ(error.kind(), expected.error->kind) << error.what();
    expect_remark(error.diagnostic(), *expected.error);
  }
  ASSERT_EQ(warnings.size(), expected.warnings.size())
      << (warnings.empty() ? "" : warnings.back().message);
  for (std::size_t i = 0; i < warnings.size(); ++i)
    expect_remark(warnings[i], expected.warnings[i]);
}

const char* const kProgramFolder = ODDSLOG_SOURCE_DIR "/tests/programs/";

std::vector<std::string> program_names() {
  std::vector<std::string> names;
  for (const auto& entry : std::filesystem::directory_iterator(kProgramFolder)) {
    if (entry.path().extension() == ".pl") names.push_back(entry.path().stem());
  }
  std::sort(names.begin(), names.end());
  return names;
}

class ProgramFile : public testing::TestWithParam<std::string> {};

TEST_P(ProgramFile, DoesWhatItStates) {
  const std::string path = kProgramFolder + GetParam() + ".pl";
  const Expectations expected = read_expectations(path);
  ASSERT_TRUE(expected.error || !expected.answers.empty()) << "the file states nothing";
  for (const Setting& setting : all_settings()) {
    // Sampling cannot tell impossible evidence from rare evidence.
    if (setting.is_sampling() && expected.error && expected.error->kind == ErrorKind::kEvidence)
      continue;
    SCOPED_TRACE(setting.flags);
    run_program(path, expected, setting);
    if (HasFailure()) return;
  }
}

INSTANTIATE_TEST_SUITE_P(, ProgramFile, testing::ValuesIn(program_names()),
                         [](const auto& program) { return program.param; });

}  // namespace
}  // namespace oddslog::test

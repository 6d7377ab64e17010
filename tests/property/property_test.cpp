#include "property/property.h"

#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>
#include <set>
#include <string>

#include "oddslog/model.h"
#include "programs/settings.h"

namespace oddslog::sketch {
namespace {

using test::Setting;

Model model_of(const std::string& text) {
  Model model;
  model.add_program(text, "sketch.pl", {.threads = 1});
  return model;
}

std::string compare_answers(const Answers& answers, const Truth& truth, bool must_be_exact) {
  constexpr double kTolerance = 1e-9;
  if (answers.stopped()) return answers.stopped()->what();
  if (truth.evidence == 0) return "impossible evidence was accepted";
  std::set<std::string> listed;
  for (std::size_t i = 0; i < answers.size(); ++i) {
    const Answer answer = answers[i];
    const auto expected = truth.answers.find(answer.atom);
    if (expected == truth.answers.end()) return answer.atom + " was not asked for";
    if (!listed.insert(answer.atom).second) return answer.atom + " is listed twice";
    if (must_be_exact && !answer.exact) return answer.atom + " is not exact";
    const double p = expected->second;
    // Six standard deviations: the sampler's own tests check its intervals closely.
    const bool far =
        answer.sampled && std::abs(answer.probability - p) >
                              3 / std::sqrt(static_cast<double>(answer.sampled->worlds));
    if (!(answer.lower - kTolerance <= p && p <= answer.upper + kTolerance) || far) {
      return answer.atom + " is " + std::to_string(answer.probability) + ", not " +
             std::to_string(p);
    }
  }
  for (const auto& [atom, p] : truth.answers) {
    if ((p > 0 || truth.required.contains(atom)) && !listed.contains(atom))
      return atom + " is missing";
  }
  return {};
}

std::string check_setting(Model& model, const Setting& setting, const Sketch& sketch,
                          const Truth& truth) {
  // Sampling would spend all its effort on looking for such evidence.
  if (setting.is_sampling() && truth.evidence < 1e-3) return {};
  try {
    return compare_answers(model.query({}, setting.options), truth, !setting.is_sampling());
  } catch (const Error& error) {
    const bool may_refuse = (sketch.may_need_callers && setting.options.magic == Magic::kOff) ||
                            (sketch.may_negate_itself && setting.is_tcp());
    if (error.kind() == ErrorKind::kUnsupported && may_refuse) return {};
    if (error.kind() == ErrorKind::kEvidence && truth.evidence == 0) return {};
    return "line " + std::to_string(error.diagnostic().where.line) + ": " + error.what();
  }
}

TEST(RandomPrograms, DefaultMethodEqualsEnumeration) {
  check_property(0, 800, [](const Sketch& sketch, const Truth& truth) {
    Model model = model_of(program_text(sketch));
    return check_setting(model, test::all_settings().front(), sketch, truth);
  });
}

// One model serves all, so a query must also leave it as it was.
TEST(RandomPrograms, EverySettingEqualsEnumerationOrRefuses) {
  check_property(1'000'000, 200, [](const Sketch& sketch, const Truth& truth) {
    Model model = model_of(program_text(sketch));
    for (const Setting& setting : test::all_settings()) {
      const std::string fault = check_setting(model, setting, sketch, truth);
      if (!fault.empty()) return setting.flags + ": " + fault;
    }
    return std::string();
  });
}

TEST(RandomPrograms, ThreadsChangeNoBit) {
  check_property(2'000'000, 100, [](const Sketch& sketch, const Truth& truth) {
    if (truth.evidence == 0) return std::string();
    const Answers one = model_of(program_text(sketch)).query({}, {.threads = 1});
    const Answers two = model_of(program_text(sketch)).query({}, {.threads = 2});
    bool same = one.size() == two.size();
    for (std::size_t i = 0; same && i < one.size(); ++i) {
      same = one[i].atom == two[i].atom && one[i].probability == two[i].probability;
    }
    return std::string(same ? "" : "the answers differ");
  });
}

TEST(RandomPrograms, GroundProgramHasTheSameAnswers) {
  check_property(3'000'000, 300, [](const Sketch& sketch, const Truth& truth) {
    if (truth.evidence == 0) return std::string();
    const Setting setting = test::all_settings().front();
    const std::string ground = model_of(program_text(sketch)).ground({}, setting.options);
    Model model = model_of(ground);
    const std::string fault = check_setting(model, setting, sketch, truth);
    return fault.empty() ? fault : fault + " in\n" + ground + "which came from";
  });
}

}  // namespace
}  // namespace oddslog::sketch

// Uses each part of the API through the installed headers and the shared library.
#include <oddslog/model.h>

#include <cmath>
#include <cstdio>
#include <exception>
#include <string>

namespace {

bool answers_correctly() {
  oddslog::Options options;
  oddslog::set_option(options, oddslog::option_table().front().name, "exact");
  oddslog::validate(options);

  oddslog::Model model;
  model.add_program("0.3::rain. 0.5::sprinkler. wet :- rain ; sprinkler. query(wet).");
  const oddslog::Answers answers = model.query({}, options);
  answers.write(oddslog::parse_format("json"),
                [](std::string_view text) { std::fwrite(text.data(), 1, text.size(), stdout); });
  const std::vector<double> halves = {0.5, 0.5};
  return std::abs(answers[0].probability - 0.65) < 1e-12 &&
         std::abs(model.compile().evaluate(1, halves)[0] - 0.75) < 1e-12 &&
         model.explain().reasons()[0].proofs.size() == 2 && !oddslog::version().empty();
}

bool modes_write_their_results() {
  std::string text;
  const auto sink = [&](std::string_view piece) { text += piece; };
  oddslog::Model fixed;
  fixed.add_program("0.3::rain. evidence(rain). query(rain).");
  fixed.mpe().write(oddslog::Format::kText, sink);
  fixed.sample({}, {.as_evidence = true}).write(oddslog::Format::kText, sink);
  oddslog::Model unknown;
  unknown.add_program("t(_)::rain.");
  unknown.learn({.atoms = {"rain"}, .rows = {{{0, true}}}}).write(oddslog::Format::kText, sink);
  const auto has = [&](const char* part) { return text.find(part) != std::string::npos; };
  return has("Probability: 0.3") && has("evidence(rain).") && has("[t(_)::rain]");
}

bool facts_can_be_stored() {
  oddslog::Model model;
  model.add_program("0.3::rain(monday). 0.4::rain(friday).");
  model.save("rain.odb");
  return oddslog::DatabaseFile("rain.odb").info().tables.at(0).facts == 2;
}

bool errors_can_be_caught() {
  try {
    oddslog::Model().add_program("wet :- .", "broken.pl");
  } catch (const oddslog::Error& error) {
    return oddslog::describe(error.diagnostic()).starts_with("broken.pl:1:");
  }
  return false;
}

}  // namespace

int main() {
  try {
    const bool works = answers_correctly() && modes_write_their_results() && facts_can_be_stored();
    return works && errors_can_be_caught() ? 0 : 1;
  } catch (const std::exception& error) {
    std::puts(error.what());
    return 1;
  }
}

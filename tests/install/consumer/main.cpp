// Uses each part of the API through the installed headers and the shared library.
#include <oddslog/model.h>

#include <cmath>
#include <cstdio>
#include <exception>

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
    return answers_correctly() && errors_can_be_caught() ? 0 : 1;
  } catch (const std::exception& error) {
    std::puts(error.what());
    return 1;
  }
}

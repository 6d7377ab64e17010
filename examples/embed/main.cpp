// Keeps a model in memory, gives it facts from vectors, and asks it again as the facts change.
#include <oddslog/model.h>

#include <cstdio>
#include <vector>

namespace {

using Names = std::vector<oddslog::Value>;

void print_reachable(oddslog::Model& model) {
  const oddslog::Answers answers = model.query({.goals = {"reach(gateway, _)"}}, {.timeout = 5});
  if (answers.stopped()) throw oddslog::Error(*answers.stopped());
  for (std::size_t i = 0; i < answers.size(); ++i) {
    std::printf("%s %s\n", answers[i].atom.c_str(), answers.probability_text(i).c_str());
  }
}

}  // namespace

int main() {
  try {
    oddslog::Model model;
    model.add_program("reach(X, Y) :- link(X, Y).  reach(X, Z) :- reach(X, Y), link(Y, Z).");
    model.add_facts("link", {{"from", Names{"gateway", "gateway", "cache"}},
                             {"to", Names{"cache", "store", "store"}},
                             {"probability", std::vector{0.9, 0.5, 0.8}}});
    print_reachable(model);

    std::puts("Without the direct link:");
    model.remove_facts("link", {{"from", Names{"gateway"}}, {"to", Names{"store"}}});
    print_reachable(model);
  } catch (const oddslog::Error& error) {
    std::fprintf(stderr, "%s\n", oddslog::describe(error.diagnostic()).c_str());
    return 1;
  }
}

#include "tasks/explain/ground_text.h"

#include <gtest/gtest.h>

#include "support/problem_builder.h"
#include "tasks/explain/named_problem.h"

namespace oddslog {
namespace {

using test::ProblemBuilder;

TEST(GroundText, WritesChoicesWhereTheyWere) {
  ProblemBuilder builder;
  const auto atoms = builder.atoms(4);
  const Literal fact = builder.choice(1e-12);
  const auto die = builder.group({0.5, 0.25});
  builder.rule(atoms[0], {fact, builder.choice(1), atoms[1], ~atoms[2]});
  builder.rule(atoms[1], {fact, die[0]});
  builder.rule(atoms[2], {die[1], fact});
  builder.rule(atoms[3], {fact});
  const Problem problem = builder.build({atoms[0]}, {~atoms[2]});
  Provenance provenance = test::plain_provenance(problem.lineage);
  for (const int drawn : {1, 2, 3}) provenance.choices[drawn].is_fact = false;
  EXPECT_EQ(ground_text(problem, provenance, {"a0"}, Budget()),
            "1.0e-12::c0.\n"
            "0.5::a1; 0.25::a2 :- c0.\n"
            "1.0::a0 :- c0, a1, \\+a2.\n"
            "evidence(a2,false).\n"
            "query(a0).\n");
}

TEST(GroundText, KeepsApartWhatSharesATextOrClashes) {
  ProblemBuilder builder;
  const auto atoms = builder.atoms(5);
  const Literal first = builder.choice(0.5);
  const Literal second = builder.choice(0.5);
  builder.rule(atoms[0], {atoms[1], atoms[2], ~atoms[3], ~atoms[4]});
  builder.rule(atoms[1], {first});
  builder.rule(atoms[2], {first, second});
  builder.rule(atoms[3], {~second});
  const Problem problem = builder.build({atoms[0], ~first});
  Provenance provenance = test::plain_provenance(problem.lineage);
  provenance.atoms = {{"p"}, {"p"}, {"succ(1,3)"}, {"not_1", true}, {"aux(3)"}};
  provenance.choices[0].text = provenance.choices[1].text = "f";
  EXPECT_EQ(ground_text(problem, provenance, {"p", "\\+f"}, Budget()),
            "0.5::f.\n"
            "0.5::choice(5,f).\n"
            "p :- copy(1,p), copy(2,succ(1,3)), \\+aux(3), \\+copy(4,aux(3)).\n"
            "copy(1,p) :- f.\n"
            "copy(2,succ(1,3)) :- f, choice(5,f).\n"
            "aux(3) :- \\+choice(5,f).\n"
            "copy(4,aux(3)) :- fail.\n"
            "query(p).\n"
            "query(\\+f).\n");
}

TEST(GroundText, DefinesEachQueryThatSharesAnAtom) {
  ProblemBuilder builder;
  const Literal never = builder.atom();
  const Problem problem = builder.build({never, never, ~never});
  EXPECT_EQ(
      ground_text(problem, test::plain_provenance(problem.lineage), {"x", "y", "z"}, Budget()),
      "x :- fail.\ny :- x.\nz :- \\+x.\nquery(x).\nquery(y).\nquery(z).\n");
}

TEST(GroundText, LeavesBuiltInsUndefined) {
  ProblemBuilder builder;
  const Problem problem = builder.build({builder.atom()});
  EXPECT_EQ(ground_text(problem, test::plain_provenance(problem.lineage), {"1>2"}, Budget()),
            "query(1>2).\n");
}

}  // namespace
}  // namespace oddslog

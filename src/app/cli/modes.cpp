#include "app/cli/modes.h"

#include <algorithm>
#include <array>

namespace oddslog::cli {
namespace {

constexpr auto kModes = std::to_array<Mode>({
    {"explain", Action::kExplain, "Print the most probable proofs of each answer",
     R"(Usage: oddslog explain [OPTIONS] PROGRAM...

Prints each answer with its most probable proofs, and the probabilities that it is most sensitive
to. With --format dot, it draws the ground program for Graphviz instead.
)",
     "text|dot", "--query --evidence --effort --best --above --timeout --format --output ",
     R"(  oddslog explain network.pl -q 'reaches(hub,island)' --top 1
  oddslog explain network.pl --format dot | dot -Tsvg > lineage.svg
)"},
    {"ground", Action::kGround, "Print the ground program that the answers depend on",
     R"(Usage: oddslog ground [OPTIONS] PROGRAM...

Prints the ground clauses that the queries and the evidence depend on. They form a program with the
same answers, which ProbLog can run too.
)",
     "text|dot", "--query --evidence --timeout --grounding-limit --format --output ",
     "  oddslog ground rules.pl --facts tables/ -o ground.pl\n"},
    {"mpe", Action::kMpe, "Find the most probable world, given the evidence",
     R"(Usage: oddslog mpe [OPTIONS] PROGRAM...

Finds the most probable values of all the choices that the evidence and the queries depend on, and
prints their probability. It lists the queries, or the choices if there is no query. A result that
is not proved best within --effort is marked, and comes with bounds.
)",
     "text|json", "--query --evidence --effort --timeout --format --output ",
     "  oddslog mpe lights.pl -e '\\+lit(hall)'\n"},
    {"map", Action::kMap, "Find the most probable joint values of the queries",
     R"(Usage: oddslog map [OPTIONS] PROGRAM...

Finds the most probable joint truth values of the queries, with all else summed out, and prints
their probability given the evidence. A result that is not proved best within --effort is marked,
and comes with bounds.
)",
     "text|json", "--query --evidence --effort --timeout --format --output ",
     "  oddslog map lights.pl -q 'blown(_)' -e '\\+lit(hall)'\n"},
    {"dt", Action::kDecide, "Find the decisions with the greatest expected utility",
     R"(Usage: oddslog dt [OPTIONS] PROGRAM...

Finds the decisions with the greatest expected utility, given the evidence. In the program, `?::d.`
declares a decision, and `utility(Atom, Amount).` says what an atom is worth. A result that is not
proved best within --effort is marked, and comes with bounds.
)",
     "text|json", "--evidence --effort --timeout --format --output ",
     "  oddslog dt picnic.pl -e grey_sky\n"},
    {"sample", Action::kSample, "Draw worlds at random, given the evidence",
     R"(Usage: oddslog sample [OPTIONS] PROGRAM...

Draws independent worlds, given the evidence, and prints the queries that hold in each. With
--estimate, the formats are only text and json.
)",
     "text|json|csv|tsv", "--query --evidence --effort --seed --timeout --format --output ",
     "  oddslog sample alarm.pl -N 1000 --format csv -o worlds.csv\n"},
    {"lfi", Action::kLearn, "Learn probabilities from examples",
     R"(Usage: oddslog lfi [OPTIONS] PROGRAM EXAMPLES...

Learns the probabilities that the program writes as t(_), or as t(0.3) to start from 0.3. A file of
examples has lines such as `evidence(fever,true).`, with `---` between two examples. Or it is a
.csv or .tsv table with a column for each atom. An example may leave any atom unobserved.

It prints the log-likelihood, the learned values, their names and the number of iterations.
)",
     "text|json", "--effort --seed --timeout --format --output ",
     "  oddslog lfi sensors.pl sensors.csv -O learned.pl\n"},
    {"db", Action::kDatabase, "Build, change or inspect a stored database",
     R"(Usage: oddslog db add FILE [PROGRAM...] DATA     add facts; creates FILE if need be
       oddslog db remove FILE [PROGRAM...] DATA  remove the facts with the arguments of any row
       oddslog db info FILE                      print its sizes and its predicates
       oddslog db check FILE                     verify its checksums and indexes
       oddslog db compact FILE                   give back the space of removed facts
       oddslog db export FILE FOLDER             write a CSV table for each predicate

A database is a file of indexed facts, which --facts opens at once. Each change is whole or absent.
DATA is --facts, --triples, or for add --graph. A PROGRAM is not stored: it only tells which column
of a table is the probability.
)",
     "",
     "--facts --header --no-header --text --columns --encoding --triples --graph "
     "--confidence-property --timeout --memory ",
     R"(  oddslog db add graph.odb rules.pl --facts tables/
  oddslog rules.pl --facts graph.odb -q 'path(a,_)'
)"},
});

}  // namespace

std::span<const Mode> modes() { return kModes; }

const Mode* find_mode(std::string_view name) {
  const auto* const found = std::ranges::find(kModes, name, &Mode::name);
  return found == kModes.end() ? nullptr : found;
}

}  // namespace oddslog::cli

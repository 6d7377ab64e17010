#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "base/source.h"
#include "oddslog/parameter.h"

namespace oddslog {

// What the parts of a Lineage stand for in the user's program. Recorded only on request.
struct Provenance {
  struct Atom {
    // As the user would write it. Two atoms may share a text, when a predicate was specialised
    // for a call.
    std::string text;
    // Stands for a negation, a disjunction or another part of a body, not for a user's atom.
    bool auxiliary = false;
    bool is_open = false;  // Its text has a variable, which no caller reads.
  };

  struct Choice {
    std::uint32_t parameter = 0;
    std::string text;      // The ground atom that it makes true.
    bool is_fact = false;  // A given fact, which a body reads directly; else a clause's choice.
    Span clause;
    std::vector<std::uint32_t> bindings;  // The ids of the terms that the clause's variables have.
  };

  struct Rule {
    // The clause that it is an instance of. No source for a rule that only passes on a fact.
    Span clause;
    // Body atoms that are certain, and so have no literal.
    std::vector<std::string> certain;
  };

  std::vector<Atom> atoms;      // By AtomId.
  std::vector<Rule> rules;      // By the rule's number.
  std::vector<Choice> choices;  // By ChoiceId.
  // A rule's is shared by its groundings, unless its probability has variables.
  std::vector<Parameter> parameters;
};

}  // namespace oddslog

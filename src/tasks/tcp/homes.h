#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <span>

#include "base/hash_map.h"
#include "grounding/bottom_up/consumer.h"
#include "grounding/rewrite/datalog.h"
#include "solvers/diagram/diagrams.h"

namespace oddslog {

inline std::uint64_t key_of(GroundAtom atom) {
  return std::uint64_t{raw(atom.relation)} << 32 | atom.row;
}

// Keeps facts about one constant together in the vtree. A rule such as `any :- p(X)` lines up all
// of p, and one for q would line up q elsewhere; `both :- p(X), q(X)` would then be exponential.
// So a constant that a wide disjunction ranges over gets a home, where later ones put their atoms.
class Homes {
 public:
  // What the instances of a rule for one head range over: a column of a traced body atom.
  struct Subject {
    std::size_t atom;  // Among the traced ones.
    std::uint32_t column;
    bool is_alone;  // No other atom of the body tells where this one belongs.
  };

  static constexpr std::ptrdiff_t kWide = 9;  // Terms.

  explicit Homes(Diagrams& diagrams) : diagrams_(diagrams) {}

  static std::optional<Subject> subject_of(const Rule& rule, const Datalog& program);

  // A constant's first formula gives it its home. A later one moves there with its whole tree, if
  // it may and that is the smaller.
  void visit(Term constant, Node formula, bool may_move);

  // The same for the choices of one atom's rules, which may be reached many rounds apart. A choice
  // moves only if its `body` is in the home's tree already, and so has no better place to offer.
  void visit_choice(GroundAtom head, Node choice, std::span<const Node> body);

 private:
  void move(Node formula, VtreeId home);

  Diagrams& diagrams_;
  HashMap<Term, VtreeId> homes_;
  HashMap<std::uint64_t, VtreeId> choice_homes_;  // By key_of() the head.
};

}  // namespace oddslog

#pragma once

#include <optional>
#include <span>
#include <string>
#include <vector>

#include "app/engine/session.h"
#include "base/hash_map.h"
#include "language/program/label.h"

namespace oddslog {

// While it lives, the session's program has a negligible probability in place of each label of one
// kind, so that it can be grounded as any other. The program's clauses, queries and evidence may be
// changed further meanwhile: they come back as they were.
class Amendment {
 public:
  // Fails if the program has labels of another mode.
  Amendment(Session& session, Label label);
  Amendment(const Amendment&) = delete;
  Amendment& operator=(const Amendment&) = delete;
  ~Amendment();

  // Those with such a label, as written.
  [[nodiscard]] std::span<const Clause* const> clauses() const { return labelled_; }
  // The position among them of the clause that the choice comes from.
  [[nodiscard]] std::optional<std::size_t> find(const Provenance::Choice& choice) const;

 private:
  Program& program_;
  ClauseSet rules_;
  std::vector<Request> queries_;
  std::vector<Request> evidence_;
  std::vector<const Clause*> labelled_;
  HashMap<std::pair<const Source*, std::size_t>, std::size_t> by_place_;
};

// The atom of an answer, without its negation.
Term answer_atom(const AnswerList& answers, std::size_t i, TermStore& terms);

// A name for each of some choices: the atom that it makes true, or where that would mislead,
// `choice(LINE:COLUMN,ATOM,VALUE...)` with the values of its clause's variables. An atom's name
// misleads if two choices have it, or with `as_atoms` if the two can differ in truth.
std::vector<std::string> choice_names(const GroundProgram& program,
                                      std::span<const ChoiceId> choices, bool as_atoms,
                                      const TermStore& terms);

}  // namespace oddslog

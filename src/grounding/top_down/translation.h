#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <utility>
#include <vector>

#include "base/grouped.h"
#include "base/hash_map.h"
#include "grounding/record/numbering.h"
#include "grounding/top_down/search.h"
#include "problem/lineage/provenance.h"

namespace oddslog::top_down {

// Writes the atoms of a search's chart as a lineage.
//
// An unfinished search gives two programs. The lower has the derivations that were found. The upper
// also gives each unfinished table an atom `more`, with a rule for what each of its pending items
// has used so far: any derivation that is missing goes through one of them. Each program reads its
// negations from the other. Where tables are complete, the two share their atoms.
class Translation {
 public:
  static constexpr Literal kFalse{kFalseAtom};
  static constexpr Literal kTrue{kTrueAtom};

  // Without a `provenance`, none is recorded. All three must outlive it.
  Translation(const Search& search, Lineage& lineage, Provenance* provenance);

  [[nodiscard]] bool is_whole() const { return is_whole_; }

  // That one of these atoms of the chart holds, in the lower program or the upper.
  Literal any_of(std::span<const Id> atoms, bool is_upper);
  // That the table has a derivation which was not found.
  Literal more(Id table);
  // Writes the rules of the literals that were given out, and of all that they depend on.
  void finish();

  // Null unless the lineage's atom is one of a predicate or of a part of a body.
  [[nodiscard]] const Atom* chart_atom(AtomId id) const;
  [[nodiscard]] Provenance::Atom description(AtomId id) const;

 private:
  // What an atom of the lineage stands for.
  struct Node {
    enum class Kind : std::uint8_t {
      kConstant,
      kLower,    // An atom of the chart.
      kUpper,    //
      kMore,     // Of a table.
      kOnwards,  // An answer holds in the upper program, or a later one of its table does.
      kUnion,    // One of several atoms holds.
    };
    Kind kind;
    Id id;
  };
  using enum Node::Kind;

  // A range of `literals_`.
  struct Body {
    std::size_t first;
    std::size_t size;
    const RulePlan* plan;
  };

  void survey_unfinished();
  [[nodiscard]] bool is_final(Id id) const;
  Literal node(Node::Kind kind, Id id);
  Literal literal(Id id, bool is_upper);
  ChoiceId fact_choice(const Atom& atom, Row row);
  ChoiceId draw_choice(const Definition& rule, std::uint32_t draw);
  void add_trail(Id trail, bool is_upper, const Atom* derived = nullptr,
                 const RulePlan* plan = nullptr);
  void add_rule(std::span<const Literal> body, const RulePlan* plan = nullptr);
  void add_derivations(const Atom& atom, bool is_upper);
  void add_pending(Id id);
  void define(Node own);
  [[nodiscard]] std::span<const Term> values_of(const Atom& atom) const;
  [[nodiscard]] std::string text_of(const Atom& atom) const;
  void describe();

  const Search& search_;
  const Chart& chart_;
  Lineage& lineage_;
  Provenance* provenance_;
  bool is_whole_;               // The search has finished, and lost nothing.
  std::vector<bool> is_final_;  // By atom: it is an answer of a complete table.
  // A complete table may have negated one that is not, so no atom serves both programs.
  bool sides_differ_ = false;
  // The waiters of each table, and kNone for its other tasks. Absent if `more` is taken to be true.
  std::optional<Grouped<Id>> pending_;
  std::vector<Node> nodes_{{kConstant, raw(kFalseAtom)}, {kConstant, raw(kTrueAtom)}};
  HashMap<std::uint64_t, AtomId> numbers_;
  HashMap<std::pair<const FactTable*, Row>, ChoiceId> fact_choices_;
  HashMap<std::uint32_t, ChoiceId> draw_groups_;
  std::vector<std::vector<Literal>> unions_;

  // Scratch space.
  std::vector<TrailEntry> events_;
  std::vector<Literal> literals_;
  std::vector<Body> bodies_;
};

}  // namespace oddslog::top_down

#pragma once

#include <cstdint>
#include <deque>
#include <optional>
#include <vector>

#include "grounding/bottom_up/extension.h"
#include "grounding/record/recorder.h"
#include "problem/lineage/lineage.h"

namespace oddslog {

inline constexpr AtomId kFalseAtom{0};
inline constexpr AtomId kTrueAtom{1};

// Gives the atoms of traced relations their ids in the lineage, and facts and draws their choices.
// It costs what the logs do: of a large table that is little used, only the used rows get ids.
class Numbering {
 public:
  // Where a relation's ids begin, and how many it has.
  struct Block {
    std::uint32_t first = 0;
    std::uint32_t size = 0;
    Buffer<Row> rows;  // Ascending. Empty if the ids are for all rows.

    [[nodiscard]] Row row(std::uint32_t i) const { return rows.empty() ? i : rows[i]; }
  };

  Numbering(const Materialisation& model, const std::deque<InstanceLog>& logs, bool only_used_rows);

  [[nodiscard]] const Block& block(RelationId relation) const { return blocks_[raw(relation)]; }
  [[nodiscard]] std::uint32_t atom_count() const { return atom_count_; }
  [[nodiscard]] std::uint32_t first_draw() const { return first_draw_; }

  [[nodiscard]] Literal literal(GroundAtom atom) const {
    if (atom.row == kNoRow) return Literal(kFalseAtom);
    const Relation& relation = program_[atom.relation];
    if (!relation.traced) return Literal(kTrueAtom);
    const Block& ids = block(atom.relation);
    if (relation.facts == nullptr) return Literal(AtomId{ids.first + atom.row});
    if (relation.facts->probability(atom.row) == kCertain) {
      return Literal(kTrueAtom);
    }
    return Literal(ChoiceId{ids.first + (ids.rows.empty() ? atom.row : rank(ids, atom.row))});
  }

  // The literal of the relation's first row, if the rows have consecutive literals.
  [[nodiscard]] std::optional<Literal> first_literal(RelationId relation) const;

 private:
  static std::uint32_t rank(const Block& block, Row row);

  const Datalog& program_;
  std::vector<Block> blocks_;
  std::uint32_t atom_count_ = 2;
  std::uint32_t first_draw_ = 0;
};

}  // namespace oddslog

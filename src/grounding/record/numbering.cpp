#include "grounding/record/numbering.h"

#include <algorithm>

#include "base/limits.h"

namespace oddslog {
namespace {

// Sorting the used rows costs about as much as copying this many probabilities.
constexpr std::size_t kRowsPerUse = 32;

}  // namespace

Numbering::Numbering(const Materialisation& model, const std::deque<InstanceLog>& logs,
                     bool only_used_rows)
    : program_(model.program), blocks_(program_.relations.size()) {
  std::vector<std::size_t> uses(blocks_.size());
  for (const InstanceLog& log : logs) {
    for (const RelationId relation : log.body) uses[raw(relation)] += log.size();
  }
  const auto is_sparse = [&](RelationId relation) {
    const FactTable* facts = program_[relation].facts;
    return facts != nullptr &&
           (only_used_rows || uses[raw(relation)] * kRowsPerUse < facts->size());
  };
  for (const InstanceLog& log : logs) {
    for (std::size_t j = 0; j < log.body.size(); ++j) {
      if (!is_sparse(log.body[j])) continue;
      for (std::size_t i = 1 + j; i < log.words.size(); i += log.width()) {
        if (program_[log.body[j]].facts->probability(log.words[i]) == kCertain) continue;
        blocks_[raw(log.body[j])].rows.push_back(log.words[i]);
      }
    }
  }
  for (std::size_t i = 0; i < blocks_.size(); ++i) {
    const auto id = make_id<RelationId>(i);
    if (!program_[id].traced) continue;
    Block& block = blocks_[i];
    std::sort(block.rows.begin(), block.rows.end());
    block.rows.truncate(std::unique(block.rows.begin(), block.rows.end()) - block.rows.begin());
    block.size = is_sparse(id) ? static_cast<Row>(block.rows.size()) : model[id].visible_end;
    std::uint32_t& count = program_[id].facts != nullptr ? first_draw_ : atom_count_;
    block.first = count;
    count += block.size;
    if (count + model.draws.size() > limits::kRows) {
      throw Error(ErrorKind::kLimit, {"the ground program has too many atoms or choices"});
    }
  }
}

std::optional<Literal> Numbering::first_literal(RelationId relation) const {
  const FactTable* facts = program_[relation].facts;
  const Block& ids = block(relation);
  if (!program_[relation].traced || !ids.rows.empty()) return {};
  if (facts == nullptr) return Literal(AtomId{ids.first});
  if (facts->may_have_certain_rows()) return {};
  return Literal(ChoiceId{ids.first});
}

std::uint32_t Numbering::rank(const Block& block, Row row) {
  return std::lower_bound(block.rows.begin(), block.rows.end(), row) - block.rows.begin();
}

}  // namespace oddslog

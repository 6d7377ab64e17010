#include "load/row_filter.h"

#define XXH_INLINE_ALL
#include <xxhash.h>

#include <algorithm>
#include <bit>
#include <optional>

namespace oddslog {
namespace {

// Each group costs a hash a row; with more, interning every row is cheaper.
constexpr std::size_t kMostGroups = 16;

std::uint64_t hash_cell(const Cell& cell) {
  if (cell.kind == Cell::Kind::kInteger) return cell.integer;
  if (cell.kind == Cell::Kind::kReal) return std::bit_cast<std::uint64_t>(cell.real + 0.0);
  return XXH3_64bits(cell.text.data(), cell.text.size());
}

// Nothing if no cell can be that term.
std::optional<Cell> cell_of(const TermStore& terms, Term term) {
  switch (terms.kind(term)) {
    case TermKind::kAtom:
      return Cell{.text = terms.text(term)};
    case TermKind::kInteger:
      return Cell{.kind = Cell::Kind::kInteger, .integer = terms.integer_value(term)};
    case TermKind::kBigInteger:
      return Cell{.kind = Cell::Kind::kBigInteger, .text = terms.text(term)};
    case TermKind::kFloat:
      return Cell{.kind = Cell::Kind::kReal, .real = terms.real_value(term)};
    default:
      return std::nullopt;
  }
}

}  // namespace

RowFilter::RowFilter(const TableRequest& request, const TermStore& terms)
    : keeps_all_(!request.selections) {
  if (!request.selections) return;
  for (const Selection& selection : *request.selections) {
    std::vector<std::uint32_t> arguments;
    std::uint64_t hash = 0;
    for (const auto [argument, value] : selection) {
      const std::optional<Cell> cell = cell_of(terms, value);
      if (!cell) break;
      arguments.push_back(argument);
      hash = mix_hash(hash, hash_cell(*cell));
    }
    if (arguments.size() < selection.size()) continue;
    auto group = std::find_if(groups_.begin(), groups_.end(),
                              [&](const Group& other) { return other.arguments == arguments; });
    if (group == groups_.end()) group = groups_.insert(group, {arguments});
    group->hashes.push_back(hash);
    keeps_all_ = arguments.empty() || groups_.size() > kMostGroups;
    if (keeps_all_) return;
  }
  for (Group& group : groups_) std::sort(group.hashes.begin(), group.hashes.end());
}

bool RowFilter::selects(std::span<const Cell> row) const {
  return std::any_of(groups_.begin(), groups_.end(), [&](const Group& group) {
    std::uint64_t hash = 0;
    for (const std::uint32_t argument : group.arguments) {
      hash = mix_hash(hash, hash_cell(row[argument]));
    }
    // A search without branches, since a hash is as likely to go one way as the other.
    const std::uint64_t* first = group.hashes.data();
    for (std::size_t count = group.hashes.size(); count > 1; count -= count / 2) {
      first += first[count / 2] <= hash ? count / 2 : 0;
    }
    return *first == hash;
  });
}

}  // namespace oddslog

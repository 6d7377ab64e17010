#include "grounding/bottom_up/readers.h"

#include <algorithm>

namespace oddslog {

void Readers::add(BodyPlace reader, const std::vector<Pattern>& arguments) {
  const auto number = static_cast<std::uint32_t>(entries_.size());
  entries_.push_back({reader});
  Columns columns;
  std::uint64_t hash = 0;
  for (std::uint32_t column = 0; column < arguments.size(); ++column) {
    if (!arguments[column].is_constant()) continue;
    columns.push_back(column);
    hash = mix_hash(hash, raw(arguments[column].term));
  }
  if (columns.empty()) return without_constants_.push_back(number);
  auto group = std::find_if(groups_.begin(), groups_.end(),
                            [&](const Group& other) { return other.columns == columns; });
  if (group == groups_.end()) group = groups_.insert(group, {columns});
  group->entries[hash].push_back(number);
}

RowRange Readers::delta_of(const Extension& extension) {
  if (extension.revised.empty()) return {nullptr, extension.old_end, extension.visible_end};
  delta_.clear();
  delta_.append(extension.revised);
  for (Row row = extension.old_end; row < extension.visible_end; ++row) delta_.push_back(row);
  return {delta_.data(), 0, delta_.size()};
}

void Readers::route(const Tuples& tuples, Row row) {
  for (const Group& group : groups_) {
    std::uint64_t hash = 0;
    for (const std::uint32_t column : group.columns)
      hash = mix_hash(hash, raw(tuples[row][column]));
    const auto found = group.entries.find(hash);
    if (found == group.entries.end()) continue;
    for (const std::uint32_t number : found->second) {
      if (entries_[number].rows.empty()) due_.push_back(number);
      entries_[number].rows.push_back(row);
    }
  }
}

void Readers::dispatch(const Extension& extension, FunctionRef<void(BodyPlace, RowRange)> fire) {
  constexpr std::size_t kFewReaders = 8;
  const RowRange delta = delta_of(extension);
  if (entries_.size() - without_constants_.size() <= kFewReaders) {
    for (const Entry& entry : entries_) fire(entry.reader, delta);
    return;
  }
  due_ = without_constants_;
  for (std::size_t i = delta.begin; i < delta.end; ++i) route(extension.tuples(), delta[i]);
  std::sort(due_.begin(), due_.end());
  for (const std::uint32_t number : due_) {
    std::vector<Row>& rows = entries_[number].rows;
    fire(entries_[number].reader, rows.empty() ? delta : RowRange{rows.data(), 0, rows.size()});
    rows.clear();
  }
}

}  // namespace oddslog

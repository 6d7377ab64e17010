#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <string_view>
#include <vector>

#include "base/buffer.h"
#include "store/term/term.h"

namespace oddslog {

// Ground atoms, each maybe negated, with their texts. The terms are those of the session.
struct AnswerList {
  struct Entry {
    const char* text;
    const Term* arguments;
    std::uint32_t text_size : 31;
    std::uint32_t negated : 1;
    std::uint32_t source;  // For whoever makes the list; in the end, the number of its query.
    Signature predicate;
  };

  [[nodiscard]] std::size_t size() const { return entries.size(); }
  // With "\+" in front if negated.
  [[nodiscard]] std::string_view text(std::size_t i) const {
    return {entries[i].text, entries[i].text_size};
  }
  [[nodiscard]] std::span<const Term> arguments(std::size_t i) const {
    return {entries[i].arguments, entries[i].predicate.arity};
  }

  AnswerList() = default;
  AnswerList(AnswerList&&) = default;
  AnswerList& operator=(AnswerList&&) = default;

  Buffer<Entry> entries;
  std::vector<std::size_t> by_text;  // The positions in the order of their texts, if ranked.
  // What the entries point into.
  std::vector<Buffer<char>> text_blocks;
  std::vector<Buffer<Term>> argument_blocks;
};

}  // namespace oddslog

#pragma once

#include <array>
#include <charconv>
#include <string>
#include <string_view>

#include "store/term/term_store.h"

// Single tokens, spelled so that they read back. Each function appends to `out`.
namespace oddslog {

void write_quoted(std::string& out, std::string_view text, char quote);

// With quotes only if it needs them.
void write_name(std::string& out, std::string_view text);

template <typename... Value>
void write_digits(std::string& out, Value... value) {
  std::array<char, 32> digits;
  out.append(digits.data(), std::to_chars(digits.begin(), digits.end(), value...).ptr);
}

// Writes nothing, and returns false, for a compound.
bool write_leaf(std::string& out, const TermStore& terms, Term term);

}  // namespace oddslog

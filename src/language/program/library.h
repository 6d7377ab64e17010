#pragma once

#include <cstdint>
#include <string>
#include <string_view>

// The predicates that oddslog defines in its own language.
namespace oddslog {

// Every program has it: length/2, call/N and subquery, and a rule for each built-in, by which a
// query or call/N can name it.
std::string system_library();

// The clauses of `library(name)`. Empty if there is no such library.
std::string library_text(std::string_view name);

// The name of a library that seems to define the predicate, for a hint. Empty if there is none.
std::string_view library_defining(std::string_view name, std::uint32_t arity);

}  // namespace oddslog

#pragma once

#include <cstdint>
#include <span>
#include <string>

#include "app/engine/session.h"

// Answers as bytes: those of shares on their way to the machine that asked, and stored ones.
namespace oddslog {

// The same for sessions that have read the same programs and map the same version of a database,
// and whose other tables have the same sizes. Empty for a session that maps none.
std::string fingerprint(const Session& session);

// The `common` first terms travel as their ids, so the reader must have stored just those.
std::string pack_solution(const Solution& solution, const TermStore& terms, std::uint32_t common);

// Merges by text, and keeps the order within each. An empty string stands for a share that did not
// come in time. `fault` is thrown for bytes that cannot be read.
Solution gather_solutions(std::span<const std::string> packs, TermStore& terms,
                          const Diagnostic& fault);

}  // namespace oddslog

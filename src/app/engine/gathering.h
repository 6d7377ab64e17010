#pragma once

#include <span>
#include <string>

#include "app/engine/session.h"

// The answers of shares, on their way from the machines that found them to the one that asked.
namespace oddslog {

// The same for sessions that have read the same programs and map the same version of a database,
// and whose other tables have the same sizes. Empty for a session that maps none.
std::string fingerprint(const Session& session);

// Stored terms travel as their ids, so the reader must map the same version of the database.
std::string pack_share(const Solution& solution, const TermStore& terms);

// An empty string stands for a share that did not come in time.
Solution gather_shares(std::span<const std::string> shares, TermStore& terms,
                       const Context& context);

}  // namespace oddslog

#pragma once

namespace oddslog {

/// The values of the flags --method, --magic, --knowledge and --join-order.
enum class Method { kAuto, kExact, kSample, kTcp, kTcpNaive };
enum class Magic { kOpt, kPlain, kOff };
enum class Knowledge { kBdd, kSdd };
enum class JoinOrder { kCost, kWritten };

}  // namespace oddslog

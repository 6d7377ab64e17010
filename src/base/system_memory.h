#pragma once

#include <cstddef>
#include <iosfwd>
#include <string>

namespace oddslog {

// Bytes of this process that are in main memory now, without the mapped pages of files, which the
// system can drop.
std::size_t resident_memory();

// The tightest memory limit on the control groups that `groups` lists as /proc/self/cgroup does,
// or SIZE_MAX.
std::size_t control_group_limit(std::istream& groups, const std::string& mount);

// The same for their CPU quotas, in cores, rounded up.
std::size_t control_group_cores(std::istream& groups, const std::string& mount);

// The least of the machine's memory and of the limits of this process and its control group.
std::size_t usable_memory();

}  // namespace oddslog

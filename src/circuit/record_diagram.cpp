#include "circuit/record.h"
namespace oddslog::circuit {
std::optional<Recorded> record_diagram(const Problem&, Inputs, Recorder&, std::size_t,
                                       const Budget&) {
  return {};
}
}  // namespace oddslog::circuit

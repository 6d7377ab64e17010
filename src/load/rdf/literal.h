#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "store/term/term_store.h"

namespace oddslog {

// One term for all the literals that have one value in OWL 2's datatype map, as `1`, `+01` and the
// decimal `1.0` do. An ill-formed literal keeps its text and type.
Term literal_term(TermStore& terms, std::string_view text, std::string_view datatype,
                  std::string_view language);

// Without a plus sign and needless zeros, and without a point if it is whole. Nothing if the text
// is no decimal.
std::optional<std::string> canonical_decimal(std::string_view text);

}  // namespace oddslog

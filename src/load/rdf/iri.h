#pragma once

#include <string>
#include <string_view>

#include "language/syntax/prefixes.h"

namespace oddslog {

bool has_scheme(std::string_view reference);

// As in RFC 3986, section 5.2. Without a base, or with a scheme of its own, it stays as it is.
std::string resolve_iri(std::string_view base, std::string_view reference);

// The `file:` IRI of a path.
std::string file_iri(const std::string& path);

// An atom as `ex:knows` or `ex:'Bird'`, with the longest prefix that fits. Empty if none does.
std::string prefixed_name(std::string_view iri, const Prefixes& prefixes);

// A term's text with that form for each quoted atom that has one.
std::string with_prefixed_names(std::string_view text, const Prefixes& prefixes);

}  // namespace oddslog

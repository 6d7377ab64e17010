#pragma once

#include <string>
#include <string_view>

#include "store/term/term_store.h"

// Users' text inside JSON and CSV. Each function appends to `out`.
namespace oddslog {

// Valid for any bytes: what is not UTF-8 becomes U+FFFD.
void write_json_string(std::string& out, std::string_view text);

// `prefix` and the term as one cell of a CSV or TSV row. An atom is its bare text, unless that
// would read back as something else or be a formula to a spreadsheet: then it gets Prolog's quotes.
// No cell but a negative number begins with =, +, - or @.
void write_cell(std::string& out, const TermStore& terms, Term term, char separator,
                std::string_view prefix = {});

}  // namespace oddslog

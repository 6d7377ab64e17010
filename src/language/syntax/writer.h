#pragma once

#include <span>
#include <string>

#include "store/term/pattern.h"
#include "store/term/term_store.h"

// Terms as text, laid out as ProbLog prints them and quoted so that they read back. Each function
// appends to `out`, and none recurses on the depth of a term. A term whose text would be vastly
// larger than its memory is an error.
namespace oddslog {

void write_term(std::string& out, const TermStore& terms, Term term);

// The atom `name(arguments...)`, which need not be in the store.
void write_atom(std::string& out, const TermStore& terms, Term name,
                std::span<const Term> arguments);

// A variable beyond `variable_names` is written as `_` and its number.
void write_pattern(std::string& out, const TermStore& terms, const Pattern& pattern,
                   std::span<const std::string> variable_names);

std::string term_text(const TermStore& terms, Term term);

// The start of the term between backquotes, for a message. Its cost is small whatever the term.
std::string cite_term(const TermStore& terms, Term term);

// As `edge/2`.
std::string signature_text(const TermStore& terms, Signature signature);

}  // namespace oddslog

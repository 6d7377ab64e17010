#include "load/rdf/triple_sink.h"

#include <fmt/core.h>

#include <utility>

#include "base/ascii.h"
#include "base/limits.h"
#include "load/rdf/literal.h"

namespace oddslog {

TripleSink::TripleSink(TripleSet& graph, TermStore& terms, const std::string& name,
                       std::size_t scope, const Context& call)
    : names(graph.names),
      context(call),
      graph_(graph),
      terms_(terms),
      file_(graph.add_file(name)),
      blank_prefix_(fmt::format("{}g{}_", kBlankPrefix, scope)) {}

std::string_view TripleSink::checked(std::string_view text) const {
  if (text.size() <= limits::kTokenBytes) return text;
  fail_here(fmt::format("a term is longer than the limit of {} MB", limits::kTokenBytes >> 20));
}

// Nodes without a label are b1, b2 and so on. A written b1 makes way by becoming B1, and B1 by
// becoming -B1, which no label can be.
Term TripleSink::blank(std::string_view label) {
  std::string name(checked(label));
  if (name.size() > 1 && is_ascii_digit(name[1])) {
    if (name[0] == 'B') name.insert(0, "-");
    if (name[0] == 'b') name[0] = 'B';
  }
  return terms_.atom(blank_prefix_ + name);
}

Term TripleSink::fresh_blank() {
  return terms_.atom(fmt::format("{}b{}", blank_prefix_, ++fresh_blanks_));
}

Term TripleSink::literal(std::string_view text, std::string_view datatype,
                         std::string_view language) {
  constexpr std::size_t kExactDigits = 15;
  const Term value = literal_term(terms_, checked(text), checked(datatype), checked(language));
  if (datatype.ends_with("#decimal")) {
    if (terms_.kind(value) == TermKind::kInteger) graph_.has_whole_decimals = true;
    if (terms_.kind(value) == TermKind::kFloat && text.size() > kExactDigits) {
      check_rounding(value, text);
    }
  }
  return value;
}

void TripleSink::check_rounding(Term value, std::string_view text) {
  const std::string decimal = canonical_decimal(text).value_or("");
  const std::string& earlier = long_decimals_.try_emplace(value, decimal).first->second;
  if (earlier == decimal || std::exchange(warned_of_rounding_, true)) return;
  context.warn(
      {fmt::format("the decimals {} and {} round to one number, and so match", earlier, decimal),
       here(),
       {},
       "write them as strings if they are identifiers"});
}

Term TripleSink::list(std::span<const Term> items) {
  const Term head = items.empty() ? names.nil : fresh_blank();
  Term cell = head;
  for (std::size_t i = 0; i < items.size(); ++i) {
    add({cell, names.first, items[i]});
    const Term next = i + 1 < items.size() ? fresh_blank() : names.nil;
    add({std::exchange(cell, next), names.rest, next});
  }
  return head;
}

Term TripleSink::quoted(Triple triple) {
  const auto [entry, is_new] =
      quoted_.try_emplace({triple.subject, triple.predicate, triple.object});
  if (is_new) reify(entry->second = fresh_blank(), triple);
  return entry->second;
}

void TripleSink::add(Triple triple) {
  if (wants_only_head) throw HeadEnds();
  context.budget.check();
  graph_.add(triple, {file_, line});
}

void TripleSink::reify(Term node, Triple triple) {
  add({node, names.subject, triple.subject});
  add({node, names.predicate, triple.predicate});
  add({node, names.object, triple.object});
}

void TripleSink::declare_prefix(std::string_view name, std::string_view space) {
  if (!name.empty() && !space.empty()) graph_.prefixes.emplace(name, space);
}

void TripleSink::fail_here(std::string message, std::string hint) const {
  throw Error(ErrorKind::kInput, {std::move(message), here(), {}, std::move(hint)});
}

}  // namespace oddslog

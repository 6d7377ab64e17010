#include "app/engine/listing.h"

#include <algorithm>
#include <utility>

#include "language/syntax/writer.h"

namespace oddslog {
namespace {

constexpr std::size_t kListingGrain = 8192;

void append_arguments(const Materialisation& model, const Match& found, TermStore& terms,
                      std::vector<Term>& bindings, Buffer<Term>& out) {
  const Target& target = model.program.targets[found.target];
  bindings.assign(target.variable_count, kNoTerm);
  if (found.atom.row != kNoRow) {
    const Term* row = model[found.atom.relation].tuples().cells(found.atom.row);
    for (const Pattern& column : target.columns) match(terms, column, *row++, bindings);
  }
  for (const Pattern& argument : target.arguments)
    out.push_back(instantiate(terms, argument, bindings));
}

// `append(i, scratch, arguments)` appends the i-th atom's arguments, and returns its predicate and
// whether it is negated.
template <typename Append>
AnswerList make_list(std::size_t count, const TermStore& terms, const Context& context,
                     const Append& append) {
  AnswerList list;
  list.entries.extend(count);
  list.text_blocks.resize((count + kListingGrain - 1) / kListingGrain);
  list.argument_blocks.resize(list.text_blocks.size());
  std::vector<std::string> scratch(context.workers.size());
  context.workers.for_ranges(count, kListingGrain, [&](auto begin, auto end, unsigned worker) {
    std::string text = std::move(scratch[worker]);
    text.clear();
    Buffer<Term> arguments;
    std::vector<Term> bindings;
    for (std::size_t i = begin; i < end; ++i) {
      context.budget.check();
      const std::size_t start = text.size();
      const auto [predicate, negated] = append(i, bindings, arguments);
      if (negated) text += "\\+";
      write_atom(text, terms, predicate.name, std::span(arguments).last(predicate.arity));
      list.entries[i] = {.text_size = static_cast<std::uint32_t>(text.size() - start),
                         .negated = negated,
                         .source = static_cast<std::uint32_t>(i),
                         .predicate = predicate};
    }
    Buffer<char>& block = list.text_blocks[begin / kListingGrain];
    block.append(text);
    const char* next_text = block.data();
    const Term* next_arguments = arguments.data();
    for (AnswerList::Entry& entry : std::span(list.entries).subspan(begin, end - begin)) {
      entry.text = std::exchange(next_text, next_text + entry.text_size);
      entry.arguments = std::exchange(next_arguments, next_arguments + entry.predicate.arity);
    }
    list.argument_blocks[begin / kListingGrain] = std::move(arguments);
    scratch[worker] = std::move(text);
  });
  return list;
}

}  // namespace

AnswerList list_matches(const Materialisation& model, std::span<const Match> matches,
                        TermStore& terms, const Context& context) {
  return make_list(matches.size(), terms, context, [&](std::size_t i, auto& bindings, auto& out) {
    append_arguments(model, matches[i], terms, bindings, out);
    const Target& target = model.program.targets[matches[i].target];
    return std::pair(target.predicate, target.negated);
  });
}

AnswerList list_atoms(std::span<const SignedAtom> atoms, const TermStore& terms,
                      const Context& context) {
  return make_list(atoms.size(), terms, context, [&](std::size_t i, auto&, auto& out) {
    const std::span<const Term> arguments = terms.arguments(atoms[i].atom);
    out.append(arguments);
    const auto arity = static_cast<std::uint32_t>(arguments.size());
    return std::pair(Signature{terms.functor(atoms[i].atom), arity}, atoms[i].negated);
  });
}

std::size_t count_query_matches(std::span<const Match> matches, std::size_t query_targets) {
  return std::partition_point(matches.begin(), matches.end(),
                              [&](const Match& match) { return match.target < query_targets; }) -
         matches.begin();
}

}  // namespace oddslog

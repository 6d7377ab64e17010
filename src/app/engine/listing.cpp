#include "app/engine/listing.h"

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

}  // namespace

AnswerList list_matches(const Materialisation& model, std::span<const Match> matches,
                        TermStore& terms, const Context& context) {
  AnswerList list;
  list.entries.extend(matches.size());
  list.text_blocks.resize((matches.size() + kListingGrain - 1) / kListingGrain);
  list.argument_blocks.resize(list.text_blocks.size());
  std::vector<std::string> scratch(context.workers.size());
  context.workers.for_ranges(
      matches.size(), kListingGrain, [&](auto begin, auto end, unsigned worker) {
        std::string text = std::move(scratch[worker]);
        text.clear();
        Buffer<Term> arguments;
        std::vector<Term> bindings;
        for (std::size_t i = begin; i < end; ++i) {
          context.budget.check();
          const Target& target = model.program.targets[matches[i].target];
          const std::size_t start = text.size();
          append_arguments(model, matches[i], terms, bindings, arguments);
          if (target.negated) text += "\\+";
          write_atom(text, terms, target.predicate.name,
                     std::span(arguments).last(target.predicate.arity));
          list.entries[i] = {nullptr,
                             nullptr,
                             static_cast<std::uint32_t>(text.size() - start),
                             static_cast<std::uint32_t>(i),
                             target.predicate,
                             target.negated};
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

}  // namespace oddslog

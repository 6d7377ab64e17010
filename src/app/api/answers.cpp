#include "oddslog/answers.h"

#include <algorithm>
#include <stdexcept>
#include <utility>

#include "app/api/impl.h"
#include "language/program/reader.h"
#include "language/syntax/writer.h"

namespace oddslog {
namespace {

Value to_value(const TermStore& terms, Term term) {
  switch (terms.kind(term)) {
    case TermKind::kInteger:
      return terms.integer_value(term);
    case TermKind::kFloat:
      return terms.real_value(term);
    case TermKind::kAtom:
    case TermKind::kString:
      return std::string(terms.text(term));
    default:
      return term_text(terms, term);
  }
}

const Estimate& estimate_at(const Solution& solution, std::size_t i) {
  if (i >= solution.answers.size()) throw std::out_of_range("there are fewer answers");
  return solution.estimates[i];
}

}  // namespace

void Answers::Impl::apply_prefixes() {
  if (options.iris != Iris::kPrefixed) return;
  AnswerList& list = prefixed.emplace();
  list.entries.append(solution.answers.entries);
  Buffer<char>& block = list.text_blocks.emplace_back();
  for (std::size_t i = 0; i < list.size(); ++i) {
    const std::string text = with_prefixed_names(list.text(i), prefixes);
    list.entries[i].text_size = text.size();
    block.append(text);
  }
  const char* next = block.data();
  for (AnswerList::Entry& entry : list.entries)
    entry.text = std::exchange(next, next + entry.text_size);
}

Answers::Answers()
    : impl_(std::make_shared<Impl>(
          Impl{.session = std::make_shared<Session>(), .solution = {.complete = false}})) {}

Answers::Answers(std::shared_ptr<const Impl> impl) : impl_(std::move(impl)) {}

std::size_t Answers::size() const { return impl_->solution.answers.size(); }

std::size_t Answers::inexact_count() const {
  return std::ranges::count(impl_->solution.estimates, false, &Estimate::exact);
}

bool Answers::complete() const { return impl_->solution.complete; }

const std::optional<Error>& Answers::stopped() const { return impl_->solution.cut_short; }

Answer Answers::operator[](std::size_t i) const try {
  const Estimate& estimate = estimate_at(impl_->solution, i);
  const AnswerList& list = impl_->shown();
  const TermStore& terms = impl_->session->database.terms();
  Answer answer{.atom = std::string(list.text(i)),
                .predicate = list.entries[i].negated ? "\\+" : "",
                .probability = estimate.probability,
                .lower = estimate.lower,
                .upper = estimate.upper,
                .exact = estimate.exact};
  answer.predicate += terms.text(list.entries[i].predicate.name);
  answer.arguments.reserve(list.arguments(i).size());
  for (const Term term : list.arguments(i)) {
    if (terms.kind(term) == TermKind::kBigInteger)
      answer.big_integers.push_back(answer.arguments.size());
    answer.arguments.push_back(to_value(terms, term));
  }
  if (!estimate.exact) answer.estimate = estimate.basis;
  if (is_sampled(estimate)) {
    answer.sampled = {estimate.worlds, impl_->options.confidence, estimate.sampled_low,
                      estimate.sampled_high};
  }
  return answer;
} catch (...) {
  rethrow_guarded();
}

std::string Answers::probability_text(std::size_t i) const try {
  std::string text;
  impl_->table().write_estimate(text, estimate_at(impl_->solution, i));
  return text;
} catch (...) {
  rethrow_guarded();
}

std::optional<std::size_t> Answers::find(std::string_view atom) const try {
  const AnswerList& list = impl_->solution.answers;
  if (const auto found = find_answer(list, atom)) return found;
  try {
    TermStore& terms = impl_->session->database.terms();
    const Source source("", std::string(atom));
    const Request request = read_query(Program{.prefixes = impl_->prefixes}, terms, source);
    std::string text;
    write_pattern(text, terms, request.goal, request.variables);
    return find_answer(list, text);
  } catch (const Error& error) {
    if (is_stop(error)) throw;
    return std::nullopt;  // What cannot be read denotes no answer.
  }
} catch (...) {
  rethrow_guarded();
}

void Answers::write(Format format, const TextSink& sink, unsigned threads) const {
  guarded([&] { impl_->table().write(format, sink, Workers(threads)); });
}

std::vector<std::string> answer_texts(const AnswerList& list) {
  std::vector<std::string> texts;
  texts.reserve(list.size());
  for (std::size_t i = 0; i < list.size(); ++i) texts.emplace_back(list.text(i));
  return texts;
}

std::optional<std::size_t> find_answer(const AnswerList& list, std::string_view text) {
  if (!list.by_text.empty()) {
    const auto text_at = [&](std::size_t i) { return list.text(i); };
    const auto ranked = std::ranges::lower_bound(list.by_text, text, {}, text_at);
    if (ranked == list.by_text.end() || text_at(*ranked) != text) return std::nullopt;
    return *ranked;
  }
  const auto text_of = [](const AnswerList::Entry& entry) {
    return std::string_view(entry.text, entry.text_size);
  };
  const auto* found = std::ranges::lower_bound(list.entries, text, {}, text_of);
  if (found == list.entries.end() || text_of(*found) != text) return std::nullopt;
  return found - list.entries.begin();
}

}  // namespace oddslog

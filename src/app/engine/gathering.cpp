#include "app/engine/gathering.h"

#include <fmt/core.h>

#include <algorithm>
#include <utility>
#include <vector>

#include "app/engine/sorting.h"
#include "base/message.h"
#include "store/file/format.h"
#include "store/term/term_copier.h"

namespace oddslog {
namespace {

constexpr std::uint64_t kShareFormat = 0x6F64'6473'0002'0000 | sizeof(Estimate);

struct PackedAnswer {
  double probability;
  Signature predicate;
  std::uint32_t text_size;
  bool negated;
  bool exact;
};

// A term that the database lacks. Such terms are numbered on from its last.
struct PackedTerm {
  std::uint32_t size;
  TermKind kind;
};

struct PackedShare {
  template <typename Message>
  void transfer(Message& message) {
    message.value(complete);
    message.value(is_cut_short);
    message.value(stop);
    for (std::string* text : {&stop_message, &stop_hint, &term_bytes}) message.array(*text);
    message.array(terms);
    message.array(answers);
    message.array(texts);
    message.array(arguments);
    message.array(inexact);
  }

  bool complete = true;
  bool is_cut_short = false;
  ErrorKind stop = ErrorKind::kLimit;
  std::string stop_message;
  std::string stop_hint;
  std::string term_bytes;
  Buffer<PackedTerm> terms;
  Buffer<PackedAnswer> answers;
  Buffer<char> texts;
  Buffer<Term> arguments;
  Buffer<Estimate> inexact;
};

// Gives the share's terms the ids of `terms`.
void adopt_terms(PackedShare& share, const MessageReader& message, TermStore& terms) {
  std::vector<Term> own;
  const auto adopt = [&](Term& term) {
    if (is_small_integer(term) || raw(term) < terms.stored_size()) return;
    message.require(raw(term) - terms.stored_size() < own.size());
    term = own[raw(term) - terms.stored_size()];
  };
  std::string_view rest = share.term_bytes;
  std::vector<Term> words;
  for (const PackedTerm& packed : share.terms) {
    message.require(packed.size <= rest.size());
    std::string_view bytes = rest.substr(0, packed.size);
    rest.remove_prefix(packed.size);
    if (packed.kind == TermKind::kCompound) {
      words.resize(bytes.size() / sizeof(Term));
      bytes.copy(reinterpret_cast<char*>(words.data()), words.size() * sizeof(Term));
      std::ranges::for_each(words, adopt);
      bytes = odb::bytes_of(words.data(), words.size());
    }
    own.push_back(terms.intern(packed.kind, bytes));
  }
  std::ranges::for_each(share.arguments, adopt);
  for (PackedAnswer& answer : share.answers) adopt(answer.predicate.name);
}

// An entry's `source` becomes the place of its estimate.
void add_answers(PackedShare share, const MessageReader& message, AnswerList& list,
                 Buffer<Estimate>& estimates) {
  std::size_t text = 0;
  std::size_t argument = 0;
  std::size_t inexact = 0;
  for (const PackedAnswer& answer : share.answers) {
    message.require(answer.text_size <= share.texts.size() - text &&
                    answer.predicate.arity <= share.arguments.size() - argument &&
                    (answer.exact || inexact < share.inexact.size()));
    list.entries.push_back({share.texts.data() + text, share.arguments.data() + argument,
                            answer.text_size, static_cast<std::uint32_t>(estimates.size()),
                            answer.predicate, answer.negated});
    estimates.push_back(answer.exact ? Estimate::exactly(answer.probability)
                                     : share.inexact[inexact++]);
    text += answer.text_size;
    argument += answer.predicate.arity;
  }
  list.text_blocks.push_back(std::move(share.texts));
  list.argument_blocks.push_back(std::move(share.arguments));
}

}  // namespace

std::string fingerprint(const Session& session) {
  if (session.database.terms().stored_size() == 0) return "";
  std::uint64_t hash = 0;
  for (const auto& [identity, version] : session.database_files) hash += version;
  for (const Source& source : session.program.sources) hash = odb::checksum(source.text(), hash);
  for (const FactTable& table : session.database.tables()) hash = mix_hash(hash, table.size());
  return fmt::format("{:016x}", hash);
}

std::string pack_share(const Solution& solution, const TermStore& terms) {
  PackedShare share{.complete = solution.complete, .is_cut_short = solution.cut_short.has_value()};
  if (solution.cut_short) {
    share.stop = solution.cut_short->kind();
    share.stop_message = solution.cut_short->diagnostic().message;
    share.stop_hint = solution.cut_short->diagnostic().hint;
  }
  const auto is_stored = [&](Term term) { return raw(term) < terms.stored_size(); };
  const auto intern = [&](TermKind kind, std::string_view bytes) {
    share.terms.push_back({static_cast<std::uint32_t>(bytes.size()), kind});
    share.term_bytes += bytes;
    return make_id<Term>(terms.stored_size() + share.terms.size() - 1);
  };
  TermCopier copy(terms, intern);
  const auto pack = [&](Term term) { return is_stored(term) ? term : copy(term); };
  for (std::size_t i = 0; i < solution.answers.size(); ++i) {
    const AnswerList::Entry& entry = solution.answers.entries[i];
    const Estimate& estimate = solution.estimates[i];
    const Signature predicate{pack(entry.predicate.name), entry.predicate.arity};
    share.answers.push_back(
        {estimate.probability, predicate, entry.text_size, entry.negated, estimate.exact});
    share.texts.append(solution.answers.text(i));
    for (const Term argument : solution.answers.arguments(i)) {
      share.arguments.push_back(pack(argument));
    }
    if (!estimate.exact) share.inexact.push_back(estimate);
  }
  MessageWriter message(kShareFormat);
  share.transfer(message);
  return std::move(message.bytes);
}

Solution gather_shares(std::span<const std::string> shares, TermStore& terms,
                       const Context& context) {
  Solution solution;
  AnswerList& list = solution.answers;
  Buffer<Estimate> estimates;
  for (const std::string& bytes : shares) {
    if (bytes.empty()) {
      solution.complete = false;
      solution.cut_short = Error(ErrorKind::kLimit, {"the time limit was reached"});
      continue;
    }
    MessageReader message(bytes, kShareFormat,
                          {.message = "a share from the cluster cannot be read",
                           .hint = "install the same version of oddslog on every worker"});
    PackedShare share;
    share.transfer(message);
    solution.complete &= share.complete;
    if (share.is_cut_short) {
      solution.cut_short = Error(share.stop, {share.stop_message, {}, {}, share.stop_hint});
    }
    adopt_terms(share, message, terms);
    add_answers(std::move(share), message, list, estimates);
  }
  sort_answers(list, context);
  for (const AnswerList::Entry& entry : list.entries) {
    solution.estimates.push_back(estimates[entry.source]);
  }
  return solution;
}

}  // namespace oddslog

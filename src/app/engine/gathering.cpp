#include "app/engine/gathering.h"

#include <fmt/core.h>

#include <algorithm>
#include <cstring>
#include <deque>
#include <utility>
#include <vector>

#include "base/message.h"
#include "store/file/format.h"
#include "store/term/term_copier.h"

namespace oddslog {
namespace {

// Pickles of answers hold packs, so a change to these structs needs a reader for this format too.
constexpr std::uint64_t kPackFormat = 0x6F64'6473'0002'0000;

// Sorted texts are much alike, so each gives only how it differs from the one before.
struct PackedAnswer {
  double probability;
  std::uint32_t text_size;
  std::uint16_t kept_bytes;
  std::uint8_t is_exact;
  std::uint8_t has_new_head;
};

// Of an answer that is not exact.
struct PackedEstimate {
  double lower;
  double upper;
  double sampled_low;
  double sampled_high;
  std::uint64_t worlds;
  std::uint64_t basis;
};

struct PackedHead {
  Signature predicate;
  std::uint32_t negated;

  bool operator==(const PackedHead&) const = default;
};

// A term that is not common. Such terms are numbered on from the last that is.
struct PackedTerm {
  std::uint32_t size;
  std::uint32_t kind;
};

struct Pack {
  template <typename Message>
  void transfer(Message& message) {
    message.value(complete);
    message.value(is_cut_short);
    message.value(stop);
    for (std::string* text : {&stop_message, &stop_hint, &term_bytes}) message.array(*text);
    message.array(terms);
    message.array(answers);
    message.array(heads);
    message.array(text_ends);
    message.array(arguments);
    message.array(inexact);
  }

  std::uint8_t complete = 1;
  std::uint8_t is_cut_short = 0;
  ErrorKind stop = ErrorKind::kLimit;
  std::string stop_message;
  std::string stop_hint;
  std::string term_bytes;
  Buffer<PackedTerm> terms;
  Buffer<PackedAnswer> answers;
  Buffer<PackedHead> heads;
  Buffer<char> text_ends;
  Buffer<Term> arguments;
  Buffer<PackedEstimate> inexact;
};

std::uint16_t common_start(std::string_view a, std::string_view b) {
  const std::size_t most = std::min({a.size(), b.size(), std::size_t{UINT16_MAX}});
  std::size_t size = 0;
  while (size + 8 <= most && std::memcmp(&a[size], &b[size], 8) == 0) size += 8;
  while (size < most && a[size] == b[size]) ++size;
  return static_cast<std::uint16_t>(size);
}

// Gives the answers of one pack in turn. Their texts and arguments lie in blocks of the list.
class PackReader {
 public:
  PackReader(std::string_view bytes, const Diagnostic& fault, TermStore& terms, AnswerList& list)
      : message_(bytes, kPackFormat, fault) {
    pack_.transfer(message_);
    adopt_terms(terms);
    entry_.text = list.text_blocks.emplace_back().extend(check_sizes() + 1);
    entry_.arguments = list.argument_blocks.emplace_back(std::move(pack_.arguments)).data();
  }

  [[nodiscard]] const Pack& pack() const { return pack_; }
  [[nodiscard]] const AnswerList::Entry& entry() const { return entry_; }
  [[nodiscard]] std::string_view text() const { return {entry_.text, entry_.text_size}; }
  [[nodiscard]] Estimate estimate() const {
    const PackedAnswer& answer = pack_.answers[answers_ - 1];
    if (answer.is_exact != 0) return Estimate::exactly(answer.probability);
    const PackedEstimate& rest = pack_.inexact[inexact_ - 1];
    return {answer.probability,         rest.lower,  rest.upper,       false,
            make_id<Basis>(rest.basis), rest.worlds, rest.sampled_low, rest.sampled_high};
  }

  // Goes to the next answer, if there is one.
  bool advance() {
    if (answers_ == pack_.answers.size()) return false;
    const PackedAnswer& answer = pack_.answers[answers_++];
    char* text = const_cast<char*>(entry_.text) + entry_.text_size;
    const std::size_t added = answer.text_size - answer.kept_bytes;
    std::copy_n(entry_.text, answer.kept_bytes, text);
    std::copy_n(pack_.text_ends.data() + text_end_, added, text + answer.kept_bytes);
    text_end_ += added;
    entry_.text = text;
    entry_.text_size = answer.text_size;
    entry_.arguments += entry_.predicate.arity;
    if (answer.has_new_head != 0) {
      entry_.predicate = pack_.heads[heads_].predicate;
      entry_.negated = pack_.heads[heads_++].negated != 0;
    }
    inexact_ += answer.is_exact != 0 ? 0 : 1;
    return true;
  }

 private:
  // Gives the pack's terms the ids of `terms`.
  void adopt_terms(TermStore& terms) {
    std::vector<Term> own;
    const auto adopt = [&](Term& term) {
      if (is_small_integer(term) || raw(term) < terms.stored_size()) return;
      message_.require(raw(term) - terms.stored_size() < own.size());
      term = own[raw(term) - terms.stored_size()];
    };
    std::string_view rest = pack_.term_bytes;
    std::vector<Term> words;
    for (const PackedTerm& packed : pack_.terms) {
      message_.require(packed.size <= rest.size());
      words.resize(packed.size / sizeof(Term) + 1);
      char* aligned = reinterpret_cast<char*>(words.data());
      rest.remove_prefix(rest.copy(aligned, packed.size));
      const TermEntry entry{aligned, packed.size, make_id<TermKind>(packed.kind), false};
      message_.require(odb::is_well_formed(entry, make_id<Term>(terms.stored_size() + own.size())));
      if (entry.kind == TermKind::kCompound) std::for_each(words.begin(), words.end() - 1, adopt);
      own.push_back(terms.intern(entry.kind, entry.text()));
    }
    std::ranges::for_each(pack_.arguments, adopt);
    for (PackedHead& head : pack_.heads) {
      adopt(head.predicate.name);
      message_.require(terms.kind(head.predicate.name) == TermKind::kAtom);
    }
  }

  // So that `advance` stays within the arrays. Returns the bytes of all texts.
  [[nodiscard]] std::size_t check_sizes() const {
    std::size_t bytes = 0;
    std::size_t added = 0;
    std::size_t arguments = 0;
    std::size_t heads = 0;
    std::size_t inexact = 0;
    std::uint32_t previous = 0;
    for (const PackedAnswer& answer : pack_.answers) {
      heads += answer.has_new_head != 0 ? 1 : 0;
      inexact += answer.is_exact != 0 ? 0 : 1;
      message_.require(answer.kept_bytes <= std::min(previous, answer.text_size) && heads > 0 &&
                       heads <= pack_.heads.size());
      previous = answer.text_size;
      bytes += answer.text_size;
      added += answer.text_size - answer.kept_bytes;
      arguments += pack_.heads[heads - 1].predicate.arity;
    }
    message_.require(added == pack_.text_ends.size() && arguments == pack_.arguments.size() &&
                     inexact == pack_.inexact.size());
    return bytes;
  }

  MessageReader message_;
  Pack pack_;
  AnswerList::Entry entry_{};
  // How much of each array has been read.
  std::size_t answers_ = 0;
  std::size_t heads_ = 0;
  std::size_t text_end_ = 0;
  std::size_t inexact_ = 0;
};

void merge_answers(std::deque<PackReader>& readers, Solution& solution) {
  std::vector<PackReader*> heap;
  std::size_t count = 0;
  for (PackReader& reader : readers) {
    count += reader.pack().answers.size();
    if (reader.advance()) heap.push_back(&reader);
  }
  solution.answers.entries.reserve(count);
  solution.estimates.reserve(count);
  const auto is_later = [](auto* a, auto* b) { return a->text() > b->text(); };
  std::ranges::make_heap(heap, is_later);
  while (!heap.empty()) {
    std::ranges::pop_heap(heap, is_later);
    solution.answers.entries.push_back(heap.back()->entry());
    solution.estimates.push_back(heap.back()->estimate());
    if (heap.back()->advance()) {
      std::ranges::push_heap(heap, is_later);
    } else {
      heap.pop_back();
    }
  }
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

std::string pack_solution(const Solution& solution, const TermStore& terms, std::uint32_t common) {
  Pack pack{.complete = solution.complete, .is_cut_short = solution.cut_short.has_value()};
  if (solution.cut_short) {
    pack.stop = solution.cut_short->kind();
    pack.stop_message = solution.cut_short->diagnostic().message;
    pack.stop_hint = solution.cut_short->diagnostic().hint;
  }
  const auto intern = [&](TermKind kind, std::string_view bytes) {
    pack.terms.push_back({static_cast<std::uint32_t>(bytes.size()), raw(kind)});
    pack.term_bytes += bytes;
    return make_id<Term>(common + pack.terms.size() - 1);
  };
  TermCopier copy(terms, intern);
  const auto packed = [&](Term term) { return raw(term) < common ? term : copy(term); };
  const AnswerList& list = solution.answers;
  pack.answers.reserve(list.size());
  for (std::size_t i = 0; i < list.size(); ++i) {
    const AnswerList::Entry& entry = list.entries[i];
    const Estimate& estimate = solution.estimates[i];
    const PackedHead head{{packed(entry.predicate.name), entry.predicate.arity}, entry.negated};
    const bool is_new = i == 0 || head != pack.heads.back();
    const std::uint16_t kept = i == 0 ? 0 : common_start(list.text(i - 1), list.text(i));
    pack.answers.push_back({estimate.probability, entry.text_size, kept, estimate.exact, is_new});
    if (is_new) pack.heads.push_back(head);
    pack.text_ends.append(list.text(i).substr(kept));
    for (const Term argument : list.arguments(i)) pack.arguments.push_back(packed(argument));
    if (estimate.exact) continue;
    pack.inexact.push_back({estimate.lower, estimate.upper, estimate.sampled_low,
                            estimate.sampled_high, estimate.worlds, raw(estimate.basis)});
  }
  MessageWriter message(kPackFormat);
  pack.transfer(message);
  return std::move(message.bytes);
}

Solution gather_solutions(std::span<const std::string> packs, TermStore& terms,
                          const Diagnostic& fault) {
  Solution solution;
  std::deque<PackReader> readers;
  for (const std::string& bytes : packs) {
    if (bytes.empty()) {
      solution.complete = false;
      solution.cut_short = Error(ErrorKind::kLimit, {"the time limit was reached"});
      continue;
    }
    const Pack& pack = readers.emplace_back(bytes, fault, terms, solution.answers).pack();
    solution.complete = solution.complete && pack.complete != 0;
    if (pack.is_cut_short != 0) {
      solution.cut_short = Error(pack.stop, {pack.stop_message, {}, {}, pack.stop_hint});
    }
  }
  merge_answers(readers, solution);
  return solution;
}

}  // namespace oddslog

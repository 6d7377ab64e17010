#include "language/syntax/writer.h"

#include <algorithm>
#include <string_view>
#include <vector>

#include "base/ascii.h"
#include "base/hash_map.h"
#include "base/source.h"
#include "base/utf8.h"
#include "language/syntax/operators.h"
#include "language/syntax/spelling.h"

namespace oddslog {
namespace {

// The operators that ProbLog reads back as they were written. Others are written as names.
const Operator* written_infix(std::string_view name) {
  const Operator* entry = find_operator(name);
  if (entry == nullptr || name == "," || name == ";") return entry;
  return entry->infix >= kSignPriority && entry->infix <= 700 ? entry : nullptr;
}

// A term may share a subterm so many times over that no time or memory would suffice to write it.
// Takes time in proportion to the distinct subterms.
void refuse_if_too_large(const TermStore& terms, Term root) {
  constexpr double kMostSymbols = 1 << 24;
  constexpr double kMostSharing = 16;
  HashMap<Term, double> symbols;
  double stored = 0;
  const auto is_counted = [&](Term term) {
    return terms.arguments(term).empty() || symbols.contains(term);
  };
  for (std::vector<Term> pending{root}; !pending.empty();) {
    const Term term = pending.back();
    const std::span<const Term> arguments = terms.arguments(term);
    double count = 1;
    for (const Term argument : arguments) {
      if (!is_counted(argument)) pending.push_back(argument);
      count += symbols.contains(argument) ? symbols.at(argument) : 1;
    }
    if (pending.back() != term) continue;
    if (symbols.emplace(term, count).second) stored += static_cast<double>(1 + arguments.size());
    pending.pop_back();
  }
  if (symbols.at(root) <= std::max(kMostSymbols, kMostSharing * stored)) return;
  fail({}, "the term " + cite_term(terms, root) + " is too large to write",
       "it repeats its parts millions of times; ask for something that leaves it out");
}

// A Term, a Pattern, or an atom given by its parts.
class Writable {
 public:
  Writable() = default;
  Writable(Term name, std::span<const Term> arguments) : name_(name), terms_(arguments) {}
  Writable(const TermStore& terms, Term term)
      : Writable(terms.functor(term), terms.arguments(term)) {}
  Writable(const TermStore& terms, const Pattern& pattern) : pattern_(&pattern) {
    if (pattern.is_constant()) *this = Writable(terms, pattern.term);
  }

  // The constant itself if there are no arguments; kNoTerm for a pattern's variable.
  [[nodiscard]] Term name() const { return pattern_ != nullptr ? pattern_->term : name_; }
  [[nodiscard]] std::uint32_t variable() const { return pattern_->variable; }
  [[nodiscard]] std::size_t arity() const {
    return pattern_ != nullptr ? pattern_->arguments.size() : terms_.size();
  }
  [[nodiscard]] Writable argument(const TermStore& terms, std::size_t i) const {
    return pattern_ != nullptr ? Writable(terms, pattern_->arguments[i])
                               : Writable(terms, terms_[i]);
  }
  // kNoTerm in a pattern, which is no larger than it was written.
  [[nodiscard]] Term ground_argument(std::size_t i) const {
    return pattern_ != nullptr ? kNoTerm : terms_[i];
  }

 private:
  Term name_ = kNoTerm;
  std::span<const Term> terms_;
  const Pattern* pattern_ = nullptr;
};

class TermWriter {
 public:
  TermWriter(std::string& out, const TermStore& terms, std::span<const std::string> variables = {})
      : out_(out), terms_(terms), variables_(variables) {}

  void write(Writable subject) {
    constexpr std::size_t kLongText = 1 << 20;
    if (begin(subject, out_.size() + kLongText)) return;
    for (std::size_t i = 0; i < subject.arity(); ++i) {
      if (const Term term = subject.ground_argument(i); term != kNoTerm) {
        refuse_if_too_large(terms_, term);
      }
    }
    proceed(std::string::npos);
  }

  // These two stop soon after `out` has `enough` bytes, and return whether all is written.
  bool begin(Writable subject, std::size_t enough) {
    if (is(subject, "\\+", 1) && priority(argument(subject, 0)) == 0) {
      out_ += "\\+";
      push_term(argument(subject, 0), 0);
    } else {
      push_term(subject);
    }
    return proceed(enough);
  }

  bool proceed(std::size_t enough) {
    while (!steps_.empty() && out_.size() < enough) {
      const WritingStep step = steps_.back();
      steps_.pop_back();
      out_ += step.text;
      if (step.action != nullptr) (this->*step.action)(step.subject, step.limit);
    }
    return steps_.empty();
  }

 private:
  // Writes `text`, and then acts on `subject`.
  struct WritingStep {
    std::string_view text;
    void (TermWriter::*action)(Writable, int) = nullptr;
    Writable subject;
    int limit = 0;
  };

  void push_term(Writable subject, int limit = kMaxPriority, std::string_view before = {}) {
    steps_.push_back({before, &TermWriter::write_term, subject, limit});
  }
  [[nodiscard]] Writable argument(Writable subject, std::size_t i) const {
    return subject.argument(terms_, i);
  }
  [[nodiscard]] bool is(Writable subject, std::string_view name, std::size_t arity) const {
    return subject.arity() == arity && terms_.text(subject.name()) == name;
  }
  [[nodiscard]] bool has_kind(Writable subject, TermKind kind) const {
    return subject.name() != kNoTerm && terms_.kind(subject.name()) == kind;
  }
  [[nodiscard]] const Operator* infix(Writable subject) const {
    return subject.arity() == 2 ? written_infix(terms_.text(subject.name())) : nullptr;
  }

  [[nodiscard]] int priority(Writable subject) const {
    if (const Operator* entry = infix(subject)) {
      // ProbLog cannot read f(a; b), and a^b needs parentheses before `*`.
      if (entry->infix >= kCommaPriority) return kMaxPriority + 1;
      return entry->infix + (entry->name == "^" ? 1 : 0);
    }
    if (is(subject, "\\+", 1)) return find_operator("\\+")->prefix;
    const bool negative =
        (has_kind(subject, TermKind::kInteger) && terms_.integer_value(subject.name()) < 0) ||
        (has_kind(subject, TermKind::kBigInteger) && terms_.text(subject.name())[0] == '-') ||
        (has_kind(subject, TermKind::kFloat) && terms_.real_value(subject.name()) < 0);
    return negative || is(subject, "-", 1) ? kSignPriority : 0;
  }

  void write_term(Writable subject, int limit) {
    const bool parenthesised = priority(subject) > limit;
    if (parenthesised) {
      out_ += '(';
      steps_.push_back({")"});
    } else if (priority(subject) == kSignPriority && infix(subject) == nullptr &&
               limit < kMaxPriority && (out_.ends_with('<') || out_.ends_with(':'))) {
      out_ += ' ';  // Or the sign would complete `<-` or `:-`.
    }
    if (subject.arity() == 0) {
      write_simple(subject, limit < kMaxPriority);
    } else if (const Operator* entry = infix(subject)) {
      write_infix(subject, *entry);
    } else if (is(subject, ".", 2)) {
      steps_.push_back({"[", &TermWriter::write_items, subject});
    } else {
      write_compound(subject);
    }
  }

  void write_simple(Writable subject, bool is_operand) {
    if (subject.name() != kNoTerm) {
      const bool quote = is_operand && has_kind(subject, TermKind::kAtom) &&
                         find_operator(terms_.text(subject.name())) != nullptr;
      if (quote) {
        write_quoted(out_, terms_.text(subject.name()), '\'');
      } else {
        write_leaf(out_, terms_, subject.name());
      }
    } else if (subject.variable() < variables_.size()) {
      out_ += variables_[subject.variable()];
    } else {
      write_digits(out_ += '_', subject.variable());
    }
  }

  void write_infix(Writable subject, const Operator& entry) {
    const Writable right = argument(subject, 1);
    const bool is_word = is_ascii_lower(entry.name.front());
    const std::string_view space = is_word || entry.infix >= kCommaPriority ? " " : "";
    const bool is_power = entry.name == "^";
    if (entry.infix >= kCommaPriority && is(right, entry.name, 2)) {
      steps_.push_back({space, &TermWriter::write_chain, right});
    } else {
      push_term(right, is_power ? kProductPriority - 1 : entry.right(), space);
    }
    steps_.push_back({entry.name});
    if (is_word) steps_.push_back({space});
    push_term(argument(subject, 0), is_power ? kSignPriority - 1 : entry.left());
  }

  void write_chain(Writable subject, int /*limit*/) { write_infix(subject, *infix(subject)); }

  void write_items(Writable list, int /*limit*/) {
    const Writable rest = argument(list, 1);
    if (is(rest, ".", 2)) {
      steps_.push_back({", ", &TermWriter::write_items, rest});
    } else {
      steps_.push_back({"]"});
      if (rest.name() != terms_.nil() || rest.arity() != 0) push_term(rest, kMaxPriority, " | ");
    }
    push_term(argument(list, 0));
  }

  void write_compound(Writable subject) {
    const std::string_view name = terms_.text(subject.name());
    if (is(subject, "-", 1) || is(subject, "\\+", 1)) {
      out_ += name;
      const Writable operand = argument(subject, 0);
      if (name == "-" && priority(operand) == 0 && !has_kind(operand, TermKind::kInteger) &&
          !has_kind(operand, TermKind::kBigInteger) && !has_kind(operand, TermKind::kFloat)) {
        push_term(operand, 0);
        return;
      }
    } else {
      write_name(out_, name);
    }
    steps_.push_back({")"});
    for (std::size_t i = subject.arity(); i-- > 0;) {
      push_term(argument(subject, i), kMaxPriority, i == 0 ? "(" : ",");
    }
  }

  std::string& out_;
  const TermStore& terms_;
  std::span<const std::string> variables_;
  std::vector<WritingStep> steps_;
};

// The common case, which allocates nothing.
bool write_flat_atom(std::string& out, const TermStore& terms, Term name,
                     std::span<const Term> arguments) {
  const std::string_view text = terms.text(name);
  if (name == terms.dot() || find_operator(text) != nullptr) return false;
  const std::size_t start = out.size();
  write_name(out, text);
  char separator = '(';
  for (const Term argument : arguments) {
    out += separator;
    separator = ',';
    if (!write_leaf(out, terms, argument)) {
      out.resize(start);
      return false;
    }
  }
  out += ')';
  return true;
}

}  // namespace

void write_term(std::string& out, const TermStore& terms, Term term) {
  write_atom(out, terms, terms.functor(term), terms.arguments(term));
}

void write_atom(std::string& out, const TermStore& terms, Term name,
                std::span<const Term> arguments) {
  if (arguments.empty()) {
    write_leaf(out, terms, name);
  } else if (!write_flat_atom(out, terms, name, arguments)) {
    TermWriter(out, terms).write(Writable(name, arguments));
  }
}

void write_pattern(std::string& out, const TermStore& terms, const Pattern& pattern,
                   std::span<const std::string> variable_names) {
  TermWriter(out, terms, variable_names).write(Writable(terms, pattern));
}

std::string term_text(const TermStore& terms, Term term) {
  std::string text;
  write_term(text, terms, term);
  return text;
}

std::string cite_term(const TermStore& terms, Term term) {
  constexpr std::size_t kLongest = 60;
  std::string text;
  TermWriter(text, terms).begin(Writable(terms, term), kLongest + 1);
  if (text.size() <= kLongest) return '`' + text + '`';
  return '`' + std::string(first_whole_characters(text, kLongest)) + "...`";
}

std::string signature_text(const TermStore& terms, Signature signature) {
  std::string text = term_text(terms, signature.name);
  write_digits(text += '/', signature.arity);
  return text;
}

}  // namespace oddslog

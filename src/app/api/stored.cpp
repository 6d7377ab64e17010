// Answers and circuits as bytes.

#include <algorithm>
#include <string>
#include <utility>
#include <vector>

#include "app/api/impl.h"
#include "base/hash_map.h"
#include "base/message.h"

namespace oddslog {
namespace {

constexpr std::uint64_t kAnswersFormat = 0x6F64'6473'0A01'0000 | sizeof(Estimate);
constexpr std::uint64_t kCircuitFormat = 0x6F64'6473'0C01'0000;

MessageReader stored_reader(std::string_view bytes, std::uint64_t format) {
  return {
      bytes, format, {.message = "these bytes are damaged, or from another version of oddslog"}};
}

template <typename Archive, typename SomeLocation>
void transfer_location(Archive& archive, SomeLocation& where) {
  archive.array(where.file);
  archive.value(where.line);
  archive.value(where.column);
}

template <typename Archive, typename Parameters, typename Texts>
void transfer_labels(Archive& archive, Parameters& parameters, Texts& answers) {
  archive.array(parameters, [&](auto& parameter) {
    archive.array(parameter.text);
    transfer_location(archive, parameter.where);
    archive.value(parameter.group);
    archive.value(parameter.value);
  });
  archive.array(answers, [&](auto& text) { archive.array(text); });
}

// The terms of a message, each once and after its parts. They are known by their positions.
class MessageTerms {
 public:
  explicit MessageTerms(const TermStore& terms) : terms_(terms) {}

  std::uint32_t position(Term term) {
    for (std::vector<Term> open = {term}; !open.empty();) {
      const std::size_t size = open.size();
      for (const Term part : parts(open.back())) {
        if (!positions_.contains(part)) open.push_back(part);
      }
      if (open.size() > size) continue;
      if (positions_.emplace(open.back(), order_.size()).second) order_.push_back(open.back());
      open.pop_back();
    }
    return positions_.at(term);
  }

  void write(MessageWriter& writer) const {
    writer.array(order_, [&](Term term) {
      const TermKind kind = terms_.kind(term);
      writer.value(kind);
      if (kind == TermKind::kInteger) return writer.value(terms_.integer_value(term));
      if (kind == TermKind::kFloat) return writer.value(terms_.real_value(term));
      if (kind == TermKind::kVariable) return writer.value(terms_.variable_number(term));
      if (kind != TermKind::kCompound) return writer.array(terms_.text(term));
      writer.array(parts(term), [&](Term part) { writer.value(positions_.at(part)); });
    });
  }

  static std::vector<Term> read(MessageReader& reader, TermStore& terms) {
    std::vector<Term> order;
    for (auto left = reader.take<std::uint64_t>(); left > 0; --left) {
      order.push_back(read_one(reader, order, terms));
    }
    return order;
  }

  // A name and its arguments.
  static std::vector<Term> read_parts(MessageReader& reader, const std::vector<Term>& order,
                                      const TermStore& terms) {
    std::vector<Term> parts;
    reader.array(parts, [&](Term& part) {
      const auto position = reader.take<std::uint32_t>();
      reader.require(position < order.size());
      part = order[position];
    });
    reader.require(!parts.empty() && terms.kind(parts.front()) == TermKind::kAtom);
    return parts;
  }

 private:
  [[nodiscard]] std::vector<Term> parts(Term term) const {
    const std::span<const Term> arguments = terms_.arguments(term);
    std::vector<Term> all(arguments.begin(), arguments.end());
    if (!all.empty()) all.insert(all.begin(), terms_.functor(term));
    return all;
  }

  static Term read_one(MessageReader& reader, const std::vector<Term>& order, TermStore& terms) {
    const auto kind = reader.take<TermKind>();
    if (kind == TermKind::kInteger) return terms.integer(reader.take<std::int64_t>());
    if (kind == TermKind::kFloat) return terms.real(reader.take<double>());
    if (kind == TermKind::kVariable) return terms.variable(reader.take<std::uint32_t>());
    if (kind == TermKind::kCompound) {
      const std::vector<Term> parts = read_parts(reader, order, terms);
      reader.require(parts.size() > 1);
      return terms.compound(parts.front(), std::span(parts).subspan(1));
    }
    std::string text;
    reader.array(text);
    if (kind == TermKind::kBigInteger) return terms.big_integer(text);
    return kind == TermKind::kString ? terms.string(text) : terms.atom(text);
  }

  const TermStore& terms_;
  HashMap<Term, std::uint32_t> positions_;
  std::vector<Term> order_;
};

void write_answer_list(MessageWriter& writer, const AnswerList& list, const TermStore& terms) {
  MessageTerms stored(terms);
  for (std::size_t i = 0; i < list.size(); ++i) {
    stored.position(list.entries[i].predicate.name);
    for (const Term argument : list.arguments(i)) stored.position(argument);
  }
  writer.array(list.by_text);
  stored.write(writer);
  for (std::size_t i = 0; i < list.size(); ++i) {
    writer.array(list.text(i));
    writer.value(list.entries[i].negated);
    std::vector<Term> parts = {list.entries[i].predicate.name};
    parts.insert(parts.end(), list.arguments(i).begin(), list.arguments(i).end());
    writer.array(parts, [&](Term part) { writer.value(stored.position(part)); });
  }
}

AnswerList read_answer_list(MessageReader& reader, std::size_t size, TermStore& terms) {
  AnswerList list;
  reader.array(list.by_text);
  reader.require(std::ranges::all_of(list.by_text, [size](std::size_t i) { return i < size; }));
  const std::vector<Term> order = MessageTerms::read(reader, terms);
  Buffer<char>& texts = list.text_blocks.emplace_back();
  Buffer<Term>& arguments = list.argument_blocks.emplace_back();
  std::string text;
  for (std::uint32_t i = 0; i < size; ++i) {
    reader.array(text);
    const bool negated = reader.take<char>() != 0;
    const std::vector<Term> parts = MessageTerms::read_parts(reader, order, terms);
    texts.append(text);
    arguments.append(std::span(parts).subspan(1));
    list.entries.push_back(
        {.text_size = static_cast<std::uint32_t>(text.size()),
         .source = i,
         .predicate = {parts.front(), static_cast<std::uint32_t>(parts.size() - 1)},
         .negated = negated});
  }
  const char* next_text = texts.data();
  const Term* next_arguments = arguments.data();
  for (AnswerList::Entry& entry : list.entries) {
    entry.text = std::exchange(next_text, next_text + entry.text_size);
    entry.arguments = std::exchange(next_arguments, next_arguments + entry.predicate.arity);
  }
  return list;
}

// Of the options, only those that bear on the answers' text.
template <typename Archive, typename SomeOptions, typename SomeSolution>
void transfer_numbers(Archive& archive, SomeOptions& options, SomeSolution& solution) {
  archive.value(options.method);
  archive.value(options.confidence);
  archive.value(options.iris);
  archive.value(solution.complete);
  archive.array(solution.estimates);
}

}  // namespace

std::string Answers::to_bytes() const {
  return guarded([&] {
    MessageWriter writer(kAnswersFormat);
    const Solution& solution = impl_->solution;
    transfer_numbers(writer, impl_->options, solution);
    writer.array(impl_->prefixes, [&](const auto& prefix) {
      writer.array(prefix.first);
      writer.array(prefix.second);
    });
    write_answer_list(writer, solution.answers, impl_->session->database.terms());
    writer.value(solution.cut_short.has_value());
    if (solution.cut_short) {
      writer.value(solution.cut_short->kind());
      writer.array(solution.cut_short->diagnostic().message);
    }
    return std::move(writer.bytes);
  });
}

Answers Answers::from_bytes(std::string_view bytes) {
  return guarded([&] {
    MessageReader reader = stored_reader(bytes, kAnswersFormat);
    auto impl = std::make_shared<Impl>(Impl{.session = std::make_shared<Session>()});
    Solution& solution = impl->solution;
    transfer_numbers(reader, impl->options, solution);
    for (auto left = reader.take<std::uint64_t>(); left > 0; --left) {
      std::string name;
      reader.array(name);
      reader.array(impl->prefixes[name]);
    }
    solution.answers =
        read_answer_list(reader, solution.estimates.size(), impl->session->database.terms());
    if (reader.take<char>() != 0) {
      const auto kind = reader.take<ErrorKind>();
      Diagnostic reason;
      reader.array(reason.message);
      solution.cut_short.emplace(kind, std::move(reason));
    }
    impl->apply_prefixes();
    return Answers(std::move(impl));
  });
}

std::string Circuit::to_bytes() const {
  return guarded([&] {
    MessageWriter writer(kCircuitFormat);
    transfer_labels(writer, impl_->parameters, impl_->answers);
    impl_->circuit.write(writer);
    return std::move(writer.bytes);
  });
}

Circuit Circuit::from_bytes(std::string_view bytes) {
  return guarded([&] {
    MessageReader reader = stored_reader(bytes, kCircuitFormat);
    std::vector<Parameter> parameters;
    std::vector<std::string> answers;
    transfer_labels(reader, parameters, answers);
    const ArithmeticCircuit circuit(reader, parameters.size(), answers.size());
    return Circuit(
        std::make_shared<Impl>(Impl{circuit, std::move(parameters), std::move(answers)}));
  });
}

}  // namespace oddslog

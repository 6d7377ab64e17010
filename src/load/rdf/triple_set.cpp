#include "load/rdf/triple_set.h"

#include <fmt/core.h>

#include <array>
#include <charconv>
#include <cmath>
#include <unordered_set>
#include <utility>

#include "base/ascii.h"
#include "base/file_input.h"
#include "base/limits.h"
#include "base/text_encoding.h"
#include "language/program/names.h"
#include "language/syntax/writer.h"
#include "load/rdf/triple_reader.h"

namespace oddslog {
namespace {

template <typename Number>
std::optional<Number> parse_xsd_number(std::string_view text) {
  text = text.substr(0, text.find_last_not_of(" \t\n") + 1);
  text.remove_prefix(std::min(text.size(), text.find_first_not_of(" \t\n")));
  if (text.starts_with('+')) text.remove_prefix(1);
  Number value{};
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), value);
  const bool valid = error == std::errc() && end == text.data() + text.size();
  return valid && std::isfinite(value) ? std::optional(value) : std::nullopt;
}

// A number that is ill-formed or out of range keeps its text and type, like any other literal.
Term literal_term(TermStore& terms, const RdfNode& literal) {
  constexpr std::string_view kIntegerTypes =
      "integer int long short byte nonNegativeInteger positiveInteger nonPositiveInteger "
      "negativeInteger unsignedLong unsignedInt unsignedShort unsignedByte";
  const auto tagged = [&](std::string_view tag, std::string_view value) {
    return terms.compound(terms.atom(tag),
                          std::array{terms.string(literal.text), terms.atom(value)});
  };
  if (!literal.language.empty()) return tagged("@", ascii_lower_case(literal.language));
  if (literal.datatype.empty()) return terms.string(literal.text);
  if (literal.datatype.starts_with(kXsdNamespace)) {
    const std::string_view type = literal.datatype.substr(kXsdNamespace.size());
    if (type == "string") return terms.string(literal.text);
    if (type == "decimal" || type == "double" || type == "float") {
      if (const auto value = parse_xsd_number<double>(literal.text)) return terms.real(*value);
    } else if (has_word(kIntegerTypes, type)) {
      if (const auto value = parse_xsd_number<std::int64_t>(literal.text)) {
        return terms.integer(*value);
      }
    }
  }
  return tagged("^^", literal.datatype);
}

}  // namespace

void TripleSet::read(const std::string& path, std::size_t scope, const Context& context) {
  const auto file = static_cast<std::uint32_t>(files_.size());
  files_.push_back(input_name(path));
  const auto term_of = [&](const RdfNode& node, std::uint64_t line) {
    const auto stop = [&](std::string message) {
      throw Error(ErrorKind::kInput, {std::move(message), {files_[file], line}});
    };
    if (node.text.size() > limits::kTokenBytes) {
      stop(fmt::format("a term is longer than the limit of {} MB", limits::kTokenBytes >> 20));
    }
    if (!is_utf8(node.text)) stop("an escape stands for no Unicode character");
    if (node.kind == RdfNode::Kind::kIri) return terms_.atom(node.text);
    if (node.kind == RdfNode::Kind::kLiteral) return literal_term(terms_, node);
    return terms_.atom(fmt::format("{}g{}_{}", kBlankPrefix, scope, node.text));
  };
  read_triples(
      path,
      [&](const RdfNode& subject, const RdfNode& predicate, const RdfNode& object,
          std::uint64_t line) {
        context.budget.check();
        add({term_of(subject, line), term_of(predicate, line), term_of(object, line)},
            {file, line});
      },
      context);
}

Row TripleSet::add(Triple triple, Origin origin) {
  const std::array key = {triple.subject, triple.predicate, triple.object};
  Row& row = rows_.place(triples_, key.data());
  if (row != kNoRow) return row;
  std::copy(key.begin(), key.end(), triples_.extend(1));
  origins_.push_back(origin);
  return row = size() - 1;
}

std::string TripleSet::text(Triple triple) const {
  return fmt::format("{} {} {}", text(triple.subject), text(triple.predicate), text(triple.object));
}

std::string TripleSet::text(Term node) const {
  if (!names.is_resource(node)) return term_text(terms_, node);
  if (names.is_blank(node)) return "[...]";
  const std::string_view iri = terms_.text(node);
  for (const auto& [prefix, space] : {std::pair("rdf", kRdfNamespace),
                                      {"rdfs", kRdfsNamespace},
                                      {"owl", kOwlNamespace},
                                      {"xsd", kXsdNamespace}}) {
    if (iri.starts_with(space)) return fmt::format("{}:{}", prefix, iri.substr(space.size()));
  }
  return fmt::format("<{}>", iri);
}

void TripleSet::set_probability(Row row, double probability) {
  probabilities_.resize(size(), kCertain);
  probabilities_[row] = probability;
}

bool TripleSet::contains(Triple triple) const {
  const std::array key = {triple.subject, triple.predicate, triple.object};
  return rows_.find(triples_, key.data()) != kNoRow;
}

std::vector<Row> TripleSet::find(Term subject, Term predicate) const {
  if (by_subject_.indexed_rows() < size()) by_subject_.update(triples_, size());
  const std::array key = {subject, predicate};
  std::vector<Row> rows;
  for (Row row = by_subject_.first(triples_, key.data()); row != kNoRow;
       row = by_subject_.next(row)) {
    rows.push_back(row);
  }
  return rows;
}

std::optional<std::vector<Term>> TripleSet::list(Term head, std::vector<Row>& used) const {
  std::vector<Term> items;
  std::unordered_set<Term> cells;
  while (head != names.nil) {
    const std::vector<Row> firsts = find(head, names.first);
    const std::vector<Row> rests = find(head, names.rest);
    if (firsts.size() != 1 || rests.size() != 1 || !cells.insert(head).second) return std::nullopt;
    used.insert(used.end(), {firsts.front(), rests.front()});
    items.push_back((*this)[firsts.front()].object);
    head = (*this)[rests.front()].object;
  }
  return items;
}

}  // namespace oddslog

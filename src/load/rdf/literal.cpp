#include "load/rdf/literal.h"

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>

#include "base/ascii.h"
#include "language/program/names.h"
#include "load/rdf/vocabulary.h"
#include "store/term/big_integer.h"

namespace oddslog {
namespace {

constexpr std::string_view kIntegerTypes =
    "integer int long short byte nonNegativeInteger positiveInteger nonPositiveInteger "
    "negativeInteger unsignedLong unsignedInt unsignedShort unsignedByte";
constexpr std::string_view kStringTypes =
    "string normalizedString token language Name NCName NMTOKEN";

std::string_view trim_xml_spaces(std::string_view text) {
  text = text.substr(0, text.find_last_not_of(" \t\n\r") + 1);
  return text.substr(std::min(text.size(), text.find_first_not_of(" \t\n\r")));
}

template <typename Number>
std::optional<Number> parse_xsd_number(std::string_view text) {
  if (text.starts_with('+')) text.remove_prefix(1);
  Number value{};
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), value);
  const bool valid = error == std::errc() && end == text.data() + text.size();
  return valid && std::isfinite(value) ? std::optional(value) : std::nullopt;
}

// Instants in different time zones are equal, but not the same value.
std::string canonical_instant(std::string_view text) {
  std::string instant(text);
  if (instant.ends_with("+00:00") || instant.ends_with("-00:00")) {
    instant.replace(instant.size() - 6, 6, "Z");
  }
  if (const std::size_t point = instant.find('.'); point != instant.npos) {
    const std::size_t end = std::min(instant.find_first_of("Z+-", point), instant.size());
    const std::size_t last = instant.find_last_not_of('0', end - 1);
    const std::size_t cut = last == point ? point : last + 1;
    instant.erase(cut, end - cut);
  }
  return instant;
}

Term tagged_text(TermStore& terms, std::string_view text, const char* mark, std::string_view tag) {
  return terms.compound(terms.atom(mark), std::array{terms.string(text), terms.atom(tag)});
}

// kNoTerm if the literal has no other form.
Term xsd_value(TermStore& terms, std::string_view text, std::string_view type) {
  const auto typed = [&](std::string_view value, std::string_view name) {
    return tagged_text(terms, value, "^^", std::string(kXsdNamespace).append(name));
  };
  if (type == "decimal" || has_word(kIntegerTypes, type)) {
    const std::optional<std::string> decimal = canonical_decimal(text);
    if (!decimal || (type != "decimal" && text.find('.') != text.npos)) return kNoTerm;
    if (const auto whole = parse_xsd_number<std::int64_t>(*decimal)) return terms.integer(*whole);
    if (decimal->find('.') == decimal->npos) {
      const bool fits = decimal->size() <= BigInteger::kMostDigits;
      return fits ? terms.big_integer(*decimal) : typed(*decimal, "integer");
    }
  }
  if (type == "decimal" || type == "double" || type == "float") {
    const std::optional<double> value = parse_xsd_number<double>(text);
    return value ? terms.real(*value) : kNoTerm;
  }
  if (type == "boolean" && has_word("true false 1 0", text)) {
    return typed(text == "1" || text == "true" ? "true" : "false", type);
  }
  if (type == "dateTime" || type == "dateTimeStamp") {
    return typed(canonical_instant(text), "dateTime");
  }
  if (type != "hexBinary") return kNoTerm;
  std::string digits(text);
  for (char& c : digits) c = is_ascii_lower(c) ? static_cast<char>(c - 'a' + 'A') : c;
  return typed(digits, type);
}

}  // namespace

std::optional<std::string> canonical_decimal(std::string_view text) {
  text = trim_xml_spaces(text);
  const bool is_negative = text.starts_with('-');
  if (is_negative || text.starts_with('+')) text.remove_prefix(1);
  std::string_view whole = text.substr(0, text.find('.'));
  std::string_view fraction = text.substr(std::min(text.size(), whole.size() + 1));
  if ((whole.empty() && fraction.empty()) || !std::ranges::all_of(whole, is_ascii_digit) ||
      !std::ranges::all_of(fraction, is_ascii_digit)) {
    return std::nullopt;
  }
  whole.remove_prefix(std::min(whole.size(), whole.find_first_not_of('0')));
  fraction = fraction.substr(0, fraction.find_last_not_of('0') + 1);
  std::string decimal = is_negative && !(whole.empty() && fraction.empty()) ? "-" : "";
  decimal += whole.empty() ? "0" : whole;
  return fraction.empty() ? decimal : decimal.append(".").append(fraction);
}

Term literal_term(TermStore& terms, std::string_view text, std::string_view datatype,
                  std::string_view language) {
  if (const std::size_t at = text.rfind('@'); at != text.npos &&
                                              datatype.starts_with(kRdfNamespace) &&
                                              datatype.ends_with("#PlainLiteral")) {
    return literal_term(terms, text.substr(0, at), {}, text.substr(at + 1));
  }
  if (!language.empty()) return tagged_text(terms, text, "@", ascii_lower_case(language));
  if (datatype.empty()) return terms.string(text);
  if (datatype.starts_with(kXsdNamespace)) {
    const std::string_view type = datatype.substr(kXsdNamespace.size());
    if (has_word(kStringTypes, type)) return terms.string(text);
    if (const Term value = xsd_value(terms, trim_xml_spaces(text), type); value != kNoTerm) {
      return value;
    }
  }
  return tagged_text(terms, text, "^^", datatype);
}

}  // namespace oddslog

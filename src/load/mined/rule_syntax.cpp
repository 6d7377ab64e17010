#include "load/mined/rule_syntax.h"

#include <algorithm>
#include <string>

#include "base/ascii.h"
#include "load/cell.h"

namespace oddslog {
namespace {

constexpr std::size_t kAbsent = std::string_view::npos;
constexpr const char* kRuleFormats =
    "AMIE writes `?a  p  ?b   => ?b  q  ?a` and then its measures; AnyBURL writes three numbers "
    "and then `q(X,Y) <= p(Y,X)`. Tabs separate the columns";

// Without the blanks around each piece.
std::vector<std::string_view> pieces_of(std::string_view text, std::string_view separator) {
  std::vector<std::string_view> pieces;
  for (std::size_t end = 0; (end = text.find(separator)) != kAbsent;) {
    pieces.push_back(trim_blanks(text.substr(0, end)));
    text.remove_prefix(end + separator.size());
  }
  pieces.push_back(trim_blanks(text));
  return pieces;
}

// A spreadsheet or a data frame may have put quotes round a cell.
std::vector<std::string_view> cells_of(std::string_view line) {
  std::vector<std::string_view> cells = pieces_of(line, "\t");
  for (std::string_view& cell : cells) {
    if (!cell.starts_with('"') || cell.find('"', 1) != cell.size() - 1) continue;
    cell = trim_blanks(cell.substr(1, cell.size() - 2));
  }
  return cells;
}

bool is_mined_variable(std::string_view text, bool is_amie) {
  if (!is_amie) return text.size() == 1 && is_ascii_upper(text[0]);
  return text.size() > 1 && text[0] == '?' && std::ranges::all_of(text.substr(1), is_ascii_word);
}

bool has_arrow(std::string_view text) {
  return text.find("=>") != kAbsent || text.find(" <=") != kAbsent;
}

}  // namespace

Span MinedRuleReader::span(std::string_view text) const {
  return {&source_, static_cast<std::size_t>(text.data() - source_.text().data()), text.size()};
}

std::optional<MinedRule> MinedRuleReader::next() {
  while (!rest_.empty()) {
    const std::string_view line = trim_blanks(rest_.substr(0, rest_.find('\n')));
    rest_.remove_prefix(std::min(rest_.find('\n'), rest_.size() - 1) + 1);
    if (line.empty() || line.starts_with('#')) continue;
    const Cells cells = cells_of(line);
    if (cells[0] == "Rule" && cells.size() > 1) {
      read_header(cells);
    } else if (has_arrow(cells[0]) && cells[0].find('?') != kAbsent) {
      return amie_rule(cells);
    } else if (cells.size() == 4 && has_arrow(cells[3])) {
      return anyburl_rule(cells);
    } else if (line[0] == '?' || (cells.size() > 2 && (is_amie_ || is_ascii_digit(line[0]))) ||
               line.find(") <=") != kAbsent) {
      fail(span(line), "expected a rule", kRuleFormats);
    } else if (first_log_line_.empty()) {
      first_log_line_ = line;
    }
  }
  // Only AMIE writes a log.
  if (!is_amie_ && !first_log_line_.empty())
    fail(span(first_log_line_), "expected a rule", kRuleFormats);
  return std::nullopt;
}

void MinedRuleReader::read_header(const Cells& cells) {
  const auto column = std::ranges::find_if(cells, [](std::string_view cell) {
    const std::string name = ascii_lower_case(cell);
    return name == "std confidence" || name == "standard confidence" || name == "confidence";
  });
  if (column == cells.end()) {
    fail(span(cells[0]), "these rules have no standard confidence",
         "mine them without AMIE's option to omit it");
  }
  confidence_column_ = column - cells.begin();
  is_amie_ = true;
}

MinedRule MinedRuleReader::amie_rule(const Cells& cells) {
  is_amie_ = true;
  const std::string_view text = cells[0];
  MinedRule rule{.where = span(text)};
  if (const std::size_t arrow = text.rfind("=>"); arrow == kAbsent) {
    rule = implication(text, true);
  } else {
    rule.body = triple_patterns(text.substr(0, arrow));
    const std::vector<MinedAtom> heads = triple_patterns(text.substr(arrow + 2));
    if (heads.size() != 1) fail(span(text.substr(arrow)), "expected one triple after `=>`");
    rule.head = heads[0];
  }
  if (cells.size() <= confidence_column_) {
    fail(span(cells.back().substr(cells.back().size())), "the rule has no confidence",
         kRuleFormats);
  }
  rule.confidence = confidence(cells[confidence_column_]);
  return rule;
}

MinedRule MinedRuleReader::anyburl_rule(const Cells& cells) {
  MinedRule rule = implication(cells[3], false);
  rule.confidence = confidence(cells[2]);
  return rule;
}

// Two spaces separate the words, which may hold single ones. If there are none, one does.
std::vector<MinedAtom> MinedRuleReader::triple_patterns(std::string_view text) const {
  text = trim_blanks(text);
  std::vector<std::string_view> words = pieces_of(text, text.find("  ") != kAbsent ? "  " : " ");
  std::erase(words, std::string_view());
  if (words.size() % 3 != 0) {
    fail(span(text), "expected triples of subject, relation and object", kRuleFormats);
  }
  std::vector<MinedAtom> atoms;
  for (std::size_t i = 0; i < words.size(); i += 3) {
    if (is_mined_variable(words[i + 1], true)) {
      refuse(span(words[i + 1]), "a variable as a relation is not supported");
    }
    MinedAtom& added = atoms.emplace_back();
    added.relation = words[i + 1];
    added.arguments[0] = {words[i], is_mined_variable(words[i], true)};
    added.arguments[1] = {words[i + 2], is_mined_variable(words[i + 2], true)};
    added.where = span(words[i]);
  }
  return atoms;
}

MinedRule MinedRuleReader::implication(std::string_view text, bool is_amie) const {
  const std::size_t arrow = text.find(" <=");
  if (arrow == kAbsent) fail(span(text), "expected `<=` after the head", kRuleFormats);
  MinedRule rule{.head = atom(trim_blanks(text.substr(0, arrow)), is_amie), .where = span(text)};
  for (std::string_view body = trim_blanks(text.substr(arrow + 3)); !body.empty();) {
    // A constant may end in a parenthesis too, but then a variable follows, and no atom.
    std::size_t end = body.find("), ");
    while (end != kAbsent && (body.substr(end + 3).starts_with('?') || body.find(',') > end)) {
      end = body.find("), ", end + 1);
    }
    end = std::min(end, body.size() - 1);
    rule.body.push_back(atom(body.substr(0, end + 1), is_amie));
    body = trim_blanks(body.substr(std::min(end + 2, body.size())));
  }
  return rule;
}

// Names are not quoted, and constants may hold commas and parentheses, so a variable is the guide.
MinedAtom MinedRuleReader::atom(std::string_view text, bool is_amie) const {
  const std::size_t open = text.find('(');
  if (open == 0 || open == kAbsent || !text.ends_with(')') || text.find(',', open) == kAbsent) {
    fail(span(text), "expected an atom such as relation(X,Y)", kRuleFormats);
  }
  const std::string_view inside = text.substr(open + 1, text.size() - open - 2);
  const bool begins_with_variable = is_mined_variable(inside.substr(0, inside.find(',')), is_amie);
  const std::size_t comma = begins_with_variable ? inside.find(',') : inside.rfind(',');
  MinedAtom found{.relation = text.substr(0, open), .where = span(text)};
  for (std::size_t i = 0; i < 2; ++i) {
    const std::string_view word =
        trim_blanks(i == 0 ? inside.substr(0, comma) : inside.substr(comma + 1));
    if (word.empty()) fail(span(text), "an argument of this atom is empty");
    found.arguments[i] = {word, is_mined_variable(word, is_amie)};
  }
  const bool has_variable = found.arguments[0].is_variable || found.arguments[1].is_variable;
  if (!has_variable && inside.find(',') != comma) {
    fail(span(text), "expected two arguments, of which one is a variable", kRuleFormats);
  }
  // AnyBURL's word for the other end of a loop.
  for (std::size_t i = 0; i < 2 && !is_amie; ++i) {
    if (found.arguments[i].text == "me_myself_i") found.arguments[i] = found.arguments[1 - i];
  }
  return found;
}

double MinedRuleReader::confidence(std::string_view text) const {
  const double value = read_probability(text);
  if (!is_probability(value)) {
    fail(span(text), probability_fault(text), "this column is the rule's standard confidence");
  }
  return value;
}

}  // namespace oddslog

#include "tasks/explain/ground_text.h"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "base/hash_map.h"
#include "language/program/names.h"
#include "language/syntax/parser.h"
#include "tasks/explain/ground_names.h"
#include "tasks/explain/named_cone.h"

namespace oddslog {
namespace {

// All the digits, and a point before any exponent.
std::string probability_text(double probability) {
  std::string text = fmt::format("{}", probability);
  if (text.find('.') == std::string::npos) text.insert(std::min(text.find('e'), text.size()), ".0");
  return text;
}

// The atom of a query's text, and whether the query negates it.
std::pair<std::string, bool> unsigned_text(const std::string& text) {
  if (!text.starts_with("\\+")) return {text, false};
  return {text.substr(text.find_first_not_of(' ', 2)), true};
}

// Such a query needs no clause, and may not have one.
bool is_built_in(const std::string& text, TermStore& terms) {
  const Source source("query", text);
  const Prefixes prefixes;
  Parser parser(source, terms, prefixes);
  const Syntax goal = parser.only_term();
  return is_reserved(goal.name(), goal.arity());
}

// A group of choices becomes the annotation of the rules that read it, if they can be written as
// one clause. Otherwise it is a clause of its own, and the rules name its alternatives.
class GroundWriter {
 public:
  GroundWriter(const explaining::NamedCone& cone, const Budget& budget)
      : cone_(cone),
        lineage_(cone.lineage()),
        budget_(budget),
        names_(cone),
        readers_(lineage_.choice_count()),
        annotated_(lineage_.rule_count(), false) {}

  // Defines each of `texts` to mean the cone's query in that position, and states the evidence.
  std::string write(const std::vector<std::string>& texts) {
    const Problem& problem = cone_.problem();
    std::vector<std::size_t> distinct;
    for (std::size_t i = 0; i < texts.size(); ++i) {
      if (names_.reserve(texts[i], problem.queries[i])) distinct.push_back(i);
    }
    write_program();
    for (const std::size_t i : distinct) {
      const std::string meaning = literal_text(problem.queries[i]);
      if (meaning != texts[i]) add_clause(texts[i], meaning);
    }
    for (const Literal seen : problem.evidence) {
      out_ += fmt::format("evidence({},{}).\n", names_.name(seen), !seen.is_negative());
    }
    return std::move(out_);
  }

 private:
  struct Reader {
    std::uint32_t count = 0;
    AtomId head{};  // Of the last.
    std::uint32_t rule = 0;
  };

  void write_program() {
    for (std::uint32_t head = 0; head < lineage_.atom_count(); ++head) {
      budget_.check();
      names_.name(Literal(AtomId{head}));  // An atom has the first claim on a fact's text.
      for (auto rule = lineage_.first_rule[head]; rule < lineage_.first_rule[head + 1]; ++rule) {
        for (const Literal literal : lineage_.body(rule)) note_reader(literal, AtomId{head}, rule);
      }
    }
    for (const auto* roots : {&cone_.problem().queries, &cone_.problem().evidence}) {
      for (const Literal root : *roots) {
        if (root.is_choice()) readers_[raw(root.choice())].count += 2;
      }
    }
    for (std::uint32_t first = 0, end = 0; first < lineage_.choice_count(); first = end) {
      budget_.check();
      end = first + lineage_.group_size(ChoiceId{first});
      write_group(first, end);
    }
    for (std::uint32_t head = 0; head < lineage_.atom_count(); ++head) write_atom(AtomId{head});
  }

  // A negated reading counts twice, since no annotation can stand for it.
  void note_reader(Literal literal, AtomId head, std::uint32_t rule) {
    if (!literal.is_choice()) return;
    Reader& reader = readers_[raw(literal.choice())];
    reader = {reader.count + (literal.is_negative() ? 2 : 1), head, rule};
  }

  [[nodiscard]] std::vector<Literal> rest_of_body(std::uint32_t choice) const {
    const auto body = lineage_.body(readers_[choice].rule);
    std::vector<Literal> rest(body.begin(), body.end());
    std::erase(rest, Literal(ChoiceId{choice}));
    return rest;
  }

  [[nodiscard]] bool can_annotate(std::uint32_t first, std::uint32_t end) const {
    HashSet<AtomId> heads;
    for (auto i = first; i < end; ++i) {
      const Reader& reader = readers_[i];
      if (reader.count != 1 || annotated_[reader.rule] || !heads.insert(reader.head).second) {
        return false;
      }
      const Provenance::Choice& choice = cone_.choice(ChoiceId{i});
      if (choice.is_fact && choice.text != cone_.atom(reader.head).text) return false;
      if (rest_of_body(i) != rest_of_body(first)) return false;
    }
    return true;
  }

  void write_group(std::uint32_t first, std::uint32_t end) {
    const bool annotates = can_annotate(first, end);
    std::string heads;
    for (auto i = first; i < end; ++i) {
      if (annotates) annotated_[readers_[i].rule] = true;
      heads += fmt::format(
          "{}{}::{}", i == first ? "" : "; ", probability_text(lineage_.probabilities[i]),
          names_.name(annotates ? Literal(readers_[i].head) : Literal(ChoiceId{i})));
    }
    add_clause(heads, annotates ? body_text(rest_of_body(first)) : "");
  }

  void write_atom(AtomId atom) {
    budget_.check();
    const std::string& name = names_.name(Literal(atom));
    if (lineage_.rules_begin(atom) == lineage_.rules_end(atom)) add_clause(name, "fail");
    for (auto rule = lineage_.rules_begin(atom); rule < lineage_.rules_end(atom); ++rule) {
      if (!annotated_[rule]) add_clause(name, body_text(lineage_.body(rule)));
    }
  }

  std::string literal_text(Literal literal) {
    return (literal.is_negative() ? "\\+" : "") + names_.name(literal);
  }

  std::string body_text(std::span<const Literal> body) {
    std::string text;
    for (const Literal literal : body) text += (text.empty() ? "" : ", ") + literal_text(literal);
    return text;
  }

  void add_clause(const std::string& head, const std::string& body) {
    out_ += head + (body.empty() ? "" : " :- ") + body + ".\n";
  }

  const explaining::NamedCone& cone_;
  const Lineage& lineage_;
  const Budget& budget_;
  explaining::GroundNames names_;
  std::vector<Reader> readers_;  // By choice.
  std::vector<bool> annotated_;  // By rule.
  std::string out_;
};

}  // namespace

std::string ground_text(const Problem& problem, const Provenance& provenance,
                        const std::vector<std::string>& query_texts, const Budget& budget) {
  TermStore terms;
  std::vector<std::string> texts;
  std::vector<Literal> meanings;
  std::string queries;
  for (std::size_t i = 0; i < query_texts.size(); ++i) {
    budget.check();
    queries += "query(" + query_texts[i] + ").\n";
    auto [text, negated] = unsigned_text(query_texts[i]);
    if (is_built_in(text, terms)) continue;
    texts.push_back(std::move(text));
    meanings.push_back(negated ? ~problem.queries[i] : problem.queries[i]);
  }
  const explaining::NamedCone cone(problem.lineage, provenance, meanings, problem.evidence);
  return GroundWriter(cone, budget).write(texts) + queries;
}

}  // namespace oddslog

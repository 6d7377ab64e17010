#include "app/engine/modes/learned_text.h"

#include <fmt/core.h>

#include <algorithm>
#include <filesystem>
#include <map>
#include <optional>
#include <utility>

#include "base/hash_map.h"
#include "language/program/head.h"
#include "language/program/label.h"
#include "language/syntax/parser.h"
#include "language/syntax/writer.h"

namespace oddslog {
namespace {

// A part of a source, with some of its spans replaced.
class Splice {
 public:
  explicit Splice(Span whole) : whole_(whole) {}

  // One within an earlier replacement is lost with it.
  void replace(Span part, const std::string& text) {
    parts_.try_emplace(part.offset, part.offset + part.length, text);
  }

  [[nodiscard]] std::string text() const {
    const std::string& source = whole_.source->text();
    std::string out;
    std::size_t done = whole_.offset;
    for (const auto& [begin, replacement] : parts_) {
      if (begin < done) continue;
      out.append(source, done, begin - done) += replacement.second;
      done = replacement.first;
    }
    return out.append(source, done, whole_.offset + whole_.length - done);
  }

 private:
  Span whole_;
  std::map<std::size_t, std::pair<std::size_t, std::string>> parts_;
};

// Beside an operator, a value that has one itself needs parentheses.
std::string as_operand(const std::string& value) {
  const bool is_plain = value.find_first_of("+-*/\\^<>=~:?@#$&;, ") == std::string::npos ||
                        (value[0] == '\'' && value.find('\'', 1) == value.size() - 1);
  return is_plain ? value : '(' + value + ')';
}

std::string clause_text(Syntax clause, const LearnedClause& learned) {
  Splice splice(clause.where());
  const Syntax head = clause.is(":-", 2) || clause.is("<-", 2) ? clause[0] : clause;
  const std::vector<Syntax> heads = head.operands(";");
  for (std::size_t i = 0; i < heads.size(); ++i) {
    const std::optional<Labelled> labelled = split_label(heads[i]);
    if (!labelled || label_of(labelled->label) != Label::kLearned) continue;
    splice.replace(labelled->label.where(), fmt::format("{:.15g}", learned.probabilities[i]));
  }
  const Tree& tree = clause.tree();
  for (const Tree::Node& node : tree.nodes) {
    if (node.term != kNoTerm || learned.variables[node.variable] == tree.variables[node.variable])
      continue;
    splice.replace({&tree.source, node.begin, node.end - node.begin},
                   as_operand(learned.variables[node.variable]));
  }
  return splice.text();
}

void relocate_directive(Syntax goal, const Program& program, TermStore& terms, Splice& splice) {
  for (const DataDirective& data : program.data) {
    if (data.where.source != goal.where().source || data.where.offset != goal.where().offset)
      continue;
    const std::string path = std::filesystem::absolute(data.path).lexically_normal().string();
    splice.replace(goal[0].where(), term_text(terms, terms.atom(path)));
  }
  const bool reads_programs = goal.is(".", 2) || goal.name() == "consult" ||
                              goal.name() == "use_module" || goal.name() == "ensure_loaded";
  if (goal.is("module", 2)) splice.replace(goal.where(), "true");
  if (!reads_programs || goal[0].is("library", 1)) return;
  const Syntax files = goal.is(".", 2) ? goal : goal[0];
  std::string kept = "true";
  for (const Syntax file : files.is(".", 2) ? files.items() : files.operands(",")) {
    if (file.is("library", 1))
      kept += fmt::format(", use_module({})", term_text(terms, file.term()));
  }
  splice.replace(goal.where(), kept);
}

}  // namespace

std::string learned_text(const Program& program, std::span<const LearnedClause> learned,
                         TermStore& terms) {
  HashMap<std::pair<const Source*, std::size_t>, std::vector<const LearnedClause*>> by_place;
  for (const LearnedClause& one : learned) {
    by_place[{one.clause->where.source, one.clause->where.offset}].push_back(&one);
  }
  std::string out;
  for (const Source* written : program.memory.written) {
    const Source& source = *written;
    Splice splice({&source, 0, source.text().size()});
    Parser parser(source, terms, program.prefixes);
    while (const std::optional<Syntax> clause = parser.next_clause()) {
      if (clause->is(":-", 1)) {
        for (const Syntax goal : (*clause)[0].operands(","))
          relocate_directive(goal, program, terms, splice);
      }
      const auto found = by_place.find({&source, clause->where().offset});
      if (found == by_place.end()) continue;
      std::string copies;
      for (const LearnedClause* one : found->second) {
        copies += (copies.empty() ? "" : ".\n") + clause_text(*clause, *one);
      }
      splice.replace(clause->where(), copies);
    }
    out += splice.text();
    if (!out.empty() && !out.ends_with('\n')) out += '\n';
  }
  return out;
}

}  // namespace oddslog

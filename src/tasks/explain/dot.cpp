#include <fmt/core.h>

#include "tasks/explain/explain.h"
#include "tasks/explain/named_cone.h"

namespace oddslog {
namespace {

std::string dot_string(const std::string& text) {
  std::string out = "\"";
  for (const char c : text) {
    if (c == '"' || c == '\\') out += '\\';
    out += c == '&' ? "&amp;" : std::string(1, c);
  }
  return out + '"';
}

std::string dot_node(Literal literal) {
  return fmt::format("{}{}", literal.is_choice() ? 'c' : 'a', raw(literal.atom()));
}

// A group's alternatives are drawn in one frame.
void write_dot_choices(const explaining::NamedCone& cone, const Budget& budget, std::string& out) {
  const Lineage& lineage = cone.lineage();
  for (std::uint32_t first = 0, end = 0; first < lineage.choice_count(); first = end) {
    budget.check();
    end = first + lineage.group_size(ChoiceId{first});
    if (end > first + 1)
      out += fmt::format("  subgraph cluster_{} {{\n  label=\"one of\";\n", first);
    for (auto i = first; i < end; ++i) {
      const Provenance::Choice& choice = cone.choice(ChoiceId{i});
      out +=
          fmt::format("  c{} [label={}, shape=box{}];\n", i,
                      dot_string(fmt::format("{:.8g}::{}", lineage.probabilities[i], choice.text)),
                      choice.is_fact ? "" : ", style=rounded");
    }
    if (end > first + 1) out += "  }\n";
  }
}

// A rule with one literal is an edge. Any other is a point, where its literals meet.
void write_dot_atom(const explaining::NamedCone& cone, AtomId atom, std::string& out) {
  const Lineage& lineage = cone.lineage();
  const std::string head = dot_node(Literal(atom));
  out += fmt::format("  {} [label={}{}];\n", head, dot_string(cone.atom(atom).text),
                     cone.atom(atom).auxiliary ? ", style=dotted" : "");
  for (auto rule = lineage.rules_begin(atom); rule < lineage.rules_end(atom); ++rule) {
    const auto body = lineage.body(rule);
    const std::string joint = body.size() == 1 ? head : fmt::format("r{}", rule);
    if (body.size() != 1) out += fmt::format("  {0} [shape=point];\n  {0} -> {1};\n", joint, head);
    for (const Literal literal : body) {
      out += fmt::format("  {} -> {}{};\n", dot_node(literal), joint,
                         literal.is_negative() ? " [style=dashed, label=\"not\"]" : "");
    }
  }
}

}  // namespace

std::string lineage_dot(const Lineage& lineage, const Provenance& provenance,
                        const std::vector<Literal>& roots, const Budget& budget) {
  const explaining::NamedCone cone(lineage, provenance, roots);
  std::string out = "digraph lineage {\n  rankdir=BT;\n";
  write_dot_choices(cone, budget, out);
  for (std::uint32_t atom = 0; atom < cone.lineage().atom_count(); ++atom) {
    budget.check();
    write_dot_atom(cone, AtomId{atom}, out);
  }
  for (const Literal root : cone.problem().queries) {
    out += fmt::format("  {} [peripheries=2];\n", dot_node(root));
  }
  return out + "}\n";
}

}  // namespace oddslog

#include "tasks/explain/proof_tree.h"

#include <algorithm>

#include "base/hash_map.h"
#include "problem/lineage/structure.h"

namespace oddslog::explaining {
namespace {

using Kind = ProofStep::Kind;

class TreeWriter {
 public:
  TreeWriter(const NamedCone& cone, const Derivation& derivation)
      : cone_(cone),
        lineage_(cone.lineage()),
        rules_(derivation.rules.begin(), derivation.rules.end()),
        proof_{.probability = derivation.probability} {}

  Proof write() {
    open_.push_back({cone_.problem().queries[0], 0});
    while (!open_.empty()) {
      const auto [literal, depth, certain] = open_.back();
      open_.pop_back();
      if (certain != nullptr) {
        proof_.steps.push_back({Kind::kAlways, depth, *certain});
      } else if (literal.is_choice()) {
        add_choice(literal, depth);
      } else if (literal.is_negative()) {
        add_negation(literal.atom(), depth);
      } else {
        add_atom(literal.atom(), depth);
      }
    }
    return std::move(proof_);
  }

 private:
  struct Pending {
    Literal literal;
    std::uint32_t depth;
    const std::string* certain = nullptr;  // If set, it stands in for the literal.
  };

  [[nodiscard]] std::string signed_text(Literal literal) const {
    return (literal.is_negative() ? "\\+" : "") + cone_.text(literal);
  }

  void add_choice(Literal literal, std::uint32_t depth) {
    const Kind kind = literal.is_negative()                    ? Kind::kNegated
                      : cone_.choice(literal.choice()).is_fact ? Kind::kFact
                                                               : Kind::kChoice;
    proof_.steps.push_back({kind, depth, signed_text(literal),
                            choice_probability(lineage_, literal),
                            cone_.parameter(literal.choice()).where});
  }

  void add_negation(AtomId atom, std::uint32_t depth) {
    const bool has_rules = lineage_.rules_begin(atom) < lineage_.rules_end(atom);
    const bool auxiliary = cone_.atom(atom).auxiliary;
    if (auxiliary && !has_rules && depth > 0) return;
    proof_.assumes_negation = proof_.assumes_negation || has_rules;
    proof_.steps.push_back(
        {Kind::kNegated, depth,
         "\\+" + (auxiliary && has_rules ? spelled_out(atom) : cone_.atom(atom).text)});
  }

  // An auxiliary atom's name means nothing to the user, but its bodies do.
  [[nodiscard]] std::string spelled_out(AtomId atom) const {
    constexpr std::uint32_t kMostBodies = 3;
    const std::uint32_t first = lineage_.rules_begin(atom);
    std::string text;
    for (auto rule = first; rule < lineage_.rules_end(atom); ++rule) {
      if (rule == first + kMostBodies) return "(" + text + " ; ...)";
      const char* separator = rule == first ? "" : " ; ";
      if (lineage_.body(rule).empty()) text += separator + std::string("true");
      for (const Literal literal : lineage_.body(rule)) {
        text += std::exchange(separator, ", ") + signed_text(literal);
      }
    }
    return lineage_.bodies(atom).size() > 1 ? "(" + text + ")" : text;
  }

  void add_atom(AtomId atom, std::uint32_t depth) {
    const std::uint32_t rule = rules_.at(atom);
    const auto body = lineage_.body(rule);
    const Provenance::Rule& origin = cone_.rule(atom, rule);
    const std::string& text = cone_.atom(atom).text;
    const bool auxiliary = cone_.atom(atom).auxiliary;
    const bool is_bare = body.empty() && origin.certain.empty();
    const bool passes_on =
        origin.clause.source == nullptr && body.size() + origin.certain.size() == 1;
    if (passes_on || (auxiliary && depth > 0)) return push_body(body, origin, depth);
    if (!is_bare && !shown_.insert(atom).second) {
      return proof_.steps.push_back({Kind::kRepeated, depth, text});
    }
    Diagnostic clause = diagnose(origin.clause, {});
    proof_.steps.push_back({is_bare ? Kind::kAlways : Kind::kDerived, depth, text, 1,
                            std::move(clause.where), std::move(clause.source_line)});
    push_body(body, origin, depth + 1);
  }

  // They come off the stack as: the clause's choice, the certain atoms, the other literals.
  void push_body(std::span<const Literal> body, const Provenance::Rule& origin,
                 std::uint32_t depth) {
    const auto push_literals = [&](bool own_choices) {
      std::for_each(body.rbegin(), body.rend(), [&](Literal literal) {
        const bool own = literal.is_choice() && !cone_.choice(literal.choice()).is_fact;
        if (own == own_choices) open_.push_back({literal, depth});
      });
    };
    push_literals(false);
    std::for_each(origin.certain.rbegin(), origin.certain.rend(), [&](const std::string& text) {
      open_.push_back({{}, depth, &text});
    });
    push_literals(true);
  }

  const NamedCone& cone_;
  const Lineage& lineage_;
  const HashMap<AtomId, std::uint32_t> rules_;
  HashSet<AtomId> shown_;
  std::vector<Pending> open_;
  Proof proof_;
};

}  // namespace

Proof proof_tree(const NamedCone& cone, const Derivation& derivation) {
  return TreeWriter(cone, derivation).write();
}

}  // namespace oddslog::explaining

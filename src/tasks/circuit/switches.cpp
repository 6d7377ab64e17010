#include "tasks/circuit/switches.h"

#include <algorithm>
#include <array>
#include <utility>

#include "problem/lineage/structure.h"

namespace oddslog {
namespace {

class Switcher {
 public:
  Switcher(const Problem& problem, std::span<const Observable> observables)
      : problem_(problem),
        old_(problem.lineage),
        observables_(observables),
        components_(old_),
        aliases_(old_.atom_count()),
        seen_(literal_codes(old_), kUnseen) {
    for (const AtomId atom : bottom_up(components_)) {
      const std::span<const Literal> body = old_.bodies(atom);
      const bool is_alias = old_.rules_end(atom) - old_.rules_begin(atom) == 1 &&
                            body.size() == 1 && !components_.recursive(atom, body[0]);
      aliases_[raw(atom)] = is_alias ? resolved(body[0]) : Literal(atom);
    }
    for (std::uint32_t i = 0; i < observables.size(); ++i) {
      if (observables[i].is_always_seen) seen_[resolved(observables[i].literal).code()] = i;
    }
    for (const Literal literal : problem.evidence) seen_[resolved(literal).code()] = kHolds;
  }

  Switched make() && {
    Lineage& lineage = result_.problem.lineage;
    lineage.probabilities = old_.probabilities;
    lineage.leaders = old_.leaders;
    for (std::uint32_t atom = 0; atom < old_.atom_count(); ++atom) copy_atom(AtomId{atom});
    std::vector<Literal>& evidence = result_.problem.evidence;
    for (const Literal literal : problem_.evidence) evidence.push_back(resolved(literal));
    for (std::uint32_t i = 0; i < observables_.size(); ++i) {
      const Literal literal = resolved(observables_[i].literal);
      lineage.add_rule(std::array{literal, add_switch({i, false, false})});
      lineage.add_rule(std::array{~literal, add_switch({i, true, false})});
      evidence.push_back(~Literal(lineage.close_atom()));
    }
    return std::move(result_);
  }

 private:
  static constexpr std::uint32_t kUnseen = UINT32_MAX;
  static constexpr std::uint32_t kHolds = UINT32_MAX - 1;

  [[nodiscard]] Literal resolved(Literal literal) const {
    if (literal.is_choice()) return literal;
    const Literal alias = aliases_[raw(literal.atom())];
    return literal.is_negative() ? ~alias : alias;
  }

  Literal add_switch(Switch meaning) {
    result_.switches.push_back(meaning);
    return Literal(result_.problem.lineage.add_choice(0.5));
  }

  void copy_atom(AtomId head) {
    const auto fails = [&](Literal literal) {
      return seen_[(~resolved(literal)).code()] == kHolds;
    };
    for (auto rule = old_.rules_begin(head); rule < old_.rules_end(head); ++rule) {
      if (std::ranges::any_of(old_.body(rule), fails)) continue;
      body_.clear();
      for (const Literal literal : old_.body(rule)) read(head, resolved(literal));
      result_.problem.lineage.add_rule(body_);
    }
    result_.problem.lineage.close_atom();
  }

  // Within its own cycle a true atom must still be derived, or it could support itself.
  void read(AtomId head, Literal literal) {
    const std::uint32_t as_it_is = seen_[literal.code()];
    const std::uint32_t observable = as_it_is != kUnseen ? as_it_is : seen_[(~literal).code()];
    if (observable == kUnseen || components_.recursive(head, literal)) {
      body_.push_back(literal);
    } else if (observable != kHolds) {
      body_.push_back(add_switch({observable, as_it_is != kUnseen, true}));
    }
  }

  const Problem& problem_;
  const Lineage& old_;
  std::span<const Observable> observables_;
  const AtomComponents components_;
  std::vector<Literal> aliases_;     // By atom: itself, or the one literal that defines it.
  std::vector<std::uint32_t> seen_;  // By literal: an observable, or one of the constants.
  std::vector<Literal> body_;
  Switched result_;
};

}  // namespace

Switched with_switches(const Problem& problem, std::span<const Observable> observables) {
  return Switcher(problem, observables).make();
}

}  // namespace oddslog

#include "solvers/bounds/relax.h"

#include <algorithm>
#include <optional>

namespace oddslog::bounding {
namespace {

class Relaxer {
 public:
  Relaxer(const Sweep& sweep, const LinkSelection& selection)
      : sweep_(sweep), source_(sweep.lineage), selection_(selection) {}

  Relaxation run(std::span<const Literal> goal, Side side, const Budget& budget) {
    dissociate_ =
        goal.size() == 1 && !goal[0].is_choice() && sweep_.monotonicity.dissociable(goal[0].atom());
    copies_.push_back({});
    for (const Literal literal : goal) add_literal(translated(literal, side, 1), {});
    end_rule();
    result_.problem.queries = {Literal(target().close_atom())};
    for (std::size_t next = 1; next < copies_.size(); ++next) {
      budget.check();
      define(copies_[next]);
      target().close_atom();
    }
    return std::move(result_);
  }

 private:
  // An inner copy holds if the atom can be derived without the outer atoms of its trunk.
  enum class Role : std::uint8_t { kLower, kUpper, kInner, kEscape };

  struct Copy {
    AtomId atom{};  // For kEscape, the trunk.
    Role role = Role::kLower;
    float weight = 0;
  };

  Lineage& target() { return result_.problem.lineage; }

  [[nodiscard]] std::optional<float> listed(Link link) const {
    const auto found = selection_.weights.find(link);
    return found == selection_.weights.end() ? std::nullopt : std::optional(found->second);
  }
  [[nodiscard]] bool kept(const Literal& place, Side side) const {
    const auto weight = listed(body_link(source_, place, side));
    return weight ? *weight != LinkSelection::kCut : place.is_choice();
  }
  [[nodiscard]] bool merged(AtomId atom) const {
    return selection_.trunks != nullptr && selection_.merged.contains(trunk_of(atom));
  }
  [[nodiscard]] std::uint32_t trunk_of(AtomId atom) const {
    return selection_.trunks->of[raw(atom)];
  }
  [[nodiscard]] float inner_weight(AtomId atom) const {
    return listed(inner_link(atom)).value_or(LinkSelection::kCut);
  }
  [[nodiscard]] bool inner(AtomId atom) const {
    return merged(atom) && inner_weight(atom) != LinkSelection::kCut;
  }

  Literal copy(AtomId atom, Role role, float weight) {
    const auto [entry, added] = atom_ids_.try_emplace(std::uint64_t{raw(atom)} << 2 | raw(role),
                                                      make_id<AtomId>(copies_.size()));
    if (added) copies_.push_back({atom, role, weight});
    return Literal(entry->second);
  }
  Literal escape(AtomId atom) {
    result_.whole = false;
    return copy(AtomId{trunk_of(atom)}, Role::kEscape, 1);
  }

  Literal translated(Literal literal, Side side, float weight) {
    Literal positive;
    if (literal.is_choice()) {
      const ChoiceId leader = source_.leader(literal.choice());
      const auto [entry, added] = group_ids_.try_emplace(leader);
      if (added) {
        entry->second =
            target().add_group({&source_.probabilities[raw(leader)], source_.group_size(leader)});
      }
      positive = Literal(ChoiceId{raw(entry->second) + raw(literal.choice()) - raw(leader)});
    } else {
      const bool lower = (side == Side::kLower) != literal.is_negative();
      positive = copy(literal.atom(), lower ? Role::kLower : Role::kUpper, weight);
    }
    return literal.is_negative() ? ~positive : positive;
  }

  void add_literal(Literal literal, WeightedLink link) {
    body_.push_back(literal);
    result_.links.push_back(link);
  }
  void end_rule() {
    target().add_rule(body_);
    body_.clear();
  }

  // `copy` is taken by value: the list grows meanwhile.
  void define(Copy head) {
    const AtomId atom = head.atom;
    if (head.role == Role::kEscape) {
      for (const AtomId member : selection_.trunks->members[raw(atom)]) {
        if (!inner(member)) add_inner_rules(member, head.weight);
      }
    } else if (head.role == Role::kInner) {
      add_inner_rules(atom, head.weight);
    } else if (head.role == Role::kUpper && inner(atom)) {
      add_inner_literal(atom);
      end_rule();
      add_literal(escape(atom), {});
      end_rule();
    } else {
      for (auto rule = source_.rules_begin(atom); rule < source_.rules_end(atom); ++rule) {
        if (head.role == Role::kLower) {
          add_lower_rule(source_.body(rule), head.weight);
        } else {
          for (const Literal& place : source_.body(rule)) add_upper(place, rule, head.weight);
          end_rule();
        }
      }
    }
  }

  void add_lower_rule(std::span<const Literal> body, float head_weight) {
    float weight = head_weight * static_cast<float>(sweep_.guess(body));
    for (const Literal& place : body) {
      if (!kept(place, Side::kLower)) {
        result_.whole = false;
        return;
      }
      weight = listed(body_link(source_, place, Side::kLower)).value_or(weight);
    }
    for (const Literal& place : body) {
      add_literal(translated(place, Side::kLower, weight),
                  {body_link(source_, place, Side::kLower), weight});
    }
    end_rule();
  }

  void add_upper(const Literal& place, std::uint32_t rule, float head_weight) {
    if (kept(place, Side::kUpper)) {
      const Link link = body_link(source_, place, Side::kUpper);
      const auto weight = listed(link);
      const double own = std::max(sweep_.guess(place), 1e-30);
      const float loss =
          weight
              ? *weight
              : head_weight * static_cast<float>(sweep_.guess(source_.body(rule)) * (1 / own - 1));
      return add_literal(translated(place, Side::kUpper, loss), {link, loss});
    }
    result_.whole = false;
    if (is_subgoal(place) && merged(place.atom())) {
      const AtomId atom = place.atom();
      add_literal(inner(atom) ? copy(atom, Role::kUpper, 0) : escape(atom), {});
    } else if (dissociate_) {
      add_literal(Literal(target().add_choice(sweep_.bounds(place).upper)), {});
    }
  }

  void add_inner_literal(AtomId atom) {
    const float weight = inner_weight(atom);
    add_literal(copy(atom, Role::kInner, weight), {inner_link(atom), weight});
  }

  // A rule with an outer atom fires only once the escape holds anyway.
  void add_inner_rules(AtomId atom, float weight) {
    const auto in_trunk = [&](Literal l) { return selection_.trunks->has(trunk_of(atom), l); };
    const auto outer = [&](Literal l) { return in_trunk(l) && !inner(l.atom()); };
    for (auto rule = source_.rules_begin(atom); rule < source_.rules_end(atom); ++rule) {
      const auto body = source_.body(rule);
      if (std::any_of(body.begin(), body.end(), outer)) continue;
      for (const Literal& place : body) {
        in_trunk(place) ? add_inner_literal(place.atom()) : add_upper(place, rule, weight);
      }
      end_rule();
    }
  }

  const Sweep& sweep_;
  const Lineage& source_;
  const LinkSelection& selection_;
  bool dissociate_ = false;
  Relaxation result_;
  std::vector<Copy> copies_;  // By atom of the result.
  HashMap<std::uint64_t, AtomId> atom_ids_;
  HashMap<ChoiceId, ChoiceId> group_ids_;
  std::vector<Literal> body_;
};

}  // namespace

Relaxation relax(const Sweep& sweep, std::span<const Literal> goal, Side side,
                 const LinkSelection& selection, const Budget& budget) {
  return Relaxer(sweep, selection).run(goal, side, budget);
}

}  // namespace oddslog::bounding

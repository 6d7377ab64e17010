#include <algorithm>
#include <optional>
#include <vector>

#include "problem/simplify/passes.h"

namespace oddslog::simplifier {
namespace {

class Folder {
 public:
  Folder(const Problem& problem, const Usage& usage, ChoicePool& pool)
      : problem_(problem), usage_(usage), pool_(pool), image_(usage.uses.size(), kFalse) {}

  Problem run(const Budget& budget) {
    close_atom(2, false);  // kFalse.
    for (std::uint32_t component = 0; component < usage_.components.count; ++component) {
      budget.check();
      const auto atoms = usage_.members[component];
      if (usage_.uses[atoms[0]] == 0) continue;
      if (atoms.size() == 1) {
        fold_atom(atoms[0]);
      } else {
        fold_cycle(atoms);
      }
    }
    Problem result{std::move(out_), problem_.queries, problem_.evidence};
    for (Literal& query : result.queries) query = image(query);
    for (Literal& seen : result.evidence) seen = image(seen);
    return result;
  }

 private:
  static constexpr std::size_t kMostToResolve = 8;  // Rules of one atom; all pairs are compared.

  // A rule: its private choices merged into one, and its other literals, sorted.
  struct Body {
    std::uint32_t begin;
    std::uint32_t end;
    Literal own;
  };
  struct NewAtom {
    std::uint32_t uses;
    bool is_link;  // Its one rule is short enough to stand in for it.
  };

  [[nodiscard]] Literal image(Literal literal) const {
    if (literal.is_choice()) return pool_.resolved(literal);
    const Literal positive = image_[raw(literal.atom())];
    return literal.is_negative() ? ~positive : positive;
  }
  [[nodiscard]] std::span<const Literal> shared(const Body& body) const {
    return {literals_.data() + body.begin, literals_.data() + body.end};
  }

  void fold_atom(std::uint32_t atom) {
    gather(atom);
    const std::optional<Literal> same = single_literal();
    const bool is_state = usage_.is_state[atom];
    if (same && (!is_state || same->positive() == kFalse)) {
      image_[atom] = *same;
      (same->is_choice() ? pool_.uses(*same) : atoms_[raw(same->atom())].uses) +=
          usage_.uses[atom] - 1;
      return;
    }
    // Alternatives stay under their own heads, where inference can see that they are exclusive.
    const bool is_link = !is_state && bodies_.size() == 1 && shared(bodies_[0]).size() == 1 &&
                         !pool_.is_grouped(shared(bodies_[0])[0]);
    emit_rules();
    image_[atom] = close_atom(usage_.uses[atom], is_link);
  }

  void fold_cycle(std::span<const std::uint32_t> atoms) {
    for (const std::uint32_t atom : atoms) {
      image_[atom] = Literal(make_id<AtomId>(atoms_.size()));
      atoms_.push_back({usage_.uses[atom], false});
    }
    for (const std::uint32_t atom : atoms) {
      gather(atom);
      emit_rules();
      out_.close_atom();
    }
  }

  Literal close_atom(std::uint32_t uses, bool is_link) {
    atoms_.push_back({uses, is_link});
    return Literal(out_.close_atom());
  }

  // The literal that the gathered rules amount to, if any.
  [[nodiscard]] std::optional<Literal> single_literal() const {
    if (bodies_.empty()) return kFalse;
    if (bodies_.size() > 1) return std::nullopt;
    const Body& body = bodies_[0];
    if (shared(body).empty()) return body.own;
    if (shared(body).size() == 1 && body.own == kTrue) return shared(body)[0];
    return std::nullopt;
  }

  void emit_rules() {
    for (const Body& body : bodies_) {
      out_.literals.append(shared(body));
      out_.add_rule({&body.own, body.own == kTrue ? 0U : 1U});
    }
  }

  void gather(std::uint32_t atom) {
    bodies_.clear();
    literals_.clear();
    for_each_rule(problem_.lineage, atom, [&](std::uint32_t, std::span<const Literal> body) {
      if (std::ranges::find(body, Literal(AtomId{atom})) == body.end()) gather_rule(body);
    });
    if (bodies_.size() < 2) return;
    if (bodies_.size() <= kMostToResolve && !usage_.is_state[atom]) resolve();
    const auto before = [&](const Body& a, const Body& b) {
      return std::ranges::lexicographical_compare(shared(a), shared(b));
    };
    if (!std::ranges::is_sorted(bodies_, before)) std::ranges::stable_sort(bodies_, before);
    merge_parallel();
    absorb();
  }

  void gather_rule(std::span<const Literal> written) {
    Body body{static_cast<std::uint32_t>(literals_.size()), 0, kTrue};
    for (const Literal original : written) {
      const Literal literal = image(original);
      if (literal == kFalse) return;
      if (literal == kTrue) continue;
      if (can_inline(literal)) {
        for (const Literal part : out_.bodies(literal.atom())) conjoin(body, part);
      } else {
        conjoin(body, literal);
      }
    }
    const auto first = literals_.begin() + body.begin;
    std::sort(first, literals_.end());
    literals_.erase(std::unique(first, literals_.end()), literals_.end());
    body.end = literals_.size();
    if (is_contradictory(shared(body))) return;
    // Merging at once spares the list when an atom has millions of causes.
    if (bodies_.empty() || !merge_into(bodies_.back(), body)) bodies_.push_back(body);
  }

  [[nodiscard]] bool can_inline(Literal literal) const {
    if (literal.is_choice() || literal.is_negative()) return false;
    const NewAtom& atom = atoms_[raw(literal.atom())];
    return atom.is_link && atom.uses == 1;
  }

  void conjoin(Body& body, Literal literal) {
    if (pool_.is_private(literal)) {
      if (const std::optional<Literal> merged = pool_.both(body.own, literal)) {
        body.own = *merged;
        return;
      }
      std::swap(body.own, literal);
    }
    literals_.push_back(literal);
  }

  [[nodiscard]] bool is_contradictory(std::span<const Literal> sorted) const {
    Literal previous = kFalse;
    Literal alternative = kFalse;
    for (const Literal literal : sorted) {
      if (literal == ~std::exchange(previous, literal)) return true;
      if (literal.is_negative() || !pool_.is_grouped(literal)) continue;
      if (pool_.same_group(literal, std::exchange(alternative, literal))) return true;
    }
    return false;
  }

  bool merge_into(Body& body, const Body& parallel) {
    if (!std::ranges::equal(shared(body), shared(parallel))) return false;
    const std::optional<Literal> merged = pool_.either(body.own, parallel.own);
    if (merged) body.own = *merged;
    return merged.has_value();
  }

  void merge_parallel() {
    std::size_t last = 0;
    for (std::size_t i = 1; i < bodies_.size(); ++i) {
      if (!merge_into(bodies_[last], bodies_[i])) bodies_[++last] = bodies_[i];
    }
    bodies_.resize(last + 1);
  }

  // Beside the certain rule `h :- x, B`, a rule `h :- not x, B, C` can do without `not x`: that is
  // self-subsuming resolution. So a table's certain rows shed the parents that they do not need.
  void resolve() {
    for (bool changed = true; changed;) {
      changed = false;
      for (const Body& certain : bodies_) {
        if (certain.own != kTrue) continue;
        for (Body& other : bodies_) changed = strengthen(other, shared(certain)) || changed;
      }
    }
  }

  bool strengthen(Body& body, std::span<const Literal> certain) {
    const auto has = [&](Literal literal) {
      return std::ranges::binary_search(shared(body), literal);
    };
    const auto pivot = std::ranges::find_if_not(certain, has);
    if (pivot == certain.end() || !has(~*pivot) || !std::all_of(pivot + 1, certain.end(), has)) {
      return false;
    }
    const auto first = literals_.begin();
    body.end = std::remove(first + body.begin, first + body.end, ~*pivot) - first;
    return true;
  }

  // A rule of one literal makes the longer rules with that literal needless.
  void absorb() {
    const auto is_unit = [&](const Body& body) {
      return body.own == kTrue && shared(body).size() == 1;
    };
    units_.clear();
    for (const Body& body : bodies_) {
      const bool completes = is_unit(body) && !units_.empty() && units_.back() == ~shared(body)[0];
      if (completes || (body.own == kTrue && shared(body).empty())) {
        bodies_.assign(1, {0, 0, kTrue});
        return;
      }
      if (is_unit(body)) units_.push_back(shared(body)[0]);
    }
    if (units_.empty()) return;
    std::erase_if(bodies_, [&](const Body& body) {
      return !is_unit(body) && std::ranges::any_of(shared(body), [&](Literal literal) {
        return std::ranges::binary_search(units_, literal);
      });
    });
  }

  const Problem& problem_;
  const Usage& usage_;
  ChoicePool& pool_;
  std::vector<Literal> image_;  // By old atom.
  Lineage out_;
  std::vector<NewAtom> atoms_;
  std::vector<Body> bodies_;  // Of the atom at hand.
  std::vector<Literal> literals_;
  std::vector<Literal> units_;
};

}  // namespace

Problem fold(const Problem& problem, const Usage& usage, ChoicePool& pool, const Budget& budget) {
  return Folder(problem, usage, pool).run(budget);
}

}  // namespace oddslog::simplifier

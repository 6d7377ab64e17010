#include <algorithm>
#include <numeric>
#include <utility>
#include <vector>

#include "problem/simplify/passes.h"

namespace oddslog::simplifier {
namespace {

// Colours the atoms so that two of one colour have the same rules, up to colours: a bisimulation.
// They are then derived in the same worlds. It starts from a few large classes and splits them,
// looking again only at the readers of atoms whose colour has changed.
class Colouring {
 public:
  Colouring(const Lineage& lineage, const Usage& usage, ChoicePool& pool)
      : lineage_(lineage),
        colour_(lineage.atom_count()),
        size_(lineage.atom_count(), 1),
        is_pending_(lineage.atom_count()),
        work_left_(8 * static_cast<std::int64_t>(lineage.literals.size() + lineage.rule_count())) {
    std::iota(colour_.begin(), colour_.end(), 0U);
    guess(usage, pool);
    if (pending_.empty()) return;
    std::vector<Arc> reads;
    for (const std::uint32_t atom : pending_) {
      for (const Literal literal : lineage.bodies(AtomId{atom})) {
        if (!literal.is_choice()) reads.push_back({raw(literal.atom()), atom});
      }
    }
    readers_ = adjacency(colour_.size(), reads);
    while (!pending_.empty()) split_pending();
  }

  // For each atom, the first of its colour. Empty if no two are alike.
  [[nodiscard]] std::vector<std::uint32_t> originals() const {
    if (std::ranges::all_of(size_, [](std::uint32_t size) { return size <= 1; })) return {};
    std::vector<std::uint32_t> first(size_.size());
    for (std::uint32_t atom = colour_.size(); atom-- > 0;) first[colour_[atom]] = atom;
    std::vector<std::uint32_t> result = colour_;
    for (std::uint32_t& colour : result) colour = first[colour];
    return result;
  }

 private:
  struct Signed {
    std::uint32_t atom;
    std::uint32_t colour;
    std::size_t begin;  // In `signatures_`.
    std::size_t end;
  };

  // Copies have the same least and greatest choice, and none that occurs only once.
  void guess(const Usage& usage, ChoicePool& pool) {
    std::vector<std::pair<std::uint64_t, std::uint32_t>> keyed;
    for (std::uint32_t atom = 0; atom < colour_.size(); ++atom) {
      std::uint32_t least = UINT32_MAX;
      std::uint32_t greatest = 0;
      bool is_unique = usage.uses[atom] == 0;
      for (const Literal literal : lineage_.bodies(AtomId{atom})) {
        if (is_unique || !literal.is_choice()) continue;
        least = std::min(least, literal.code());
        greatest = std::max(greatest, literal.code());
        is_unique = pool.uses(literal) == 1;
      }
      if (!is_unique) keyed.emplace_back(std::uint64_t{least} << 32 | greatest, atom);
    }
    std::ranges::sort(keyed);
    for (std::size_t i = 1; i < keyed.size(); ++i) {
      if (keyed[i].first != keyed[i - 1].first) continue;
      recolour(keyed[i].second, colour_[keyed[i - 1].second]);
    }
    for (const auto& [key, atom] : keyed) enqueue(atom);
  }

  void recolour(std::uint32_t atom, std::uint32_t colour) {
    --size_[std::exchange(colour_[atom], colour)];
    ++size_[colour];
  }
  void enqueue(std::uint32_t atom) {
    if (size_[colour_[atom]] == 1 || is_pending_[atom]) return;
    is_pending_[atom] = true;
    pending_.push_back(atom);
  }

  // The set of the atom's rules, each a set of choices and colours. Once the work is spent, every
  // atom is taken to be unlike all others, which ends the splitting in linear time.
  Signed sign(std::uint32_t atom) {
    const std::size_t begin = signatures_.size();
    if (work_left_ < 0) {
      signatures_.push_back(atom);
      return {atom, colour_[atom], begin, begin + 1};
    }
    codes_.clear();
    codes_.reserve(lineage_.bodies(AtomId{atom}).size());
    rules_.clear();
    for_each_rule(lineage_, atom, [&](std::uint32_t, std::span<const Literal> body) {
      const std::size_t first = codes_.size();
      for (const Literal literal : body) {
        const std::uint64_t id =
            literal.is_choice() ? raw(literal.choice()) : colour_[raw(literal.atom())];
        codes_.push_back(id << 2 | (literal.code() & 3));
      }
      const auto rule = std::span(codes_).subspan(first);
      std::ranges::sort(rule);
      rules_.emplace_back(rule.begin(), std::unique(rule.begin(), rule.end()));
    });
    std::ranges::sort(rules_, std::ranges::lexicographical_compare);
    for (std::size_t i = 0; i < rules_.size(); ++i) {
      if (i > 0 && std::ranges::equal(rules_[i], rules_[i - 1])) continue;
      signatures_.push_back(rules_[i].size());
      signatures_.insert(signatures_.end(), rules_[i].begin(), rules_[i].end());
    }
    return {atom, colour_[atom], begin, signatures_.size()};
  }

  [[nodiscard]] std::span<const std::uint64_t> signature(const Signed& entry) const {
    return {signatures_.data() + entry.begin, signatures_.data() + entry.end};
  }

  void split_pending() {
    signatures_.clear();
    signed_.clear();
    std::int64_t work = 0;
    for (const std::uint32_t atom : std::exchange(pending_, {})) {
      is_pending_[atom] = false;
      signed_.push_back(sign(atom));
      work += static_cast<std::int64_t>(lineage_.bodies(AtomId{atom}).size());
    }
    work_left_ -= work;
    std::ranges::sort(signed_, [&](const Signed& a, const Signed& b) {
      if (a.colour != b.colour) return a.colour < b.colour;
      return std::ranges::lexicographical_compare(signature(a), signature(b));
    });
    for (std::size_t begin = 0, end = 0; begin < signed_.size(); begin = end) {
      while (end < signed_.size() && signed_[end].colour == signed_[begin].colour) ++end;
      split_class(std::span(signed_).subspan(begin, end - begin));
    }
    for (const Signed& entry : signed_) {
      if (colour_[entry.atom] == entry.colour) continue;
      for (const std::uint32_t reader : readers_[entry.atom]) enqueue(reader);
    }
  }

  // The colour stays with the members that were not pending; if all were, with the largest part.
  void split_class(std::span<const Signed> members) {
    std::vector<std::span<const Signed>> parts;
    for (std::size_t begin = 0, end = 0; begin < members.size(); begin = end) {
      const auto first = signature(members[begin]);
      while (end < members.size() && std::ranges::equal(signature(members[end]), first)) ++end;
      parts.push_back(members.subspan(begin, end - begin));
    }
    if (members.size() == size_[members[0].colour]) {
      parts.erase(std::ranges::max_element(parts, {}, [](auto part) { return part.size(); }));
    }
    for (const auto part : parts) {
      size_.push_back(0);
      for (const Signed& member : part) recolour(member.atom, size_.size() - 1);
    }
  }

  const Lineage& lineage_;
  Adjacency readers_;
  std::vector<std::uint32_t> colour_;  // By atom.
  std::vector<std::uint32_t> size_;    // By colour.
  std::vector<std::uint32_t> pending_;
  std::vector<bool> is_pending_;
  std::int64_t work_left_;
  std::vector<Signed> signed_;
  std::vector<std::uint64_t> signatures_;
  std::vector<std::uint64_t> codes_;
  std::vector<std::span<const std::uint64_t>> rules_;
};

}  // namespace

bool merge_copies(Problem& problem, const Usage& usage, ChoicePool& pool) {
  std::vector<std::uint32_t> original = Colouring(problem.lineage, usage, pool).originals();
  bool has_copies = false;
  for (std::uint32_t atom = 0; atom < original.size(); ++atom) {
    // States of two variables may well have the same certain rows.
    const auto literals = problem.lineage.bodies(AtomId{atom});
    if (usage.is_state[atom] && std::ranges::none_of(literals, &Literal::is_choice)) {
      original[atom] = atom;
    }
    has_copies = has_copies || original[atom] != atom;
  }
  if (!has_copies) return false;
  for_each_literal(problem, [&](Literal& literal) {
    if (literal.is_choice()) return;
    const Literal same(AtomId{original[raw(literal.atom())]});
    literal = literal.is_negative() ? ~same : same;
  });
  return true;
}

}  // namespace oddslog::simplifier

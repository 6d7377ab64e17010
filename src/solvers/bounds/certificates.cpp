#include "solvers/bounds/certificates.h"

#include <algorithm>
#include <array>
#include <utility>
#include <vector>

#include "solvers/bounds/prover.h"
#include "solvers/sample/worlds.h"

namespace oddslog::bounding {
namespace {

using sampling::Bits;
using sampling::kLanes;

// A true atom is certified by a proof. A false one is certified by a false literal in each of its
// rules, down to the choices; or, if fewer atoms of its trunk are true than that would visit, by
// those atoms and the false literals that hem them in.
class CertificateCounter {
 public:
  CertificateCounter(const Lineage& lineage, const Trunks& trunks, const Budget& budget)
      : lineage_(lineage),
        trunks_(trunks),
        budget_(budget),
        program_(lineage, {}, budget),
        worlds_(program_),
        prover_(lineage, worlds_, budget),
        counts_(4 * std::max(lineage.literals.size(), lineage.atom_count()), 0),
        certified_(lineage.atom_count(), 0),
        refutations_(lineage.atom_count(), 0) {}

  void run(std::span<const Literal> goal, Side side, const CertificateLimits& limits) {
    const Stopwatch clock;
    for (std::uint64_t batch = 0; batch == 0 || clock.seconds() < limits.seconds; ++batch) {
      worlds_.draw(~limits.seed, batch, budget_);
      for (const Literal literal : goal) {
        if (literal.is_choice()) continue;
        // What counts is the error relative to the literal's probability.
        share_ =
            static_cast<float>(kLanes) / static_cast<float>(worlds_.where(literal).count() + 8);
        certify_lanes(side == Side::kLower ? literal : ~literal, clock, limits.seconds);
      }
    }
  }

  LinkSelection selection(std::size_t links) {
    for (std::uint32_t atom = 0; atom < lineage_.atom_count(); ++atom) {
      float& inner = counts_[raw(inner_link(AtomId{atom}))];
      if (inner < refutations_[atom]) inner = 0;
    }
    std::vector<std::pair<float, Link>> ranked;
    for (std::size_t link = 0; link < counts_.size(); ++link) {
      if (counts_[link] > 0) ranked.emplace_back(counts_[link], make_id<Link>(link));
    }
    std::sort(ranked.rbegin(), ranked.rend());
    ranked.resize(std::min(links, ranked.size()));
    LinkSelection result{.merged = std::move(merged_), .trunks = &trunks_};
    for (const auto& [count, link] : ranked) result.weights.emplace(link, count / ranked[0].first);
    return result;
  }

 private:
  // Beyond so many atoms, neither kind of certificate is small.
  static constexpr std::uint32_t kManyAtoms = 400;

  void certify_lanes(Literal literal, const Stopwatch& clock, double seconds) {
    const Bits lanes = worlds_.where(literal);
    const std::uint32_t trunk = trunks_.of[raw(literal.atom())];
    if (literal.is_negative()) count_true_atoms(trunk, lanes);
    Bits hemmed;
    unsigned done = 0;
    bool late = false;
    lanes.for_each_lane([&](unsigned lane) {
      late = late || (++done % 16 == 0 && clock.seconds() > seconds);
      if (late) return;
      const bool few_true = literal.is_negative() && true_atoms_[lane] < kManyAtoms;
      if (certify(literal, lane, few_true ? true_atoms_[lane] + 1 : SIZE_MAX)) return;
      hemmed.set(lane);
    });
    if (hemmed.count() > 0) hem_in(trunk, hemmed);
  }

  void count_true_atoms(std::uint32_t trunk, const Bits& lanes) {
    true_atoms_.fill(0);
    Bits counting = lanes;
    for (const AtomId atom : trunks_.members[trunk]) {
      Bits full;
      (worlds_.where(Literal(atom)) & counting).for_each_lane([&](unsigned lane) {
        if (++true_atoms_[lane] == kManyAtoms) full.set(lane);
      });
      counting = counting & ~full;
    }
  }

  // Counts the links of a certificate for a literal that holds. Counts nothing, and returns false,
  // if that would refute more than `most` atoms of the literal's trunk.
  bool certify(Literal literal, unsigned lane, std::size_t most) {
    const std::uint32_t trunk = trunks_.of[raw(literal.atom())];
    ++certificate_;
    open_.clear();
    used_.clear();
    demand(literal);
    for (std::size_t next = 0; next < open_.size(); ++next) {
      budget_.check();
      const AtomId atom = open_[next].atom();
      if (!open_[next].is_negative()) {
        prove(atom, lane);
        continue;
      }
      if (trunks_.of[raw(atom)] == trunk && most-- == 0) return false;
      if (next > 4 * kManyAtoms) break;
      for (auto rule = lineage_.rules_begin(atom); rule < lineage_.rules_end(atom); ++rule) {
        const Literal* place = blocker(rule, lane);
        if (place == nullptr) continue;
        used_.push_back(body_link(lineage_, *place, Side::kUpper));
        demand(~*place);
      }
    }
    for (const Link link : used_) counts_[raw(link)] += share_;
    for (const Literal seen : open_) {
      if (seen.is_negative()) refutations_[raw(seen.atom())] += share_;
    }
    return true;
  }

  void demand(Literal literal) {
    if (std::exchange(certified_[raw(literal.atom())], certificate_) != certificate_) {
      open_.push_back(literal);
    }
  }

  void prove(AtomId atom, unsigned lane) {
    for (const std::uint32_t rule : prover_.prove(atom, lane)) {
      for (const Literal& place : lineage_.body(rule)) {
        if (place.is_choice()) continue;
        used_.push_back(body_link(lineage_, place, Side::kLower));
        if (place.is_negative()) demand(place);
      }
    }
  }

  // The false literal that is cheapest to certify, in a rule that fails. Null if a choice will do.
  [[nodiscard]] const Literal* blocker(std::uint32_t rule, unsigned lane) const {
    const auto merit = [&](const Literal& place) {
      return std::pair(certified_[raw(place.atom())] == certificate_,
                       counts_[raw(body_link(lineage_, place, Side::kUpper))]);
    };
    const Literal* best = nullptr;
    for (const Literal& place : lineage_.body(rule)) {
      if (worlds_.holds(place, lane)) continue;
      if (place.is_choice()) return nullptr;
      if (best == nullptr || merit(place) > merit(*best)) best = &place;
    }
    return best;
  }

  void hem_in(std::uint32_t trunk, const Bits& lanes) {
    merged_.insert(trunk);
    const auto aside = [&](Literal l) { return !l.is_choice() && !trunks_.has(trunk, l); };
    for (const AtomId atom : trunks_.members[trunk]) {
      budget_.check();
      const Bits holds = worlds_.where(Literal(atom));
      counts_[raw(inner_link(atom))] += share_ * static_cast<float>((holds & lanes).count());
      for (auto rule = lineage_.rules_begin(atom); rule < lineage_.rules_end(atom); ++rule) {
        const auto body = lineage_.body(rule);
        if (std::none_of(body.begin(), body.end(), aside)) continue;
        Bits unblocked = lanes & ~holds;
        for (const Literal literal : body) {
          if (!aside(literal)) unblocked = unblocked & worlds_.where(literal);
        }
        unblocked.for_each_lane([&](unsigned lane) {
          const Literal& place = *blocker(rule, lane);
          counts_[raw(body_link(lineage_, place, Side::kUpper))] += share_;
          certify(~place, lane, SIZE_MAX);
        });
      }
    }
  }

  const Lineage& lineage_;
  const Trunks& trunks_;
  const Budget& budget_;
  const sampling::WorldProgram program_;
  sampling::Worlds worlds_;
  Prover prover_;

  float share_ = 1;                       // What one certificate counts for.
  std::vector<float> counts_;             // By link.
  std::vector<std::uint32_t> certified_;  // By atom: the last certificate that it was in.
  std::vector<float> refutations_;        // By atom.
  HashSet<std::uint32_t> merged_;
  std::array<std::uint32_t, kLanes> true_atoms_{};

  std::uint32_t certificate_ = 0;
  std::vector<Literal> open_;
  std::vector<Link> used_;
};

}  // namespace

LinkSelection select_by_certificates(const Lineage& lineage, const Trunks& trunks,
                                     std::span<const Literal> goal, Side side,
                                     const CertificateLimits& limits, const Budget& budget) {
  CertificateCounter counter(lineage, trunks, budget);
  counter.run(goal, side, limits);
  return counter.selection(limits.links);
}

}  // namespace oddslog::bounding

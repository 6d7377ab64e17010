#include "grounding/top_down/extract.h"

#include <algorithm>
#include <utility>

#include "grounding/record/describe.h"
#include "grounding/top_down/translation.h"
#include "problem/lineage/stratify.h"

namespace oddslog::top_down {
namespace {

class Extraction {
 public:
  Extraction(const Search& search, bool with_provenance)
      : search_(search),
        chart_(search.chart()),
        translation_(search, part_.lineage, with_provenance ? &part_.provenance : nullptr) {}

  GroundPart run() && {
    for (std::uint32_t root = 0; root < search_.roots().size(); ++root) add_instances(root);
    translation_.finish();
    if (!chart_.negated_early.empty()) remove_negative_cycles();
    return std::move(part_);
  }

 private:
  static constexpr Literal kFalse = Translation::kFalse;
  static constexpr Literal kTrue = Translation::kTrue;

  [[nodiscard]] bool is_instance_of(const TabledAnswer& special, const TabledAnswer& general) {
    const std::span<const Term> values = chart_.values(special);
    frame_.start(special.variables, 0);
    if (!frame_.unify_all(values, chart_.values(general), general.variables)) return false;
    frame_.canonical(values, unified_);
    return std::ranges::equal(values, unified_);
  }

  // An answer also holds wherever a more general one does.
  void add_instances(std::uint32_t number) {
    const RootCall& root = search_.roots()[number];
    const Id table = search_.root_table(number);
    const auto add = [&](std::span<const Term> values, std::uint32_t variables, Literal lower,
                         Literal upper, bool is_sure) {
      part_.instances.push_back({number, root.atom(search_.terms(), values), variables,
                                 root.negated ? ~upper : lower, root.negated ? ~lower : upper,
                                 is_sure});
    };

    const std::vector<Id> answers = chart_.listed_answers(table);
    std::vector<Id> general = answers;
    std::erase_if(general, [&](Id id) { return chart_.answers[id].variables == 0; });
    for (const Id id : answers) {
      search_.budget().check();
      const TabledAnswer& answer = chart_.answers[id];
      std::vector<Id> atoms{answer.atom};
      for (const Id other : general) {
        if (other != id && is_instance_of(answer, chart_.answers[other])) {
          atoms.push_back(chart_.answers[other].atom);
        }
      }
      const Literal lower = translation_.any_of(atoms, false);
      add(chart_.values(answer), answer.variables, lower, translation_.any_of(atoms, true),
          chart_.atoms[answer.atom].is_sure);
    }
    if (answers.empty() && root.variables == 0) {
      add(root.arguments, 0, kFalse, translation_.more(table), false);
    }

    std::optional<Literal>& other = part_.unlisted.emplace_back();
    if (root.variables > 0 && !chart_.tables[table].is_complete) {
      other = root.negated ? kTrue : translation_.more(table);
    }
  }

  void remove_negative_cycles() {
    std::vector<Literal> roots;
    for (const Instance& one : part_.instances) {
      roots.insert(roots.end(), {one.surely, one.possibly});
    }
    for (const auto& other : part_.unlisted) roots.push_back(other.value_or(kTrue));
    Stratified stratified = stratify(part_.lineage, roots, search_.budget());
    if (!stratified.negative_cycle.empty()) return meet_cycle(stratified.negative_cycle);

    part_.lineage = std::move(stratified.lineage);
    if (std::vector<Provenance::Rule>& rules = part_.provenance.rules; !rules.empty()) {
      const std::vector<Provenance::Rule> all = std::exchange(rules, {});
      for (const std::uint32_t rule : stratified.kept_rules) rules.push_back(all[rule]);
    }
    std::erase_if(part_.instances, [&](const Instance& instance) {
      const RootCall& root = search_.roots()[instance.root];
      const AtomId atom = (root.negated ? instance.surely : instance.possibly).atom();
      return root.variables > 0 && part_.lineage.rules_begin(atom) == part_.lineage.rules_end(atom);
    });
  }

  void meet_cycle(const std::vector<Literal>& cycle) {
    if (translation_.is_whole()) {
      const Atom& negated = *translation_.chart_atom(cycle.front().atom());
      fail_on_negative_cycle(cycle, *chart_.tables[negated.table].where,
                             [&](AtomId atom) { return translation_.description(atom); });
    }

    // More grounding may yet break the cycle. Until then nothing is known.
    for (Instance& one : part_.instances) {
      one.surely = kFalse;
      one.possibly = kTrue;
    }
    for (std::optional<Literal>& other : part_.unlisted) {
      if (other) other = kTrue;
    }
    part_.lineage = {};
    part_.provenance = {};
    Translation(search_, part_.lineage, &part_.provenance).finish();  // Only the constants.
  }

  const Search& search_;
  const Chart& chart_;
  GroundPart part_;
  Translation translation_;
  Frame frame_{search_.terms()};
  std::vector<Term> unified_;
};

}  // namespace

GroundPart extract(const Search& search, bool with_provenance) {
  return Extraction(search, with_provenance).run();
}

}  // namespace oddslog::top_down

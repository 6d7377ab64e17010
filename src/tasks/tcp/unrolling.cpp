#include "tasks/tcp/unrolling.h"

#include <algorithm>
#include <tuple>
#include <utility>

#include "base/components.h"
#include "base/hash_map.h"
#include "grounding/bottom_up/evaluator.h"
#include "grounding/record/assemble.h"
#include "problem/simplify/cone.h"

namespace oddslog {
namespace {

// Keeps the instances of each depth in logs of their own.
class DepthRecorder final : public Recorder {
 public:
  void consume(const Instances& instances) override {
    Recorder::consume(instances);
    depths.try_emplace(&logs.back(), depth_);
  }
  void reach_depth(std::uint32_t depth) override {
    depth_ = depth;
    begin_new_logs();
  }

  HashMap<const InstanceLog*, std::uint32_t> depths;

 private:
  std::uint32_t depth_ = 0;
};

}  // namespace

class Unrolling::Builder {
 public:
  // Which rules of an atom a copy has.
  enum class Rules : std::uint8_t {
    kSoFar,
    kExits,  // Those of them that read only lower components. The later rounds share this copy.
    kAll,    // Over atoms that are not cut off either.
  };

  Builder(Unrolling& source, std::uint32_t depth) : source_(source), depth_(depth) {
    source.unrolled_.first_rule.truncate(1);
    source.unrolled_.first_literal.truncate(1);
    source.unrolled_.literals.clear();
  }

  Literal copy(Literal literal, Rules rules, std::uint32_t round) {
    if (literal.is_choice()) return literal;
    const Copy wanted{literal.atom(), rules, rules == Rules::kAll ? 0 : round};
    const auto [entry, is_new] =
        ids_.try_emplace(wanted, static_cast<std::uint32_t>(copies_.size()));
    if (is_new) copies_.push_back(wanted);
    return literal.with_id(entry->second);
  }

  // Returns whether any rule was left out.
  bool finish(const Budget& budget) {
    for (Lineage& unrolled = source_.unrolled_; unrolled.atom_count() < copies_.size();) {
      budget.check();
      const auto [atom, rules, round] = copies_[unrolled.atom_count()];
      add_rules(atom, rules, round);
      unrolled.close_atom();
    }
    return is_cut_;
  }

 private:
  using Copy = std::tuple<AtomId, Rules, std::uint32_t>;

  [[nodiscard]] bool is_in_component(Literal literal, AtomId head) const {
    return !literal.is_choice() && !literal.is_negative() &&
           source_.components_[raw(literal.atom())] == source_.components_[raw(head)];
  }

  void add_rules(AtomId atom, Rules rules, std::uint32_t round) {
    const Lineage& lineage = source_.lineage_;
    std::optional<std::uint32_t> last_exit;
    for (std::uint32_t rule = lineage.rules_begin(atom); rule < lineage.rules_end(atom); ++rule) {
      const bool is_exit = std::ranges::none_of(
          lineage.body(rule), [&](Literal literal) { return is_in_component(literal, atom); });
      if (rules != Rules::kAll && source_.rounds_[rule] > round) {
        is_cut_ |= rules == Rules::kSoFar;
      } else if (rules == Rules::kSoFar && is_exit) {
        last_exit = std::max(last_exit.value_or(0), source_.rounds_[rule]);
      } else if (rules != Rules::kExits || is_exit) {
        add_rule(atom, lineage.body(rule), rules == Rules::kAll, round);
      }
    }
    if (!last_exit) return;
    const Literal exits = copy(Literal(atom), Rules::kExits, *last_exit);
    source_.unrolled_.add_rule({&exits, 1});
  }

  void add_rule(AtomId head, std::span<const Literal> written, bool is_whole, std::uint32_t round) {
    body_.clear();
    for (const Literal literal : written) {
      if (is_whole || literal.is_negative()) {
        body_.push_back(copy(literal, Rules::kAll, 0));
      } else if (!is_in_component(literal, head)) {
        body_.push_back(copy(literal, Rules::kSoFar, depth_));
      } else {
        const std::uint32_t delay = source_.is_recursive_[raw(literal.atom())] ? 1 : 0;
        is_cut_ |= round < delay;
        if (round < delay) return;
        body_.push_back(copy(literal, Rules::kSoFar, round - delay));
      }
    }
    source_.unrolled_.add_rule(body_);
  }

  Unrolling& source_;
  std::uint32_t depth_;
  HashMap<Copy, std::uint32_t> ids_;
  std::vector<Copy> copies_;
  std::vector<Literal> body_;
  bool is_cut_ = false;
};

Unrolling::Unrolling(const Datalog& program, TermStore& terms, std::uint32_t depth,
                     const Context& context)
    : model_(program) {
  DepthRecorder recorder;
  Evaluator(model_, terms, recorder).run({.depth = depth}, context);
  log_complements(model_, recorder.logs);
  matches_ = find_matches(model_, terms);
  const Numbering numbering(model_, recorder.logs, false);
  Buffer<RuleOrigin> origins;
  lineage_ = assemble_lineage(model_, recorder.logs, numbering, &origins, context);
  for (const RuleOrigin origin : origins) rounds_.push_back(recorder.depths[origin.log]);
  for (const Match& match : matches_) literals_.push_back(numbering.literal(match.atom));

  const Components components = strong_components(program.dependencies());
  components_.resize(lineage_.atom_count(), components.count);
  is_recursive_.resize(lineage_.atom_count());
  for (std::size_t i = 0; i < program.relations.size(); ++i) {
    if (program.relations[i].facts != nullptr) continue;
    const Numbering::Block& atoms = numbering.block(make_id<RelationId>(i));
    std::fill_n(components_.begin() + atoms.first, atoms.size, components.of[i]);
    std::fill_n(is_recursive_.begin() + atoms.first, atoms.size, program.relations[i].recursive);
  }
  unrolled_.probabilities = std::move(lineage_.probabilities);
  unrolled_.leaders = std::move(lineage_.leaders);
}

Unrolling::Cone Unrolling::cone(Literal atom, std::uint32_t depth,
                                const std::vector<Literal>& evidence, const Budget& budget) {
  Builder builder(*this, depth);
  const Literal query = builder.copy(atom, Builder::Rules::kSoFar, depth);
  std::vector<Literal> observed = evidence;
  for (Literal& literal : observed) literal = builder.copy(literal, Builder::Rules::kAll, 0);
  const bool is_cut = builder.finish(budget);
  return {ConeExtractor(unrolled_).extract({&query, 1}, observed), is_cut};
}

}  // namespace oddslog

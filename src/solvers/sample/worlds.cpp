#include "solvers/sample/worlds.h"

#include <algorithm>
#include <memory>
#include <utility>

namespace oddslog::sampling {
namespace {

struct HeadedRule {
  AtomId head;
  std::uint32_t rule;
};

class WorldCompiler {
 public:
  WorldCompiler(const Lineage& lineage, WorldProgram& program)
      : lineage_(lineage), components_(lineage), program_(program), next_slot_(program.atoms) {}

  void compile(const Budget& budget) {
    program_.choice_slots.assign(lineage_.choice_count(), kNoSlot);
    for (std::uint32_t component = 0; component < components_.count; ++component) {
      const std::size_t known = recursive_.size();
      for (const AtomId head : components_.members[component]) {
        budget.check();
        add_atom(head);
      }
      if (recursive_.size() > known) program_.cycle_ends.push_back(program_.entries.size());
    }
    program_.cycle_ends.push_back(program_.entries.size());
    add_recursive_rules(budget);
    for (std::uint32_t& slot : program_.choice_slots) {
      if (slot == kNoSlot) slot = next_slot_++;
    }
  }

 private:
  static constexpr std::uint32_t kNoSlot = UINT32_MAX;

  void add_atom(AtomId head) {
    for (auto rule = lineage_.rules_begin(head); rule < lineage_.rules_end(head); ++rule) {
      const auto body = lineage_.body(rule);
      const auto first = std::find_if(body.begin(), body.end(),
                                      [&](Literal l) { return components_.recursive(head, l); });
      if (first == body.end()) {
        append({head, rule}, program_.entries);
      } else {
        recursive_.emplace_back(first->atom(), HeadedRule{head, rule});
      }
    }
  }

  // The rules that one atom wakes lie together.
  void add_recursive_rules(const Budget& budget) {
    const Grouped<HeadedRule> by_waker(program_.atoms, [&](auto add) {
      for (const auto& [atom, rule] : recursive_) add(raw(atom), rule);
    });
    std::vector<std::pair<AtomId, std::uint32_t>> wakes;
    for (std::uint32_t atom = 0; atom < program_.atoms; ++atom) {
      budget.check();
      for (const HeadedRule rule : by_waker[atom]) {
        for (const Literal literal : lineage_.body(rule.rule)) {
          if (!components_.recursive(rule.head, literal)) continue;
          wakes.emplace_back(literal.atom(), program_.recursive_rules.size());
        }
        append(rule, program_.recursive_rules);
      }
    }
    program_.dependents = Grouped<std::uint32_t>(program_.atoms, [&](auto add) {
      for (const auto& [atom, position] : wakes) add(raw(atom), position);
    });
  }

  void append(HeadedRule rule, std::vector<std::uint32_t>& code) {
    const auto body = lineage_.body(rule.rule);
    code.push_back(raw(rule.head));
    code.push_back(static_cast<std::uint32_t>(body.size()));
    for (const Literal literal : body) {
      if (program_.slot(literal) == kNoSlot) {
        program_.choice_slots[raw(literal.choice())] = next_slot_++;
      }
      code.push_back(2 * program_.slot(literal) + (literal.is_negative() ? 1 : 0));
    }
  }

  const Lineage& lineage_;
  const AtomComponents components_;
  WorldProgram& program_;
  std::uint32_t next_slot_;
  std::vector<std::pair<AtomId, HeadedRule>> recursive_;  // With their first recursive atoms.
};

}  // namespace

WorldProgram::WorldProgram(const Lineage& lineage, std::span<const Literal> evidence,
                           const Budget& budget)
    : atoms(static_cast<std::uint32_t>(lineage.atom_count())),
      draws(plan_draws(lineage, evidence, budget)) {
  WorldCompiler(lineage, *this).compile(budget);
}

double WorldProgram::seconds(std::size_t drawn) const {
  return 3e-7 + 4e-8 * static_cast<double>(drawn) + 2e-9 * static_cast<double>(entries.size()) +
         1e-8 * static_cast<double>(recursive_rules.size());
}

Worlds::Worlds(const WorldProgram& program, Kernel kernel)
    : program_(&program),
      kernel_(kernel),
      queue_(2 * (program.atoms + std::size_t{1})),
      queued_(program.atoms) {
  const std::size_t bytes = (program.atoms + program.draws.size()) * sizeof(Bits);
  std::size_t room = bytes + alignof(Bits);
  void* start = storage_.extend(room);
  values_ = static_cast<Bits*>(std::align(alignof(Bits), bytes, start, room));
}

void Worlds::redraw(std::span<const ChoiceDraw> draws, Random random, const Budget& budget) {
  RandomState state;
  for (Bits& part : state) {
    for (std::uint64_t& word : part.words) word = random.word();
  }
  std::fill(queued_.begin(), queued_.end(), 0);
  kernel_(*program_, draws, state, {values_, queue_.data(), queued_.data()}, budget);
}

}  // namespace oddslog::sampling

#include "grounding/record/assemble.h"

#include <algorithm>
#include <numeric>
#include <utility>

#include "base/prefault.h"

namespace oddslog {
namespace {

// The logs of one head relation, and where their rules and literals go.
struct Section {
  RelationId relation;
  std::vector<InstanceLog*> logs;
  std::size_t first_rule = 0;
  std::size_t first_literal = 0;
  std::size_t work = 0;
};

void copy_probabilities(const FactTable& facts, const Numbering::Block& block, Lineage& lineage) {
  for (std::uint32_t i = 0; i < block.size; ++i) {
    const double probability = facts.probability(block.row(i));
    lineage.probabilities[block.first + i] = probability == kCertain ? 1 : probability;
  }
}

void add_draws(const Draws& draws, std::uint32_t first_draw, Lineage& lineage) {
  lineage.probabilities.append(draws.probabilities());
  for (const Draws::Table& table : draws.tables()) {
    const std::size_t alternatives = table.clause.heads.size();
    if (alternatives == 1) continue;
    while (lineage.leaders.size() < lineage.choice_count()) {
      lineage.leaders.push_back(make_id<ChoiceId>(lineage.leaders.size()));
    }
    for (const std::uint32_t first : table.first_choice) {
      std::fill_n(&lineage.leaders[first_draw + first], alternatives, ChoiceId{first_draw + first});
    }
  }
}

// The log's body atoms in the order in which the user wrote them, which proofs should show.
std::vector<std::size_t> written_order(const InstanceLog& log, const Datalog& program) {
  std::vector<std::size_t> order(log.body.size());
  std::iota(order.begin(), order.end(), 0);
  if (log.rule == nullptr) return order;
  std::vector<std::size_t> offsets;
  for (const Subgoal& subgoal : log.rule->body) {
    if (subgoal.is_atom() && program[subgoal.relation].traced)
      offsets.push_back(subgoal.where.offset);
  }
  std::stable_sort(order.begin(), order.end(),
                   [&](std::size_t a, std::size_t b) { return offsets[a] < offsets[b]; });
  return order;
}

// A counting sort by head, which keeps the order of each atom's rules.
void place_rules(const Section& section, const Datalog& program, const Numbering& numbering,
                 Lineage& lineage, Buffer<RuleOrigin>* origins, const Budget& budget) {
  struct Cursor {
    std::uint32_t rule;
    std::uint32_t literal;
  };
  const Numbering::Block& atoms = numbering.block(section.relation);
  Buffer<Cursor> cursors(atoms.size, {0, 0});
  for (const InstanceLog* log : section.logs) {
    const auto width = static_cast<std::uint32_t>(log->width());
    for (std::size_t i = 0; i < log->words.size(); i += width) {
      ++cursors[log->words[i]].rule;
      cursors[log->words[i]].literal += width - 1;
    }
  }
  Cursor next{static_cast<std::uint32_t>(section.first_rule),
              static_cast<std::uint32_t>(section.first_literal)};
  for (std::uint32_t row = 0; row < atoms.size; ++row) {
    const Cursor counts = std::exchange(cursors[row], next);
    lineage.first_rule[atoms.first + row] = next.rule;
    next = {next.rule + counts.rule, next.literal + counts.literal};
  }
  for (InstanceLog* log : section.logs) {
    const std::size_t width = log->width();
    const std::size_t count = log->size();
    const std::vector<std::size_t> order = written_order(*log, program);
    std::vector<std::optional<Literal>> firsts(log->body.size());
    for (const std::size_t j : order) firsts[j] = numbering.first_literal(log->body[j]);
    for (std::uint32_t i = 0; i < count; ++i) {
      if ((i & 0xFFFF) == 0) budget.check();
      const Row* words = &log->words[i * width];
      Cursor& cursor = cursors[words[0]];
      if (origins != nullptr) (*origins)[cursor.rule] = {log, i};
      lineage.first_literal[cursor.rule++] = cursor.literal;
      for (const std::size_t j : order) {
        const Row row = words[1 + j];
        const Literal literal = firsts[j] && row != kNoRow ? firsts[j]->plus(row)
                                                           : numbering.literal({log->body[j], row});
        lineage.literals[cursor.literal++] = log->rule != nullptr ? literal : ~literal;
      }
      if (log->has_draw()) {
        lineage.literals[cursor.literal++] =
            Literal(ChoiceId{numbering.first_draw() + words[width - 1]});
      }
    }
    if (origins == nullptr) log->words = {};
  }
}

}  // namespace

void log_complements(const Materialisation& model, std::deque<InstanceLog>& logs) {
  for (std::size_t i = 0; i < model.program.relations.size(); ++i) {
    const Relation& relation = model.program.relations[i];
    if (relation.role != Relation::Role::kComplement || !relation.traced) continue;
    const auto id = make_id<RelationId>(i);
    InstanceLog& log = logs.emplace_back(InstanceLog{nullptr, id, {relation.source}});
    for (Row row = 0; row < model[id].visible_end; ++row) {
      log.words.push_back(row);
      log.words.push_back(model[relation.source].atoms.find(model[id].tuples().cells(row)));
    }
  }
}

Lineage assemble_lineage(const Materialisation& model, std::deque<InstanceLog>& logs,
                         const Numbering& numbering, Buffer<RuleOrigin>* origins,
                         const Context& context) {
  std::vector<Section> sections(model.program.relations.size());
  for (InstanceLog& log : logs) sections[raw(log.head)].logs.push_back(&log);
  std::size_t rules = 1;
  std::size_t literals = 0;
  for (std::size_t i = 0; i < sections.size(); ++i) {
    Section& section = sections[i];
    section.relation = make_id<RelationId>(i);
    section.first_rule = rules;
    section.first_literal = literals;
    section.work = numbering.block(section.relation).size;
    for (const InstanceLog* log : section.logs) {
      rules += log->size();
      literals += log->words.size() - log->size();
      section.work += log->words.size();
    }
  }
  if (std::max(rules, literals) >= UINT32_MAX) {
    throw Error(ErrorKind::kLimit, {"the ground program has too many rules"});
  }

  const LazyPages lazy;  // The pages of the logs that are done serve again.
  Lineage lineage;
  lineage.first_rule.extend(numbering.atom_count());
  lineage.first_rule[raw(kTrueAtom)] = 0;
  lineage.first_rule.back() = static_cast<std::uint32_t>(rules);
  lineage.first_literal.extend(rules);
  lineage.first_literal.back() = static_cast<std::uint32_t>(literals);
  lineage.literals.extend(literals);
  lineage.probabilities.extend(numbering.first_draw());
  add_draws(model.draws, numbering.first_draw(), lineage);
  if (origins != nullptr) origins->resize(rules, {nullptr, 0});

  std::erase_if(sections, [](const Section& section) { return section.work == 0; });
  std::sort(sections.begin(), sections.end(),
            [](const Section& a, const Section& b) { return a.work > b.work; });
  const std::size_t grain = literals > 100'000 ? 1 : sections.size() + 1;
  context.workers.for_ranges(sections.size(), grain, [&](auto begin, auto end, unsigned) {
    for (const Section& section : std::span(sections).subspan(begin, end - begin)) {
      if (const FactTable* facts = model.program[section.relation].facts) {
        copy_probabilities(*facts, numbering.block(section.relation), lineage);
      } else {
        place_rules(section, model.program, numbering, lineage, origins, context.budget);
      }
    }
  });
  return lineage;
}

}  // namespace oddslog

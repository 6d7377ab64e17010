#include "grounding/bottom_up/firing.h"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "language/syntax/writer.h"

namespace oddslog {
namespace {

constexpr std::size_t kWaveChunks = 32;
constexpr std::uint64_t kChunkWork = 8192;
constexpr std::size_t kFirstChunkRows = 32;
constexpr std::size_t kPrefetchDistance = 12;
constexpr double kWavesForeseen = 16;

std::vector<bool> relations_under_negation(const Datalog& program) {
  std::vector<bool> reached(program.relations.size());
  std::vector<std::uint32_t> pending;
  for (const Relation& relation : program.relations) {
    if (relation.role == Relation::Role::kComplement) pending.push_back(raw(relation.source));
  }
  if (pending.empty()) return reached;
  const auto dependencies = program.dependencies();
  while (!pending.empty()) {
    const std::uint32_t next = pending.back();
    pending.pop_back();
    if (reached[next] || program.relations[next].role == Relation::Role::kDemand) continue;
    reached[next] = true;
    pending.insert(pending.end(), dependencies[next].begin(), dependencies[next].end());
  }
  return reached;
}

}  // namespace

Firing::Firing(Materialisation& model, TermStore& terms, Consumer& consumer)
    : model_(model),
      terms_(terms),
      consumer_(consumer),
      feeds_negation_(relations_under_negation(model.program)) {
  joins_.emplace_back(model.program, terms);
}

void Firing::update_indexes(const Plan& plan, const Context& context) {
  constexpr Row kWorthAThread = 20'000;
  const auto update = [](const JoinStep& step) {
    step.index->update(*step.tuples, step.extension->visible_end);
  };
  std::vector<const JoinStep*> large;
  for (const JoinStep& step : plan.steps) {
    if (Shortcut* shortcut = step.shortcut.get()) {
      shortcut->is_open =
          step.extension->census().has_only_small_integers(*step.tuples, shortcut->unknown.column);
      if (shortcut->is_open && shortcut->step.index != nullptr) update(shortcut->step);
    }
    if (step.index == nullptr) continue;
    if (step.index->indexed_rows() + kWorthAThread > step.extension->visible_end) {
      update(step);
    } else if (std::none_of(large.begin(), large.end(),
                            [&](const JoinStep* other) { return other->index == step.index; })) {
      large.push_back(&step);
    }
  }
  context.workers.for_each(large.size(), [&](std::size_t i, unsigned) { update(*large[i]); });
}

void Firing::fire(const Plan& plan, RowRange delta, const Context& context) {
  undelivered_ = 0;  // What a stop left behind.
  heads_are_new_ = false;
  update_indexes(plan, context);
  RowRange rows = plan.starts_at_delta ? delta : joins_[0].first_rows(plan, first_rows_);
  std::size_t grain = kFirstChunkRows;
  std::size_t chunks = 1;
  const bool is_ground_flag = !plan.is_traced && plan.witness_from == 0;
  while (rows.size() > 0) {
    context.budget.check();
    const RowRange wave{rows.list, rows.begin, std::min(rows.end, rows.begin + grain * chunks)};
    const std::size_t atoms_before = plan.head_extension->atoms.size();
    const std::uint64_t work = fire_wave(plan, wave, grain, context);
    if (is_ground_flag && plan.head_extension->atoms.size() > atoms_before) break;
    const Relation& head = model_.program[plan.rule->head];
    if (head.growing) count_growth(*plan.rule, plan.head_extension->atoms.size() - atoms_before);
    report_progress(head, work, context);
    consumer_.pause();
    rows.begin = wave.end;
    waves_to_come_ = std::min(kWavesForeseen,
                              static_cast<double>(rows.size()) / static_cast<double>(wave.size()));
    grain = std::clamp<std::size_t>(kChunkWork * wave.size() / (work + 1), 1, kChunkWork);
    chunks = std::min(kWaveChunks, chunks * 6);
  }
  deliver(plan);
  if (const auto warning = model_.draws.take_warning()) context.warn(*warning);
}

// The relations of one predicate share the limit: its calls may have hundreds of shapes.
void Firing::count_growth(const Rule& rule, std::size_t atoms) {
  const Relation& head = model_.program[rule.head];
  std::uint64_t& total =
      growth_[{head.predicate.name, head.predicate.arity, head.role, head.is_body_part}];
  total += atoms;
  if (total <= model_.program.settings.limit) return;
  const Span where = rule.clause != nullptr ? rule.clause->where : head.where;
  throw grounding_limit_error(head, where, terms_, model_.program.settings.limit);
}

void Firing::report_progress(const Relation& head, std::uint64_t work, const Context& context) {
  constexpr std::uint64_t kWorkBetweenReports = 1 << 21;
  work_ += work;
  if (work_ % kWorkBetweenReports >= work) return;
  context.progress(fmt::format("grounding {}: {} million rows joined",
                               signature_text(terms_, head.predicate), work_ / 1'000'000));
}

std::uint64_t Firing::fire_wave(const Plan& plan, RowRange rows, std::size_t grain,
                                const Context& context) {
  const std::size_t chunks = (rows.size() + grain - 1) / grain;
  while (joins_.size() < chunks) joins_.emplace_back(model_.program, terms_);
  const bool is_bag = model_.program[plan.rule->head].is_bag;
  const std::size_t first_chunk = undelivered_ > 0 ? 1 : 0;
  context.workers.for_each(first_chunk + chunks, [&](std::size_t task, unsigned) {
    if (task < first_chunk) return deliver(plan);
    const std::size_t begin = rows.begin + (task - first_chunk) * grain;
    joins_[task - first_chunk].run(plan, {rows.list, begin, std::min(rows.end, begin + grain)},
                                   heads_are_new_ || is_bag, context);
  });
  const Row atoms_before = plan.head_extension->atoms.size();
  std::uint64_t work = 0;
  std::size_t found = 0;
  for (std::size_t chunk = 0; chunk < chunks; ++chunk) {
    work += joins_[chunk].work;
    found += joins_[chunk].found;
    store(plan, joins_[chunk], context.budget);
  }
  heads_are_new_ = std::size_t{plan.head_extension->atoms.size() - atoms_before} * 4 > found * 3;
  return work;
}

void Firing::deliver(const Plan& plan) {
  const auto parcels = std::span(outbox_).first(std::exchange(undelivered_, 0));
  std::size_t wave_words = 0;
  for (const Buffer<Row>& words : parcels) wave_words += words.size();
  auto to_come =
      wave_words + static_cast<std::size_t>(waves_to_come_ * static_cast<double>(wave_words));
  for (const Buffer<Row>& words : parcels) {
    to_come -= words.size();
    consumer_.consume({*plan.rule, plan.traced, words, to_come});
  }
}

void Firing::store(const Plan& plan, Join& join, const Budget& budget) {
  const Rule& rule = *plan.rule;
  TupleSet& atoms = plan.head_extension->atoms;
  const std::size_t arity = rule.arguments.size();
  const Term* cells = join.cells.data();
  std::size_t lacking = join.lacking;
  const auto insert_head = [&] {
    if (--lacking >= kPrefetchDistance && !rule.draw) {
      atoms.prefetch(cells + kPrefetchDistance * arity);
    }
    if ((lacking & 0xFFFF) == 0xFFFF) budget.check();
    const Row row = atoms.insert(cells);
    cells += arity;
    return row;
  };
  if (model_.program[rule.head].is_bag) {
    for (std::size_t i = 0; i < lacking; ++i) atoms.append(cells + i * arity);
    return;
  }
  if (!plan.is_traced) {
    while (lacking > 0) insert_head();
    return;
  }
  if (join.words.empty()) return;
  const Instances instances{rule, plan.traced, join.words};
  Draws::Table* table = rule.draw ? &model_.draws.table(*rule.draw->clause) : nullptr;
  const std::size_t width = instances.width();
  for (Row* words = join.words.begin(); words != join.words.end() && (lacking > 0 || table);
       words += width) {
    if (words[0] == kNoRow) words[0] = insert_head();
    if (table == nullptr) continue;
    words[width - 1] = model_.draws.draw(*table, cells, terms_) + rule.draw->alternative;
    cells += rule.draw->key.size();
  }
  if (feeds_negation_[raw(rule.head)] && !rule.draw) mark_sure_heads(instances);
  instances_ += instances.size();
  if (undelivered_ == outbox_.size()) outbox_.emplace_back();
  outbox_[undelivered_++].swap(join.words);
}

// An atom that turns out sure is revised, so that the atoms that follow from it turn sure too.
void Firing::mark_sure_heads(const Instances& instances) {
  Extension& head = model_[instances.rule.head];
  for (std::size_t i = 0; i < instances.size(); ++i) {
    bool is_sure = !head.is_sure(instances.head(i));
    for (std::size_t j = 0; j < instances.body.size() && is_sure; ++j) {
      const GroundAtom atom = instances.atom(i, j);
      is_sure = model_.program[atom.relation].role == Relation::Role::kDemand ||
                model_[atom.relation].is_sure(atom.row);
    }
    if (!is_sure) continue;
    head.make_sure(instances.head(i));
    head.revise(instances.head(i));
  }
}

}  // namespace oddslog

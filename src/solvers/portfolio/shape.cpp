#include "solvers/portfolio/shape.h"

#include <utility>

namespace oddslog {
namespace {

constexpr unsigned kFirstTableBits = 9;

// Atoms and choices are keyed by their positive literals, which leaves the odd keys for these.
std::uint32_t group_key(ChoiceId leader) { return (~Literal(leader)).code(); }
std::uint32_t part_key(std::uint32_t part) { return (~Literal(AtomId{part})).code(); }

}  // namespace

ShapeReader::ShapeReader(const Lineage& lineage, const EvidenceParts& evidence)
    : lineage_(lineage),
      evidence_(evidence),
      table_(1U << kFirstTableBits),
      shift_(32 - kFirstTableBits) {}

inline std::uint32_t ShapeReader::number(std::uint32_t key, std::size_t next) {
  const std::uint32_t mask = UINT32_MAX >> shift_;
  for (std::uint32_t i = key * 0x9E3779B1U >> shift_;; i = (i + 1) & mask) {
    Numbered& slot = table_[i];
    if (slot.epoch != epoch_) {
      slot = {epoch_, key, static_cast<std::uint32_t>(next)};
      if (++keys_ * 4 > mask) grow_table();
      return static_cast<std::uint32_t>(next);
    }
    if (slot.key == key) return slot.number;
  }
}

void ShapeReader::grow_table() {
  std::vector<Numbered> kept;
  for (std::uint32_t i = 0; i <= UINT32_MAX >> shift_; ++i) {
    if (table_[i].epoch == epoch_) kept.push_back(table_[i]);
  }
  --shift_;
  ++epoch_;
  keys_ = 0;
  table_.resize(std::max<std::size_t>(table_.size(), std::size_t{1} << (32 - shift_)));
  for (const Numbered entry : kept) number(entry.key, entry.number);
}

inline Literal ShapeReader::rename(Literal literal) {
  const std::size_t next = literal.is_choice() ? choices_.size() : atoms_.size();
  const std::uint32_t local = number(literal.positive().code(), next);
  if (local == next && literal.is_choice()) {
    __builtin_prefetch(&lineage_.probabilities[raw(literal.choice())]);
    choices_.push_back(literal.choice());
  } else if (local == next) {
    __builtin_prefetch(&lineage_.first_rule[raw(literal.atom())]);
    atoms_.push_back(literal.atom());
  }
  return Literal::with_code(local << 2 | (literal.code() & 3));
}

bool ShapeReader::read_atoms(std::size_t max_size) {
  for (; atoms_read_ < atoms_.size(); ++atoms_read_) {
    const AtomId atom = atoms_[atoms_read_];
    const std::uint32_t begin = lineage_.rules_begin(atom);
    const std::uint32_t end = lineage_.rules_end(atom);
    const std::size_t words = 1 + std::size_t{end - begin} + lineage_.bodies(atom).size();
    if (code_.size() + words > max_size) return false;
    std::uint32_t* out = code_.extend(words);
    *out++ = end - begin;
    for (std::uint32_t rule = begin; rule < end; ++rule) {
      const std::span<const Literal> body = lineage_.body(rule);
      *out++ = static_cast<std::uint32_t>(body.size());
      for (const Literal literal : body) *out++ = rename(literal).code();
    }
  }
  return true;
}

bool ShapeReader::read_evidence(std::size_t max_size) {
  std::size_t parts = 0;
  std::size_t size = code_.size();
  // Choices that the evidence brings in belong to parts that are in already.
  const std::size_t own_choices = choices_.size();
  for (std::size_t i = 0; i < own_choices; ++i) {
    const std::uint32_t part = evidence_.part_of(lineage_.leader(choices_[i]));
    if (part == EvidenceParts::kNone || number(part_key(part), parts) != parts) continue;
    ++parts;
    size += evidence_[part].cone_size + evidence_[part].literals.size();
    if (size > max_size) return false;
    for (const Literal literal : evidence_[part].literals) roots_.push_back(rename(literal));
  }
  return read_atoms(max_size);
}

bool ShapeReader::read(Literal query, std::size_t max_size) {
  if (++epoch_ >= 1U << 31) {
    table_.assign(table_.size(), {});
    epoch_ = 1;
  }
  // Cones come in runs of like size: the part of the table in use shrinks only slowly.
  if (shift_ < 32 - kFirstTableBits && keys_ * 16 < UINT32_MAX >> shift_) ++shift_;
  keys_ = atoms_read_ = 0;
  atoms_.clear();
  choices_.clear();
  code_.clear();
  groups_.clear();
  roots_.clear();
  roots_.push_back(rename(query));
  if (!read_atoms(max_size) || (!evidence_.empty() && !read_evidence(max_size))) return false;
  for (const Literal root : roots_) code_.push_back(root.code());
  for (std::size_t i = 0; i < choices_.size() && !lineage_.leaders.empty(); ++i) {
    groups_.push_back(number(group_key(lineage_.leader(choices_[i])), i));
  }
  code_.append(groups_);
  code_.push_back(static_cast<std::uint32_t>(atoms_.size()));
  code_.push_back(static_cast<std::uint32_t>(roots_.size()));
  return true;
}

Shape ShapeReader::shape() const {
  Shape shape{{.queries = {roots_[0]}, .evidence = {roots_.begin() + 1, roots_.end()}}, groups_};
  Lineage& lineage = shape.problem.lineage;
  const std::uint32_t* word = code_.data();
  std::vector<Literal> body;
  for (std::size_t atom = 0; atom < atoms_.size(); ++atom) {
    for (std::uint32_t rules = *word++; rules > 0; --rules) {
      body.resize(*word++);
      for (Literal& literal : body) literal = Literal::with_code(*word++);
      lineage.add_rule(body);
    }
    lineage.close_atom();
  }
  while (shape.groups.size() < choices_.size()) {
    shape.groups.push_back(static_cast<std::uint32_t>(shape.groups.size()));
  }
  return shape;
}

}  // namespace oddslog

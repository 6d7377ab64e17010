#include "solvers/search/splitter.h"

#include <cassert>
#include <random>

namespace oddslog::search {
namespace {

void add_to(Fingerprint& sum, const Fingerprint& term) {
  sum[0] += term[0];
  sum[1] += term[1];
}

// Not linear, so that a sum over rules shows which literals stand together. MurmurHash3's
// finaliser.
std::uint64_t scrambled(std::uint64_t word) {
  word = (word ^ word >> 33) * 0xFF51AFD7ED558CCDULL;
  word = (word ^ word >> 33) * 0xC4CEB9FE1A85EC53ULL;
  return word ^ word >> 33;
}

}  // namespace

Splitter::Splitter(const Lineage& lineage, const Residual& residual)
    : lineage_(lineage),
      residual_(residual),
      keys_(literal_codes(lineage)),
      nodes_(lineage.atom_count() + lineage.choice_count()) {
  std::mt19937_64 random;
  for (Fingerprint& key : keys_) key = {random(), random()};
}

std::uint32_t Splitter::root_of(std::uint32_t node) {
  while (nodes_[node].parent != node)
    node = nodes_[node].parent = nodes_[nodes_[node].parent].parent;
  return node;
}

// The root of the literal's node. An open atom that is met for the first time needs its rules.
std::uint32_t Splitter::visit(Literal literal) {
  const std::uint32_t node = vertex_of(lineage_, literal);
  if (nodes_[node].round == round_) return root_of(node);
  nodes_[node] = {round_, node};
  if (literal.is_choice() || !residual_.is_open(literal)) return node;
  const AtomId atom = literal.atom();
  for (auto rule = lineage_.rules_begin(atom); rule < lineage_.rules_end(atom); ++rule) {
    if (residual_.is_live(rule)) needed_.push_back({rule});
  }
  return node;
}

// The bodies of a refuted atom fail each by itself: the head neither joins them nor marks them.
Splitter::Needed Splitter::read(std::uint32_t rule) {
  Needed result{rule};
  const AtomId head = residual_.head(rule);
  const Duty duty = residual_.duty(head);
  if (duty != Duty::kRefute) {
    result.node = visit(Literal(head));
    const Fingerprint& key =
        keys_[(duty == Duty::kSupport ? ~Literal(head) : Literal(head)).code()];
    result.fingerprint = {scrambled(key[0]), scrambled(key[1])};
  }
  for (const Literal literal : lineage_.body(rule)) {
    if (residual_.holds(literal) && (duty == Duty::kRefute || !residual_.awaits(head, literal))) {
      continue;
    }
    add_to(result.fingerprint, keys_[literal.code()]);
    const std::uint32_t root = visit(literal);
    if (result.node == kNone) result.node = root;
    nodes_[root].parent = result.node;
  }
  assert(result.node != kNone && "propagation finds a refuted body that holds");
  result.fingerprint = {scrambled(result.fingerprint[0]), scrambled(result.fingerprint[1])};
  return result;
}

// The alternatives that were ruled out take their probability with them.
void Splitter::add_group(ChoiceId leader, ResidualComponent& component) const {
  component.groups.push_back(leader);
  const std::uint32_t size = lineage_.group_size(leader);
  for (std::uint32_t i = 0; i < size; ++i) {
    const Literal ruled_out = ~Literal(leader).plus(i);
    if (residual_.holds(ruled_out)) add_to(component.fingerprint, keys_[ruled_out.code()]);
  }
}

std::vector<ResidualComponent> Splitter::split(const ResidualComponent& whole) {
  ++round_;
  needed_.clear();
  for (const std::uint32_t rule : whole.rules) {
    if (residual_.is_live(rule) && residual_.duty(residual_.head(rule)) != Duty::kNone) {
      needed_.push_back({rule});
    }
  }
  // NOLINTNEXTLINE(modernize-loop-convert): reading appends.
  for (std::size_t i = 0; i < needed_.size(); ++i) {
    const Needed needed = read(needed_[i].rule);
    needed_[i] = needed;
  }
  sizes_.clear();
  for (Needed& needed : needed_) {
    needed.node = root_of(needed.node);
    std::uint32_t& component = nodes_[needed.node].component;
    if (component == kNone) {
      component = sizes_.size();
      sizes_.push_back(0);
    }
    ++sizes_[component];
  }
  std::vector<ResidualComponent> components(sizes_.size());
  for (std::size_t i = 0; i < sizes_.size(); ++i) components[i].rules.reserve(sizes_[i]);
  for (const Needed& needed : needed_) {
    ResidualComponent& component = components[nodes_[needed.node].component];
    component.rules.push_back(needed.rule);
    add_to(component.fingerprint, needed.fingerprint);
  }
  for (const ChoiceId leader : whole.groups) {
    if (!is_needed(leader)) continue;
    add_group(leader, components[nodes_[root_of(vertex_of(lineage_, Literal(leader)))].component]);
  }
  return components;
}

}  // namespace oddslog::search

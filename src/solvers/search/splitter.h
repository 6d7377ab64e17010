#pragma once

#include <array>
#include <cstdint>
#include <span>
#include <vector>

#include "problem/lineage/incidence.h"
#include "solvers/search/residual.h"

namespace oddslog::search {

// A hash of all that a component's probability depends on. Two different components share one with
// a chance of about 2^-128.
using Fingerprint = std::array<std::uint64_t, 2>;

// Live rules that share no open atom or group with any others, so that their duties are met
// independently.
struct ResidualComponent {
  std::vector<std::uint32_t> rules;
  std::vector<ChoiceId> groups;  // The leaders of its groups of several choices.
  Fingerprint fingerprint{};
};

// Finds the rules that the duties still depend on, and splits them into components. All other
// rules only define atoms that nobody asks about, and so have probability 1.
class Splitter {
 public:
  Splitter(const Lineage& lineage, const Residual& residual);

  // Of the live rules of `whole`, after propagation.
  std::vector<ResidualComponent> split(const ResidualComponent& whole);
  // Whether one of the last components has the group.
  [[nodiscard]] bool is_needed(ChoiceId leader) const {
    return nodes_[vertex_of(lineage_, Literal(leader))].round == round_;
  }

 private:
  static constexpr std::uint32_t kNone = UINT32_MAX;
  // An atom or a group, in a union-find forest that is valid for one round.
  struct Member {
    std::uint64_t round = 0;
    std::uint32_t parent = 0;
    std::uint32_t component = kNone;
  };
  struct Needed {
    std::uint32_t rule;
    std::uint32_t node = kNone;
    Fingerprint fingerprint{};
  };

  std::uint32_t root_of(std::uint32_t node);
  std::uint32_t visit(Literal literal);
  Needed read(std::uint32_t rule);
  void add_group(ChoiceId leader, ResidualComponent& component) const;

  const Lineage& lineage_;
  const Residual& residual_;
  std::vector<Fingerprint> keys_;  // Random, by the code of a literal.
  std::vector<Member> nodes_;
  std::uint64_t round_ = 0;
  std::vector<Needed> needed_;
  std::vector<std::uint32_t> sizes_;
};

}  // namespace oddslog::search

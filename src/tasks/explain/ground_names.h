#pragma once

#include <cstdint>
#include <string>
#include <unordered_set>

#include "base/hash_map.h"
#include "tasks/explain/named_cone.h"

namespace oddslog::explaining {

// Gives the atoms and choices of a ground program distinct names: their own texts where they can.
class GroundNames {
 public:
  explicit GroundNames(const NamedCone& cone) : cone_(cone) {}

  // Keeps a text from all literals but `meaning`, which takes it if it is positive and has no name.
  // Returns false, and does nothing, if the text is taken. Call it before any `name`.
  bool reserve(const std::string& text, Literal meaning);

  // Of the literal without its sign. The first to ask for a text gets it.
  const std::string& name(Literal literal);

 private:
  const NamedCone& cone_;
  std::unordered_set<std::string> taken_;             // They must not move.
  HashMap<std::uint32_t, const std::string*> names_;  // By positive literal.
  std::size_t made_up_ = 0;
};

}  // namespace oddslog::explaining

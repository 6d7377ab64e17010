#pragma once

#include <cstdint>
#include <span>
#include <string>

#include "problem/lineage/problem.h"
#include "problem/lineage/provenance.h"
#include "problem/simplify/cone.h"

namespace oddslog::explaining {

// What some literals depend on, with a way back to the provenance of the whole.
class NamedCone {
 public:
  NamedCone(const Lineage& whole, const Provenance& provenance, std::span<const Literal> queries,
            std::span<const Literal> evidence = {})
      : whole_(whole),
        provenance_(provenance),
        extractor_(whole),
        problem_(extractor_.extract(queries, evidence)) {}

  [[nodiscard]] const Problem& problem() const { return problem_; }
  [[nodiscard]] const Lineage& lineage() const { return problem_.lineage; }

  [[nodiscard]] const Provenance::Atom& atom(AtomId id) const {
    return provenance_.atoms[raw(extractor_.atoms()[raw(id)])];
  }
  [[nodiscard]] const Provenance::Rule& rule(AtomId head, std::uint32_t number) const {
    const std::uint32_t offset = number - lineage().rules_begin(head);
    return provenance_.rules[whole_.rules_begin(extractor_.atoms()[raw(head)]) + offset];
  }
  [[nodiscard]] const Provenance::Choice& choice(ChoiceId id) const {
    return provenance_.choices[raw(extractor_.choices()[raw(id)])];
  }
  [[nodiscard]] const Parameter& parameter(ChoiceId id) const {
    return provenance_.parameters[choice(id).parameter];
  }
  // Without the sign.
  [[nodiscard]] const std::string& text(Literal literal) const {
    return literal.is_choice() ? choice(literal.choice()).text : atom(literal.atom()).text;
  }

 private:
  const Lineage& whole_;
  const Provenance& provenance_;
  ConeExtractor extractor_;
  Problem problem_;
};

}  // namespace oddslog::explaining

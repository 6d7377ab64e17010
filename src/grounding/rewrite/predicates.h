#pragma once

#include <array>
#include <cstdint>
#include <deque>
#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "base/hash_map.h"
#include "language/program/program.h"

namespace oddslog {

// What the rewriting must know of the given facts, which need not be loaded yet.
struct FactSupply {
  std::function<bool(Signature)> has;
  std::function<std::vector<Signature>()> all;  // For hints. An unknown arity may be given as 0.
};

// One rule of a predicate, as written.
struct Definition {
  const std::vector<Pattern>* arguments = nullptr;
  const Conjunction* body = nullptr;
  std::uint32_t variable_count = 0;
  const std::vector<std::string>* names = nullptr;  // Of the variables; may be null or short.
  const Clause* clause = nullptr;                   // That it comes from; may be null.
  std::optional<std::uint32_t> alternative;         // Set if it is a probabilistic clause's head.
  Span where;
  bool keeps_variables = false;    // An unbound head variable is a term of its own, not an error.
  std::uint32_t facts_before = 0;  // As in Head.
};

struct Predicate {
  struct Fixed {
    std::uint32_t column;
    Term value;
    std::size_t stem;  // The length of the name without the constant.
  };

  Signature signature;
  std::string name;
  std::vector<Definition> definitions;
  bool has_facts = false;
  bool is_unknown = false;  // And fails, under `:- unknown(fail).`
  bool in_library = false;
  bool auxiliary = false;
  bool is_body_part = false;
  std::optional<Fixed> fixed;  // Of a case: the constant that all its calls have.
};

// Resolves the names in calls. Makes the predicates that stand for parts of bodies, and splits a
// predicate p with negative heads as ProbLog does: p :- causes of p, \+ inhibitors of p.
class Predicates {
 public:
  Predicates(const Program& program, TermStore& terms, const FactSupply& facts)
      : program_(program), terms_(terms), facts_(facts) {}

  // Null if the predicate is unknown, and unknown predicates are errors.
  const Predicate* find(Signature signature, bool from_library);
  // Fails if the call's predicate is unknown.
  const Predicate& resolve(const Goal& call, bool from_library);

  // A predicate with a rule for each branch. They are like `rule`, and in its variables.
  const Predicate& add_part(const Predicate& owner, Definition rule, std::string_view name,
                            std::vector<Pattern> arguments, std::vector<Conjunction> branches);

 private:
  struct BodyPart {
    std::vector<Pattern> arguments;
    std::vector<Conjunction> branches;
  };

  const Predicate* define(Signature signature, bool in_library);
  void fuse_folds(Definition& rule, bool in_library);
  const Predicate& only_facts(Signature signature);
  const Predicate& add(Predicate predicate);
  const Predicate& split(Predicate causes, std::vector<Definition> inhibitors);
  [[nodiscard]] std::string hint_for(Signature unknown) const;

  const Program& program_;
  TermStore& terms_;
  const FactSupply& facts_;
  std::deque<Predicate> predicates_;
  std::deque<BodyPart> parts_;
  std::deque<Conjunction> fused_;
  std::array<HashMap<Signature, const Predicate*>, 2> known_;  // By `from_library`.
  HashMap<Signature, const Predicate*> only_facts_;
};

}  // namespace oddslog

#pragma once

#include <array>
#include <cstddef>
#include <optional>
#include <string_view>
#include <vector>

#include "base/source.h"

// The lines that rule miners write. All texts point into the source.
//
//   AMIE     ?a  p  ?c  ?c  q  ?b   => ?a  r  ?b <tab> head coverage <tab> confidence <tab> ...
//   AnyBURL  predictions <tab> correct ones <tab> confidence <tab> r(X,Y) <= p(X,A), q(A,Y)
//
// AMIE can also write its first column in AnyBURL's way, but with its own variables.
namespace oddslog {

struct MinedAtom {
  struct Argument {
    std::string_view text;
    bool is_variable = false;
  };

  std::string_view relation;
  std::array<Argument, 2> arguments;
  Span where;
};

struct MinedRule {
  MinedAtom head;
  std::vector<MinedAtom> body;
  double confidence = 0;
  Span where;
};

class MinedRuleReader {
 public:
  explicit MinedRuleReader(const Source& source) : source_(source), rest_(source.text()) {}

  // Nothing at the end. Passes over AMIE's log, and fails at any other line that is no rule.
  std::optional<MinedRule> next();

 private:
  using Cells = std::vector<std::string_view>;

  [[nodiscard]] Span span(std::string_view text) const;
  void read_header(const Cells& cells);
  MinedRule amie_rule(const Cells& cells);
  MinedRule anyburl_rule(const Cells& cells);
  [[nodiscard]] std::vector<MinedAtom> triple_patterns(std::string_view text) const;
  [[nodiscard]] MinedRule implication(std::string_view text, bool is_amie) const;
  [[nodiscard]] MinedAtom atom(std::string_view text, bool is_amie) const;
  [[nodiscard]] double confidence(std::string_view text) const;

  const Source& source_;
  std::string_view rest_;
  std::size_t confidence_column_ = 2;  // Of AMIE's, unless a header says otherwise.
  bool is_amie_ = false;               // So far as has shown.
  std::string_view first_log_line_;
};

}  // namespace oddslog

#include "tasks/explain/ground_names.h"

#include <fmt/core.h>

#include <string_view>

#include "language/program/names.h"

namespace oddslog::explaining {
namespace {

// A program may define most of these for oddslog, but ProbLog gives them a meaning of its own.
constexpr std::string_view kProbLogNames =
    "all all_or_none arg atom atom_number atomic between call call_in_scope call_nc callable"
    " check_state clause cmd_args compare compound condition consult create_scope dbg_printdb"
    " dbreference debugprint error evidence fail false find_scope findall float forall functor"
    " ground integer is is_list length module nl nocache nonvar not notrace number numbervars once"
    " plus possible primitive print_state probabilityX query rational reset_state sample_uniform1"
    " seq set_state simple sort subquery subquery_in_scope subsumes_chk subsumes_term succ trace"
    " true try_call unknown use_module var varnumbers write writeln writenl";

}  // namespace

bool GroundNames::reserve(const std::string& text, Literal meaning) {
  const auto [entry, added] = taken_.insert(text);
  if (added && !meaning.is_negative()) names_.try_emplace(meaning.code(), &*entry);
  return added;
}

const std::string& GroundNames::name(Literal literal) {
  const std::string*& known = names_[literal.positive().code()];
  const auto claim = [&](std::string text) {
    const auto [entry, added] = taken_.insert(std::move(text));
    if (added) known = &*entry;
  };
  if (known != nullptr) return *known;
  const std::string& text = cone_.text(literal);
  const Provenance::Atom* atom = literal.is_choice() ? nullptr : &cone_.atom(literal.atom());
  const bool auxiliary = atom != nullptr && (atom->auxiliary || atom->is_open);
  const bool drawn = literal.is_choice() && !cone_.choice(literal.choice()).is_fact;
  if (!auxiliary && !drawn && !has_word(kProbLogNames, text.substr(0, text.find('(')))) claim(text);
  while (known == nullptr) {
    ++made_up_;
    claim(auxiliary || text.starts_with("\\+")
              ? fmt::format("{}({})", auxiliary ? "aux" : "choice", made_up_)
              : fmt::format("{}({},{})", literal.is_choice() ? "choice" : "copy", made_up_, text));
  }
  return *known;
}

}  // namespace oddslog::explaining

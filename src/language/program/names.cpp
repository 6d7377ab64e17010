#include "language/program/names.h"

#include <algorithm>
#include <string>

#include "base/hash_map.h"
#include "language/builtin/builtin.h"

namespace oddslog {
namespace {

enum class NameRole : std::uint8_t { kControl, kOutput, kLacking, kLackingButDefinable };

struct NameGroup {
  NameRole role;
  std::string_view predicates;  // `name/2`, or `name/*` for every arity but 0.
  std::string_view hint;
};

constexpr NameGroup kNameGroups[] = {
    {NameRole::kControl,
     "true/0 fail/0 false/0 ,/2 ;/2 |/2 \\+/1 not/1 =/2 \\=/2 forall/2 once/1 ->/2 *->/2 "
     "findall/3 all/3 all_or_none/3 subquery/2 subquery/3 subquery/5"},
    {NameRole::kOutput,
     "write/* writeln/* writenl/* debugprint/* nl/0 trace/0 notrace/0 nocache/2 print_state/0 "
     "dbg_printdb/0"},
    {NameRole::kLacking, "!/0", "write (Condition -> Then ; Else)"},
    {NameRole::kLacking, "query/1 evidence/1 evidence/2", "a body cannot look at the queries"},
    {NameRole::kLacking, ":-/1 :-/2 ?-/1 <-/2 -->/2 ::/2 ~/2 ./2",
     "is a period missing at the end of the clause before?"},
    {NameRole::kLackingButDefinable, "try_call/* apply/2", "use call/N"},
    {NameRole::kLackingButDefinable, "bagof/3 setof/3 findall/4 aggregate_all/3",
     "use findall/3, or a head such as `total(Group, sum<X>)`"},
    {NameRole::kLackingButDefinable,
     "assert/1 asserta/1 assertz/1 retract/1 retractall/1 abolish/1 recorda/* recordz/* "
     "recorded/* erase/1 set_state/1 reset_state/0 check_state/1",
     "a program cannot change while it runs"},
    {NameRole::kLackingButDefinable,
     "consult/1 use_module/1 use_module/2 csv_load/2 sqlite_load/1 unknown/1",
     "write it as a directive: `:- goal.`"},
    {NameRole::kLackingButDefinable,
     "clause/2 clause/3 possible/1 condition/1 seq/1 error/* cmd_args/1 sample_uniform1/3 "
     "varnumbers/2 =@=/2 \\=@=/2 ~=/2 create_scope/2 find_scope/2 call_in_scope/* "
     "subquery_in_scope/* "
     "probabilityX/1 catch/3 throw/1 halt/0 format/1 format/2 atom_concat/3 atom_length/2 "
     "atom_chars/2 atom_codes/2 sub_atom/5 atomic_list_concat/* string_concat/3 msort/2 "
     "keysort/2 predsort/3"},
};

template <typename Visit>
void for_each_word(std::string_view words, const Visit& visit) {
  while (!words.empty()) {
    const std::string_view word = words.substr(0, words.find(' '));
    visit(word);
    words.remove_prefix(std::min(words.size(), word.size() + 1));
  }
}

const NameGroup* find_name_group(std::string_view name, std::uint32_t arity) {
  static const auto groups = [] {
    HashMap<std::string_view, const NameGroup*> index;
    for (const NameGroup& group : kNameGroups) {
      for_each_word(group.predicates, [&](std::string_view word) { index.emplace(word, &group); });
    }
    return index;
  }();
  const std::string stem = std::string(name) + '/';
  auto found = groups.find(stem + std::to_string(arity));
  if (found == groups.end() && arity != 0) found = groups.find(stem + '*');
  return found == groups.end() ? nullptr : found->second;
}

}  // namespace

bool is_reserved(std::string_view name, std::uint32_t arity) {
  const NameGroup* group = find_name_group(name, arity);
  return group != nullptr ? group->role != NameRole::kLackingButDefinable
                          : find_builtin(name, arity) != nullptr;
}

bool is_control(std::string_view name, std::uint32_t arity) {
  const NameGroup* group = find_name_group(name, arity);
  return group != nullptr && group->role == NameRole::kControl;
}

bool is_output(std::string_view name, std::uint32_t arity) {
  const NameGroup* group = find_name_group(name, arity);
  return group != nullptr && group->role == NameRole::kOutput;
}

std::optional<Lacking> find_lacking(std::string_view name, std::uint32_t arity) {
  const NameGroup* group = find_name_group(name, arity);
  if (group == nullptr || group->role < NameRole::kLacking) return std::nullopt;
  return Lacking{group->role == NameRole::kLackingButDefinable, group->hint};
}

Term private_name(TermStore& terms, const Source& source, std::string_view name) {
  return terms.atom(source.name() + ':' + std::string(name));
}

bool has_word(std::string_view words, std::string_view word) {
  bool found = false;
  for_each_word(words, [&](std::string_view other) { found = found || other == word; });
  return found;
}

}  // namespace oddslog

#include "language/program/library.h"

#include <fmt/core.h>

#include <array>
#include <utility>

#include "base/hash_map.h"
#include "language/builtin/builtin.h"

namespace oddslog {
namespace {

// Each recursive call takes a shorter list or a nearer bound, so that demand is finite.
constexpr std::string_view kListsText = R"(
member(Item,List) :- '$item'(List,_,Item).
nth0(Index,List,Item) :- '$item'(List,Index,Item).
nth1(Index,List,Item) :- '$item'([none|List],Index,Item), Index \== 0.

memberchk(Item,List) :- ground(Item), ground(List), '$contains'(List,Item).
memberchk(Item,List) :- ground(Item), \+ground(List), selectchk(Item,List,_).
memberchk(Item,List) :- \+ground(Item), selectchk(Item,List,_).

nth0(0,[Item|Rest],Item,Rest).
nth0(Index,[Head|Tail],Item,[Head|Rest]) :- nth0(Before,Tail,Item,Rest), succ(Before,Index).
nth1(Index,List,Item,Rest) :- nth0(Before,List,Item,Rest), succ(Before,Index).

last([Item],Item).
last([_|Tail],Item) :- last(Tail,Item).

nextto(Left,Right,[Left,Right|_]).
nextto(Left,Right,[_|Tail]) :- nextto(Left,Right,Tail).

append([],List,List).
append([Head|Front],Back,[Head|List]) :- append(Front,Back,List).
append([],[]).
append([Front|Lists],List) :- is_list(List), append(Front,Back,List), append(Lists,Back).
append([Front|Lists],List) :- \+is_list(List), append(Lists,Back), append(Front,Back,List).

prefix([],_).
prefix([Head|Front],[Head|List]) :- prefix(Front,List).

select(Item,[Item|Rest],Rest).
select(Item,[Head|Tail],[Head|Rest]) :- select(Item,Tail,Rest).
select(Old,[Old|Tail],New,[New|Tail]).
select(Old,[Head|Tail],New,[Head|Rest]) :- select(Old,Tail,New,Rest).

selectchk(Item,[Item|Rest],Rest).
selectchk(Item,[Head|Tail],[Head|Rest]) :- Item \= Head, selectchk(Item,Tail,Rest).
selectchk(Old,[Old|Tail],New,[New|Tail]).
selectchk(Old,[Head|Tail],New,[Head|Rest]) :- Old \= Head, selectchk(Old,Tail,New,Rest).

delete([],_,[]).
delete([Head|Tail],Item,Rest) :- \+ Head \= Item, delete(Tail,Item,Rest).
delete([Head|Tail],Item,[Head|Rest]) :- Head \= Item, delete(Tail,Item,Rest).

reverse(List,Reversed) :- '$reverse'(List,[],Reversed).
'$reverse'([],Done,Done).
'$reverse'([Head|Tail],Done,Reversed) :- '$reverse'(Tail,[Head|Done],Reversed).

permutation([],[]).
permutation([Head|Tail],[Item|Items]) :- select(Item,[Head|Tail],Rest), permutation(Rest,Items).

flatten(Nested,Flat) :- '$flatten'(Nested,[],Flat).
'$flatten'(List,Back,Back) :- List == [].
'$flatten'(List,Back,Flat) :-
    nonvar(List), List = [Head|Tail], '$flatten'(Tail,Back,Rest), '$flatten'(Head,Rest,Flat).
'$flatten'(Item,Back,[Item|Back]) :- Item \== [], \+ (nonvar(Item), Item = [_|_]).

proper_length(List,Length) :- is_list(List), '$length'(List,Length).
same_length(First,Second) :- '$length'(First,Length), '$length'(Second,Length).

numlist(High,High,[High]).
numlist(Low,High,[Low|Rest]) :- Low < High, succ(Low,Next), numlist(Next,High,Rest).

sum_list(List,Sum) :- '$sum'(List,0,Sum).
'$sum'([],Sum,Sum).
'$sum'([Head|Tail],Done,Sum) :- Next is Done+Head, '$sum'(Tail,Next,Sum).

max_list([Max],Max).
max_list([First,Second|Tail],Max) :- First >= Second, max_list([First|Tail],Max).
max_list([First,Second|Tail],Max) :- First < Second, max_list([Second|Tail],Max).
min_list([Min],Min).
min_list([First,Second|Tail],Min) :- First =< Second, min_list([First|Tail],Min).
min_list([First,Second|Tail],Min) :- First > Second, min_list([Second|Tail],Min).

max_member(List,Max) :- sort(List,Sorted), last(Sorted,Max).
min_member(List,Min) :- sort(List,[Min|_]).

is_set(List) :- is_list(List), sort(List,Set), same_length(List,Set).
list_to_set([],[]).
list_to_set([Head|Tail],[Head|Set]) :- delete(Tail,Head,Rest), list_to_set(Rest,Set).

subset([],_).
subset([Head|Tail],Set) :- member(Head,Set), subset(Tail,Set).
subtract([],_,[]).
subtract([Head|Tail],Set,Rest) :- memberchk(Head,Set), subtract(Tail,Set,Rest).
subtract([Head|Tail],Set,[Head|Rest]) :- \+member(Head,Set), subtract(Tail,Set,Rest).
intersection(List,Set,Common) :- subtract(List,Set,Others), subtract(List,Others,Common).
union(List,Set,Union) :- subtract(List,Set,Others), append(Others,Set,Union).

head([Item|_],Item).
make_list(0,_,[]).
make_list(Count,Item,[Item|Rest]) :- Count > 0, Fewer is Count-1, make_list(Fewer,Item,Rest).
zip([],[],[]).
zip([Left|Lefts],[Right|Rights],[(Left,Right)|Pairs]) :- zip(Lefts,Rights,Pairs).
unzip(Pairs,Lefts,Rights) :- zip(Lefts,Rights,Pairs).
sub_list(List,Before,Length,After,Part) :-
    append(Before,Rest,List), append(Part,After,Rest), '$length'(Part,Length).

enum_groups(Pairs,Key,Values) :- '$groups'(Value,Key,'$item'(Pairs,_,(Key,Value)),Values).
enum_groups(Keys,Items,Key,Values) :- zip(Keys,Items,Pairs), enum_groups(Pairs,Key,Values).

% Neighbours with one key make a group, whose members come last first.
groupby([],[]).
groupby([[Key|Value]|Rows],Groups) :- '$run'(Rows,Key,[Value],Groups).
'$run'([],Key,Values,[[Key,Values]]).
'$run'([[Key|Value]|Rows],Key,Values,Groups) :- '$run'(Rows,Key,[Value|Values],Groups).
'$run'([[Next|Value]|Rows],Key,Values,[[Key,Values]|Groups]) :-
    Next \= Key, '$run'(Rows,Next,[Value],Groups).

select_uniform(Id,Items,Item,Rest) :-
    '$length'(Items,Count), Count > 0, Weight is 1/Count, '$repeat'(Items,Weight,Weights),
    select_weighted(Id,Weights,Items,Item,Rest).
'$repeat'([],_,[]).
'$repeat'([_|Items],Weight,[Weight|Weights]) :- '$repeat'(Items,Weight,Weights).

select_weighted(Id,Pairs,Item,Rest) :-
    unzip(Pairs,Weights,Items), select_weighted(Id,Weights,Items,Item,Rest).

% The draw goes down the list, and stops at each item with that item's share of the weight left.
select_weighted(Id,Weights,Items,Item,Rest) :-
    '$passed'(Id,Weights,Items,Count,WeightsLeft,ItemsLeft), '$stop'(Id,WeightsLeft,ItemsLeft),
    ItemsLeft = [Item|_], '$without'(Items,Count,Rest).
'$passed'(_,Weights,Items,0,Weights,Items).
'$passed'(Id,AllWeights,AllItems,Count,WeightsLeft,ItemsLeft) :-
    '$passed'(Id,AllWeights,AllItems,Before,Weights,Items), \+'$stop'(Id,Weights,Items),
    Weights = [_|WeightsLeft], Items = [_|ItemsLeft], succ(Before,Count).
Weight/(Weight+Others)::'$stop'(_Id,[Weight|Weights],_Items) :-
    '$total'(Weights,Others), Weight+Others > 0.
'$total'([],0).
'$total'([Weight|Weights],Total) :- '$total'(Weights,Others), Total is Weight+Others.
)";

// The goal in a body is the construct itself, so these clauses give it a name to be called by.
constexpr std::string_view kSystemText = R"(
length(List,Length) :- '$length'(List,Length).
true.
fail :- fail.
false :- fail.
A = B :- A = B.
A \= B :- A \= B.
once(Goal) :- once(Goal).
findall(Item,Goal,List) :- findall(Item,Goal,List).
all(Item,Goal,List) :- all(Item,Goal,List).
all_or_none(Item,Goal,List) :- all_or_none(Item,Goal,List).

'$control'((First,Second)) :- First, Second.
'$control'((First;Second)) :- First \= (_->_), First \= (_*->_), (First ; Second).
'$control'('|'(First,Second)) :- '$control'((First;Second)).
'$control'((If->Then;Else)) :- (If -> Then ; Else).
'$control'((If*->Then;Else)) :- (If *-> Then ; Else).
'$control'((If->Then)) :- (If -> Then).
'$control'((If*->Then)) :- If, Then.
'$control'(\+Goal) :- \+Goal.
'$control'(not(Goal)) :- \+Goal.
'$control'(forall(If,Then)) :- forall(If,Then).

ignore(Goal) :- (Goal -> true ; true).
copy_term(Term,Copy) :- findall(Term,true,[Copy]).
% As in ProbLog, the result is a copy with '$Var'(N) for each variable.
numbervars(Term,Copy) :- numbervars(Term,0,Copy).
numbervars(Term,First,Copy) :- copy_term(Term,Own), '$number'([Own],First,_), Copy = Own.
'$number'([],N,N).
'$number'([Term|Terms],N,Last) :-
    var(Term), Term = '$Var'(N), succ(N,Next), '$number'(Terms,Next,Last).
'$number'([Term|Terms],N,Last) :-
    nonvar(Term), Term =.. [_|Parts], '$number'(Parts,N,Next), '$number'(Terms,Next,Last).
subsumes_term(General,Specific) :- '$subsumes'(General,Specific).
subsumes_chk(General,Specific) :- '$subsumes'(General,Specific).

subquery(Goal,Probability) :- '$subquery'(Goal,Probability,[],prob).
subquery(Goal,Probability,Evidence) :- '$subquery'(Goal,Probability,Evidence,prob).
subquery(Goal,Probability,Evidence,Semiring,_Evaluator) :-
    '$join'('',[Semiring],Name), '$subquery'(Goal,Probability,Evidence,Name).
'$goal'(Goal) :- Goal.
'$goals'([]).
'$goals'([Goal|Goals]) :- Goal, '$goals'(Goals).
)";

constexpr std::string_view kApplyText = R"(
include(_,[],[]).
include(Test,[Item|Items],[Item|Kept]) :- '$call'(Test,Item), include(Test,Items,Kept).
include(Test,[Item|Items],Kept) :- \+'$call'(Test,Item), include(Test,Items,Kept).
exclude(Test,Items,Kept) :- partition(Test,Items,_,Kept).

partition(_,[],[],[]).
partition(Test,[Item|Items],[Item|Yes],No) :- '$call'(Test,Item), partition(Test,Items,Yes,No).
partition(Test,[Item|Items],Yes,[Item|No]) :- \+'$call'(Test,Item), partition(Test,Items,Yes,No).
partition(_,[],[],[],[]).
partition(Test,[Item|Items],Less,Equal,Greater) :-
    '$call'(Test,Item,Order), '$file'(Order,Item,Less-Equal-Greater,L-E-G),
    partition(Test,Items,L,E,G).
'$file'('<',Item,[Item|L]-E-G,L-E-G).
'$file'('=',Item,L-[Item|E]-G,L-E-G).
'$file'('>',Item,L-E-[Item|G],L-E-G).

convlist(_,[],[]).
convlist(Goal,[Old|Olds],[New|News]) :- '$call'(Goal,Old,New), convlist(Goal,Olds,News).
convlist(Goal,[Old|Olds],News) :- \+'$call'(Goal,Old,_), convlist(Goal,Olds,News).

foldl_noinit(_,[],[]).
foldl_noinit(Goal,[First|Items],Result) :- foldl(Goal,Items,First,Result).
)";

// Over one to four lists: {0} are empty lists, {1} their cells, {2} the heads and {3} the tails.
constexpr std::string_view kMappingText = R"(
maplist(_{0}).
maplist(Goal{1}) :- '$call'(Goal{2}), maplist(Goal{3}).
foldl(_{0},Result,Result).
foldl(Goal{1},Before,Result) :- '$call'(Goal{2},Before,After), foldl(Goal{3},After,Result).
scanl(_{0},_,[]).
scanl(Goal{1},Before,[After|Later]) :- '$call'(Goal{2},Before,After), scanl(Goal{3},After,Later).
)";

// With a function that is known as it is read, aggregate/5 needs no list.
constexpr std::string_view kAggregateText = R"(
aggregate(count,Item,Group,Goal,(Group,Result)) :- aggregate(count,Item,Group,Goal,(Group,Result)).
aggregate(sum,Item,Group,Goal,(Group,Result)) :- aggregate(sum,Item,Group,Goal,(Group,Result)).
aggregate(min,Item,Group,Goal,(Group,Result)) :- aggregate(min,Item,Group,Goal,(Group,Result)).
aggregate(max,Item,Group,Goal,(Group,Result)) :- aggregate(max,Item,Group,Goal,(Group,Result)).
aggregate(avg,Item,Group,Goal,(Group,Result)) :- aggregate(avg,Item,Group,Goal,(Group,Result)).
aggregate(Function,Item,Group,Goal,(Group,Result)) :-
    \+'$item'([count,sum,min,max,avg],_,Function),
    '$groups'(Item,Group,Goal,Items), '$call'(Function,Items,Result).

sum(List,Sum) :- sum_list(List,Sum).
min(List,Min) :- min_list(List,Min).
max(List,Max) :- max_list(List,Max).
avg(List,Mean) :- sum_list(List,Sum), '$length'(List,Count), Count > 0, Mean is Sum/Count.
)";

constexpr std::string_view kCollectText = R"(
'=>'(Goal,Group/Collector) :- '$collect'(Goal,Group,Collector).
'=>'(Goal,Collector) :- Collector \= _/_, '$collect'(Goal,none,Collector).
'$collect'(Goal,Group,Collector) :-
    Collector =.. [Name|Arguments], '$join'('',[collect_,Name],Predicate),
    Call =.. [Predicate,Goal,Group|Arguments], Call.

collect_list(Goal,Item,List) :- '$groups'(Item,none,Goal,List).
collect_list(Goal,Group,Item,List) :- '$groups'(Item,Group,Goal,List).
collectgroup(Goal,Item,Group,List) :- '$groups'(Item,Group,Goal,List).
)";

// A rule is not even called where an earlier one applies, which may thus guard it.
constexpr std::string_view kCutText = R"(
cut(Goal) :- cut(Goal,_).
cut(Goal,Number) :-
    Goal =.. [Name|Arguments], Any =.. [Name,_|Arguments], '$keys'(Any,Keys), sort(Keys,Numbers),
    '$first_rule'(Numbers,Name,Arguments,Number).
'$first_rule'([First|Later],Name,Arguments,Number) :-
    Rule =.. [Name,First|Arguments],
    (Number = First, Rule ; \+Rule, '$first_rule'(Later,Name,Arguments,Number)).
)";

constexpr std::string_view kStringText = R"(
concat(Parts,Atom) :- '$join'('',Parts,Atom).
join(Separator,Parts,Atom) :- '$join'(Separator,Parts,Atom).
str2lst(Text,Letters) :- '$letters'(Text,Letters).
lst2str(Letters,Atom) :- '$join'('',Letters,Atom).
str2int(Text,Integer) :- '$join'('',[Text],Atom), atom_number(Atom,Integer), integer(Integer).
sub_string(Text,Before,Length,After,Part) :-
    '$letters'(Text,Letters), sub_list(Letters,Front,Length,Back,Middle),
    '$join'('',Front,Before), '$join'('',Back,After), '$join'('',Middle,Part).
)";

constexpr std::array<std::pair<std::string_view, std::string_view>, 6> kLibraries{
    {{"lists", kListsText},
     {"apply", kApplyText},
     {"aggregate", kAggregateText},
     {"collect", kCollectText},
     {"cut", kCutText},
     {"string", kStringText}}};

// `form` for each number from 1 to `count`, which is its {0}.
std::string repeated(std::string_view form, int count) {
  std::string text;
  for (int i = 1; i <= count; ++i) text += fmt::format(fmt::runtime(form), i);
  return text;
}

}  // namespace

std::string system_library() {
  constexpr int kMostAddedArguments = 9;
  std::string text(kSystemText);
  for (int added = 0; added <= kMostAddedArguments; ++added) {
    text += fmt::format("call(G{0}) :- '$call'(G{0}).\ncall_nc(G{0}) :- '$call'(G{0}).\n",
                        repeated(",A{0}", added));
  }
  for_each_builtin([&](const Builtin& builtin) {
    if (builtin.name.starts_with('$')) return;
    constexpr std::string_view kArguments = "A,B,C";
    text += fmt::format("{0}({1}) :- {0}({1}).\n", builtin.name,
                        kArguments.substr(0, 2 * builtin.arity - 1));
  });
  return text;
}

std::string library_text(std::string_view name) {
  constexpr int kMostLists = 4;
  std::string text;
  for (const auto& [known, clauses] : kLibraries) {
    if (known == name) text = clauses;
  }
  for (int lists = 1; name == "apply" && lists <= kMostLists; ++lists) {
    text += fmt::format(kMappingText, repeated(",[]", lists), repeated(",[H{0}|T{0}]", lists),
                        repeated(",H{0}", lists), repeated(",T{0}", lists));
  }
  return text;
}

// A clause of a library starts its line with the predicate's name.
std::string_view library_defining(std::string_view name, std::uint32_t arity) {
  static const auto libraries = [] {
    HashMap<std::string_view, std::string_view> by_name{{"=>", "collect"}};
    const auto add = [&](std::string_view library, std::string_view text) {
      for (std::size_t at = 0; (at = text.find('\n', at)) != text.npos; ++at) {
        by_name.emplace(text.substr(at + 1, text.find('(', at) - at - 1), library);
      }
    };
    add("apply", kMappingText);
    for (const auto& [library, clauses] : kLibraries) add(library, clauses);
    return by_name;
  }();
  const auto found = libraries.find(name);
  return arity == 0 || found == libraries.end() ? std::string_view() : found->second;
}

}  // namespace oddslog

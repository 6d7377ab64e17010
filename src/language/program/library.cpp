#include "language/program/library.h"

#include <fmt/core.h>

#include <string_view>

#include "language/builtin/builtin.h"

namespace oddslog {
namespace {

// Each recursive call takes a shorter list or a nearer bound, so that demand is finite.
constexpr std::string_view kListsText = R"(
member(Item,List) :- '$item'(List,_,Item).
nth0(Index,List,Item) :- '$item'(List,Index,Item).
nth1(Index,List,Item) :- '$item'([none|List],Index,Item), Index \== 0.

memberchk(Item,List) :- ground(Item), '$item'(List,_,Item).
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
append([Front|Lists],List) :- append(Lists,Back), append(Front,Back,List).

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
'$flatten'([],Back,Back).
'$flatten'([Head|Tail],Back,Flat) :- '$flatten'(Tail,Back,Rest), '$flatten'(Head,Rest,Flat).
'$flatten'(Item,Back,[Item|Back]) :- Item \= [], Item \= [_|_].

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
subtract([Head|Tail],Set,Rest) :- member(Head,Set), subtract(Tail,Set,Rest).
subtract([Head|Tail],Set,[Head|Rest]) :- \+member(Head,Set), subtract(Tail,Set,Rest).
intersection(List,Set,Common) :- subtract(List,Set,Others), subtract(List,Others,Common).
union(List,Set,Union) :- subtract(List,Set,Others), append(Others,Set,Union).

select_uniform(Id,Items,Item,Rest) :-
    '$length'(Items,Count), Count > 0, Weight is 1/Count, '$repeat'(Items,Weight,Weights),
    select_weighted(Id,Weights,Items,Item,Rest).
'$repeat'([],_,[]).
'$repeat'([_|Items],Weight,[Weight|Weights]) :- '$repeat'(Items,Weight,Weights).

select_weighted(Id,Pairs,Item,Rest) :-
    '$unzip'(Pairs,Weights,Items), select_weighted(Id,Weights,Items,Item,Rest).
'$unzip'([],[],[]).
'$unzip'([(Weight,Item)|Pairs],[Weight|Weights],[Item|Items]) :- '$unzip'(Pairs,Weights,Items).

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

}  // namespace

std::string system_library() {
  std::string text = R"(length(List,Length) :- '$length'(List,Length).
true.
fail :- fail.
false :- fail.
A = B :- A = B.
A \= B :- A \= B.
)";
  for_each_builtin([&](const Builtin& builtin) {
    if (builtin.name.starts_with('$')) return;
    constexpr std::string_view kArguments = "A,B,C";
    text += fmt::format("{0}({1}) :- {0}({1}).\n", builtin.name,
                        kArguments.substr(0, 2 * builtin.arity - 1));
  });
  return text;
}

std::string lists_library() { return std::string(kListsText); }

// A clause of the library starts its line with the predicate's name.
bool is_list_predicate(const TermStore& terms, Signature predicate) {
  const std::string start = '\n' + std::string(terms.text(predicate.name)) + '(';
  return predicate.arity >= 1 && kListsText.find(start) != std::string_view::npos;
}

}  // namespace oddslog

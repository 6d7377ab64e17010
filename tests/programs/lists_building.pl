:- use_module(library(lists)).
t(append,X) :- append([a],[b],X).
t(split,X+Y) :- append(X,Y,[a]).
t(join,X) :- append([[a],[],[b,c]],X).
t(prefix,X) :- prefix(X,[a]).
t(select,X) :- select(a,[a,b,a],X).
t(insert,X) :- select(a,X,[b]).
t(replace,X) :- select(a,[a,b],z,X).
t(selectchk,X+Y) :- selectchk(a,[b,a,c,a],X), selectchk(a,[b,a,a],z,Y).
t(delete,X) :- delete([a,b,a],a,X).
t(reverse,X) :- reverse([a,b,c],X).
t(permutation,X) :- permutation([a,b],X).
t(flatten,X) :- flatten([a,[[b],[]],c],X).
t(numlist,X) :- numlist(1,3,X), \+numlist(2,1,_).
t(set,X) :- list_to_set([b,a,b],X), is_set(X), \+is_set([a,a]), subset([a],X), \+subset([c],X).
t(sets,[U,I,S]) :- union([a,b],[c,b],U), intersection([a,b],[c,b],I), subtract([a,b],[c,b],S).
query(t(_,_)).
% refused by: --magic off
% expect: t(append,[a, b]) 1
% expect: t(split,[]+[a]) 1
% expect: t(split,[a]+[]) 1
% expect: t(join,[a, b, c]) 1
% expect: t(prefix,[]) 1
% expect: t(prefix,[a]) 1
% expect: t(select,[b, a]) 1
% expect: t(select,[a, b]) 1
% expect: t(insert,[a, b]) 1
% expect: t(insert,[b, a]) 1
% expect: t(replace,[z, b]) 1
% expect: t(selectchk,[b, c, a]+[b, z, a]) 1
% expect: t(delete,[b]) 1
% expect: t(reverse,[c, b, a]) 1
% expect: t(permutation,[a, b]) 1
% expect: t(permutation,[b, a]) 1
% expect: t(flatten,[a, b, c]) 1
% expect: t(numlist,[1, 2, 3]) 1
% expect: t(set,[b, a]) 1
% expect: t(sets,[[a, c, b], [b], [a]]) 1

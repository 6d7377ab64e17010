:- use_module(library(lists)).
0.5::member(club,ann). 0.4::length(nile,6650). 0.3::call(ann,bob). 0.2::condition(ann).
own :- member(club,P), length(nile,_), call(P,_), condition(P).
library :- subset([a],[a,b]).
query(own). query(library). query(member(a,[a])).
% refused by: --magic off
% expect: own 0.012
% expect: library 1
% expect: member(a,[a]) 0
